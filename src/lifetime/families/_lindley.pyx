"""The Lindley family: pdf = rate**2 (1 + t) exp(-rate t)/(1 + rate).

It mixes an exponential law, with weight q = rate/(1 + rate), and a gamma law of shape 2. Here
x = rate t = exp(y + v) and u = x/(1 + rate), so that the cumulative hazard is x - log(1 + u).
"""

from libc.math cimport INFINITY, exp, fmin, log, log1p, sqrt

from lifetime._kernels.jet cimport Jet, linear
from lifetime._kernels.law cimport SHAPE, Law, Point
from lifetime._kernels.special cimport exp_remainder, expit, log_tail_from_hazard, softplus

from typing import Any

from lifetime.families._base import Family, Params, Place
from lifetime.families._moments import gamma_moment


cdef class LindleyLaw(Law):
    def __cinit__(self):
        self.k, self.logged = 1, True
        self.kinds[0] = SHAPE

    cdef Jet parameter(self, const Point* p, int i) noexcept nogil:
        return linear(p.v - p.log_origin, 0, 1)

    cdef Jet log_density(self, const Point* p, double y) noexcept nogil:
        cdef double log_rate = p.v - p.log_origin, x = exp(y + p.v)
        cdef double q = expit(log_rate), rest = expit(-log_rate)
        cdef double value = y + p.v - softplus(-log_rate) + softplus(y + p.log_origin) - x
        return Jet(value, 0, 1 + rest - x, 0, 0, -q * rest - x)

    cdef Jet log_cumulative_hazard(self, const Point* p, double y) noexcept nogil:
        # Arranged as sums of positive terms. `share` is the cumulative hazard over x.
        cdef double q = expit(p.v - p.log_origin), rest = expit(p.log_origin - p.v)
        cdef double u = fmin(exp(y + p.v) * rest, 1e100)
        cdef double share = q + rest * (exp_remainder(log1p(u)) / u if u > 1e-17 else 0.5 * u)
        cdef double rise = u + q * (1 + rest)
        cdef double slope = rise / ((1 + u) * share)
        cdef double bend = 1 + rest * (u + 2 * q * rest) / rise - u * rest / (1 + u)
        return Jet(y + p.v + log(share), 0, slope, 0, 0, slope * (bend - slope))

    cdef Jet log_tail(self, const Point* p, double y, bint upper) noexcept nogil:
        return log_tail_from_hazard(self.log_cumulative_hazard(p, y), upper)

    cdef double log_hazard(self, const Point* p, double y) noexcept nogil:
        cdef double u = fmin(exp(y + p.v) * expit(p.log_origin - p.v), 1e100)
        return y + p.v + log((expit(p.v - p.log_origin) + u) / (1 + u))

    cdef double rough_inverse(self, const Point* p, double cumulative) noexcept nogil:
        return log(fmin(cumulative / expit(p.v - p.log_origin),
                        cumulative + sqrt(2 * cumulative))) - p.v


class Lindley(Family):
    _any_unit = False

    def _place(self, params: Params) -> Place:
        return Place(1.0, v=log(params[0]))

    def _moment(self, params: Params, order: float) -> float:
        rate = params[0]
        if order <= -1:
            return INFINITY
        return gamma_moment(1, 1 / rate, order, order) * (1 + order / (1 + rate))

    def _std(self, params: Params) -> float:
        rest = 1 / (1 + params[0])
        return sqrt(1 + rest * (2 - rest)) / params[0]

    def _tail_powers(self, params: Params) -> tuple[float, float]:
        return 1.0, INFINITY

    def _hazard_ends(self, params: Params) -> tuple[float, float]:
        rate = params[0]
        return rate * (rate / (1 + rate)), rate

    def _scipy(self, stats: Any, params: Params) -> Any:
        from lifetime.families._member import Member
        from lifetime.families._scipy import wrap

        return wrap(Member(self, params))


lindley = Lindley("lindley", ("rate",), LindleyLaw())
