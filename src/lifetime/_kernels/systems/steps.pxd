# The Kaplan-Meier curve of a sample of systems, or the curve of the component that it implies.

from libc.math cimport INFINITY, exp, expm1, log1p
from libc.stdint cimport int64_t

from lifetime._kernels.likelihood cimport Rows
from lifetime._kernels.systems.system cimport SystemLaw


cdef struct Steps:
    Py_ssize_t n
    # The time, size and top of each step.
    double* times
    double* masses
    double* heights
    # The system's cumulative hazard at each step of the last curve, and the component's.
    double* remembered
    double* mapped


cdef inline Steps empty_steps(double* work, Py_ssize_t room) noexcept nogil:
    """`work` holds 5 * room zeros."""
    return Steps(0, work, work + room, work + 2 * room, work + 3 * room, work + 4 * room)


cdef inline double trace(Steps* s, const Rows* rows, SystemLaw system,
                         bint of_component) noexcept nogil:
    """Set the curve, and return the mass that is left after its last step."""
    cdef Py_ssize_t i, n = 0
    cdef int64_t at_risk = 0
    cdef double cumulative = 0, own = 0
    for i in range(rows.n):
        at_risk += rows.counts[i] + rows.removals[i]
    for i in range(rows.n):
        if rows.high[i] < INFINITY:
            cumulative -= log1p(-<double>rows.counts[i] / at_risk)
            if of_component and cumulative < INFINITY:
                if s.remembered[n] != cumulative:  # under a scheme, every row has the same
                    s.remembered[n] = cumulative
                    s.mapped[n] = system.component_hazard(cumulative)
                own = s.mapped[n]
            else:
                own = cumulative
            s.times[n], s.heights[n] = rows.low[i], -expm1(-own)
            s.masses[n] = s.heights[n] - (s.heights[n - 1] if n else 0)
            n += 1
        at_risk -= rows.counts[i] + rows.removals[i]
    s.n = n
    return exp(-own)


cdef inline double top_of(const Steps* s) noexcept nogil:
    return s.heights[s.n - 1]


cdef inline Py_ssize_t step_at(const Steps* s, double height) noexcept nogil:
    """The first step that reaches a height, or the last."""
    cdef Py_ssize_t i = 0
    while i < s.n - 1 and s.heights[i] < height:
        i += 1
    return i
