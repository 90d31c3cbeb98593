"""Grey models, which extrapolate a short series of equally spaced, non-negative readings.

This is curve extrapolation. It has no error model, and gives no intervals.
"""

from ._accumulation import accumulate, difference
from ._grey import GreyModel, OrderSearch, grey
from ._scores import mape

__all__ = ["GreyModel", "OrderSearch", "accumulate", "difference", "grey", "mape"]
