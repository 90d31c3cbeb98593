"""The two-parameter exponential family: sf = exp(-(t - loc)/scale) for t >= loc.

The likelihood rises with loc up to the first failure, and has no Hessian there. The standard
errors are scale/n for loc, with n the units on test at the first failure, and scale/sqrt(m).
"""

cimport numpy as cnp
from libc.math cimport INFINITY, NAN, isfinite, isnan, log, sqrt
from libc.stdint cimport int64_t

from lifetime._kernels.columns cimport as_rows
from lifetime._kernels.likelihood cimport FOUND, ONE_POINT, Rows, Status, ThresholdSolver

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from lifetime._data import Sample, Scheme
from lifetime._errors import ConvergenceError, NoEstimateError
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

cnp.import_array()


cdef struct Estimate:
    double loc, scale, loc_se, scale_se, loglik


cdef double first_failure(const Rows* rows) noexcept nogil:
    cdef double first = INFINITY
    cdef Py_ssize_t i
    for i in range(rows.n):
        if rows.counts == NULL or rows.counts[i]:
            first = min(first, rows.high[i])
    return first


cdef (double, double) time_on_test(const Rows* rows, double loc, double shrink) noexcept nogil:
    """The total after `loc`, times `shrink`, and the units that reached `loc`."""
    cdef double total = 0, at_risk = 0, units
    cdef Py_ssize_t i
    for i in range(rows.n):
        units = 1 if rows.counts == NULL else rows.counts[i]
        units += 0 if rows.removals == NULL else rows.removals[i]
        if units and rows.low[i] >= loc:
            total += units * (shrink * rows.low[i] - shrink * loc)
            at_risk += units
    return total, at_risk


cdef Estimate solve(const Rows* rows, double m, double known_loc,
                    double known_scale) noexcept nogil:
    """For right-censored rows with m failures. An unknown value is NaN, and so is no estimate."""
    cdef double first = first_failure(rows), shrink = 1, exposure, at_risk
    cdef double loc = first if isnan(known_loc) else known_loc
    exposure, at_risk = time_on_test(rows, loc, shrink)
    if exposure == INFINITY:
        shrink = 2.0 ** -60
        exposure, at_risk = time_on_test(rows, loc, shrink)
    cdef double scale = exposure / m / shrink if isnan(known_scale) else known_scale
    cdef double loglik = -m * log(scale) - exposure / scale / shrink
    if not (isfinite(loglik) and loc <= first):
        return Estimate(NAN, NAN, NAN, NAN, NAN)
    return Estimate(loc, scale, scale / at_risk if isnan(known_loc) else 0,
                    scale / sqrt(m) if isnan(known_scale) else 0, loglik)


cdef class FirstFailureSolver(ThresholdSolver):
    cdef Status fit(self, const Rows* rows, double* work, double* params, double* cov,
                    double* loglik) noexcept nogil:
        cdef Estimate found = solve(rows, rows.n, NAN, NAN)
        params[0], params[1], loglik[0] = found.loc, found.scale, found.loglik
        cov[0], cov[1], cov[2], cov[3] = found.loc_se ** 2, 0, 0, found.scale_se ** 2
        return ONE_POINT if isnan(found.loglik) else FOUND


def _solve_rows(const double[:, ::1] times, const int64_t[:, ::1] removals, fixed):
    cdef double loc = fixed.get("loc", NAN), scale = fixed.get("scale", NAN)
    cdef double[:, ::1] out = np.empty((5, times.shape[0]))
    cdef Rows rows = Rows(times.shape[1], NULL, NULL, NULL, NULL, NULL)
    cdef Estimate found
    cdef Py_ssize_t i
    with nogil:
        for i in range(times.shape[0]):
            rows.low = rows.high = &times[i, 0]
            rows.removals = &removals[i if removals.shape[0] > 1 else 0, 0]
            found = solve(&rows, rows.n, loc, scale)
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
        cdef Rows rows = as_rows(sample._rows)
        cdef Estimate found = solve(&rows, sample.m, fixed.get("loc", NAN), fixed.get("scale", NAN))
        if isnan(found.loglik):
            first = first_failure(&rows)
            loc = fixed.get("loc", first)
            if loc > first:
                raise NoEstimateError(f"the fixed loc={loc} is after the failure at {first}")
            if "scale" in fixed:
                raise ConvergenceError(
                    "the exponential2 likelihood overflows at these times and fixed values"
                )
            raise NoEstimateError(
                "no unit outlived the threshold, so the likelihood keeps rising as scale falls to 0"
                if sample.low[sample.counts > 0].max() == loc
                else "the scale is beyond the range of floating-point numbers"
            )
        root = (found.loc_se, 0.0), (0.0, found.scale_se / found.scale)
        errors = found.loc_se, found.scale_se
        return Solution((found.loc, found.scale), errors, root, found.loglik, 0)

    def _estimate_rows(
        self, times: Floats, removals: Counts, fixed: Mapping[str, float]
    ) -> Solutions:
        return _solve_rows(times, removals, fixed)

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
