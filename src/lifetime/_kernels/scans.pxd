# The two passes of the progressive sampler over one row.

from libc.float cimport DBL_MIN
from libc.math cimport INFINITY


cdef inline void accumulate_row(double* x, const double* mean_gaps, Py_ssize_t m) noexcept nogil:
    """Turn exponential draws into the cumulative hazards of failures, given 1/at_risk."""
    cdef double total = DBL_MIN  # a draw can be exactly zero, which no law could invert
    cdef Py_ssize_t j
    for j in range(m):
        total += x[j] * mean_gaps[j]
        x[j] = total


cdef inline bint keep_row_ascending(double* x, Py_ssize_t m) noexcept nogil:
    """Undo what rounding did to the order of near neighbours; False if any is NaN."""
    cdef double latest = -INFINITY
    cdef bint sound = True
    cdef Py_ssize_t j
    for j in range(m):
        if x[j] >= latest:
            latest = x[j]
        else:
            sound &= x[j] < latest
            x[j] = latest
    return sound
