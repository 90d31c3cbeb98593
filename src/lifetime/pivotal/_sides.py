"""What `alternative` means for a test or an interval of a positive parameter."""

import math
from collections.abc import Callable

from .. import _checks, _monte_carlo
from .._inference import intervals
from .._results import Floats, Interval


def pvalue(less: Floats, greater: Floats, alternative: object) -> float:
    """Return the p-value, given those of the two one-sided tests in arrays of one."""
    side = _checks.option(alternative, "alternative", intervals.ALTERNATIVES)
    return float(_monte_carlo.from_tails(less, greater, side)[0])


def interval(
    limits: Callable[[Floats], Floats], confidence_level: object, alternative: object
) -> Interval[float]:
    """Return the interval of a parameter, given its limits as a function of normal deviates."""
    low, high = intervals.sided(limits, (0.0, math.inf), confidence_level, alternative)
    return Interval(float(low), float(high))
