"""The half-normal family: scale |Z|, with Z standard normal. Here t/scale = exp(y + v)."""

from libc.math cimport INFINITY, M_PI, M_SQRT1_2, M_SQRT2, erf, exp, expm1, log, log1p, sqrt
from scipy.special.cython_special cimport erfinv, ndtri_exp

from lifetime._kernels.blocks cimport fill_normal_tails
from lifetime._kernels.jet cimport Jet, jet_exp, linear, log_complement, plus
from lifetime._kernels.law cimport SCALE, Law, Place, Point
from lifetime._kernels.simd cimport ROW_BLOCK, NormalTails, vector_path
from lifetime._kernels.special cimport LOG_2, LOG_SQRT_2PI, normal_log_hazard, normal_log_tail

from typing import Any

from lifetime.families._base import Params
from lifetime.families._moments import gamma_ratio, scaled_power
from lifetime.families._traits import ScalePivotFamily


cdef inline Jet density_of(double log_z, double square) noexcept nogil:
    return Jet(log_z - 0.5 * square + LOG_2 - LOG_SQRT_2PI, 0, 1 - square, 0, 0, -2 * square)


cdef inline Jet doubled(Jet normal_log_sf, double z) noexcept nogil:
    cdef Jet log_sf = plus(normal_log_sf, LOG_2)
    if z < 0.5:  # adding log 2 cancelled
        log_sf.value = log1p(-erf(z * M_SQRT1_2))
    return log_sf


cdef class HalfNormalLaw(Law):
    def __cinit__(self):
        self.k, self.logged, self.concave = 1, True, True
        self.kinds[0] = SCALE

    cdef Place place(self, const double* params) noexcept nogil:
        return Place(params[0], 1, 1, 0)

    cdef Jet parameter(self, const Point* p, int i) noexcept nogil:
        return linear(-p.v, 0, -1)

    cdef Jet log_density(self, const Point* p, double y) noexcept nogil:
        return density_of(y + p.v, exp(2 * (y + p.v)))

    cdef Jet log_tail(self, const Point* p, double y, bint upper) noexcept nogil:
        cdef Jet z = jet_exp(linear(y + p.v, 0, 1))
        cdef Jet log_sf = doubled(normal_log_tail(z, True), z.value)
        if upper:
            return log_sf
        # Near zero F = t f(t), which does not underflow in logs.
        return self.log_density(p, y) if z.value < 1e-9 else log_complement(log_sf)

    cdef void fill_terms(self, const Point* p, const double* y, Py_ssize_t n, Jet* densities,
                         Jet* tails) noexcept nogil:
        cdef double[ROW_BLOCK] z
        cdef NormalTails at
        cdef Py_ssize_t i
        for i in range(n):
            z[i] = y[i] + p.v
        vector_path().exp_ratios(z, n, 1)
        for i in range(n):
            densities[i] = density_of(y[i] + p.v, z[i] * z[i])
        if tails == NULL:
            return
        for i in range(n):
            tails[i] = Jet(z[i], 0, z[i], 0, 0, z[i])
        fill_normal_tails(tails, n, &at, tails)
        for i in range(n):
            tails[i] = doubled(tails[i], z[i])

    cdef double log_hazard(self, const Point* p, double y) noexcept nogil:
        return y + p.v + normal_log_hazard(exp(y + p.v))

    cdef void invert(self, const Point* p, double* x, Py_ssize_t n) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(n):
            if x[i] < LOG_2:
                x[i] = log(M_SQRT2 * erfinv(-expm1(-x[i]))) - p.v
            else:
                x[i] = log(-ndtri_exp(-x[i] - LOG_2)) - p.v


class HalfNormal(ScalePivotFamily):
    _folds_normal = True

    def _moment(self, params: Params, order: float) -> float:
        if order <= -1:
            return INFINITY
        ratio, log_ratio = gamma_ratio(0.5, order / 2)
        return scaled_power(
            params[0], order, ratio * exp(LOG_2 * order / 2), log_ratio + LOG_2 * order / 2
        )

    def _std(self, params: Params) -> float:
        return params[0] * sqrt(1 - 2 / M_PI)

    def _tail_powers(self, params: Params) -> tuple[float, float]:
        return 1.0, INFINITY

    def _hazard_ends(self, params: Params) -> tuple[float, float]:
        return sqrt(2 / M_PI) / params[0], INFINITY

    def _scipy(self, stats: Any, params: Params) -> Any:
        return stats.halfnorm(scale=params[0])


half_normal = HalfNormal("half_normal", ("scale",), HalfNormalLaw())
