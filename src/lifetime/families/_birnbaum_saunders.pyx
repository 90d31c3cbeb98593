"""The Birnbaum-Saunders family: cdf = Phi((sqrt(t/beta) - sqrt(beta/t))/alpha).

In the coordinates of ``_kernels/passage.pxd`` the cdf is Phi(z), with b = 1/alpha.
"""

from libc.math cimport hypot, log, sinh

from lifetime._kernels.jet cimport Jet, add, jet_log, log_of_b, plus, times
from lifetime._kernels.law cimport SCALE, SHAPE, Law, Point
from lifetime._kernels.passage cimport TILT, prepare_passage, residuals, y_at_residual
from lifetime._kernels.simd cimport NORMAL, vector_path
from lifetime._kernels.special cimport LOG_2, normal_log_density, normal_log_hazard, normal_log_tail

from typing import Any

from lifetime._kernels.likelihood import Status
from lifetime.families._base import Family, Params, Place
from lifetime.families._moments import bessel_ratio, scaled_power


cdef class BirnbaumSaundersLaw(Law):
    def __cinit__(self):
        self.k, self.logged = 2, True
        self.kinds[0], self.kinds[1] = SHAPE, SCALE

    cdef void prepare(self, Point* p) noexcept nogil:
        prepare_passage(p)

    cdef Jet parameter(self, const Point* p, int i) noexcept nogil:
        return times(log_of_b(p.b), -1) if i == 0 else times(p.shared[<int>TILT], -2)

    cdef Jet log_density(self, const Point* p, double y) noexcept nogil:
        cdef Jet z, partner
        residuals(p, y, &z, &partner)
        return plus(add(normal_log_density(z), jet_log(partner)), -LOG_2)

    cdef Jet log_tail(self, const Point* p, double y, bint upper) noexcept nogil:
        cdef Jet z, partner
        residuals(p, y, &z, &partner)
        return normal_log_tail(z, upper)

    cdef double log_hazard(self, const Point* p, double y) noexcept nogil:
        cdef Jet z, partner
        residuals(p, y, &z, &partner)
        return normal_log_hazard(z.value) + log(partner.value) - LOG_2

    cdef void invert(self, const Point* p, double* x, Py_ssize_t n) noexcept nogil:
        cdef Py_ssize_t i
        vector_path().invert_hazards(NORMAL, x, n)
        for i in range(n):
            x[i] = y_at_residual(p, x[i])

    cdef double b_for_spread(self, double spread) noexcept nogil:
        return 0.5 / sinh(0.5 * spread)


class BirnbaumSaunders(Family):
    _edges = {
        Status.SPREADS: (
            "the likelihood keeps rising as alpha grows without bound, towards a law with part of "
            "its mass at infinity or at zero"
        )
    }

    def _place(self, params: Params) -> Place:
        alpha, beta = params
        return Place(beta, b=1 / alpha)

    def _moment(self, params: Params, order: float) -> float:
        alpha, beta = params
        x = 1 / alpha / alpha
        factor = (bessel_ratio(order + 0.5, x) + bessel_ratio(order - 0.5, x)) / 2
        return scaled_power(beta, order, factor, log(factor))

    def _std(self, params: Params) -> float:
        alpha, beta = params
        return beta * alpha * hypot(1, 1.25**0.5 * alpha)

    def _hazard_ends(self, params: Params) -> tuple[float, float]:
        alpha, beta = params
        return 0.0, 0.5 / alpha / alpha / beta

    def _scipy(self, stats: Any, params: Params) -> Any:
        alpha, beta = params
        return stats.fatiguelife(alpha, scale=beta)


birnbaum_saunders = BirnbaumSaunders("birnbaum_saunders", ("alpha", "beta"), BirnbaumSaundersLaw())
