"""Pitman closeness: the chance that one random time falls nearer a target than another.

Wherever a law is asked for, it is a `Distribution`, or a location-scale family or its name, which
stands for the member with mu = 0 and sigma = 1.
"""

from ._joint import joint
from ._pitman import pitman
from ._record import record
from ._weighted import weighted
from ._within import Closeness, within_records, within_sample

__all__ = ["Closeness", "joint", "pitman", "record", "weighted", "within_records", "within_sample"]
