"""The three-parameter Weibull family: sf = exp(-((t - loc)/scale)**shape) for t >= loc.

With a shape below 1 the likelihood is infinite at loc = the first failure. So the estimate is the
highest local maximum before that, which need not exist.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._data import Sample
from .._errors import NoEstimateError
from .._results import Counts, Floats
from ._base import Params, SmoothThresholdFamily, Solution
from ._moments import whole_order
from ._weibull import weibull
from ._weibull3_profile import Outcome, PeakSolver, Profile

_NEARS = "as loc nears the first failure"
_REASONS = {
    Outcome.TIED: "no unit outlived the first failure, so the likelihood has no peak",
    Outcome.RISES: (
        f"the likelihood has no peak, and only rises {_NEARS}; fix loc, or use weibull or "
        "exponential2"
    ),
    Outcome.RECEDES: (
        "the likelihood has no peak, and rises as loc falls without bound; fix loc, or use "
        "extreme_value, which is that limit"
    ),
    Outcome.OUT_OF_RANGE: "the peak is beyond the range or the precision of floating-point numbers",
}


def _profile(rows: int, fixed: Mapping[str, float]) -> Profile:
    return Profile(rows, fixed.get("shape", math.nan), fixed.get("scale", math.nan))


class Weibull3(SmoothThresholdFamily):
    _parent = weibull
    _solver = PeakSolver()

    def _moment(self, params: Params, order: float) -> float:
        shape, scale, loc = params
        whole = whole_order(order)
        if whole == 1 or loc == 0:
            return loc + weibull._moment((shape, scale), whole)
        power = whole / shape
        if power > 1e4:
            return math.inf
        # The binomial sum would cancel at a negative loc, so integrate over z = log H.
        step = 0.2 / math.sqrt(1 + power)
        z = step * np.arange(-45 // step, math.log(60 + 3 * power) // step)
        size, y = max(abs(loc), scale), z / shape
        life = np.where(
            y > -1,
            (loc / 2 + scale / 2) / size * 2 + scale / size * np.expm1(y),
            loc / size + scale / size * np.exp(y),
        )
        logs = np.where(life < math.inf, np.log(np.abs(life)), y + math.log(scale) - math.log(size))
        terms = whole * logs + z - np.exp(z)
        total = step * (np.sign(life) ** whole @ np.exp(terms - terms.max()))
        log_moment = np.log(abs(total)) + terms.max() + whole * math.log(size)
        return float(np.sign(total) * np.exp(log_moment))

    def _std(self, params: Params) -> float:
        return weibull._std(params[:2])

    def _tail_powers(self, params: Params) -> tuple[float, float]:
        return weibull._tail_powers(params[:2])

    def _hazard_ends(self, params: Params) -> tuple[float, float]:
        return weibull._hazard_ends(params[:2])

    def _scipy(self, stats: Any, params: Params) -> Any:
        shape, scale, loc = params
        return stats.weibull_min(shape, loc=loc, scale=scale)

    def _peak(self, sample: Sample, fixed: Mapping[str, float]) -> tuple[Profile, Solution]:
        if fixed.get("shape", math.inf) <= 1:
            raise NoEstimateError(
                f"with the shape fixed at {fixed['shape']}, as at any up to 1, the likelihood only "
                f"rises {_NEARS}; fix loc, or use exponential2 for a shape of 1"
            )
        profile = _profile(len(sample._rows.low), fixed)
        outcome, found = profile.fit(sample._rows)
        if found is None:
            raise NoEstimateError(_REASONS[Outcome(outcome)])
        return profile, Solution(*found)

    def _peaks(
        self, times: Floats, removals: Counts, fixed: Mapping[str, float]
    ) -> tuple[Floats, Floats, Floats]:
        return _profile(times.shape[1], fixed).fit_rows(times, removals)


weibull3 = Weibull3("weibull3", ("shape", "scale", "loc"), weibull._law)
