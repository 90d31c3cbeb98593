"""The growth of the total time on test, on the scale y = x**c or log(1 + x**c).

With T_i the total up to failure i, the growth beyond a split j is log(T_m/T_j). Split 0 stands for
the sum of these over every j. Both are sums of the positive terms log(T_i/T_(i-1)), each found from
y_i/y_(i-1) and from T_i/y_i, which lies between 1 and n. So nothing cancels or overflows.

`logs` holds log x, and `gaps` log(x_i/x_(i-1)) from the second failure on. `softened` chooses
log(1 + x**c).
"""

from libc.math cimport exp, expm1, log, log1p
from libc.stdint cimport int64_t

from lifetime._kernels.roots cimport solve_increasing
from lifetime._kernels.special cimport expit, log_ratio, softplus

import numpy as np


cdef enum:
    LINEAR = 37  # beyond this softplus(u) is u or exp(u), to rounding
    LARGE = 600  # exp of this, times any count, is still a double


cdef struct Growth:
    Py_ssize_t m, split
    bint softened
    const double* logs
    const double* gaps
    const int64_t* at_risk
    double log_target


cdef inline double log_softened(double c, double log_x) noexcept nogil:
    cdef double u = c * log_x
    if u > LINEAR:
        return log(c) + log(log_x)
    return u if u < -LINEAR else log(softplus(u))


cdef inline double softened_rise(double c, double before, double after, double gap) noexcept nogil:
    """log(y_i/y_(i-1)) for y = log(1 + x**c)."""
    cdef double u = c * before
    if c * after < -LINEAR:
        return c * gap
    if u > LINEAR:
        return log1p(gap / before)
    if c * gap < LARGE:
        return log1p(log1p(expit(u) * expm1(c * gap)) / softplus(u))
    return log_softened(c, after) - log_softened(c, before)


cdef double grow(const Growth* g, double c) noexcept nogil:
    cdef double ratio = g.at_risk[0], total = 0  # T_i/y_i
    cdef double rise, gain, term
    cdef Py_ssize_t i
    for i in range(1, g.m):
        if g.softened:
            rise = softened_rise(c, g.logs[i - 1], g.logs[i], g.gaps[i - 1])
        else:
            rise = c * g.gaps[i - 1]
        if rise < LARGE:
            gain = expm1(rise)
            term = log1p(g.at_risk[i] * gain / ratio)
            ratio = (ratio + g.at_risk[i] * gain) / (1 + gain)
        else:
            term = rise + log(g.at_risk[i] / ratio)
            ratio = g.at_risk[i]
        if i >= g.split:
            total += term if g.split else i * term
    return total


cdef double log_excess(void* context, double log_c, double* slope) noexcept nogil:
    cdef Growth* g = <Growth*>context
    return log(grow(g, exp(log_c))) - g.log_target


def log_gaps(const double[::1] times):
    """Return the `gaps` of positive times, to full accuracy however close they are."""
    cdef double[::1] out = np.empty(times.shape[0] - 1)
    cdef Py_ssize_t i
    for i in range(out.shape[0]):
        out[i] = log_ratio(times[i + 1], times[i])
    return out.base


def growth(const double[:, ::1] logs, const double[:, ::1] gaps, const int64_t[:, ::1] at_risk,
           Py_ssize_t split, bint softened, double c):
    """Return the growth of each row, under one row of `at_risk` or one for each."""
    cdef double[::1] out = np.empty(logs.shape[0])
    cdef Growth g = Growth(logs.shape[1], split, softened, NULL, NULL, NULL, 0)
    cdef Py_ssize_t row
    with nogil:
        for row in range(logs.shape[0]):
            g.logs, g.gaps = &logs[row, 0], &gaps[row, 0]
            g.at_risk = &at_risk[row if at_risk.shape[0] > 1 else 0, 0]
            out[row] = grow(&g, c)
    return out.base


def solve(const double[::1] logs, const double[::1] gaps, const int64_t[::1] at_risk,
          Py_ssize_t split, bint softened, double start, double target):
    """Return the c at which the growth equals a positive target; inf if it never does."""
    cdef Growth g = Growth(logs.shape[0], split, softened, &logs[0], &gaps[0], &at_risk[0],
                           log(target))
    cdef double log_c
    with nogil:
        log_c = solve_increasing(log_excess, &g, log(start), 1, -744, 709)
    return exp(log_c)
