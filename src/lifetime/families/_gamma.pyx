"""The gamma family: pdf = t**(shape - 1) exp(-t/scale)/(Gamma(shape) scale**shape).

With k the shape and x = t/scale, the formulas are in w = log(x/k), whose log density is

    c(k) - k (exp(w) - 1 - w),    c(k) = k log k - k - log Gamma(k).

Nothing in that cancels at large k. Here b = k and w = y + v sqrt(1 + k)/k, the factor being about
the standard deviation of w. The tails and their derivatives in k come from the power series and
the continued fraction, differentiated term by term, or at large k from quadrature.
"""

from libc.math cimport INFINITY, NAN, expm1, fabs, fmax, log, log1p, sqrt
from scipy.special.cython_special cimport gammaln, ndtri_exp

from lifetime._kernels.blocks cimport complement_all
from lifetime._kernels.jet cimport (
    Jet,
    add,
    chain,
    constant,
    jet_exp,
    jet_log,
    known_log,
    linear,
    log_complement,
    log_of_b,
    multiply,
    plus,
    replace_v,
    subtract,
    times,
)
from lifetime._kernels.law cimport SCALE, SHAPE, Law, Place, Point, scaled_exp
from lifetime._kernels.simd cimport ROW_BLOCK, vector_path
from lifetime._kernels.special cimport LONG_RULE, exp_remainder
from lifetime._kernels.stirling cimport log_peak

from typing import Any

from lifetime._kernels.likelihood import Status
from lifetime.families._base import Params
from lifetime.families._moments import gamma_moment, power_at_zero
from lifetime.families._traits import ScalePivotFamily


cdef enum:  # places in Point.shared
    LOG_K
    W_AT_ORIGIN
    PEAK           # c(k)
    LOG_FACTORIAL  # log Gamma(1 + k), for k < 1

cdef enum:
    MAX_TERMS = 2000  # in their regions the series and the fraction need a few hundred at most
    BLOCK_TERMS = 192  # the series of `fill_tails` needs 145 at most


cdef Jet log_factorial(double k) noexcept nogil:
    cdef Jet peak = log_peak(1 + k)
    cdef double value = gammaln(1 + k)
    if k < 0.003:  # 1 + k has lost digits; these are -euler, zeta(2)/2, -zeta(3)/3, ...
        value = k * (-0.5772156649015329 + k * (0.8224670334241132 + k * (
            -0.4006856343865314 + k * (0.2705808084277845 + k * (-0.20738555 + k * 0.169557)))))
    return Jet(value, log1p(k) - peak.b, 0, 1 / (1 + k) - peak.bb, 0, 0)


# The jets from here to the class are in (k, w).

cdef inline Jet density_from_rise(const Point* p, double w, double rise) noexcept nogil:
    cdef double k = p.b, rest = exp_remainder(w) if fabs(w) < 0.25 else rise - w
    return add(p.shared[<int>PEAK], Jet(-k * rest, -rest, -k * rise, 0, -rise, -k * (1 + rise)))


cdef Jet log_density_of_w(const Point* p, double w) noexcept nogil:
    if w > 700:  # exp(w) overflows before k exp(w) does
        return constant(p.shared[<int>PEAK].value - scaled_exp(p.b, w))
    return density_from_rise(p, w, expm1(w))


cdef inline int sum_series(double k, double x, int most, Jet* total, Jet* terms) noexcept nogil:
    """Sum x**n/((k + 1) ... (k + n)), which gives k cdf/density. Return the number of terms."""
    cdef Jet jet = constant(1)
    cdef double term = 1, slope = 0, bend = 0, r, inverse = 1 / k
    cdef int n
    total[0] = constant(0)
    for n in range(1, most + 1):
        total[0] = add(total[0], jet)
        if terms != NULL:
            terms[n - 1] = jet
        if term * n < 1e-17 * total.value:
            break
        r = 1 / (k + n)
        term *= x * r
        slope += n * r * inverse
        bend -= n * r * inverse * (r + inverse)
        jet = times(Jet(1, slope, n, slope * slope + bend, n * slope, n * n), term)
    return n


cdef Jet lower_by_series(double k, double x) noexcept nogil:
    """log(cdf/density)."""
    cdef Jet total
    sum_series(k, x, MAX_TERMS, &total, NULL)
    return subtract(jet_log(total), log_of_b(k))


