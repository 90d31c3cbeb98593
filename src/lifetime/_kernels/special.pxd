# Stable scalar forms that several laws share.

from libc.math cimport exp, expm1, fabs, isinf, log, log1p

from lifetime._kernels.jet cimport Jet, chain


cdef extern from *:
    const double LOG_2 "0.6931471805599453"
    const double LOG_SQRT_2PI "0.9189385332046728"


# With I_n(x) the integral of u^n/n! exp(-x u - u^2/2) over u > 0, I_0 is Mills' ratio and the
# others give its derivatives. These are 1/I_0 (the normal hazard) and the ratios I_n/I_(n-1).
cdef struct Mills:
    double hazard
    double r1, r2, r3

# A Gauss-Legendre rule on (0, 1).
cdef struct Rule:
    int n
    double nodes[32]
    double weights[32]


cdef Rule SHORT_RULE  # 6 nodes, for a nearly constant integrand
cdef Rule LONG_RULE   # 32 nodes

cdef Mills mills(double x) noexcept nogil
cdef Jet normal_log_tail(Jet z, bint upper) noexcept nogil
cdef double normal_log_hazard(double z) noexcept nogil

# log S, or log F, of a law with the given log cumulative hazard.
cdef Jet log_tail_from_hazard(Jet log_cumulative, bint upper) noexcept nogil


cdef inline Jet normal_log_density(Jet z) noexcept nogil:
    return chain(z, -0.5 * z.value * z.value - LOG_SQRT_2PI, -z.value, -1)


cdef inline double softplus(double x) noexcept nogil:
    """log(1 + exp(x))."""
    return x + log1p(exp(-x)) if x > 0 else log1p(exp(x))


cdef inline double expit(double x) noexcept nogil:
    return 1 / (1 + exp(-x))


cdef inline double exp_remainder(double x) noexcept nogil:
    """exp(x) - 1 - x."""
    cdef double total = 1
    cdef int n
    if not fabs(x) < 0.25:
        return x if isinf(x) and x > 0 else expm1(x) - x
    for n in range(14, 2, -1):
        total = 1 + total * x * (1.0 / n)
    return 0.5 * x * x * total


cdef inline double log_ratio(double t, double origin) noexcept nogil:
    """log(t/origin), with full accuracy near 1 and where the ratio itself would overflow."""
    cdef double ratio = t / origin
    if 0.5 < ratio < 2:
        return log1p((t - origin) / origin)
    return log(ratio) if 1e-300 < ratio < 1e300 else log(t) - log(origin)
