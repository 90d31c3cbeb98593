# log f and log S of the three standard laws, with their first three derivatives.

from libc.math cimport exp

from lifetime._kernels.jet cimport linear
from lifetime._kernels.simd cimport EXTREME_VALUE, NORMAL, StandardLaw
from lifetime._kernels.special cimport LOG_SQRT_2PI, expit, normal_log_tail, softplus


cdef struct Term:
    double value, first, second, third


cdef inline Term failure_term(StandardLaw law, double z) noexcept nogil:
    cdef double cdf, sf
    if law == EXTREME_VALUE:
        cdf = exp(z)
        return Term(z - cdf, 1 - cdf, -cdf, -cdf)
    if law == NORMAL:
        return Term(-0.5 * z * z - LOG_SQRT_2PI, -z, -1, 0)
    cdf, sf = expit(z), expit(-z)
    return Term(z - 2 * softplus(z), sf - cdf, -2 * cdf * sf, -2 * cdf * sf * (sf - cdf))


cdef inline Term survivor_term(StandardLaw law, double z) noexcept nogil:
    cdef double cdf, sf
    if law == EXTREME_VALUE:
        cdf = exp(z)
        return Term(-cdf, -cdf, -cdf, -cdf)
    if law == NORMAL:
        tail = normal_log_tail(linear(z, 0, 1), True)
        return Term(tail.value, tail.v, tail.vv, -tail.v - tail.vv * (2 * tail.v + z))
    cdf, sf = expit(z), expit(-z)
    return Term(-softplus(z), -cdf, -cdf * sf, -cdf * sf * (sf - cdf))
