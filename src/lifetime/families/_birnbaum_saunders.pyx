"""The Birnbaum-Saunders family: cdf = Phi((sqrt(t/beta) - sqrt(beta/t))/alpha).

In the coordinates of ``_kernels/passage.pxd`` the cdf is Phi(z), with b = 1/alpha.
"""

from libc.math cimport INFINITY, asinh, atanh, hypot, log, sinh, sqrt

from lifetime._kernels.blocks cimport fill_normal_tails
from lifetime._kernels.em cimport Sweep
from lifetime._kernels.fitting cimport SampleLikelihood
from lifetime._kernels.jet cimport Jet, add, constant, known_log, log_of_b, plus, times
from lifetime._kernels.law cimport SCALE, SHAPE, Law, Place, Point
from lifetime._kernels.likelihood cimport Likelihood
from lifetime._kernels.location_scale cimport summarize_positions
from lifetime._kernels.passage cimport (
    TILT,
    fill_residuals,
    prepare_passage,
    residuals,
    rise_at,
    twice_sinh_cosh,
    y_at_residual,
)
from lifetime._kernels.simd cimport NORMAL, ROW_BLOCK, LaneJob, NormalTails, vector_path
from lifetime._kernels.special cimport (
    LOG_2,
    mills,
    normal_log_density,
    normal_log_hazard,
    normal_log_tail,
)

from typing import Any

import numpy as np

from lifetime._kernels.likelihood import Status
from lifetime.families._base import Params
from lifetime.families._fatigue import FatigueFamily
from lifetime.families._moments import bessel_ratio, scaled_power


cdef inline Jet density_of(Jet z, Jet partner, double log_partner) noexcept nogil:
    if partner.value == INFINITY:  # and so is the size of z
        return constant(-INFINITY)
    return plus(add(normal_log_density(z), known_log(partner, log_partner)), -LOG_2)


cdef class BirnbaumSaundersLaw(Law):
    def __cinit__(self):
        self.k, self.logged, self.lanes = 2, True, True
        self.kinds[0], self.kinds[1] = SHAPE, SCALE

    cdef void prepare(self, Point* p) noexcept nogil:
        prepare_passage(p)

    cdef Place place(self, const double* params) noexcept nogil:
        return Place(params[1], 1, 1 / params[0], 0)

    cdef Jet parameter(self, const Point* p, int i) noexcept nogil:
        return times(log_of_b(p.b), -1) if i == 0 else times(p.shared[<int>TILT], -2)

    cdef Jet log_density(self, const Point* p, double y) noexcept nogil:
        cdef Jet z, partner
        residuals(p, y, &z, &partner)
        return density_of(z, partner, log(partner.value))

    cdef Jet log_tail(self, const Point* p, double y, bint upper) noexcept nogil:
        cdef Jet z, partner
        residuals(p, y, &z, &partner)
        return normal_log_tail(z, upper)

    cdef void fill_terms(self, const Point* p, const double* y, Py_ssize_t n, Jet* densities,
                         Jet* tails) noexcept nogil:
        cdef Jet[ROW_BLOCK] z, partners
        cdef double[ROW_BLOCK] logs
        cdef NormalTails at
        cdef Py_ssize_t i
        fill_residuals(p, y, n, z, partners)
        for i in range(n):
            logs[i] = partners[i].value
        vector_path().log_ratios(logs, n, 1, logs)
        for i in range(n):
            densities[i] = density_of(z[i], partners[i], logs[i])
        if tails != NULL:
            fill_normal_tails(z, n, &at, tails)

    cdef double log_hazard(self, const Point* p, double y) noexcept nogil:
        cdef Jet z, partner
        residuals(p, y, &z, &partner)
        if z.value == -INFINITY:
            return -INFINITY
        return normal_log_hazard(z.value) + log(partner.value) - LOG_2

    cdef void invert(self, const Point* p, double* x, Py_ssize_t n) noexcept nogil:
        cdef Py_ssize_t i
        vector_path().invert_hazards(NORMAL, x, n)
        for i in range(n):
            x[i] = y_at_residual(p, x[i])

    cdef double b_for_spread(self, double spread) noexcept nogil:
        return 0.5 / sinh(0.5 * spread)

    cdef bint fit_lanes(self, LaneJob* job, int fixed, double value) noexcept nogil:
        if fixed >= 0:
            return False
        job.law = NORMAL
        summarize_positions(job)
        vector_path().fit_fatigue_lanes(job)
        return True


