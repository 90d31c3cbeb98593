"""The masses that maximise the likelihood of interval-censored data.

Cell j lies between the nodes j and j + 1, and row i spans the cells from node start[i] to node
stop[i]. The task is to maximise the sum of w log P, with P the mass that a row spans.

This is a primal-dual interior point method. Each cell joins the rows as one more of them, with a
weight mu that goes to zero, and each has a dual y, with y P = w at the solution. In the cumulative
masses at the nodes, Newton's equations are those of a network in which a row is a conductance y/P
between its ends and the two outer nodes are grounded. Conjugate gradients solve them, so a step
costs a few passes over the rows, however many cells carry mass.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport fabs
from libc.stdint cimport int64_t

import numpy as np


cdef enum:
    MAX_STEPS = 300
    MAX_SWEEPS = 2000  # of conjugate gradients in one step
    RATIO = 16         # between the reaches of successive ladders

TOLERANCE = 1e-10  # on the optimality conditions, which compare each cell's gradient with 1


cdef class Network:
    """Newton's equations.

    A ladder stands in for the network: rows up to its reach are spread along the cells that they
    span, and longer ones are tied to the ground at both ends. That is right for the changes whose
    wavelength is near the reach, so the sum of the inverses of a few is a good preconditioner.
    """

    cdef const int64_t[::1] start, stop
    cdef double[::1] conductance
    cdef Py_ssize_t cells, edges, ladders
    cdef double[:, ::1] passed, resistance  # the factors of each ladder
    cdef double[::1] residual, direction, image, smoothed, scratch

    def __cinit__(self, const int64_t[::1] start, const int64_t[::1] stop, Py_ssize_t cells):
        cdef Py_ssize_t i, longest = 1, reach = 1
        self.start, self.stop, self.cells, self.edges = start, stop, cells, start.shape[0]
        for i in range(self.edges):
            if start[i] > 0 and stop[i] < cells:
                longest = max(longest, stop[i] - start[i])
        self.ladders = 1
        while reach < longest and reach * RATIO < cells:
            self.ladders, reach = self.ladders + 1, reach * RATIO
        self.conductance = np.empty(self.edges)
        self.passed, self.resistance = np.zeros((2, self.ladders, cells + 1))
        self.residual, self.direction, self.image, self.smoothed, self.scratch = np.zeros(
            (5, cells + 1)
        )

    cdef void factor(self, Py_ssize_t ladder, Py_ssize_t reach) noexcept nogil:
        cdef double* ground = &self.resistance[ladder, 0]
        cdef double* link = &self.passed[ladder, 0]
        cdef double* change = &self.scratch[0]
        cdef double c, spread = 0, behind = 0
        cdef Py_ssize_t i, a, b
        for i in range(self.cells + 1):
            ground[i] = link[i] = change[i] = 0
        for i in range(self.edges):
            a, b, c = self.start[i], self.stop[i], self.conductance[i]
            if a == 0 or b == self.cells or b - a > reach:
                ground[a] += c
                ground[b] += c
            elif b - a == 1:
                link[a] += c
            else:
                change[a] += c * (b - a)
                change[b] -= c * (b - a)
        # Conductances in series and in parallel: nothing cancels, however unequal they are.
        for i in range(1, self.cells):
            spread += change[i]
            c = link[i] + max(spread, 0.0)
            behind += ground[i]
            ground[i] = 1 / (behind + c)
            link[i] = c * ground[i]
            behind *= link[i]

    cdef double precondition(self) noexcept nogil:
        """Set `smoothed` from the residual, and return their product."""
        cdef Py_ssize_t ladder, i
        cdef double carried, product = 0
        self.smoothed[:] = 0
        for ladder in range(self.ladders):
            carried = 0
            for i in range(1, self.cells):
                carried += self.residual[i]
                self.scratch[i] = carried * self.resistance[ladder, i]
                product += carried * self.scratch[i]
                carried *= self.passed[ladder, i]
            carried = 0
            for i in range(self.cells - 1, 0, -1):
                carried = self.scratch[i] + self.passed[ladder, i] * carried
                self.smoothed[i] += carried
        return product

    cdef double apply(self) noexcept nogil:
        """Set `image` to the currents that `direction` drives, and return their power."""
        cdef Py_ssize_t i
        cdef double drop, current, power = 0
        self.image[:] = 0
        for i in range(self.edges):
            drop = self.direction[self.stop[i]] - self.direction[self.start[i]]
            current = self.conductance[i] * drop
            self.image[self.stop[i]] += current
            self.image[self.start[i]] -= current
            power += current * drop
        return power

    cdef int solve(self, double[::1] out, double accuracy) except -1 nogil:
        """Find the potentials for the currents in `residual`."""
        cdef Py_ssize_t i, reach = 1
        cdef double size, goal, length, previous
        for i in range(self.ladders):
            self.factor(i, reach)
            reach *= RATIO
        size = self.precondition()
        goal = size * accuracy * accuracy
        for i in range(self.cells + 1):
            out[i], self.direction[i] = 0, self.smoothed[i]
        for _ in range(MAX_SWEEPS):
            if not size > goal:
                break
            if self.edges > 10_000:
                with gil:
                    PyErr_CheckSignals()
            length = size / self.apply()
            for i in range(1, self.cells):
                out[i] += length * self.direction[i]
                self.residual[i] -= length * self.image[i]
            previous, size = size, self.precondition()
            for i in range(1, self.cells):
                self.direction[i] = self.smoothed[i] + size / previous * self.direction[i]
        return 0


cdef class Solver:
    """The iteration. The first edges are the cells themselves, and the rows follow."""

    cdef Network network
    cdef const int64_t[::1] start, stop
    cdef const double[::1] weight
    cdef Py_ssize_t cells, edges
    cdef double[::1] mass, dual, move, dual_move, kept
    cdef double[::1] total, lost, potential
    cdef double lightest, negligible
    cdef double floor  # a mass is pushed no lower, where the rounding of a step would swamp it
    cdef double moved  # the most that the last step changed a cumulative mass

    def __cinit__(self, start, stop, weight, Py_ssize_t cells):
        self.start = np.concatenate([np.arange(cells, dtype=np.int64), start])
        self.stop = np.concatenate([np.arange(1, cells + 1, dtype=np.int64), stop])
        self.weight = np.concatenate([np.zeros(cells), weight])
        self.cells, self.edges, self.lightest = cells, self.start.shape[0], weight.min()
        self.negligible, self.moved = 1e-7 * self.lightest, 1
        self.floor = 1e-7 * self.negligible
        self.network = Network(self.start, self.stop, cells)
        self.mass, self.dual, self.move, self.dual_move = np.empty((4, self.edges))
        self.total, self.lost, self.potential = np.zeros((3, cells + 1))
        self.kept = np.empty(cells)

    cdef void accumulate(self, const double* mass) noexcept nogil:
        """Sum the cells, keeping what rounding loses, so that a light row keeps its digits."""
        cdef Py_ssize_t j
        cdef double added
        for j in range(self.cells):
            self.total[j + 1] = self.total[j] + mass[j]
            added = self.total[j + 1] - self.total[j]
            self.lost[j + 1] = self.lost[j] + (
                (self.total[j] - (self.total[j + 1] - added)) + (mass[j] - added)
            )

    cdef double spanned(self, Py_ssize_t i) noexcept nogil:
        cdef Py_ssize_t a = self.start[i], b = self.stop[i]
        return (self.total[b] - self.total[a]) + (self.lost[b] - self.lost[a])

    cdef void span(self) noexcept nogil:
        cdef Py_ssize_t i
        self.accumulate(&self.mass[0])
        for i in range(self.cells, self.edges):
            self.mass[i] = self.spanned(i)

    cdef bint is_optimal(self, double tolerance) noexcept nogil:
        """Empty the cells whose mass is vanishing, and test the result, which is in `kept`."""
        cdef double* change = &self.potential[0]
        cdef double gradient = 0, pull
        cdef Py_ssize_t i
        for i in range(self.cells):
            self.kept[i] = self.mass[i]
            if self.mass[i] < min(self.negligible, 1e3 * self.dual[i] / self.lightest):
                self.kept[i] = 0
        self.accumulate(&self.kept[0])
        self.potential[:] = 0
        for i in range(self.cells, self.edges):
            pull = self.weight[i] * self.total[self.cells] / self.spanned(i)
            change[self.start[i]] += pull
            change[self.stop[i]] -= pull
        for i in range(self.cells):
            gradient += change[i]
            if not (fabs(gradient - 1) if self.kept[i] else gradient - 1) <= tolerance:
                return False
        return True

    cdef double step(self, double mu) except -1 nogil:
        """Take a Newton step towards the solution for mu, and return the share that was taken."""
        cdef double* residual = &self.network.residual[0]
        cdef double pull, primal = 0, dual = 0
        cdef Py_ssize_t i
        self.network.residual[:] = 0
        for i in range(self.edges):
            pull = max(self.weight[i], mu, self.floor * self.dual[i]) / self.mass[i]
            self.network.conductance[i] = self.dual[i] / self.mass[i]
            self.dual_move[i] = pull - self.dual[i]
            residual[self.stop[i]] += pull
            residual[self.start[i]] -= pull
        self.network.solve(self.potential, 1e-2)
        for i in range(self.edges):
            self.move[i] = self.potential[self.stop[i]] - self.potential[self.start[i]]
            self.dual_move[i] -= self.network.conductance[i] * self.move[i]
            primal = max(primal, -self.move[i] / self.mass[i])
            dual = max(dual, -self.dual_move[i] / self.dual[i])
        primal, dual = 0.995 / max(primal, 0.995), 0.995 / max(dual, 0.995)
        for i in range(self.edges):
            self.mass[i] += primal * self.move[i]
            self.dual[i] += dual * self.dual_move[i]
        self.span()
        self.moved = 0
        for i in range(self.cells):
            self.moved = max(self.moved, fabs(self.potential[i]))
        return min(primal, dual)

    cdef int run(self, double tolerance) except -2 nogil:
        cdef double mu = 1.0 / self.edges, share = 0.5
        cdef Py_ssize_t i
        cdef int steps
        self.mass[:] = 1.0 / self.cells
        self.span()
        for i in range(self.edges):
            self.dual[i] = max(self.weight[i], mu) / self.mass[i]
        for steps in range(MAX_STEPS):
            # A mass that vanishes where the gradient is just 1 meets the conditions long before it
            # is gone, so the steps must have died down too.
            if self.moved < max(0.1 * self.negligible, 1e-13) and self.is_optimal(tolerance):
                return steps
            mu = 0
            for i in range(self.cells):
                if self.mass[i] > 10 * self.floor:
                    mu += self.mass[i] * self.dual[i] / self.cells
            share = self.step(mu * max((1 - share) * (1 - share), 0.01))
        return -1


def maximize(start, stop, weight, Py_ssize_t cells):
    """Return the masses and the steps taken, which are -1 if it gave up. The weights sum to 1."""
    cdef Solver solver = Solver(start, stop, weight, cells)
    cdef double tolerance = TOLERANCE
    cdef int steps
    with nogil:
        steps = solver.run(tolerance)
    return np.divide(solver.kept, solver.total[cells] + solver.lost[cells]), steps
