"""Single passes over arrays, where a numpy reduction would cost more than a small fit."""

from libc.float cimport DBL_MIN
from libc.math cimport INFINITY, isfinite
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
    """Turn rows of exponential draws into the cumulative hazards of progressive failures.

    `mean_gaps` holds 1/at_risk, in one row for all or in one for each.
    """
    cdef Py_ssize_t i, j, row
    cdef double total
    with nogil:
        for i in range(x.shape[0]):
            row = i if mean_gaps.shape[0] > 1 else 0
            total = DBL_MIN  # a draw can be exactly zero, which no law could invert
            for j in range(x.shape[1]):
                total += x[i, j] * mean_gaps[row, j]
                x[i, j] = total


def keep_ascending(double[:, ::1] x):
    """Undo what rounding did to the order of near neighbours in each row; False if any is NaN."""
    cdef Py_ssize_t i, j
    cdef double latest
    cdef bint sound = True
    with nogil:
        for i in range(x.shape[0]):
            latest = -INFINITY
            for j in range(x.shape[1]):
                if x[i, j] >= latest:
                    latest = x[i, j]
                else:
                    sound &= x[i, j] < latest
                    x[i, j] = latest
    return sound
