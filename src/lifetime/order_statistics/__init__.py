"""The failure times of a progressive life test, before it is run: their moments and laws.

In each function `distribution` is a `Distribution`, or a location-scale family or its name, which
stands for the member with mu = 0 and sigma = 1.
"""

from ._covariance import cov
from ._law import distribution
from ._moments import mean, moment

__all__ = ["cov", "distribution", "mean", "moment"]
