"""Single passes over arrays, where a numpy reduction would cost more than a small fit."""

from libc.math cimport isfinite
from libc.stdint cimport int64_t


def first_not_finite(const double[::1] x):
    """The position of the first NaN or infinity, or -1."""
    cdef Py_ssize_t i
    for i in range(x.shape[0]):
        if not isfinite(x[i]):
            return i
    return -1


def first_descent(const double[::1] x):
    """The position of the first value below the one before it, or -1."""
    cdef Py_ssize_t i
    for i in range(1, x.shape[0]):
        if x[i] < x[i - 1]:
            return i
    return -1


def bounded_total(const int64_t[::1] counts, int64_t most):
    """The sum of the counts, or -1 if one is negative or the sum exceeds `most`."""
    cdef int64_t total = 0
    cdef Py_ssize_t i
    for i in range(counts.shape[0]):
        if not 0 <= counts[i] <= most - total:
            return -1
        total += counts[i]
    return total


def accumulate_spacings(double[:, ::1] x, const double[:, ::1] mean_gaps):
    """`accumulate_row` for each row. `mean_gaps` has one row for all, or one for each."""
    cdef Py_ssize_t i
    with nogil:
        for i in range(x.shape[0]):
            accumulate_row(&x[i, 0], &mean_gaps[i if mean_gaps.shape[0] > 1 else 0, 0], x.shape[1])


def keep_ascending(double[:, ::1] x):
    """`keep_row_ascending` for each row."""
    cdef Py_ssize_t i
    cdef bint sound = True
    with nogil:
        for i in range(x.shape[0]):
            sound &= keep_row_ascending(&x[i, 0], x.shape[1])
    return sound