cdef void fill_tails(const Point* p, const double* rises, const Jet* densities, Py_ssize_t n,
                     Jet* tails) noexcept nogil:
    """log sf of the rows at which that is over 0.04 or so, from the series of the last of them."""
    cdef double k = p.b, reach = 1 + (0.5 + 1.5 * sqrt(k)) / k, last = 0
    cdef double[ROW_BLOCK] x, cdf
    cdef Jet[BLOCK_TERMS] terms
    cdef Jet total
    cdef Py_ssize_t i
    if not 0.5 <= k <= 100:
        for i in range(n):
            tails[i].value = NAN
        return
    for i in range(n):
        x[i] = 1 + rises[i] if 1 + rises[i] < reach else NAN
        last = x[i] if x[i] > last else last
    for i in range(n):
        x[i], cdf[i] = x[i] / last, densities[i].value
    vector_path().power_series(<double*>terms, sum_series(k, k * last, BLOCK_TERMS, &total, terms),
                               x, n, <double*>tails)
    vector_path().exp_ratios(cdf, n, 1 / k)
    for i in range(n):
        cdf[i] *= tails[i].value
        tails[i] = subtract(add(densities[i], known_log(tails[i], 0)), p.shared[<int>LOG_K])
    complement_all(cdf, n, tails)


cdef Jet upper_by_fraction(double k, double w) noexcept nogil:
    """log(sf/density), from 1/(e + 1 + 1 (k - 1)/(e + 3 + 2 (k - 2)/(e + 5 + ...))), e = x - k."""
    cdef double rise = expm1(w), x = scaled_exp(k, w)
    cdef Jet excess = Jet(k * rise if w < 700 else x, rise, x, 0, 1 + rise, x)
    cdef double ratio = 1 / (excess.value + 1), change = 1, previous
    cdef Jet fraction
    cdef int n, terms = 0
    if x == INFINITY:
        return constant(-log(k) - w)
    # At a whole k the fraction ends early, but its derivative in k does not.
    while change > 1e-18 and terms < MAX_TERMS:
        terms += 1
        previous = ratio
        ratio = 1 / (excess.value + 2 * terms + 1 + terms * (k - terms) * previous)
        change *= terms * fmax(fabs(k - terms), 1) * ratio * previous
    fraction = plus(excess, 2 * terms + 1)
    for n in range(terms, 0, -1):
        ratio = 1 / fraction.value
        fraction = chain(times(fraction, ratio), ratio, -ratio, 2 * ratio)
        fraction = add(plus(excess, 2 * n - 1), multiply(linear(n * (k - n), n, 0), fraction))
    return times(jet_log(fraction), -1)


cdef Jet tail_by_quadrature(double k, double w) noexcept nogil:
    """log(tail/density) for the tail beyond w, out to where the density has fallen by exp(-45)."""
    cdef double rise = expm1(w), slope = k * fabs(rise)
    cdef double reach = 90 / (slope + sqrt(slope * slope + 90 * k * (1 + rise)))
    cdef Jet total = constant(0)
    cdef double u, fall, by_w
    cdef int i
    for i in range(LONG_RULE.n):
        u = LONG_RULE.nodes[i] * (reach if w >= 0 else -reach)
        fall, by_w = rise * expm1(u) + exp_remainder(u), (1 + rise) * expm1(u)
        total = add(total, times(jet_exp(Jet(-k * fall, -fall, -k * by_w, 0, -by_w, -k * by_w)),
                                 LONG_RULE.weights[i] * reach))
    return jet_log(total)


cdef Jet log_cdf_of_small_shape(const Point* p, double w) noexcept nogil:
    """Accurate relative to itself, so that 1 - cdf is too when k is tiny.

    The series alternates, which for x < 2 costs less than a digit.
    """
    cdef double k = p.b, x = scaled_exp(k, w), power = 1, r
    cdef Jet log_x = add(p.shared[<int>LOG_K], linear(w, 0, 1))
    cdef Jet total = constant(0)  # a jet in (k, log x)
    cdef int n
    for n in range(1, MAX_TERMS):
        power *= -x / n
        r = 1 / (k + n)
        total = add(total, times(Jet(1, -r, n, 2 * r * r, -n * r, n * n), power * r))
        if fabs(power) * n < 1e-18:
            break
    total = multiply(linear(k, 1, 0), replace_v(total, log_x))
    r = 1 / (1 + total.value)
    return add(subtract(multiply(linear(k, 1, 0), log_x), p.shared[<int>LOG_FACTORIAL]),
               chain(total, log1p(total.value), r, -r * r))


cdef Jet tail_over_density(double k, double w, bint* upper) noexcept nogil:
    """The log ratio for whichever tail can be summed directly; `upper` says which."""
    cdef double x = scaled_exp(k, w)
    if k > 500 and fabs(w) < 0.3:
        upper[0] = w >= 0
        return tail_by_quadrature(k, w)
    upper[0] = not x < (2 if k < 1 else k + 2)
    return upper_by_fraction(k, w) if upper[0] else lower_by_series(k, x)