cdef struct Means:  # over all units, with u = log(t/beta)
    double units, even, odd, tilt  # the sums of 1, cosh u - 1, sinh u and tanh(u/2)


cdef inline void add_life(Means* sums, double weight, double s, double c) noexcept nogil:
    """Add a life at which 2 sinh(u/2) = s and 2 cosh(u/2) = c."""
    sums.even += weight * s * s / 2
    sums.odd += weight * s * c / 2
    sums.tilt += weight * s / c


cdef class FatigueSweep(Sweep):
    """Both steps are explicit if the term of A t + B that gave each density is missing too.

    With `even_split` those two terms are held equally likely, which gives the modified moments.
    """

    cdef bint even_split

    def __cinit__(self, bint even_split):
        self.even_split = even_split

    cdef void sweep(self, const Likelihood* data, bint fill, double* draws, Py_ssize_t count,
                    double* b, double* v) noexcept nogil:
        cdef Means sums = Means(0, 0, 0, 0)
        cdef double w = asinh(v[0] / (2 * b[0])), alpha = 1 / b[0], s, c, hazard, far
        cdef Py_ssize_t i, j
        for i in range(data.points):
            s, c = twice_sinh_cosh(0.5 * data.y[i] + w, rise_at(0.5 * data.y[i] + w))
            sums.units += data.d[i] + data.r[i]
            add_life(&sums, data.d[i] if fill else data.d[i] + data.r[i], s, c)
            if not (fill and data.r[i]):
                continue
            if draws == NULL:
                hazard, far = mills(s * b[0]).hazard, 1 / mills(c * b[0]).hazard
                sums.even += data.r[i] * alpha * (alpha + s * hazard) / 2
                sums.odd += data.r[i] * alpha * hazard * (c + alpha * far) / 2
                sums.tilt += data.r[i] * hazard * far
                continue
            hazard = -normal_log_tail(constant(s * b[0]), True).value
            for j in range(count):
                draws[j] += hazard + 1e-300
            vector_path().invert_hazards(NORMAL, draws, count)
            for j in range(count):
                s = alpha * draws[j]
                add_life(&sums, data.r[i] / count, s, sqrt(s * s + 4))
            draws += count
        self.maximize(sums, w, b, v)

    cdef void maximize(self, Means sums, double w, double* b, double* v) noexcept nogil:
        cdef double e = sums.even / sums.units, o = sums.odd / sums.units
        cdef double tilt = 0 if self.even_split else sums.tilt / sums.units
        cdef double excess = e * (2 + e) - o * o  # mean(t) mean(1/t) - 1, without cancellation
        cdef double k = (1 + sqrt(1 + excess * (1 - tilt * tilt))) / (2 * excess)
        w -= (asinh(o / sqrt(1 + excess)) - atanh(tilt / (1 + 2 * k))) / 2
        b[0] = sqrt(k)
        v[0] = 2 * b[0] * sinh(w)

    cdef void apply(self, const Likelihood* data, bint fill, double* b, double* v) noexcept nogil:
        self.sweep(data, fill, NULL, 0, b, v)

    def simulated(self, SampleLikelihood source not None, double b, double v,
                  double[:, ::1] exponentials):
        """One sweep whose E-step averages over draws, given in a row for each censored term."""
        self.sweep(&source.likelihood, True, &exponentials[0, 0], exponentials.shape[1], &b, &v)
        return b, v


class BirnbaumSaunders(FatigueFamily):
    _sweep = FatigueSweep(False)
    _moment_sweep = FatigueSweep(True)
    _median = "beta"
    _edges = {
        Status.SPREADS: (
            "the likelihood keeps rising as alpha grows without bound, towards a law with part of "
            "its mass at infinity or at zero"
        )
    }

    def _moment(self, params: Params, order: float) -> float:
        alpha, beta = params
        x = 1 / alpha / alpha, -2 * log(alpha)
        ratios, logs = zip(bessel_ratio(order + 0.5, *x), bessel_ratio(order - 0.5, *x))
        return scaled_power(beta, order, sum(ratios) / 2, np.logaddexp(*logs) - LOG_2)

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
