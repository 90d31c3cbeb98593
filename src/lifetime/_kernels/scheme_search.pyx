"""The best progressive scheme, by branch and bound.

The information of a scheme is I = sum over ranks of P(the rank is observed) G[rank], a symmetric
2 x 2 matrix kept as (I00, I01, I11). Its merit is concave and grows in proportion to I, so the
tangent plane at any scheme bounds it from above by a linear score. An experimenter who saw the
ranks and adapted the removals would score at least as much as any scheme, and that score is a
dynamic programme. A deadline enters it as a price on time. Far from the best scheme its tangent is
loose, so the last table follows the search, with the tangent at a scheme that was lately rejected.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, fabs, fmax, fmin, sqrt
from libc.stdint cimport int64_t
from libc.string cimport memset

from lifetime._kernels.ranks cimport step

import numpy as np


cpdef enum Merit:
    ROOT_DETERMINANT  # sqrt(det I)
    PRECISION         # 1/trace(M inverse(I))
    LINEAR            # trace(M I)

cdef enum:
    WORK_BETWEEN_POLLS = 20000000
    SCAN_WORK = 20000000  # for the first, simple schemes
    BLOCK = 32  # neighbouring branches that one bound may rule out together

# The best price differs from branch to branch, so several multiples of that for the whole search
# are tried in turn. A huge one rules out what cannot meet the deadline.
cdef enum:
    PRICES = 8
cdef double[8] MULTIPLES = [1, 1e6, 0, 0.7, 1.4, 0.35, 2.5, 6]

cdef struct Outcome:
    double[3] information
    double merit    # 0 if the deadline is missed
    Py_ssize_t end  # the last failure with a removal; `removals` means nothing beyond it
    double length   # the sum of 1/at_risk, which breaks ties


cdef inline double dot(const double* x, const double* y, Py_ssize_t n) noexcept nogil:
    cdef double a = 0, b = 0, c = 0, d = 0  # four sums, so that none waits for the last addition
    cdef Py_ssize_t i
    for i in range(0, n - 3, 4):
        a += x[i] * y[i]
        b += x[i + 1] * y[i + 1]
        c += x[i + 2] * y[i + 2]
        d += x[i + 3] * y[i + 3]
    for i in range(n - n % 4, n):
        a += x[i] * y[i]
    return (a + b) + (c + d)


cdef class Search:
    """A search among the schemes with m failures of n, where 1 < m < n.

    `gains` is G, of shape (3, n), and `matrix` is M. `overruns` holds the mean time of each rank
    less the deadline, or zeros; a scheme must withdraw at least `reserve` units at its end.
    Merits within the relative `tolerance` tie. Up to `tables` tables of bounds are used.
    """

    cdef Py_ssize_t n, m, spare, reserve
    cdef const double[:, ::1] gains
    cdef const double[::1] overruns
    cdef Merit kind
    cdef Py_ssize_t prices, filled  # the tables for the best scheme, and all that are in use
    cdef double[3] matrix
    cdef double[PRICES + 1][3] tangents  # of each table
    cdef double tolerance, work, polled, followed
    cdef Outcome best
    cdef int64_t[::1] best_removals, removals
    cdef double[:, ::1] weights  # [j, e], the law of the excess rank of failure j
    # table[i, j - 2, row(d) + e] is the most that can be scored at price i from failure j on, with
    # d spare units and the excess e so far.
    cdef double[:, :, ::1] table
    cdef double[:, :, :, ::1] blocks  # [i, j - 2, d // BLOCK, e], the most of the table in a block
    cdef double[::1] scores, ahead
    # finish[j, i, e] is what the failures after j add when no spare unit is left: to the
    # information (i < 3), and to the overrun.
    cdef double[:, :, ::1] finish
    cdef double[::1] harmonic

    def __cinit__(self, Py_ssize_t m, const double[:, ::1] gains, int kind, matrix,
                  const double[::1] overruns, Py_ssize_t reserve, double tolerance,
                  Py_ssize_t tables):
        self.n, self.m, self.spare, self.reserve = gains.shape[1], m, gains.shape[1] - m, reserve
        self.gains, self.overruns, self.tolerance = gains, overruns, tolerance
        self.kind, self.matrix = <Merit>kind, matrix
        self.best_removals, self.removals = np.zeros((2, m), np.int64)
        self.weights = np.zeros((m + 1, self.spare + 1))
        self.weights[0, 0] = 1
        tables = min(tables, PRICES + 1)
        self.prices = self.filled = max(tables - 1, 1)
        self.table = np.empty((tables, m - 1, self.row(self.spare + 1)))
        self.blocks = np.empty((tables, m - 1, self.spare // BLOCK, self.spare + 1))
        self.scores, self.ahead = np.empty(self.n), np.empty(self.spare + 1)
        self.harmonic = np.append(0, np.cumsum(1 / np.arange(1, m + 1)))
        self.fill_finish()

    cdef void step_back(self, Py_ssize_t j, Py_ssize_t d, const double* rewards,
                        const double* ahead, double* out) noexcept nogil:
        """For each excess so far, the mean of rewards[rank - 1] + ahead[excess] at failure j."""
        cdef Py_ssize_t e, length = self.spare - d + 1
        cdef double at_risk = self.m - j + 1 + d, later = 0, share
        for e in range(length - 1, -1, -1):
            share = 1.0 / (self.n - j - e + 1)
            later = (at_risk * share * (rewards[j - 1 + e] + ahead[e])
                     + (length - 1 - e) * share * later)
            out[e] = later

    cdef fill_finish(self):
        cdef double[::1] nothing = np.zeros(self.n)
        cdef Py_ssize_t i, j
        self.finish = np.zeros((self.m + 1, 4, self.spare + 1))
        self.finish[self.m, 3, :] = self.overruns[self.m - 1:]
        for j in range(self.m, 1, -1):
            for i in range(4):
                self.step_back(j, 0, &self.gains[i, 0] if i < 3 else &nothing[0],
                               &self.finish[j, i, 0], &self.finish[j - 1, i, 0])

    cdef inline Py_ssize_t row(self, Py_ssize_t d) noexcept nogil:
        return d * (2 * self.spare + 3 - d) // 2

    cdef int spend(self, double work) except -1 nogil:
        self.work += work
        if self.work > self.polled + <double>WORK_BETWEEN_POLLS:
            self.polled = self.work
            with gil:
                PyErr_CheckSignals()
        return 0

    cdef double merit(self, const double* x, double* gradient) noexcept nogil:
        cdef const double* w = self.matrix
        cdef double determinant = x[0] * x[2] - x[1] * x[1], value, trace
        cdef double[3] by_determinant = [x[2], -2 * x[1], x[0]]
        cdef double[3] by_trace = [w[2], -2 * w[1], w[0]]
        cdef int i
        if self.kind == LINEAR:
            gradient[0], gradient[1], gradient[2] = w[0], 2 * w[1], w[2]
            return dot(gradient, x, 3)
        trace = dot(by_trace, x, 3)
        value = sqrt(determinant) if self.kind == ROOT_DETERMINANT else determinant / trace
        for i in range(3):
            if self.kind == ROOT_DETERMINANT:
                gradient[i] = by_determinant[i] / (2 * value)
            else:
                gradient[i] = (by_determinant[i] - value * by_trace[i]) / trace
        return value

    cdef int observe(self, Py_ssize_t j, Py_ssize_t d, Outcome* so_far) except -1 nogil:
        """Wait for failure j, with d spare units on test."""
        cdef Py_ssize_t i, length = self.spare - d + 1
        cdef double* w = &self.weights[j, 0]
        step(&self.weights[j - 1, 0], w, length, self.m - j + 1 + d, self.n - j + 1)
        memset(w + length, 0, d * sizeof(double))
        for i in range(3):
            so_far.information[i] += dot(w, &self.gains[i, j - 1], length)
        so_far.length += 1.0 / (self.m - j + 1 + d)
        return self.spend(10 * length + 30)

    cdef Outcome conclude(self, Py_ssize_t j, Outcome outcome) noexcept nogil:
        """Withdraw every spare unit at failure j, and run to the end."""
        cdef const double* w = &self.weights[j, 0]
        cdef double[3] unused
        cdef Py_ssize_t i
        for i in range(3):
            outcome.information[i] += dot(w, &self.finish[j, i, 0], self.spare + 1)
        outcome.length += self.harmonic[self.m - j]
        outcome.merit, outcome.end = 0, j
        if (dot(w, &self.finish[j, 3, 0], self.spare + 1) <= 0
                and (self.removals[j - 1] if j == self.m else 0) >= self.reserve):
            outcome.merit = self.merit(outcome.information, unused)
        self.work += 4 * self.spare
        return outcome

    cdef bint offer(self, const Outcome* outcome) noexcept nogil:
        """Keep the scheme in `removals` if it is the best so far."""
        cdef double gain = outcome.merit - self.best.merit
        if fabs(gain) <= self.tolerance * self.best.merit:
            gain = self.best.length - outcome.length
        if not (gain > 0 and outcome.merit > 0):
            return False
        self.best = outcome[0]
        self.best_removals[:] = self.removals
        self.best_removals[outcome.end:] = 0
        self.work += self.m
        return True

    cdef int assess(self, Outcome* outcome) except -1 nogil:
        """Evaluate the scheme in `removals`."""
        cdef Py_ssize_t j = 0, d = self.spare
        memset(outcome, 0, sizeof(Outcome))
        while d > 0:
            j += 1
            self.observe(j, d, outcome)
            d -= self.removals[j - 1]
        outcome[0] = self.conclude(j, outcome[0])
        return 0

    cdef int scan(self) except -1 nogil:
        """Try withdrawing at one stage as many units as the deadline allows, the rest last."""
        cdef Py_ssize_t stride = 1 + self.m * self.m * (self.spare + 3) // SCAN_WORK
        cdef Py_ssize_t stage = 0, allowed, refused, count
        cdef Outcome outcome
        while stage < self.m - 1:
            allowed, refused, count = -1, self.spare + 1, self.spare
            while allowed + 1 < refused:
                self.removals[:] = 0
                self.removals[stage], self.removals[self.m - 1] = count, self.spare - count
                self.assess(&outcome)
                self.offer(&outcome)
                if outcome.merit > 0:
                    allowed = count
                else:
                    refused = count
                count = (allowed + refused) // 2
            stage += stride
        return 0

    cdef bint try_move(self, Py_ssize_t source, Py_ssize_t target,
                       int64_t count) except -1 nogil:
        cdef Outcome outcome
        target = min(max(target, 0), self.m - 1)
        if target == source or count > self.best_removals[source]:
            return False
        self.removals[:] = self.best_removals
        self.removals[source] -= count
        self.removals[target] += count
        self.assess(&outcome)
        return self.offer(&outcome)

    cdef int polish(self, double budget) except -1 nogil:
        """Move all, half, ... or one of the units of a stage elsewhere, while that helps."""
        cdef Py_ssize_t source, distance
        cdef int64_t count
        cdef bint improved = True
        while improved:
            improved = False
            for source in range(self.m):
                count = self.best_removals[source]
                while count > 0 and self.work < budget:
                    distance = 1
                    while distance < 2 * self.m:
                        improved |= self.try_move(source, source + distance, count)
                        improved |= self.try_move(source, source - distance, count)
                        distance += 1 + distance // 2
                    count //= 2
        return 0

    cdef double fill_table(self, Py_ssize_t i, double price) except? -1 nogil:
        """Solve the dynamic programme at a price on time, and return its bound on the merit."""
        cdef Py_ssize_t j, d, e
        cdef double best = -INFINITY
        cdef double* ahead = &self.ahead[0]  # the best score after failure j, over what is kept
        cdef const double* following
        for j in range(self.m, 1, -1):
            for e in range(self.spare + 1):
                ahead[e] = -price * self.overruns[j - 1 + e] if j == self.m else -INFINITY
            for d in range(self.spare + 1):
                if j < self.m:
                    following = &self.table[i, j - 1, self.row(d)]
                    for e in range(self.spare - d + 1):
                        ahead[e] = following[e] if following[e] > ahead[e] else ahead[e]
                self.step_back(j, d, &self.scores[0], ahead, &self.table[i, j - 2, self.row(d)])
            self.spend(6 * self.table.shape[2])
        for d in range(self.spare + 1):
            best = fmax(best, self.table[i, 0, self.row(d)])
        return self.scores[0] + best

    cdef void fill_blocks(self, Py_ssize_t i) noexcept nogil:
        cdef Py_ssize_t j, d, e
        cdef const double* row
        cdef double* most
        for j in range(self.blocks.shape[1]):
            for d in range(BLOCK * self.blocks.shape[2]):
                row, most = &self.table[i, j, self.row(d)], &self.blocks[i, j, d // BLOCK, 0]
                for e in range(self.spare - d + 1):
                    most[e] = row[e] if d % BLOCK == 0 or row[e] > most[e] else most[e]

    cdef void touch(self, Py_ssize_t i, const Outcome* outcome) noexcept nogil:
        """Give table i the tangent at a scheme, and score the ranks by it."""
        cdef Py_ssize_t r, k
        self.merit(outcome.information, self.tangents[i])
        for r in range(self.n):
            self.scores[r] = 0
            for k in range(3):
                self.scores[r] += self.tangents[i][k] * self.gains[k, r]

    cdef int follow(self, const Outcome* outcome) except -1 nogil:
        """Fill the last table anew if a scheme is poor, with a small share of all the work."""
        cdef double cost = 6.0 * self.m * self.table.shape[2]
        if (self.prices < self.table.shape[0] and 0 < outcome.merit < 0.99 * self.best.merit
                and self.work > self.followed + 4 * cost):
            self.touch(self.prices, outcome)
            self.fill_table(self.prices, 0)
            self.fill_blocks(self.prices)
            self.filled, self.followed = self.prices + 1, self.work
        return 0

    cdef double linearize(self, double price_unit) except? -1 nogil:
        """Fill the table for the tangent at the best scheme, and return the bound."""
        cdef double low = -12, high = 12, golden = 0.3819660112501051, x, other, bound, trial
        cdef Py_ssize_t i
        for i in range(self.prices):
            self.touch(i, &self.best)
        if price_unit == 0:
            return self.fill_table(0, 0)
        # Any price gives a true bound. The bound is convex in it, so section finds the least.
        price_unit *= self.best.merit
        x = low + golden * (high - low)
        bound = self.fill_table(0, price_unit * 4.0**x)
        for _ in range(22 if self.m * self.table.shape[2] < 1e7 else 10):
            other = x + golden * (high - x if high - x > x - low else low - x)
            trial = self.fill_table(0, price_unit * 4.0**other)
            if trial < bound:
                x, other, bound = other, x, trial
            if other < x:
                low = other
            else:
                high = other
        for i in range(self.prices):
            bound = fmin(bound, self.fill_table(i, MULTIPLES[i] * price_unit * 4.0**x))
        return bound

    cdef bint rules_out(self, Py_ssize_t j, Py_ssize_t block, Py_ssize_t length,
                        const double* scores) noexcept nogil:
        """Whether some table shows that no branch of a block, after failure j, can be the best."""
        cdef Py_ssize_t i
        for i in range(self.filled):
            self.work += length
            if (scores[i] + dot(&self.weights[j, 0], &self.blocks[i, j - 1, block, 0], length)
                    < self.cut()):
                return True
        return False

    cdef int bound_branches(self, Py_ssize_t j, Py_ssize_t left, const Outcome* so_far,
                            double* bounds) except -1 nogil:
        """Bound the merit for each number of spare units kept after failure j."""
        cdef Py_ssize_t d, i, length = self.spare - left + 1
        cdef const double* w = &self.weights[j, 0]
        cdef double[PRICES + 1] scores
        cdef bint hopeless = False
        for i in range(self.filled):
            scores[i] = dot(self.tangents[i], so_far.information, 3)
        for d in range(left + 1):
            if d % BLOCK == 0:
                hopeless = d + BLOCK <= left and self.rules_out(j, d // BLOCK, length, scores)
            bounds[d] = -INFINITY if hopeless else INFINITY
            for i in range(self.filled):
                if bounds[d] < self.cut():
                    break
                bounds[d] = fmin(bounds[d],
                                 scores[i] + dot(w, &self.table[i, j - 1, self.row(d)], length))
                self.work += length
        return self.spend(8 * (left + 1))

    cdef inline double cut(self) noexcept nogil:
        return self.best.merit * (1 - 1.1 * self.tolerance)

    cdef bint branch(self, double budget) except -1:
        """Visit every scheme that the bound cannot rule out; False if the budget ends first."""
        cdef double[:, ::1] bounds = np.empty((self.m, self.spare + 1))
        cdef int64_t[::1] left = np.empty(self.m + 1, np.int64)  # spare units before failure j
        cdef unsigned char[::1] memory = np.zeros((self.m + 1) * sizeof(Outcome), np.uint8)
        cdef Outcome* so_far = <Outcome*>&memory[0]
        cdef Outcome outcome
        cdef Py_ssize_t j = 0, kept = self.spare, d
        cdef bint done = False
        with nogil:
            while self.work < budget:
                if kept > 0:
                    j += 1
                    so_far[j], left[j] = so_far[j - 1], kept
                    self.observe(j, kept, &so_far[j])
                    if j < self.m:
                        self.bound_branches(j, kept, &so_far[j], &bounds[j, 0])
                if kept == 0 or j == self.m:
                    self.removals[j - 1] = left[j]
                    outcome = self.conclude(j, so_far[j])
                    self.offer(&outcome)
                    self.follow(&outcome)
                    j -= j == self.m
                # Take the most promising branch that is left, at the deepest stage with one.
                while j > 0:
                    kept = 0
                    for d in range(left[j] + 1):
                        kept = d if bounds[j, d] > bounds[j, kept] else kept
                    if bounds[j, kept] >= self.cut():
                        break
                    j -= 1
                done = j == 0
                if done:
                    break
                bounds[j, kept] = -INFINITY
                self.removals[j - 1] = left[j] - kept
        return done

    def run(self, double budget, double price_unit):
        """Return the best removals found, whether they are proved best, and their efficiency.

        Type-II censoring must meet the deadline. `budget` counts about one for each multiply and
        add. `price_unit` is 0 without a deadline, and otherwise 1 over a typical duration.
        """
        cdef double bound = INFINITY, linearized = 0, share
        cdef Py_ssize_t i
        with nogil:
            self.removals[self.m - 1] = self.spare
            self.assess(&self.best)
            self.best_removals[:] = self.removals
            self.scan()
        # A short search first: a better scheme found there gives a better tangent.
        for share in (0.05, 1):
            with nogil:
                self.polish(self.work + 50.0 * SCAN_WORK)
                if self.best.merit != linearized:
                    bound, linearized = min(bound, self.linearize(price_unit)), self.best.merit
                    for i in range(self.prices):
                        self.fill_blocks(i)
                    self.followed = self.work
            if self.branch(self.work + share * budget):
                return np.array(self.best_removals), True, 1.0
        return np.array(self.best_removals), False, min(self.best.merit / bound, 1.0)