cdef class GammaLaw(Law):
    def __cinit__(self):
        self.k, self.logged = 2, True
        self.kinds[0], self.kinds[1] = SHAPE, SCALE

    cdef void prepare(self, Point* p) noexcept nogil:
        cdef double k = p.b, sd = sqrt(1 + k) / k
        cdef double slope = 0.5 / (1 + k) - 1 / k, bend = 1 / (k * k) - 0.5 / ((1 + k) * (1 + k))
        p.shared[<int>LOG_K] = log_of_b(k)
        p.shared[<int>W_AT_ORIGIN] = multiply(
            linear(p.v, 0, 1), Jet(sd, sd * slope, 0, sd * (slope * slope + bend), 0, 0)
        )
        p.shared[<int>PEAK] = log_peak(k)
        if k < 1:
            p.shared[<int>LOG_FACTORIAL] = log_factorial(k)

    cdef Place place(self, const double* params) noexcept nogil:
        cdef double shape = params[0], scale = params[1]
        if 1e-300 < shape * scale < 1e300:
            return Place(shape * scale, 1, shape, 0)
        return Place(scale, 1, shape, -log(shape) * shape / sqrt(1 + shape))

    cdef Jet parameter(self, const Point* p, int i) noexcept nogil:
        if i == 0:
            return p.shared[<int>LOG_K]
        return times(add(p.shared[<int>LOG_K], p.shared[<int>W_AT_ORIGIN]), -1)

    cdef Jet log_density(self, const Point* p, double y) noexcept nogil:
        cdef Jet w = plus(p.shared[<int>W_AT_ORIGIN], y)
        return replace_v(log_density_of_w(p, w.value), w)

    cdef Jet log_tail(self, const Point* p, double y, bint upper) noexcept nogil:
        cdef Jet tail, w = plus(p.shared[<int>W_AT_ORIGIN], y)
        cdef bint found_upper = False
        if p.b < 1 and scaled_exp(p.b, w.value) < 2:
            tail = log_cdf_of_small_shape(p, w.value)
        else:
            tail = add(log_density_of_w(p, w.value), tail_over_density(p.b, w.value, &found_upper))
        tail = replace_v(tail, w)
        return tail if upper == found_upper else log_complement(tail)

    cdef void fill_terms(self, const Point* p, const double* y, Py_ssize_t n, Jet* densities,
                         Jet* tails) noexcept nogil:
        cdef Jet origin = p.shared[<int>W_AT_ORIGIN]
        cdef double[ROW_BLOCK] rises
        cdef Py_ssize_t i
        for i in range(n):
            rises[i] = origin.value + y[i]
        vector_path().expm1s(rises, n)
        for i in range(n):
            densities[i] = density_from_rise(p, origin.value + y[i], rises[i])
        if tails != NULL:
            fill_tails(p, rises, densities, n, tails)
        for i in range(n):
            densities[i] = replace_v(densities[i], origin)
            if tails != NULL:
                tails[i] = replace_v(tails[i], origin)

    cdef double log_hazard(self, const Point* p, double y) noexcept nogil:
        cdef double w = p.shared[<int>W_AT_ORIGIN].value + y
        cdef bint upper = False
        if w > 0 and scaled_exp(p.b, w) > p.b + 2:
            return -tail_over_density(p.b, w, &upper).value
        return Law.log_hazard(self, p, y)

    cdef double rough_inverse(self, const Point* p, double cumulative) noexcept nogil:
        # The first term of the series gives a lower bound; the cube root is nearly normal.
        cdef double k = p.b
        cdef double w = (log(-expm1(-cumulative)) + log(k) - p.shared[<int>PEAK].value) / k - 1
        cdef double root = -1 / (9 * k) - ndtri_exp(-cumulative) / (3 * sqrt(k))
        if root > -1:
            w = fmax(w, 3 * log1p(root))
        return w - p.shared[<int>W_AT_ORIGIN].value

    cdef double b_for_spread(self, double spread) noexcept nogil:
        return (1 / spread + 0.6) / spread


class Gamma(ScalePivotFamily):
    _edges = {Status.SPREADS: "the likelihood keeps rising as shape falls to 0"}

    def _moment(self, params: Params, order: float) -> float:
        shape, scale = params
        return gamma_moment(shape, scale, order, order)

    def _std(self, params: Params) -> float:
        shape, scale = params
        return sqrt(shape) * scale

    def _tail_powers(self, params: Params) -> tuple[float, float]:
        return params[0], INFINITY

    def _hazard_ends(self, params: Params) -> tuple[float, float]:
        shape, scale = params
        return power_at_zero(shape - 1, 1 / scale), 1 / scale

    def _scipy(self, stats: Any, params: Params) -> Any:
        shape, scale = params
        return stats.gamma(shape, scale=scale)


gamma = Gamma("gamma", ("shape", "scale"), GammaLaw())
