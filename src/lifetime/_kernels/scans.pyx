"""Single passes over arrays, where a numpy reduction would cost more than a small fit."""

cimport numpy as cnp
from libc.math cimport INFINITY, isfinite
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from lifetime._kernels.columns cimport is_column
from lifetime._kernels.likelihood cimport is_valid_row

cnp.import_array()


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


cdef cnp.ndarray plain_copy(values, int kind):
    """A new column, from one of that type or from a list of Python's own numbers; else None."""
    if not (type(values) is list or is_column(values, kind)):
        return None
    cdef cnp.npy_intp i = 0, n = len(values)
    cdef cnp.ndarray copy = cnp.PyArray_EMPTY(1, &n, kind, False)
    cdef void* out = cnp.PyArray_DATA(copy)
    if type(values) is not list:
        memcpy(out, cnp.PyArray_DATA(values), 8 * n)
        return copy
    try:
        for x in <list>values:
            if i == n:  # another thread has added to the list
                return None
            if kind == cnp.NPY_DOUBLE and (type(x) is float or type(x) is int):
                (<double*>out)[i] = x
            elif type(x) is int:
                (<int64_t*>out)[i] = x
            else:
                return None
            i += 1
    except OverflowError:
        return None
    return copy if i == n else None


def plain_sample(times, removals, int64_t most):
    """Copies of valid times and removals, and the number of units, which is at most `most`.

    It returns None for anything else: what is wrong, or of another type, takes the full checks.
    """
    cdef cnp.ndarray low = plain_copy(times, cnp.NPY_DOUBLE), withdrawn = None
    cdef const int64_t* counts = NULL
    cdef Py_ssize_t i, m = 0 if low is None else len(low)
    cdef int64_t n = m
    if removals is not None and m:
        withdrawn = plain_copy(removals, cnp.NPY_INT64)
        if withdrawn is None or len(withdrawn) != m:
            return None
        counts = <int64_t*>cnp.PyArray_DATA(withdrawn)
        for i in range(m):
            if not 0 <= counts[i] <= most - n:
                return None
            n += counts[i]
    if m and is_valid_row(<double*>cnp.PyArray_DATA(low), m, False, counts != NULL):
        return low, withdrawn, n
    return None


def upper_ends(const double[::1] times, const cnp.uint8_t[:] failed):
    """Each time where its unit failed, and else inf. `numpy.where` would branch on each."""
    cdef cnp.npy_intp i, n = times.shape[0]
    cdef cnp.ndarray ends = cnp.PyArray_EMPTY(1, &n, cnp.NPY_DOUBLE, False)
    cdef double* out = <double*>cnp.PyArray_DATA(ends)
    cdef double[2] extra = [INFINITY, -0.0]
    for i in range(n):
        out[i] = times[i] + extra[failed[i] != 0]
    return ends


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
