# The maximum of a likelihood, or the reason that it has none.

from lifetime._kernels.curves cimport Curve
from lifetime._kernels.likelihood cimport Likelihood, Status


# A parameter held at a known value; `index` is -1 if there is none.
cdef struct Known:
    int index
    double value

cdef struct Maximum:
    double b, v
    double value, noise
    double root[2][2]  # the covariance of (b, v) is root root'

# A maximum in the family's own parameters.
cdef struct Report:
    double params[2]
    double se[2]
    # The covariance is root root', for the logs of positive parameters and the others as they
    # are. As a factor it keeps its digits when the estimates are nearly collinear.
    double root[2][2]
    double loglik


cdef bint has_one_free(const Likelihood* likelihood, Known known) noexcept nogil
# The curve of the one free parameter.
cdef Curve free_curve(Likelihood* likelihood, Known known) noexcept nogil
cdef Status maximize(Likelihood* likelihood, Known known, Maximum* top) noexcept nogil
cdef Status estimate(Likelihood* likelihood, Known known, Report* report) noexcept nogil
