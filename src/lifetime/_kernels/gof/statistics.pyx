"""Goodness-of-fit statistics of rows of ascending failure times (see statistics.pxd).

A row without spread, or with a value that is not finite, gives NaN. Steps work in place, since
fresh memory for each would cost more than the arithmetic.
"""

from libc.math cimport NAN, fabs, sqrt

import numpy as np


cdef inline double plain_unit(const double* x, Py_ssize_t m) noexcept nogil:
    """A power of two that keeps the squares of differences in range, and so rounds nothing."""
    cdef double size = max(fabs(x[0]), fabs(x[m - 1])), unit = 1
    cdef double shrink = 2.0 ** -200, grow = 2.0 ** 200
    for _ in range(5):
        if size * unit > grow:
            unit *= shrink
        elif size * unit < shrink:
            unit *= grow
        else:
            break
    return unit


cdef double spacings_statistic(const double* x, const double* weights, Py_ssize_t m,
                               bint located) noexcept nogil:
    if m - located < 2:
        return NAN
    cdef double unit = plain_unit(x, m), before = x[0] * unit if located else 0
    cdef double total = 0, partial_totals = 0, least = 0, gap
    cdef Py_ssize_t i
    for i in range(located, m):
        partial_totals += total
        gap, before = x[i] * unit - before, x[i] * unit
        total += weights[i] * gap
        least = min(least, min(gap, weights[i]))
    if total - total != 0 or least < 0:
        return NAN
    return min(partial_totals / total / (m - located - 1), 1.0) if total > 0 else NAN


def trend(const double[:, ::1] x, const double[::1] weights, bint located):
    """The `spacings_statistic` of each row."""
    cdef double[::1] out = np.empty(x.shape[0])
    cdef Py_ssize_t row
    with nogil:
        for row in range(x.shape[0]):
            out[row] = spacings_statistic(&x[row, 0], &weights[0], x.shape[1], located)
    return out.base


def shares(double[:, ::1] x, const double[::1] weights, bint located):
    """Overwrite rows with their normalised spacings over their sum, and return those columns."""
    cdef Py_ssize_t row, i, m = x.shape[1]
    cdef double* values
    cdef double unit, time, before, total
    with nogil:
        for row in range(x.shape[0]):
            values = &x[row, 0]
            unit, total = plain_unit(values, m), 0
            before = values[0] * unit if located else 0
            for i in range(located, m):
                time = values[i] * unit
                values[i] = weights[i] * (time - before)
                total += values[i]
                before = time
            total = 1 / total
            for i in range(located, m):
                values[i] *= total
    return x.base[:, located:]


def partial_sums(double[:, :] x, bint crossed):
    """Overwrite rows of d values with the sums of the first 1 to d - 1, and return those columns.

    If `crossed`, each is multiplied by the sum of as many of the last values.
    """
    cdef Py_ssize_t row, i, k = x.shape[1] - 1
    cdef double[::1] factors = np.ones(k)
    cdef double total
    with nogil:
        for row in range(x.shape[0]):
            total = 0
            for i in range(k if crossed else 0):
                total += x[row, k - i]
                factors[i] = total
            total = 0
            for i in range(k):
                total += x[row, i]
                x[row, i] = total * factors[i]
    return x.base[:, :k]


def correlation(const double[:, ::1] x, const double[::1] weights):
    """The product of each row, centred and of length 1, with weights that sum to 0."""
    cdef Py_ssize_t row, i, m = x.shape[1]
    cdef double[::1] out = np.empty(x.shape[0])
    cdef const double* times
    cdef double unit, first, mean, deviation, product, squares
    with nogil:
        for row in range(x.shape[0]):
            times = &x[row, 0]
            unit = plain_unit(times, m)
            first, mean, product, squares = times[0] * unit, 0, 0, 0
            for i in range(m):
                mean += times[i] * unit - first
            mean /= m
            for i in range(m):
                deviation = (times[i] * unit - first) - mean
                product += weights[i] * deviation
                squares += deviation * deviation
            product /= sqrt(squares)
            out[row] = 1 if product > 1 else product
    return out.base
