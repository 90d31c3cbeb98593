"""The Burr XII family: sf = (1 + t**c)**-k. It has no scale, so the unit of time matters.

Here b = c, and v is the log cumulative hazard at the origin. In (c, k) themselves the likelihood
of small times is a narrow curved ridge, with k of the order of t**-c.
"""

from libc.math cimport INFINITY, NAN, exp, expm1, fabs, log

from lifetime._kernels.jet cimport Jet, add, chain, jet_exp, linear, log_of_b, multiply, subtract
from lifetime._kernels.law cimport SHAPE, Law, Place, Point
from lifetime._kernels.simd cimport ROW_BLOCK, vector_path
from lifetime._kernels.special cimport LOG_2, expit, log_tail_from_hazard, softplus

from typing import Any

from lifetime._kernels.likelihood import Status
from lifetime.families._base import Params
from lifetime.families._moments import (
    gamma_ratio,
    log_gamma_bend,
    power_at_zero,
    scaled_power,
    std_from_bend,
)
from lifetime.families._traits import ShapePivotFamily


cdef enum:  # places in Point.shared, in the order of the parameters
    LOG_C
    LOG_K


cdef inline Jet log_power(const Point* p, double y) noexcept nogil:
    """log t**c."""
    return linear(p.b * (y + p.log_origin), y + p.log_origin, 0)


cdef Jet log_softplus(Jet u) noexcept nogil:
    cdef double value, slope
    if u.value < -37:
        return u
    value = softplus(u.value)
    slope = expit(u.value) / value
    return chain(u, log(value), slope, slope * (expit(-u.value) - slope))


cdef Jet log_hazard_jet(const Point* p, double y) noexcept nogil:
    cdef Jet u = log_power(p, y)
    cdef double rest = expit(-u.value)
    return add(add(p.shared[<int>LOG_C], p.shared[<int>LOG_K]),
               chain(u, -softplus(-u.value), rest, -rest * expit(u.value)))


cdef class BurrLaw(Law):
    def __cinit__(self):
        self.k, self.logged = 2, True
        self.kinds[0] = self.kinds[1] = SHAPE

    cdef void prepare(self, Point* p) noexcept nogil:
        # Unheeded, this would make a peak at a huge c out of a failure at exactly 1.
        p.blur = p.b * fabs(p.log_origin)
        p.shared[<int>LOG_C] = log_of_b(p.b)
        p.shared[<int>LOG_K] = subtract(linear(p.v, 0, 1), log_softplus(log_power(p, 0)))

    cdef Place place(self, const double* params) noexcept nogil:
        return Place(1, 1, params[0], log(params[1]) + log(LOG_2))

    cdef Jet parameter(self, const Point* p, int i) noexcept nogil:
        return p.shared[i]

    cdef Jet log_cumulative_hazard(self, const Point* p, double y) noexcept nogil:
        if log_power(p, y).value < -37 and log_power(p, 0).value < -37:
            return linear(p.b * y + p.v, y, 1)  # the Weibull limit, where the sum would cancel
        return add(p.shared[<int>LOG_K], log_softplus(log_power(p, y)))

    cdef Jet log_tail(self, const Point* p, double y, bint upper) noexcept nogil:
        return log_tail_from_hazard(self.log_cumulative_hazard(p, y), upper)

    cdef double log_hazard(self, const Point* p, double y) noexcept nogil:
        return log_hazard_jet(p, y).value

    cdef Jet log_density(self, const Point* p, double y) noexcept nogil:
        cdef Jet log_cumulative = self.log_cumulative_hazard(p, y)
        cdef Jet log_hazard = add(p.shared[<int>LOG_C], log_cumulative)
        if log_power(p, y).value >= -37:
            log_hazard = log_hazard_jet(p, y)
        return add(log_hazard, log_tail_from_hazard(log_cumulative, True))

    cdef void fill_terms(self, const Point* p, const double* y, Py_ssize_t n, Jet* densities,
                         Jet* tails) noexcept nogil:
        cdef Jet k = jet_exp(p.shared[<int>LOG_K]), u, log_sf
        cdef Jet log_ck = add(p.shared[<int>LOG_C], p.shared[<int>LOG_K])
        cdef double[ROW_BLOCK] odds, logs
        cdef double share, rest
        cdef Py_ssize_t i
        for i in range(n):
            odds[i] = -fabs(log_power(p, y[i]).value)
        vector_path().exp_ratios(odds, n, 1)
        vector_path().log1p_ratios(odds, n, 1, logs)
        for i in range(n):
            u = log_power(p, y[i])
            share, rest = odds[i] / (1 + odds[i]), 1 / (1 + odds[i])
            if u.value > 0:
                share, rest = rest, share
            log_sf = multiply(k, chain(u, -max(u.value, 0.0) - logs[i], -share, -share * rest))
            if u.value < -37:  # towards the Weibull limit
                log_sf.value = NAN
            densities[i] = add(add(log_ck, log_sf),
                               chain(u, min(u.value, 0.0) - logs[i], rest, -share * rest))
            if tails != NULL:
                tails[i] = log_sf

    cdef void invert(self, const Point* p, double* x, Py_ssize_t n) noexcept nogil:
        cdef double u, ratio
        cdef Py_ssize_t i
        for i in range(n):
            u = log(x[i]) - p.shared[<int>LOG_K].value
            if u >= -37:
                ratio = exp(u)
                u = ratio + log(-expm1(-ratio))
            x[i] = u / p.b - p.log_origin


class Burr12(ShapePivotFamily):
    _any_unit = False
    _shape = "c"
    _shape_form = "log1p_power"
    _edges = {
        Status.CONCENTRATES: (
            "the likelihood keeps rising as c grows, as it does whenever no failure is below 1; "
            "burr12 has no scale parameter, so try a larger unit of time"
        ),
        Status.OUT_OF_RANGE: (
            "k is beyond the range of floating-point numbers; burr12 has no scale parameter, so "
            "try a unit that brings the times near 1"
        ),
        Status.SPREADS: "the likelihood keeps rising as c falls to 0",
    }

    def _moment(self, params: Params, order: float) -> float:
        c, k = params
        x = order / c
        if not -1 < x < k:
            return INFINITY
        (first, log_first), (second, log_second) = gamma_ratio(1, x), gamma_ratio(k, -x)
        return scaled_power(1.0, 0, first * second, log_first + log_second)

    def _std(self, params: Params) -> float:
        c, k = params
        if c * k <= 2:
            return INFINITY
        bend = log_gamma_bend(1, 1 / c) + log_gamma_bend(k, -1 / c)
        return std_from_bend(self._moment(params, 1), bend)

    def _tail_powers(self, params: Params) -> tuple[float, float]:
        return params[0], params[0] * params[1]

    def _hazard_ends(self, params: Params) -> tuple[float, float]:
        c, k = params
        return power_at_zero(c - 1, k), 0.0

    def _scipy(self, stats: Any, params: Params) -> Any:
        return stats.burr12(*params)


burr12 = Burr12("burr12", ("c", "k"), BurrLaw())
