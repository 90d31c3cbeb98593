"""The highest point of a predictive density, or of a profile of one."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import optimize

from .._errors import ConvergenceError
from .._results import Floats
from ..families._distribution import Distribution
from ._unit import Unit


def _candidates(unit: Unit, law: Distribution, size: int) -> Floats:
    """Return ascending times that cover the bulk of the law, and many scales on either side.

    Under a falling hazard the peak can be far closer to the withdrawal than any usual quantile.
    """
    bulk = unit.rise_quantiles(np.linspace(-5, 5, 2 * size + 1))
    median = bulk[size]
    least = max(1e-9 * min(law.cumulative_hazard(unit.time) or median, median), 1e-300)
    rises = [bulk, np.geomspace(least, median, 2 * size)[:-1], median * np.geomspace(2, 100, size)]
    times = np.unique(unit.time_at(law, np.concatenate(rises)))
    return times[(times > unit.time) & (times < math.inf)]


def highest(
    unit: Unit,
    law: Distribution,
    heights: Callable[[Floats], Floats],
    slope: Callable[[float], float],
    size: int,
) -> float:
    """Return the time from the withdrawal on at which a function is highest.

    There may be more than one peak, so the best of some 5 `size` times, spread according to `law`,
    picks the one to climb.
    """
    times = _candidates(unit, law, size)
    if len(times) < 3:  # the law is narrower than rounding, or out of range
        median = float(unit.quantiles(law, np.zeros(1))[0])
        if median == math.inf:
            raise ConvergenceError(f"under {law} the life is beyond the range of doubles")
        return median
    if unit.order == 1:
        times = np.append(unit.time, times)
    values = np.nan_to_num(heights(times), nan=-math.inf, neginf=-math.inf)
    best = int(values.argmax())
    noise = 1e-13 * (10 + abs(values[best]) + unit.group * law.cumulative_hazard(unit.time))
    if unit.order == 1 and values[0] >= values[best] - noise:
        return unit.time

    here = float(times[best])
    rising = slope(here) > 0
    beside = best + (1 if rising else -1)
    if beside == len(times):
        raise ConvergenceError(f"the predictive density is still rising at {here:.6g}")
    there = float(times[max(beside, 0)])
    if not (slope(there) < 0 if rising else slope(there) > 0):
        return here  # the slopes are lost in rounding, so this is the peak as nearly as it is known
    tolerance = max(1e-14 * (min(here, there) - unit.time), 5e-324)
    return float(optimize.brentq(slope, here, there, xtol=tolerance, rtol=1e-14, maxiter=5000))


def mode(unit: Unit, law: Distribution) -> float:
    """Return the most likely life under a given law."""
    return highest(unit, law, partial(unit.log_density, law), partial(unit.slope, law), 32)
