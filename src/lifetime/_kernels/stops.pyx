"""Sums over the times at which units may be censored."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

import numpy as np


def reverse_kaplan_meier(const double[::1] times, const int64_t[::1] counts,
                         const double[::1] stops, const int64_t[::1] stop_counts, int64_t n):
    """Return rows of the stops and their chances, with what is left, if anything, at infinity.

    `times` are those of all units. Both ascend, and a failure precedes a stop at the same time.
    """
    cdef double[:, ::1] out = np.empty((2, stops.shape[0] + 1))
    cdef Py_ssize_t i = 0, j
    cdef double left = 1
    for j in range(stops.shape[0]):
        while i < times.shape[0] and times[i] <= stops[j]:
            n -= counts[i]
            i += 1
        out[0, j], out[1, j] = stops[j], left * stop_counts[j] / (n + stop_counts[j])
        left *= n / <double>(n + stop_counts[j])
    out[0, stops.shape[0]], out[1, stops.shape[0]] = INFINITY, left
    return out.base[:, :stops.shape[0] + (left > 0)]


def legendre_sums(const double[::1] positions, const double[::1] chances, Py_ssize_t panels,
                  int order):
    """Return the chance-weighted Legendre polynomials at the stops of each panel.

    A position is from 0 to `panels`. One more column has the chance of a stop in a later panel.
    """
    cdef double[:, ::1] sums = np.zeros((panels, order + 2))
    cdef double x, before, value
    cdef Py_ssize_t i, panel
    cdef int degree
    for i in range(positions.shape[0]):
        panel = <Py_ssize_t>positions[i] if 0 <= positions[i] < panels else panels - 1
        x, before, value = 2 * (positions[i] - panel) - 1, 0, chances[i]
        for degree in range(order + 1):
            sums[panel, degree] += value
            before, value = value, ((2 * degree + 1) * x * value - degree * before) / (degree + 1)
    for panel in range(panels - 2, -1, -1):
        sums[panel, order + 1] = sums[panel + 1, order + 1] + sums[panel + 1, 0]
    return sums.base
