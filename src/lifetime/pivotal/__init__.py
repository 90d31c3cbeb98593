"""Exact tests and intervals for a shape or a scale, from progressively Type-II censored samples.

They need no estimate and no simulation. Their laws hold given the scheme, so the removals may be
random, as long as they are independent of the lifetimes.
"""

from ._power import shape_power
from ._removals import removal_probability
from ._scale import scale_interval, scale_test
from ._shape import ShapeResult, shape_interval, shape_test

__all__ = [
    "ShapeResult",
    "removal_probability",
    "scale_interval",
    "scale_test",
    "shape_interval",
    "shape_power",
    "shape_test",
]
