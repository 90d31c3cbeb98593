"""The two-parameter exponential family: sf = exp(-(t - loc)/scale) for t >= loc.

The likelihood rises with loc up to the first failure, and has no Hessian there. The standard
errors are scale/n for loc, with n the units on test at the first failure, and scale/sqrt(m).
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._data import Sample, Scheme
from .._errors import NoEstimateError
from .._results import Counts, Floats
from ._base import Estimates, Family, MemorylessThresholdFamily, Params, Place, Solution, Solutions
from ._exponential import exponential
from ._moments import moment_from_cumulants


def _solve(
    first: Floats, times: Floats, units: Counts, m: int, fixed: Mapping[str, float]
) -> Solutions:
    """Return the estimates for rows of `times`, at each of which `units` left the test."""
    loc = np.full_like(first, fixed["loc"]) if "loc" in fixed else first
    with np.errstate(all="ignore"):
        excess = times - loc[:, None]
        exposure = np.sum(np.maximum(excess, 0) * units, axis=1)
        scale = np.full_like(first, fixed["scale"]) if "scale" in fixed else exposure / m
        at_risk = np.sum(units * (excess >= 0), axis=1)
        se = np.array([scale / at_risk, scale / math.sqrt(m)])
        se[["loc" in fixed, "scale" in fixed]] = 0
        cov = np.zeros((len(first), 2, 2))
        cov[:, [0, 1], [0, 1]] = se.T**2
        loglik = -m * np.log(scale) - exposure / scale
    params = np.array([loc, scale])
    missing = ~(np.isfinite(loglik) & (loc <= first))
    params[:, missing] = se[:, missing] = cov[missing] = loglik[missing] = np.nan
    return Solutions(params, se, cov, loglik)


class Exponential2(MemorylessThresholdFamily):
    def _place(self, params: Params) -> Place:
        return Place(params[1])

    def _moment(self, params: Params, order: float) -> float:
        loc, scale = params
        return moment_from_cumulants(loc, scale, order, lambda n: math.factorial(n - 1))

    def _std(self, params: Params) -> float:
        return params[1]

    def _tail_powers(self, params: Params) -> tuple[float, float]:
        return 1.0, math.inf

    def _hazard_ends(self, params: Params) -> tuple[float, float]:
        return exponential._hazard_ends(params[1:])

    def _scipy(self, stats: Any, params: Params) -> Any:
        return stats.expon(*params)

    def _estimate(self, sample: Sample, fixed: Mapping[str, float]) -> Solution:
        rows = sample.counts > 0
        times = sample.low[rows]
        first = times[sample.high[rows] < math.inf].min(keepdims=True, initial=math.inf)
        if fixed.get("loc", -math.inf) > first[0]:
            raise NoEstimateError(
                f"the fixed loc={fixed['loc']} is after the failure at {first[0]}"
            )
        params, se, _, loglik = _solve(first, times[None], sample.counts[rows], sample.m, fixed)
        if math.isnan(loglik[0]):
            raise NoEstimateError(
                "no unit outlived the threshold, so the likelihood keeps rising as scale falls to 0"
                if times.max() == fixed.get("loc", first[0])
                else "the scale is beyond the range of floating-point numbers"
            )
        (loc, scale), (loc_se, scale_se) = params[:, 0].tolist(), se[:, 0].tolist()
        root = (loc_se, 0.0), (0.0, scale_se / scale)
        return Solution((loc, scale), (loc_se, scale_se), root, float(loglik[0]), 0)

    def _estimate_rows(
        self, times: Floats, removals: Counts, fixed: Mapping[str, float]
    ) -> Solutions:
        return _solve(times.min(axis=1), times, removals + 1, times.shape[1], fixed)

    def _loglik(self, times: Floats, scheme: Scheme, params: Floats) -> Floats:
        loc, scale = params
        exposure = (times - loc[:, None]) / scale[:, None] @ (scheme.removals + 1)
        return np.where(loc > times[:, 0], -np.inf, -scheme.m * np.log(scale) - exposure)

    def _root(self, scheme: Scheme, fixed: Mapping[str, float], params: Floats) -> Floats:
        root = np.zeros((params.shape[1], 2, 2))
        root[:, 0, 0] = params[1] / scheme.n * ("loc" not in fixed)
        root[:, 1, 1] = ("scale" not in fixed) / math.sqrt(scheme.m)
        return root

    def _unbiased(self, times: Floats, scheme: Scheme) -> Estimates:
        n, rest = scheme.n, scheme.m - 1
        scale = (times - times[:, :1]) @ ((scheme.removals + 1) / rest)
        scale[scale == 0] = np.nan

        def root_at(params: Floats) -> Floats:
            root = np.tile([[1, -(rest**-0.5)], [0, rest**-0.5]], (params.shape[1], 1, 1))
            root[:, 0] *= params[1, :, None] / n
            return root

        return Estimates(np.array([times[:, 0] - scale / n, scale]), root_at)

    def _regular_twin(self, sample: Sample, params: Mapping[str, float]) -> tuple[Family, Sample]:
        # The profile in the scale depends on the data through m and the estimate alone.
        return exponential, Sample.right_censored([params["scale"]], [True], counts=[sample.m])


exponential2 = Exponential2("exponential2", ("loc", "scale"), exponential._law)
