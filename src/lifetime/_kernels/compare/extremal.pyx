"""The law of the largest over the smallest of independent variables Gamma(a_i)/w_i.

The upper tail is an integral over the smallest value y, of positive terms: one variable is at y,
the others are above it, and not all of them are below y times the ratio. The integrand is smooth
in log y, where the trapezoid rule converges geometrically.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport (
    INFINITY,
    M_PI,
    NAN,
    copysign,
    erfc,
    exp,
    expm1,
    fabs,
    fmax,
    fmin,
    log,
    log1p,
    sqrt,
)
from scipy.special.cython_special cimport gammaincc, gammaln

from lifetime._kernels.special cimport exp_remainder
from lifetime._kernels.stirling cimport log_peak

import numpy as np


cdef struct Variable:
    double a
    double copies  # how many of the variables have this law
    double shift   # log(w/a), which turns log y into u = log(Gamma(a)/a)
    double peak    # the log density of u at 0
    double hazard  # of u, at the node
    double within  # the log chance of lying below y times the ratio, once above y
    double before  # the sum of `within` over the variables of earlier laws


cdef inline double survival(const Variable* v, double u) noexcept nogil:
    cdef double log_x = u + log(v.a), fall, eta, c
    if v.a > 1e6:  # Temme's uniform expansion, in u itself, whose digits x would lose
        fall = exp_remainder(u)
        eta = copysign(sqrt(2 * fall), u)
        c = 1 / expm1(u) - 1 / eta if fabs(u) > 1e-3 else eta * (1. / 12 - eta / 67.5) - 1. / 3
        return 0.5 * erfc(eta * sqrt(v.a / 2)) + c * exp(-v.a * fall) / sqrt(2 * M_PI * v.a)
    if log_x < -40:  # x may underflow long before x**a does
        return -expm1(v.a * log_x - gammaln(1 + v.a))
    return gammaincc(v.a, v.a * exp(u))


cdef inline double reach(double a, double depth) noexcept nogil:
    """A u above which the chance is below exp(-depth), by Chernoff's bound."""
    return log1p(depth / a + sqrt(2 * depth / a))


cdef double integrand(Variable* variables, Py_ssize_t n, double log_y, double log_ratio,
                      double* below) noexcept nogil:
    """Also sets a bound on the chance that any variable is below y."""
    cdef Variable* v
    cdef double all_above = 1, before = 0, after = 0, total = 0, u, above, fall
    cdef Py_ssize_t i
    below[0] = 0
    for i in range(n):
        v = &variables[i]
        u = log_y + v.shift
        above, fall = survival(v, u), v.a * exp_remainder(u)
        v.hazard = exp(v.peak - fall) / above
        v.within = fmax(-50, log1p(-fmin(1, survival(v, u + log_ratio) / above)))
        v.before = before
        before += v.copies * v.within
        all_above *= above ** v.copies
        below[0] += v.copies * (exp(-fall) if u < 0 else 1)
    # Taking a variable's own term out of the whole sum would lose the far tail.
    for i in range(n - 1, -1, -1):
        v = &variables[i]
        total -= v.copies * v.hazard * expm1(v.before + after + (v.copies - 1) * v.within)
        after += v.copies * v.within
    return all_above * total


cdef double tail(Variable* variables, Py_ssize_t n, double log_ratio,
                 double max_terms) except -1 nogil:
    cdef Variable* v
    cdef double top = INFINITY, last = -INFINITY, bottom = INFINITY, k = 0, sharpest = 0
    cdef double step, total = 0, below = 1
    cdef Py_ssize_t i, node = 0
    for i in range(n):
        v = &variables[i]
        k += v.copies
        sharpest = fmax(sharpest, v.a)
        top = fmin(top, reach(v.a, 45) - v.shift)
        last = fmax(last, reach(v.a, 745) - v.shift)
        bottom = fmin(bottom, -45 / v.a - sqrt(90 / v.a) - v.shift)
    top = fmin(top, last - log_ratio)
    step = 0.7 / sqrt(8 + 2 * sharpest * log(1 + k))
    if not n * (top - bottom + log_ratio) / step < max_terms:
        return NAN
    while below > fmax(1e-16 * total, 1e-310):
        total += step * integrand(variables, n, top - node * step, log_ratio, &below)
        node += 1
        if node % 1024 == 0:
            with gil:
                PyErr_CheckSignals()
    return fmin(total, 1)


def upper_tails(const double[::1] a, const double[::1] w, const double[::1] copies,
                const double[::1] factors, const double[::1] ratios, double max_terms):
    """P(largest/smallest >= ratio) for each ratio, with a and w multiplied by its factor.

    The result is NaN where it would take more than about `max_terms` terms.
    """
    cdef Py_ssize_t n = a.shape[0], row, i
    cdef double[::1] out = np.empty(ratios.shape[0])
    cdef double[::1] storage = np.empty(n * sizeof(Variable) // sizeof(double))
    cdef Variable* variables = <Variable*>&storage[0]
    cdef double shape
    for row in range(ratios.shape[0]):
        PyErr_CheckSignals()
        if ratios[row] <= 1 or ratios[row] == INFINITY:
            out[row] = ratios[row] <= 1
            continue
        with nogil:
            for i in range(n):
                shape = a[i] * factors[row]
                variables[i] = Variable(
                    shape, copies[i], log(w[i] / a[i]), log_peak(shape).value, 0, 0, 0
                )
            out[row] = tail(variables, n, log(ratios[row]), max_terms)
    return out.base
