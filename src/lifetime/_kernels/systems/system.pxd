# A system of like components, as a law in the coordinates of one component.
#
# What a likelihood reads, `log_density` and `log_tail`, is the system's. What an estimate is
# about, the parameters, the hazards and `invert`, is the component's. So the fitting kernels give
# estimates and limits for the component from lifetimes of systems.

from lifetime._kernels.jet cimport Jet
from lifetime._kernels.law cimport Law, Point
from lifetime._kernels.likelihood cimport Likelihood
from lifetime._kernels.maximum cimport Known
from lifetime._kernels.simd cimport vector_path


cdef enum:
    BLOCK = 32  # values that go through the vector path together

# The sum of plain[k] F**k S**(degree - k) over k from first to last, where the ends are not zero.
cdef struct Polynomial:
    Py_ssize_t first, last, degree
    const double* logs
    const double* plain  # NULL if the sum could overflow


cdef class SystemLaw(Law):
    cdef Law component
    cdef Law ranks     # of the log of the component's cumulative hazard when the system fails
    cdef bint single   # the system is one component
    cdef bint gumbel   # a component's cumulative hazard is exp(b y + v)
    cdef bint lumpy    # the density of `ranks` is not log-concave
    cdef double widen  # about the spread of a component's y over that of the system's
    cdef Py_ssize_t cost  # of one value, where that of a small system is 1
    # The component's cumulative hazards at the system's median, and far out in its two tails.
    cdef double landmarks[3]
    cdef Polynomial below, above, exactly
    cdef object tables

    cdef Jet log_sum(self, const Polynomial* terms, const Point* p, double y,
                     Jet log_sf) noexcept nogil
    # `log_density` at up to BLOCK values.
    cdef void log_densities(self, const Point* p, const double* y, int n, Jet* out) noexcept nogil
    # The component's cumulative hazard when that of the system is positive and finite.
    cdef double component_hazard(self, double cumulative) noexcept nogil


cdef inline void exponentiate(double* x, int n) noexcept nogil:
    """Replace each x by exp(x); by a negligible number where that underflows, or x is NaN."""
    cdef int i
    for i in range(n):
        x[i] = x[i] if x[i] > -600 else -600
    vector_path().exp_ratios(x, n, 1)


# Set the start of a newly loaded likelihood to one from which `maximize` finds the highest peak.
cdef int aim(Likelihood* likelihood, Known known) except -1 nogil
