# The EM algorithm under right censoring.

from lifetime._kernels.likelihood cimport Likelihood


cdef class Sweep:
    # Replace (b, v) by the result of one E-step and one M-step. Without `fill` the censoring
    # times are taken for failures, which gives the start.
    cdef void apply(self, const Likelihood* data, bint fill, double* b, double* v) noexcept nogil
