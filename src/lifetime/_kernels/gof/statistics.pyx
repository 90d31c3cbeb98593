"""Goodness-of-fit statistics of rows of ascending failure times (see statistics.pxd).

A row without spread, or with a value that is not finite, gives NaN.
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
    cdef double total = 0, partial_totals = 0
    cdef Py_ssize_t i
    for i in range(located, m):
        partial_totals += total
        total += weights[i] * (x[i] * unit - before)
        before = x[i] * unit
    if total - total != 0:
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


def shares(const double[:, ::1] x, const double[::1] weights, bint located):
    """The normalised spacings of each row, over their sum."""
    cdef Py_ssize_t row, i, m = x.shape[1], d = m - located
    cdef double[:, ::1] out = np.empty((x.shape[0], d))
    cdef const double* w = &weights[located]
    cdef const double* times
    cdef double* g
    cdef double unit, before, total
    with nogil:
        for row in range(x.shape[0]):
            times, g = &x[row, located], &out[row, 0]
            unit, total = plain_unit(&x[row, 0], m), 0
            before = x[row, 0] * unit if located else 0
            for i in range(d):
                g[i] = w[i] * (times[i] * unit - before)
                total += g[i]
                before = times[i] * unit
            total = 1 / total
            for i in range(d):
                g[i] *= total
    return out.base


def partial_sums(const double[:, ::1] x, bint backwards):
    """The sums of the first, or the last, 1 to d - 1 of the d values of each row."""
    cdef Py_ssize_t row, i, k = x.shape[1] - 1, stride = -1 if backwards else 1
    cdef double[:, ::1] out = np.empty((x.shape[0], k))
    cdef const double* start
    cdef double total
    with nogil:
        for row in range(x.shape[0]):
            start, total = &x[row, k if backwards else 0], 0
            for i in range(k):
                total += start[i * stride]
                out[row, i] = total
    return out.base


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
