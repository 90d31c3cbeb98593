"""One order statistic of standard exponentials, through the incomplete beta function."""

from libc.math cimport INFINITY, exp, expm1, fabs, log, log1p, sqrt
from scipy.special.cython_special cimport betainc, betaincc, betaln, ndtr

from lifetime._kernels.roots cimport solve_increasing

import numpy as np


cdef struct Search:
    OrderLaw law
    bint upper
    double log_target


cdef OrderLaw order_law(double order, double rest) noexcept nogil:
    return OrderLaw(order, rest, betaln(order, rest))


cdef double order_tail(const OrderLaw* law, double x, bint upper) noexcept nogil:
    # The complement is several times slower, so it is kept for a chance that rounds near 1.
    cdef double order = law.order, rest = law.rest
    if upper:
        return betainc(rest, order, exp(-x)) if x > 1e-3 else betaincc(order, rest, -expm1(-x))
    return betainc(order, rest, -expm1(-x)) if x < 7 else betaincc(rest, order, exp(-x))


cdef double order_log_density(const OrderLaw* law, double x) noexcept nogil:
    cdef double log_failed = log(-expm1(-x)) if x < 1 else log1p(-exp(-x))
    return (law.order - 1) * log_failed - law.rest * x - law.log_beta


cdef double log_tail_gap(void* context, double log_x, double* slope) noexcept nogil:
    cdef Search* search = <Search*>context
    cdef double x = exp(log_x), log_tail = log(order_tail(&search.law, x, search.upper))
    slope[0] = exp(order_log_density(&search.law, x) + log_x - log_tail)
    return search.log_target - log_tail if search.upper else log_tail - search.log_target


def tails(double order, double rest, const double[::1] x, bint upper):
    """Return the sf, or the cdf."""
    cdef OrderLaw law = order_law(order, rest)
    cdef double[::1] out = np.empty(x.shape[0])
    cdef Py_ssize_t i
    with nogil:
        for i in range(x.shape[0]):
            out[i] = order_tail(&law, x[i], upper)
    return out.base


def quantiles(double order, double rest, const double[::1] zetas):
    """Return the quantiles at the probabilities Phi(zeta).

    They are searched for, because scipy's betaincinv is NaN far out in the tails, and wrong in a
    large group when `order` is 1000.
    """
    cdef Search search = Search(order_law(order, rest), False, 0)
    cdef double[::1] out = np.empty(zetas.shape[0])
    cdef double centre = log1p(order / rest), spread = sqrt(order / (order + rest) / rest) / centre
    cdef double zeta
    cdef Py_ssize_t i
    for i in range(zetas.shape[0]):
        zeta = zetas[i]
        search.upper, search.log_target = zeta > 0, log(ndtr(-fabs(zeta)))
        if search.log_target == -INFINITY:
            out[i] = INFINITY if search.upper else 0
        else:
            out[i] = exp(solve_increasing(log_tail_gap, &search, log(centre) + zeta * spread,
                                          2 * spread, -744, 709))
    return out.base
