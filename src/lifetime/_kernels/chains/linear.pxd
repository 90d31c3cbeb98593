# The law of S = sum of weights[i] m[i].
#
# The r weights are positive and do not increase, and n1 weights[0], the largest S, is below 2^61.
# Dividing them by their greatest common divisor first saves work in proportion.

from libc.stdint cimport int64_t

from lifetime._kernels.chains.chain cimport Chain, Cost, Status


cdef struct Window:
    int64_t first, last  # 0 <= first <= last <= n1 weights[0]
    double* pmf          # out, (last - first + 1): P(S = first), ..., P(S = last)
    double below, above  # out: P(S < first) and P(S > last)


cdef struct Moments:
    double mean, var, skew, kurtosis  # the excess kurtosis


cdef int64_t weighted_sum(const int64_t* weights, const int64_t* m, Py_ssize_t r) noexcept nogil

# A p-value needs the window of one value. Ask for the cost first: it takes O(r), and the sizes
# inside `fill_window` can overflow for a window whose memory no machine has.
cdef Cost window_cost(const Chain* chain, const int64_t* weights, int64_t first,
                      int64_t last) noexcept nogil
cdef Status fill_window(const Chain* chain, const int64_t* weights, Window* window) noexcept nogil

# Under the null hypothesis, whatever the rates of the chain; O(r) for any n1.
cdef double null_mean(const Chain* chain, const int64_t* weights) noexcept nogil
cdef Status null_moments(const Chain* chain, const int64_t* weights, Moments* out) noexcept nogil
