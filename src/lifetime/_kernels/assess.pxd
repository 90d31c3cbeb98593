# The likelihood at given parameters, which need not be a maximum.

from lifetime._kernels.law cimport Point
from lifetime._kernels.likelihood cimport Likelihood


# The log-likelihood at the point `p`, which has these parameters, with its score and its observed
# information (row by row) in them. False where a value overflows or rounding swamps it.
cdef bint differentiate(Likelihood* data, const Point* p, const double* params, double* loglik,
                        double* score, double* information) noexcept nogil
