# The law of one response, given its mean mu and tau, the log of its precision.
#
# With r = log(y/mu) and v = r + shift(tau), the score z = b(tau) psi(v) follows a standard law.
# psi(v) is v, or 2 sinh(v/2) for a bent law. In a jet, b stands for log mu and v for tau.

from lifetime._kernels.jet cimport Jet
from lifetime._kernels.simd cimport StandardLaw


cdef enum:
    BLOCK = 256  # the most units in one call of unit_terms

cpdef enum Kind:
    BIRNBAUM_SAUNDERS
    LOGNORMAL
    WEIBULL

cdef struct Frame:
    StandardLaw law
    bint bent
    double b, log_b
    double shift, shift1, shift2  # with its two derivatives


cdef Frame frame_at(Kind kind, double tau) noexcept nogil

# The log density of log y for each failure, and log S for each other unit.
cdef void unit_terms(const Frame* frame, const double* r, const unsigned char* failed,
                     Py_ssize_t n, Jet* out) noexcept nogil

# The expectation of the second derivatives of an uncensored term, for a bent law.
cdef Jet expected_term(const Frame* frame) noexcept nogil

# x <- the r at which the cumulative hazard is x, for positive finite x.
cdef void invert(const Frame* frame, double* x, Py_ssize_t n) noexcept nogil
