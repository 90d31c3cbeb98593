# The rows of a sample, straight from their arrays. Five memoryviews would cost more than a fit.

cimport numpy as cnp
from libc.stdint cimport int64_t

from lifetime._kernels.likelihood cimport Rows


cdef inline bint is_column(array, int kind) noexcept:
    """Whether it is a plain ndarray of one dimension, whose values lie side by side."""
    return (cnp.PyArray_CheckExact(array) and cnp.PyArray_NDIM(<cnp.ndarray>array) == 1
            and cnp.PyArray_ISCARRAY_RO(<cnp.ndarray>array)
            and cnp.PyArray_EquivTypenums(cnp.PyArray_TYPE(<cnp.ndarray>array), kind))


cdef inline const void* values_of(array, int kind, Py_ssize_t n) except? NULL:
    if array is None:
        return NULL
    if not is_column(array, kind) or len(array) != n:
        raise TypeError("the columns of a sample must be contiguous, of their type and as long")
    return cnp.PyArray_DATA(<cnp.ndarray>array)


cdef inline Rows as_rows(columns) except *:
    """The arrays must outlive the result. Without `high` every row is a failure."""
    low, high, counts, removals, entry = columns
    cdef Py_ssize_t n = len(low)
    return Rows(
        n,
        <const double*>values_of(low, cnp.NPY_DOUBLE, n),
        <const double*>values_of(low if high is None else high, cnp.NPY_DOUBLE, n),
        <const int64_t*>values_of(counts, cnp.NPY_INT64, n),
        <const int64_t*>values_of(removals, cnp.NPY_INT64, n),
        <const double*>values_of(entry, cnp.NPY_DOUBLE, n),
    )
