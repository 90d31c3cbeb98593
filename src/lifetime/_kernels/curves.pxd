# The log-likelihood along a curve in the (b, v) plane, as a Line for `climb`.
#
# Knowing a parameter, a quantile or a reliability confines the fit to a curve. So one search
# serves known parameters, profile likelihoods and the fits that Newton's method cannot finish.

from lifetime._kernels.climb cimport Line, Probe
from lifetime._kernels.jet cimport Jet
from lifetime._kernels.law cimport Law, from_working
from lifetime._kernels.likelihood cimport Likelihood


cdef enum:
    LOG_CUMULATIVE_HAZARD = -1

# A function of (b, v): the working form of parameter `index`, or log H(y).
cdef struct Quantity:
    int index
    double y

cdef enum Form:
    KNOWN_B  # x = v
    LEVEL    # x = log b, and v keeps `quantity` at `level`
    RIDGE    # x = log b, and v maximises the likelihood

cdef struct Curve:
    Likelihood* likelihood
    Form form
    double b
    Quantity quantity
    double level


cdef Jet measure(const Likelihood* likelihood, Quantity quantity, double b, double v) noexcept nogil

# The v at which the quantity reaches the level, searched from the v given.
cdef double solve_v(const Likelihood* likelihood, Quantity quantity, double level, double b,
                    double v) noexcept nogil

cdef Curve known_b(Likelihood* likelihood, double b) noexcept nogil
cdef Curve level_curve(Likelihood* likelihood, Quantity quantity, double level) noexcept nogil
cdef Curve ridge(Likelihood* likelihood) noexcept nogil
cdef Line line_of(Curve* curve) noexcept nogil

# The probe of the curve that is closest in kind to the point (b, v).
cdef Probe probe_near(Curve* curve, double b, double v) noexcept nogil

# Whether a curve may have more than one peak.
cdef bint may_have_rivals(const Likelihood* likelihood) noexcept nogil


cdef inline void store_parameters(const Likelihood* likelihood, double b, double v,
                                  double* params) noexcept nogil:
    cdef int i
    for i in range((<Law>likelihood.law).k):
        params[i] = from_working(&likelihood.frame, (<Law>likelihood.law).kinds[i],
                                 measure(likelihood, Quantity(i, 0), b, v).value)
