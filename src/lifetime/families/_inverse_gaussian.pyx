"""The inverse Gaussian family: pdf = sqrt(shape/(2 pi t**3)) exp(-shape (t/mean - 1)**2/(2 t)).

In the coordinates of ``_kernels/passage.pxd``, b = sqrt(shape/mean). With M Mills' ratio and z'
the partner of z,

    cdf = phi(z) (M(-z) + M(z')),    sf = phi(z) (M(z) - M(z')).

The usual factor exp(2 shape/mean) never appears, so tight data lose nothing.
"""

from libc.math cimport NAN, fmax, log, sinh, sqrt
from scipy.special.cython_special cimport ndtri_exp

from lifetime._kernels.blocks cimport complement_all, fill_normal_tails
from lifetime._kernels.jet cimport (
    Jet,
    add,
    chain,
    jet_exp,
    log_add,
    log_complement,
    plus,
    subtract,
    times,
)
from lifetime._kernels.law cimport SCALE, Law, Place, Point
from lifetime._kernels.passage cimport (
    LOG_B,
    TILT,
    fill_residuals,
    log_falling_term,
    prepare_passage,
    residuals,
    y_at_residual,
)
from lifetime._kernels.simd cimport ROW_BLOCK, NormalTails, vector_path
from lifetime._kernels.special cimport SHORT_RULE, Mills, mills, normal_log_density

from typing import Any

from lifetime._kernels.likelihood import Status
from lifetime.families._base import Family, Params
from lifetime.families._moments import bessel_ratio, scaled_power


cdef Jet log_mills(Jet x) noexcept nogil:
    cdef Mills m = mills(x.value)
    return chain(x, -log(m.hazard), -m.r1, m.r1 * (2 * m.r2 - m.r1))


cdef Jet log_mills_fall(Jet x) noexcept nogil:
    """log(-M'(x))."""
    cdef Mills m = mills(x.value)
    return chain(x, log(m.r1) - log(m.hazard), -2 * m.r2, m.r2 * (6 * m.r3 - 4 * m.r2))


cdef Jet log_mills_gap(Jet z, Jet partner, Jet log_half_gap) noexcept nogil:
    """log(M(z) - M(partner)), for z >= -1."""
    cdef Jet term, total, half_gap = jet_exp(log_half_gap)
    cdef int i
    if half_gap.value > 0.1 * fmax(1, z.value):
        term = log_mills(z)
        return add(term, log_complement(subtract(log_mills(partner), term)))
    # The two are close, so integrate the derivative between them.
    for i in range(SHORT_RULE.n):
        term = plus(log_mills_fall(add(z, times(half_gap, 2 * SHORT_RULE.nodes[i]))),
                    log(2 * SHORT_RULE.weights[i]))
        total = term if i == 0 else log_add(total, term)
    return add(total, log_half_gap)


cdef inline Jet slopes_of_log_mills(Jet x, const NormalTails* at, Py_ssize_t i) noexcept nogil:
    return chain(x, 0, -at.excess[i], 1 - at.excess[i] * at.hazard[i])


cdef class InverseGaussianLaw(Law):
    def __cinit__(self):
        self.k, self.logged = 2, True
        self.kinds[0] = self.kinds[1] = SCALE

    cdef void prepare(self, Point* p) noexcept nogil:
        prepare_passage(p)

    cdef Place place(self, const double* params) noexcept nogil:
        return Place(params[0], 1, sqrt(params[1]) / sqrt(params[0]), 0)

    cdef Jet parameter(self, const Point* p, int i) noexcept nogil:
        return times(p.shared[<int>TILT], -2) if i == 0 else times(p.shared[<int>LOG_B], 2)

    cdef Jet log_density(self, const Point* p, double y) noexcept nogil:
        cdef Jet z, partner
        residuals(p, y, &z, &partner)
        return add(normal_log_density(z), log_falling_term(p, y))

    cdef Jet log_tail(self, const Point* p, double y, bint upper) noexcept nogil:
        cdef Jet z, partner, tail
        residuals(p, y, &z, &partner)
        if z.value < -1:
            tail = log_add(log_mills(times(z, -1)), log_mills(partner))
        else:
            tail = log_mills_gap(z, partner, log_falling_term(p, y))
        tail = add(tail, normal_log_density(z))
        return log_complement(tail) if upper == (z.value < -1) else tail

    cdef void fill_terms(self, const Point* p, const double* y, Py_ssize_t n, Jet* densities,
                         Jet* tails) noexcept nogil:
        # The tail is the normal one at z, times 1 - M(z')/M(z).
        cdef Jet[ROW_BLOCK] z, partners, factors
        cdef double[ROW_BLOCK] ratios
        cdef NormalTails near, far
        cdef Py_ssize_t i
        fill_residuals(p, y, n, z, partners)
        for i in range(n):
            densities[i] = add(normal_log_density(z[i]), log_falling_term(p, y[i]))
            ratios[i] = partners[i].value
        if tails == NULL:
            return
        fill_normal_tails(z, n, &near, tails)
        vector_path().normal_tails(ratios, n, &far)
        for i in range(n):
            ratios[i] = near.hazard[i] / far.hazard[i]
            # Beyond these the factor cancels, or the second derivative of log M does.
            if not (ratios[i] < 0.85 and partners[i].value < 1000):
                ratios[i] = NAN
            factors[i] = subtract(slopes_of_log_mills(partners[i], &far, i),
                                  slopes_of_log_mills(z[i], &near, i))
        complement_all(ratios, n, factors)
        for i in range(n):
            tails[i] = add(tails[i], factors[i])

    cdef double log_hazard(self, const Point* p, double y) noexcept nogil:
        cdef Jet z, partner, falling = log_falling_term(p, y)
        residuals(p, y, &z, &partner)
        if z.value < -1:
            return Law.log_hazard(self, p, y)
        return falling.value - log_mills_gap(z, partner, falling).value

    cdef double rough_inverse(self, const Point* p, double cumulative) noexcept nogil:
        return y_at_residual(p, -ndtri_exp(-cumulative) - 1 / (1.5 + 2 * p.b))

    cdef double b_for_spread(self, double spread) noexcept nogil:
        return 0.5 / sinh(0.5 * spread)


class InverseGaussian(Family):
    _edges = {
        Status.SPREADS: (
            "the likelihood keeps rising as mean/shape grows without bound, so the data fit best "
            "with an infinite mean (or, under late entry, a shape of 0)"
        )
    }

    def _moment(self, params: Params, order: float) -> float:
        mean, shape = params
        ratio = bessel_ratio(order - 0.5, shape / mean, log(shape) - log(mean))
        return scaled_power(mean, order, *ratio)

    def _std(self, params: Params) -> float:
        mean, shape = params
        return mean * (sqrt(mean) / sqrt(shape))

    def _hazard_ends(self, params: Params) -> tuple[float, float]:
        mean, shape = params
        return 0.0, 0.5 * shape / mean / mean

    def _scipy(self, stats: Any, params: Params) -> Any:
        mean, shape = params
        return stats.invgauss(mean / shape, scale=shape)


inverse_gaussian = InverseGaussian("inverse_gaussian", ("mean", "shape"), InverseGaussianLaw())
