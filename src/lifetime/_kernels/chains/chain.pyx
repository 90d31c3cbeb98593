"""The chances of each step of the chain, and the object through which Python holds a chain."""

from libc.stdint cimport int64_t
from libc.stdlib cimport free, malloc

from lifetime._kernels.signals cimport interrupted

import numpy as np


cdef enum:
    STEPS_PER_ENTRY = 30  # each waits for the division of the one before


cdef Chain new_chain(int64_t n1, const int64_t* at_risk, Py_ssize_t r, double ratio,
                     bint cdf_power) noexcept nogil:
    cdef double first = min(ratio, 1.0), second = min(1 / ratio, 1.0)
    if cdf_power:
        first, second = second, first
    return Chain(n1, r, at_risk, first, second, cdf_power, NULL, NULL, NULL)


cdef Cost table_cost(const Chain* chain) noexcept nogil:
    cdef double width = chain.n1 + 1.0
    if not chain.cdf_power:
        return Cost(0, 0)
    return Cost(STEPS_PER_ENTRY * width * chain.at_risk[0], width * (2.0 * table_rows(chain) + 1))


cdef Status fill_tables(const Chain* chain) noexcept nogil:
    # Backwards, the last of j units of X and k of Y to fail is an X with chance j/(j + gamma k).
    # That fixes the ratio of the two paths from (k, j) to (k + 1, j + 1), and so the forward odds:
    #     p(k, j) : q(k, j) = p(k + 1, j) (j + gamma (k + 1)) : q(k, j + 1) (j + 1 + gamma k).
    cdef int64_t j, k, width = chain.n1 + 1, rows = table_rows(chain)
    cdef double x, y, q, unpolled = 0
    cdef double* p = <double*>malloc(width * sizeof(double))
    if p == NULL:
        return NO_MEMORY
    for j in range(width):
        p[j] = j < chain.n1
    for k in range(chain.at_risk[0] - 1, -1, -1):
        q = 1
        for j in range(chain.n1, -1, -1):
            if j < chain.n1:
                x = p[j] * (chain.x_rate * j + chain.y_rate * (k + 1))
                y = q * (chain.x_rate * (j + 1) + chain.y_rate * k)
                p[j], q = x / (x + y), y / (x + y)
            if k < rows:
                chain.x_steps[k * width + j], chain.y_steps[k * width + j] = p[j], q
        if should_stop(chain, &unpolled, STEPS_PER_ENTRY * width):
            free(p)
            return STOPPED
    free(p)
    return DONE


cdef int raise_for(Status status) except -1:
    if status == NO_MEMORY:
        raise MemoryError("there is not enough free memory for the exact law")
    return -1 if status == STOPPED else 0


cdef class Experiment:
    """A chain with its buffers. `ratio` is the hazard ratio, or gamma if `cdf_power` is set."""

    def __init__(self, int64_t n1, const int64_t[::1] at_risk, double ratio=1,
                 bint cdf_power=False):
        self.at_risk = at_risk
        self.chain = new_chain(n1, &at_risk[0], at_risk.shape[0], ratio, cdf_power)
        self.chain.stop = interrupted

    cdef const Chain* ready(self) except NULL:
        """The chain with its tables, which are filled only once the work has been counted."""
        cdef Chain filled = self.chain
        cdef Status status
        if filled.cdf_power and filled.x_steps == NULL:
            self.tables = np.empty((2, table_rows(&filled) * (filled.n1 + 1)))
            filled.x_steps, filled.y_steps = &self.tables[0, 0], &self.tables[1, 0]
            with nogil:
                status = fill_tables(&filled)
            raise_for(status)
            self.chain = filled
        return &self.chain
