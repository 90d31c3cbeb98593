# The constant of the gamma density, in a form that does not cancel at large shapes.

from libc.math cimport log
from scipy.special.cython_special cimport gammaln

from lifetime._kernels.jet cimport Jet
from lifetime._kernels.special cimport LOG_SQRT_2PI


cdef inline Jet log_peak(double k) noexcept nogil:
    """k log k - k - log Gamma(k), by Stirling's series after stepping k up to 15."""
    cdef double large = k, slope = 0, bend = 0, r, q, value
    while large < 15:
        slope += 1 / large
        bend -= 1 / (large * large)
        large += 1
    r = 1 / large
    q = r * r
    slope += log(k / large) + r * (0.5 + r * (
        1. / 12 - q * (1. / 120 - q * (1. / 252 - q * (1. / 240 - q * (1. / 132 - q * 0.0211))))))
    bend += (1 / k - r) - q * (0.5 + r * (
        1. / 6 - q * (1. / 30 - q * (1. / 42 - q * (1. / 30 - q * (5. / 66 - q * 0.2531))))))
    if k < 15:
        value = k * log(k) - k - gammaln(k)
    else:
        value = 0.5 * log(k) - LOG_SQRT_2PI - r * (
            1. / 12 - q * (1. / 360 - q * (1. / 1260 - q * (1. / 1680 - q / 1188))))
    return Jet(value, slope, 0, bend, 0, 0)
