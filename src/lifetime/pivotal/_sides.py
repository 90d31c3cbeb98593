"""What `alternative` means for a test or an interval of a positive parameter."""

from collections.abc import Callable

import numpy as np

from .. import _checks
from .._inference import intervals, targets
from .._results import Floats, Interval
from ..families._base import Family


def pvalue(less: Floats, greater: Floats, alternative: object) -> float:
    """Return the p-value, given those of the two one-sided tests in arrays of one."""
    tails = {"two-sided": np.minimum(2 * np.minimum(less, greater), 1)}
    tails.update(less=less, greater=greater)
    return float(tails[_checks.option(alternative, "alternative", tails)][0])


def interval(
    limits: Callable[[Floats], Floats],
    family: Family,
    name: str,
    confidence_level: object,
    alternative: object,
) -> Interval[float]:
    """Return the interval of a parameter, given its limits as a function of normal deviates."""
    unused = np.ones(())  # a pivot has no estimate: the target only supplies the range
    target = targets.parameter(family, name, unused, unused)
    low, high = intervals.sided(limits, target, confidence_level, alternative)
    return Interval(float(low), float(high))
