"""Stable scalar forms that several laws share."""

from libc.math cimport M_PI, M_SQRT1_2, cos, erfc, sqrt
from scipy.special.cython_special cimport erfcx

from lifetime._kernels.jet cimport constant, log_complement


cdef Mills mills(double x) noexcept nogil:
    cdef Mills result
    cdef double ratio = 0
    cdef int n
    if x < 3:
        # Upwards the recurrence subtracts, which costs at most two digits here.
        result.hazard = 1 / (sqrt(M_PI / 2) * erfcx(x * M_SQRT1_2))
        result.r1 = result.hazard - x
        result.r2 = (1 / result.r1 - x) / 2
        result.r3 = (1 / result.r2 - x) / 3
        return result
    # Downwards it is Laplace's continued fraction, all of whose terms are positive.
    for n in range(12 + <int>(200 / x if x < 200 else 0), 2, -1):
        ratio = 1 / (x + (n + 1) * ratio)
    result.r3 = ratio
    result.r2 = 1 / (x + 3 * result.r3)
    result.r1 = 1 / (x + 2 * result.r2)
    result.hazard = x + result.r1
    return result


cdef Jet normal_log_tail(Jet z, bint upper) noexcept nogil:
    cdef double x = z.value if upper else -z.value
    cdef double value
    cdef Mills ratios
    if x < -39:
        return constant(0)
    ratios = mills(x)
    if x > 0:
        value = -0.5 * x * x - LOG_SQRT_2PI - log(ratios.hazard)
    else:
        value = log1p(-0.5 * erfc(-x * M_SQRT1_2))
    return chain(z, value, -ratios.hazard if upper else ratios.hazard, -ratios.hazard * ratios.r1)


cdef double normal_log_hazard(double z) noexcept nogil:
    if z > 0:
        return log(mills(z).hazard)
    return -0.5 * z * z - LOG_SQRT_2PI - log1p(-0.5 * erfc(-z * M_SQRT1_2))


cdef Jet log_tail_from_hazard(Jet log_cumulative, bint upper) noexcept nogil:
    cdef double cumulative = exp(log_cumulative.value)
    cdef Jet log_sf = chain(log_cumulative, -cumulative, -cumulative, -cumulative)
    if upper:
        return log_sf
    # Below this F and H agree to rounding, and further down H underflows.
    return log_cumulative if log_cumulative.value < -37 else log_complement(log_sf)


cdef void fill_rule(Rule* rule, int n) noexcept:
    """Newton's method on the Legendre polynomial, from the usual cosine estimates."""
    cdef double x, p, previous, slope = 0
    cdef int i, j
    rule.n = n
    for i in range(n):
        x = cos(M_PI * (i + 0.75) / (n + 0.5))
        for _ in range(6):
            p, previous = x, 1
            for j in range(2, n + 1):
                p, previous = ((2 * j - 1) * x * p - (j - 1) * previous) / j, p
            slope = n * (previous - x * p) / (1 - x * x)
            x -= p / slope
        rule.nodes[i] = (1 - x) / 2
        rule.weights[i] = 1 / ((1 - x * x) * slope * slope)


fill_rule(&SHORT_RULE, 6)
fill_rule(&LONG_RULE, 32)
