# Likelihood-ratio limits, by root search on the profile likelihood.

from lifetime._kernels.likelihood cimport Likelihood
from lifetime._kernels.maximum cimport Known, Maximum


cpdef enum TargetKind:
    PARAMETER    # `at` is its place in the parameter order
    QUANTILE     # `at` is the probability of failure
    RELIABILITY  # `at` is the time

cdef struct Target:
    TargetKind kind
    double at

# The values that the data allow to a single free parameter. All targets share them, so the caller
# keeps them from call to call, and sets `zeta` to NaN before the first.
cdef struct Stretch:
    double zeta
    double ends[2]
    bint endless[2]  # the end then stands for any point far out


# The value of the target at which the signed root of the likelihood ratio is `zeta`: below the
# estimate for zeta < 0. The end of its range if there is no such value; NaN if the search failed.
cdef double likelihood_ratio_limit(Likelihood* likelihood, Known known, const Maximum* top,
                                   Target target, double zeta, Stretch* stretch) noexcept nogil
