# A system of like components, as a law in the coordinates of one component.
#
# What a likelihood reads, `log_density` and `log_tail`, is the system's. What an estimate is
# about, the parameters, the hazards and `invert`, is the component's. So the fitting kernels give
# estimates and limits for the component from lifetimes of systems.

from lifetime._kernels.jet cimport Jet
from lifetime._kernels.law cimport Law, Point
from lifetime._kernels.likelihood cimport Likelihood
from lifetime._kernels.maximum cimport Known


# The sum of plain[k] F**k S**(degree - k) over k from first to last, where the ends are not zero.
cdef struct Polynomial:
    Py_ssize_t first, last, degree
    const double* logs
    const double* plain  # NULL if the sum could overflow


cdef class SystemLaw(Law):
    cdef Law component
    cdef Law ranks     # of the log of the component's cumulative hazard when the system fails
    cdef bint single   # the system is one component
    cdef bint lumpy    # the density of `ranks` is not log-concave
    cdef double widen  # about the spread of a component's y over that of the system's
    # The component's cumulative hazards at the system's median, and far out in its two tails.
    cdef double landmarks[3]
    cdef Polynomial below, above, exactly
    cdef object tables

    cdef Jet log_sum(self, const Polynomial* terms, const Point* p, double y,
                     Jet log_sf) noexcept nogil
    # The component's cumulative hazard when that of the system is positive and finite.
    cdef double component_hazard(self, double cumulative) noexcept nogil


# Set the start of a newly loaded likelihood to one from which `maximize` finds the highest peak.
cdef int aim(Likelihood* likelihood, Known known) except -1 nogil
