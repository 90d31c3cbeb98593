# A likelihood with its buffers, for the kernels that build on one.

from lifetime._kernels.law cimport Law
from lifetime._kernels.likelihood cimport Likelihood


cdef class SampleLikelihood:
    cdef Likelihood likelihood
    cdef Law law
    cdef object memory
