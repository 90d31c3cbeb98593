# The order in which n1 units of kind X and n2 of kind Y fail, as a Markov chain.
#
# Stage i = 0..r-1 ends at failure i + 1 of Y, and holds a run of m[i] failures of X. The state is
# (i, j), where j units of X have failed. The scheme of Y enters through `at_risk` alone.
#
# Under F_Y = F_X^gamma the order is Markov only if withdrawn units are thought to fail unseen. The
# state then has a third part, the number g of them that have.

from libc.math cimport ldexp
from libc.stdint cimport int64_t

ctypedef bint (*Stop)() noexcept nogil


cdef enum Status:
    DONE
    STOPPED    # `stop` said so
    NO_MEMORY


cdef struct Chain:
    int64_t n1
    Py_ssize_t r
    const int64_t* at_risk  # (r) units of Y on test in each stage
    double x_rate, y_rate   # in the ratio of the hazards, or of 1 to gamma; the larger is 1
    bint cdf_power          # the rates stand for gamma, and the tables below are in use
    double* x_steps         # (table_rows, n1 + 1): the chance that X is next, by i + g and j
    double* y_steps         # the same for Y, seen or not; never taken as 1 - x_steps
    Stop stop               # asked now and then whether to give up; may be NULL


cdef struct Step:
    double x, seen, unseen  # the chances of the next failure: X, Y on test, Y withdrawn


cdef struct Cost:
    double steps            # multiply-adds, with all other work at its rough equivalent
    double doubles          # memory


cdef enum:
    # A chain starts with the mass 2^SCALE, so that no mass that matters is subnormal.
    SCALE = 1000


cdef Chain new_chain(int64_t n1, const int64_t* at_risk, Py_ssize_t r, double ratio,
                     bint cdf_power) noexcept nogil

# Fill x_steps and y_steps, which the caller owns. Only a cdf_power chain needs it.
cdef Status fill_tables(const Chain* chain) noexcept nogil
cdef Cost table_cost(const Chain* chain) noexcept nogil


cdef inline int64_t unseen_states(const Chain* chain, Py_ssize_t i) noexcept nogil:
    """The number of values that g takes in stage i."""
    return chain.at_risk[0] - i - chain.at_risk[i] + 1 if chain.cdf_power else 1


cdef inline int64_t table_rows(const Chain* chain) noexcept nogil:
    return chain.r - 1 + unseen_states(chain, chain.r - 1)


cdef inline Step step_from(const Chain* chain, Py_ssize_t i, int64_t g, int64_t j) noexcept nogil:
    cdef double x, y, alive, on_test = chain.at_risk[i]
    cdef int64_t cell
    if not chain.cdf_power:
        x, y = chain.x_rate * (chain.n1 - j), chain.y_rate * on_test
        return Step(x / (x + y), y / (x + y), 0)
    cell, alive = (i + g) * (chain.n1 + 1) + j, chain.at_risk[0] - i - g
    y = chain.y_steps[cell] / alive
    return Step(chain.x_steps[cell], y * on_test, y * (alive - on_test))


cdef inline double probability(double mass) noexcept nogil:
    return min(1.0, mass * ldexp(1, -SCALE))


cdef inline bint should_stop(const Chain* chain, double* unpolled, double steps) noexcept nogil:
    """Note some work, and ask `stop` once in some tens of milliseconds of it."""
    unpolled[0] += steps
    if unpolled[0] < 5e7:
        return False
    unpolled[0] = 0
    return chain.stop != NULL and chain.stop()


# What the Python entry points share.

cdef class Experiment:
    cdef Chain chain
    cdef const int64_t[::1] at_risk
    cdef double[:, ::1] tables

    cdef const Chain* ready(self) except NULL


cdef int raise_for(Status status) except -1
