"""The two-parameter exponential family: sf = exp(-(t - loc)/scale) for t >= loc.

The likelihood rises with loc up to the first failure, and has no Hessian there. The standard
errors are scale/n for loc, with n the units on test at the first failure, and scale/sqrt(m).
"""

from libc.math cimport INFINITY, NAN, isfinite, isnan, log, sqrt
from libc.stdint cimport int64_t

from lifetime._kernels.likelihood cimport FOUND, ONE_POINT, Rows, Status, ThresholdSolver

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from lifetime._data import Sample, Scheme
from lifetime._errors import NoEstimateError
from lifetime._results import Counts, Floats
from lifetime.families._base import (
    Estimates,
    Family,
    MemorylessThresholdFamily,
    Params,
    Solution,
    Solutions,
)
from lifetime.families._exponential import exponential
from lifetime.families._moments import moment_from_cumulants


cdef struct Estimate:
    double loc, scale, loc_se, scale_se, loglik


cdef Estimate solve(const double* times, const int64_t* others, Py_ssize_t n, double m,
                    double first, double known_loc, double known_scale) noexcept nogil:
    """1 + others[i] units left at times[i]. An unknown parameter is NaN, and so is no estimate."""
    cdef double loc = first if isnan(known_loc) else known_loc, exposure = 0, at_risk = 0, units
    cdef Py_ssize_t i
    for i in range(n):
        if times[i] >= loc:
            units = 1 if others == NULL else 1 + others[i]
            exposure += units * (times[i] - loc)
            at_risk += units
    cdef double scale = exposure / m if isnan(known_scale) else known_scale
    cdef double loglik = -m * log(scale) - exposure / scale
    if not (isfinite(loglik) and loc <= first):
        return Estimate(NAN, NAN, NAN, NAN, NAN)
    return Estimate(loc, scale, scale / at_risk if isnan(known_loc) else 0,
                    scale / sqrt(m) if isnan(known_scale) else 0, loglik)


cdef class FirstFailureSolver(ThresholdSolver):
    cdef Status fit(self, const Rows* rows, double* work, double* params, double* cov,
                    double* loglik) noexcept nogil:
        cdef double first = INFINITY
        cdef Py_ssize_t i
        for i in range(rows.n):
            first = min(first, rows.low[i])
        cdef Estimate found = solve(rows.low, rows.removals, rows.n, rows.n, first, NAN, NAN)
        params[0], params[1], loglik[0] = found.loc, found.scale, found.loglik
        cov[0], cov[1], cov[2], cov[3] = found.loc_se ** 2, 0, 0, found.scale_se ** 2
        return ONE_POINT if isnan(found.loglik) else FOUND


def _solve(const double[::1] first, const double[:, ::1] times, const int64_t[:, ::1] others,
           double m, fixed):
    """Return the estimates for rows of `times`, under one row of `others` or one for each."""
    cdef double loc = fixed.get("loc", NAN), scale = fixed.get("scale", NAN)
    cdef double[:, ::1] out = np.empty((5, times.shape[0]))
    cdef Estimate found
    cdef Py_ssize_t i
    with nogil:
        for i in range(times.shape[0]):
            found = solve(&times[i, 0], &others[i if others.shape[0] > 1 else 0, 0],
                          times.shape[1], m, first[i], loc, scale)
            out[0, i], out[1, i], out[4, i] = found.loc, found.scale, found.loglik
            out[2, i], out[3, i] = found.loc_se, found.scale_se
    params, se, loglik = out.base[:2], out.base[2:4], out.base[4]
    cov = np.zeros((len(loglik), 2, 2))
    with np.errstate(over="ignore", under="ignore"):
        cov[:, [0, 1], [0, 1]] = se.T**2
    cov[np.isnan(loglik)] = NAN
    return Solutions(params, se, cov, loglik)


class Exponential2(MemorylessThresholdFamily):
    _solver = FirstFailureSolver()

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
        others = sample.counts[None, rows] - 1
        params, se, _, loglik = _solve(first, times[None], others, sample.m, fixed)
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
        return _solve(times.min(axis=1), times, removals, times.shape[1], fixed)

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
