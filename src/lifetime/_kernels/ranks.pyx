"""The walk over the ranks of progressive failures (see ranks.pxd). Nothing in it cancels."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport exp, ldexp, log, log1p
from libc.stdint cimport int64_t
from libc.string cimport memset
from scipy.special.cython_special cimport betaln

import numpy as np


cdef enum:
    LANES = 8

# The walk starts from this mass and not from 1, which doubles the range of its smallest weights.
MASS_EXPONENT = 900
cdef double MASS = ldexp(1, MASS_EXPONENT)


cdef class Walk:
    """The laws of the ranks, one failure after another. `top` is the highest possible rank."""

    cdef readonly Py_ssize_t m, top
    cdef double n
    cdef double[::1] weights  # of the excess of the latest failure, times MASS

    cdef Py_ssize_t advance(self, Py_ssize_t j) noexcept nogil:
        """Move to failure j + 1, from the start if j is 0. Return how many weights it has."""
        return 0

    def means(self, const double[::1] values):
        """The mean of values[rank - 1] for each failure."""
        cdef double[::1] out = np.zeros(self.m)
        cdef double unit = 1 / MASS, total
        cdef Py_ssize_t j, e
        for j in range(self.m):
            with nogil:
                total = 0
                for e in range(self.advance(j)):
                    if self.weights[e] > 1e-30:  # a value may have overflowed
                        total += self.weights[e] * unit * values[j + e]
                out[j] = total
            PyErr_CheckSignals()
        return out.base

    def totals(self, const double[::1] factors):
        """For each rank, MASS times the sum over failures j of factors[j] times its chance."""
        cdef double[::1] out = np.zeros(self.top)
        cdef Py_ssize_t j, e, length
        for j in range(factors.shape[0]):
            with nogil:
                length = self.advance(j)
                for e in range(length if factors[j] else 0):
                    out[j + e] += factors[j] * self.weights[e]
            PyErr_CheckSignals()
        return out.base

    def rows(self, Py_ssize_t first, Py_ssize_t count):
        """Rows of `matrix`, from its column `first` to the last that they can reach.

        The walk goes on from the previous call, so take the rows in turn from 0.
        """
        if first < 0 or first + count > self.m:
            raise IndexError("the rows must lie among the failures")
        cdef double[:, ::1] out = np.zeros((count, self.top - self.m + count))
        cdef Py_ssize_t j, e
        for j in range(first, first + count):
            for e in range(self.advance(j)):
                if self.weights[e] > 1e-150 * MASS:
                    out[j - first, j - first + e] = self.weights[e] / MASS
        return out.base

    def matrix(self):
        """The chance of each rank (columns) for each failure (rows), with 0 below 1e-150."""
        return self.rows(0, self.m)


cdef class FixedWalk(Walk):
    """Under the scheme with these units at risk."""

    cdef const int64_t[::1] at_risk

    def __cinit__(self, const int64_t[::1] at_risk):
        self.at_risk, self.n, self.m = at_risk, at_risk[0], at_risk.shape[0]
        self.top = at_risk[0] - at_risk[self.m - 1] + 1
        self.weights = np.zeros(self.top - self.m + 1)

    cdef Py_ssize_t advance(self, Py_ssize_t j) noexcept nogil:
        cdef Py_ssize_t length = self.at_risk[0] - j - self.at_risk[j] + 1
        cdef double* w = &self.weights[0]
        if j == 0:
            memset(w, 0, self.weights.shape[0] * sizeof(double))
            w[0] = MASS
        step(w, w, length, self.at_risk[j], self.n - j)
        return length


cdef class RandomWalk(Walk):
    """Under random removals: binomial with chance p in (0, 1), or else by one of the other laws."""

    cdef Py_ssize_t spare
    cdef bint stagewise
    cdef double[:, ::1] state  # [d, e], with d spare units still on test, and so e <= spare - d
    cdef double[:, ::1] thinning  # [d', d], the binomial chance that d' of d stay; or None

    def __cinit__(self, Py_ssize_t n, Py_ssize_t m, bint stagewise, p):
        cdef Py_ssize_t d, stay
        cdef double log_stay, log_leave
        self.n, self.m, self.top, self.spare, self.stagewise = n, m, n, n - m, stagewise
        self.weights, self.state = np.zeros(n - m + 1), np.zeros((n - m + 1, n - m + 1))
        self.thinning = None
        if p is not None:
            self.thinning = np.zeros_like(self.state)
            log_stay, log_leave = log1p(-p), log(p)
            for d in range(self.spare + 1):
                for stay in range(d + 1):
                    self.thinning[stay, d] = exp(stay * log_stay + (d - stay) * log_leave
                                                 - betaln(stay + 1, d - stay + 1) - log1p(d))

    cdef void withdraw_evenly(self, double k) noexcept nogil:
        # Counting down from d, the withdrawal ends at d' with chance k/(d' + k). Stagewise k is 1;
        # with k the failures still to come, all schemes are equally likely.
        cdef double* carry = &self.weights[0]
        cdef double* row
        cdef double stop, go
        cdef Py_ssize_t d, e
        memset(carry, 0, (self.spare + 1) * sizeof(double))
        for d in range(self.spare, -1, -1):
            row, stop, go = &self.state[d, 0], k / (d + k), d / (d + k)
            for e in range(self.spare - d + 1):
                carry[e] += row[e]
                row[e] = carry[e] * stop
                carry[e] *= go

    cdef void withdraw_binomially(self) noexcept nogil:
        cdef double* row
        cdef const double* source
        cdef double chance
        cdef Py_ssize_t d, stay, e
        for stay in range(self.spare + 1):
            row, chance = &self.state[stay, 0], self.thinning[stay, stay]
            for e in range(self.spare - stay + 1):
                row[e] *= chance
            for d in range(stay + 1, self.spare + 1):
                source, chance = &self.state[d, 0], self.thinning[stay, d]
                for e in range(self.spare - d + 1 if chance > 1e-300 else 0):
                    row[e] += chance * source[e]

    cdef Py_ssize_t advance(self, Py_ssize_t j) noexcept nogil:
        cdef Py_ssize_t d, e, size = self.spare + 1
        cdef double* w = &self.weights[0]
        cdef double* row
        if j == 0:
            memset(&self.state[0, 0], 0, size * size * sizeof(double))
            self.state[self.spare, 0] = MASS
        elif self.thinning is None:
            self.withdraw_evenly(1 if self.stagewise else self.m - j)
        else:
            self.withdraw_binomially()
        memset(w, 0, size * sizeof(double))
        for d in range(size):
            row = &self.state[d, 0]
            step(row, row, size - d, self.m - j + d, self.n - j)
            for e in range(size - d):
                w[e] += row[e]
        return size


cdef inline bint all_below(const double* lanes, double bound) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(LANES):
        if lanes[i] >= bound:
            return False
    return True


def average_increments(const int64_t[::1] at_risk, const double[:, ::1] values,
                       double[:, ::1] out, double negligible=0):
    """For i < j, set out[i, j] to the mean of values[i, s - 1], where s is a rank like this:

    The cumulative hazard between failures i and j has the law of the s-th smallest of n standard
    exponential lifetimes, with s from a walk that starts afresh after failure i. The chances of
    those walks are the same for every i, so several run side by side. Where the values are bounded,
    ranks whose chance is `negligible` can be left out at both ends.
    """
    cdef Py_ssize_t m = at_risk.shape[0], n = at_risk[0], top = values.shape[1]
    cdef double[:, ::1] state = np.empty((top + 1, LANES)), block = np.zeros((top, LANES))
    cdef double[LANES] carry, total
    cdef double* w
    cdef const double* x
    cdef double stop, go, arriving
    cdef Py_ssize_t first, lanes, i, j, s, low, high
    for first in range(0, values.shape[0], LANES):
        lanes = min(<Py_ssize_t>LANES, values.shape[0] - first)
        with nogil:
            memset(&state[0, 0], 0, (top + 1) * LANES * sizeof(double))
            for i in range(lanes):
                for s in range(top):
                    block[s, i] = values[first + i, s]
            low = high = 0
            for j in range(first + 1, m):
                # state[s] is the chance of rank s, and carry that of waiting for rank s + 1.
                for i in range(LANES):
                    carry[i], total[i] = (first + i == j - 1), 0
                low = max(low, j - first - LANES - 1)
                while (j > first + LANES and low < high
                       and all_below(&state[low + 1, 0], negligible)):
                    low += 1
                for s in range(low, n - at_risk[j] + 1):
                    if s > high:
                        if all_below(carry, negligible):
                            break
                        high = s
                    stop = at_risk[j] / <double>(n - s)
                    go = (n - s - at_risk[j]) / <double>(n - s)
                    w, x = &state[s + 1, 0], &block[s, 0]
                    for i in range(LANES):
                        arriving = w[i]
                        w[i] = carry[i] * stop
                        total[i] += w[i] * x[i]
                        carry[i] = carry[i] * go + (arriving + 1e-250)  # never subnormal
                for i in range(min(lanes, j - first)):
                    out[first + i, j] = total[i]
        PyErr_CheckSignals()
