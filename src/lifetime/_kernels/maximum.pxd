# The maximum of a likelihood, or the reason that it has none.

from lifetime._kernels.curves cimport Curve
from lifetime._kernels.law cimport LOCATION, Law
from lifetime._kernels.likelihood cimport Likelihood, Rows, Status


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
    Py_ssize_t evaluations


cdef bint has_one_free(const Likelihood* likelihood, Known known) noexcept nogil
# The curve of the one free parameter.
cdef Curve free_curve(Likelihood* likelihood, Known known) noexcept nogil
cdef Status maximize(Likelihood* likelihood, Known known, Maximum* top) noexcept nogil
# Express a point and its covariance in the family's own parameters, unless they are OUT_OF_RANGE.
cdef Status describe(const Likelihood* likelihood, Known known, const Maximum* top,
                     Report* report) noexcept nogil
# From rows to their estimate, by a formula if there is one. `work` holds `work_size(rows)` doubles.
# `interrupted` is as in `Likelihood`; after a stop the status is STOPPED.
cdef Status estimate(Law law, const Rows* rows, Known known, double* work,
                     bint (*interrupted)() noexcept nogil, Report* report) noexcept nogil


cdef inline void store_covariance(Law law, const Report* report, double* cov) noexcept nogil:
    """Write the covariance of the parameters themselves, row by row."""
    cdef double[2] slopes
    cdef int i, j
    for i in range(law.k):
        slopes[i] = 1 if law.kinds[i] == LOCATION else report.params[i]
    for i in range(law.k):
        for j in range(i, law.k):
            cov[i * law.k + j] = cov[j * law.k + i] = (
                report.root[i][0] * report.root[j][0] + report.root[i][1] * report.root[j][1]
            ) * slopes[i] * slopes[j]
