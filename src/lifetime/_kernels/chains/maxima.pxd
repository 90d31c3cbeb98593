# The law of S = max of weights[i] m[i].
#
# The r weights are positive and do not increase, and n1 weights[0], the largest S, is below 2^61.

from libc.stdint cimport int64_t

from lifetime._kernels.chains.chain cimport Chain, Cost, Status


cdef struct Split:
    double below, at, above  # P(S < t), P(S = t) and P(S > t), each from its own sum


cdef int64_t weighted_maximum(const int64_t* weights, const int64_t* m,
                              Py_ssize_t r) noexcept nogil

# With ties, from low[i] to high[i] units of X failed by the end of stage i. These write the runs
# m of an order that fits those bounds and has the least, or the greatest, S.
cdef void least_runs(const int64_t* weights, const int64_t* low, const int64_t* high,
                     Py_ssize_t r, int64_t* m) noexcept nogil
cdef void greatest_runs(const int64_t* weights, const int64_t* low, const int64_t* high,
                        Py_ssize_t r, int64_t* m) noexcept nogil

# For t >= 0. Ask for the cost first, as for a window; it never falls as t grows.
cdef Cost split_cost(const Chain* chain, const int64_t* weights, int64_t t) noexcept nogil
cdef Status split_at(const Chain* chain, const int64_t* weights, int64_t t,
                     Split* out) noexcept nogil
