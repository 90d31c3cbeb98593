"""The ranks of progressive failures, by the walk of ../ranks.pxd."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport exp, floor, log, sqrt
from libc.stdint cimport int64_t

from lifetime._kernels.ranks cimport step
from lifetime._kernels.roots cimport solve_increasing

import numpy as np


def moments(const int64_t[::1] at_risk):
    """The mean and the variance of each rank, as sums of positive terms."""
    cdef Py_ssize_t j, m = at_risk.shape[0]
    cdef double[::1] mean = np.ones(m), var = np.zeros(m)
    cdef double g, hidden = 0  # the mean number of withdrawn units that are still alive
    for j in range(1, m):
        g = at_risk[j]
        hidden += at_risk[j - 1] - at_risk[j] - 1
        mean[j] = mean[j - 1] + 1 + hidden / (g + 1)
        var[j] = g / (g + 2) * (var[j - 1] + hidden * (hidden + g + 1) / ((g + 1) * (g + 1)))
        hidden *= g / (g + 1)
    return mean.base, var.base


cdef double chance(const int64_t* at_risk, const double* ranks, Py_ssize_t m) noexcept nogil:
    cdef double alive = at_risk[0], product = 1, target
    cdef Py_ssize_t j
    for j in range(m):
        target = at_risk[0] + 1 - ranks[j]  # the units alive just before this failure
        if ranks[j] != floor(ranks[j]) or not at_risk[j] <= target <= alive:
            return 0
        while alive > target:
            product *= (alive - at_risk[j]) / alive
            alive -= 1
        product *= at_risk[j] / alive
        alive -= 1
    return product


def chances(const int64_t[::1] at_risk, const double[:, ::1] ranks):
    """The chance of each row of ranks."""
    cdef double[::1] out = np.empty(ranks.shape[0])
    cdef Py_ssize_t row
    for row in range(ranks.shape[0]):
        out[row] = chance(&at_risk[0], &ranks[row, 0], at_risk.shape[0])
        PyErr_CheckSignals()
    return out.base


def draw(const int64_t[::1] at_risk, const double[:, ::1] uniforms):
    """Turn rows of uniforms on [0, 1) into rows of ranks, by inverting the law of each step."""
    cdef int64_t[:, ::1] out = np.empty_like(uniforms, np.int64)
    cdef int64_t alive
    cdef double later
    cdef Py_ssize_t row, j
    with nogil:
        for row in range(uniforms.shape[0]):
            alive = at_risk[0]
            for j in range(at_risk.shape[0]):
                later = 1
                while later > uniforms[row, j]:
                    later *= (alive - at_risk[j]) / <double>alive
                    alive -= 1
                out[row, j] = at_risk[0] - alive
    return out.base


cdef void add_node(const int64_t[::1] at_risk, const double* scores, const double* factors,
                   double weight, double[:, ::1] forward, double* backward,
                   double* out) noexcept nogil:
    """Add to out[j] the weight times the mean of the score of rank j times all ranks' factors."""
    cdef Py_ssize_t j, e, length, m = at_risk.shape[0], n = at_risk[0], size = forward.shape[1]
    cdef double* row
    cdef double carry, share, total
    forward[0, 0] = factors[0]
    for j in range(1, m):
        row, length = &forward[j, 0], n - j - at_risk[j] + 1
        step(&forward[j - 1, 0], row, length, at_risk[j], n - j)
        for e in range(length):
            row[e] *= factors[j + e]
    for e in range(size):
        backward[e] = 1
    for j in range(m - 1, -1, -1):
        row, length, carry, total = &forward[j, 0], n - j - at_risk[j] + 1, 0, 0
        for e in range(length - 1, -1, -1):
            total += row[e] * backward[e] * scores[j + e]
            share = 1.0 / (n - j - e)
            carry = (carry * ((length - 1 - e) * share)
                     + backward[e] * factors[j + e] * (at_risk[j] * share))
            if carry < 1e-18:  # a mean of factors, at most 1; this spares subnormal products
                carry = 0
            backward[e] = carry
        out[j] += weight * total


def damped_means(const int64_t[::1] at_risk, const double[::1] scores, const double[::1] t,
                 const double[::1] b, const double[::1] weights):
    """For each failure j, the weighted sum over nodes of E[k_j prod_i exp(-(t k_i - b)**2)].

    k_i is the score of the rank of failure i. One pass each way along the walk serves a node.
    """
    cdef Py_ssize_t node, r, m = at_risk.shape[0], top = scores.shape[0]
    cdef double[:, ::1] forward = np.zeros((m, top - m + 1))
    cdef double[::1] out = np.zeros(m), factors = np.empty(top), backward = np.empty(top - m + 1)
    cdef double gap
    for node in range(t.shape[0]):
        with nogil:
            for r in range(top):
                gap = t[node] * scores[r] - b[node]
                factors[r] = exp(-gap * gap) if gap * gap < 42 else 0
            add_node(at_risk, &scores[0], &factors[0], weights[node], forward, &backward[0],
                     &out[0])
        PyErr_CheckSignals()
    return out.base


cdef struct Failure:
    double n
    Py_ssize_t first, length  # its lowest rank less 1, and the number of its ranks
    const double* chances
    const double* sides  # [e]: the chance of an excess under e; or of e and over, if `upper`
    bint upper
    double log_target


cdef double log_tail_gap(void* context, double log_odds, double* slope) noexcept nogil:
    """F(x) is below u if its rank is at most k, the binomial number of the n lifetimes below u.

    The sum over k runs outwards from the mode, over some 25 standard deviations. `RankMixture`
    sums over every k in logs, which for all the failures of a long test would be far slower.
    """
    cdef const Failure* f = <Failure*>context
    cdef double odds = exp(log_odds), u = odds / (1 + odds), total = 0, tail = 0, density = 0
    cdef double mode = min(floor((f.n + 1) * u), f.n), k, term
    cdef Py_ssize_t e
    cdef int rising
    for rising in range(2):
        k, term = mode + rising, odds * (f.n - mode) / (mode + 1) if rising else 1
        while term > 1e-35:
            e = <Py_ssize_t>k - f.first
            total += term
            tail += term * f.sides[min(max(e, 0), f.length)]
            if 0 <= e < f.length:
                density += term * (f.n - k) * f.chances[e]
            term *= odds * (f.n - k) / (k + 1) if rising else k / (odds * (f.n - k + 1))
            k += 2 * rising - 1
    slope[0] = u * density / tail if tail > 0 else 0
    return f.log_target - log(tail / total) if f.upper else log(tail / total) - f.log_target


def quantiles(const int64_t[::1] at_risk, Py_ssize_t first, double tail, bint upper):
    """The quantiles of F(x) with `tail` below, or above, at the failures after the `first`.

    No unit may have been withdrawn before the last of those first failures.
    """
    cdef Py_ssize_t j, e, m = at_risk.shape[0], n = at_risk[0], top = n - at_risk[m - 1] + 1
    cdef double[::1] out = np.empty(m - first)
    cdef double[::1] chances = np.zeros(top - m + 1), sides = np.zeros(top - m + 2)
    cdef Failure f = Failure(n, 0, 1, &chances[0], &sides[0], upper, log(tail))
    # Beyond this no failure has any chance left, and among very many units the sum would be long.
    cdef double far = top + 20 * sqrt(top) + 200, most = log(far / (n - far)) if far < n else 80
    cdef double log_odds = log(first / (n + 1.0 - first))
    chances[0] = 1
    for j in range(first, m):
        with nogil:
            f.first, f.length = j, n - j - at_risk[j] + 1
            step(&chances[0], &chances[0], f.length, at_risk[j], n - j)
            if upper:
                for e in range(f.length - 1, -1, -1):
                    sides[e] = sides[e + 1] + chances[e]
            else:
                for e in range(f.length):
                    sides[e + 1] = sides[e] + chances[e]
            log_odds = solve_increasing(log_tail_gap, &f, log_odds, 1 / sqrt(j), -100, most)
            out[j - first] = 1 / (1 + exp(-log_odds))
        PyErr_CheckSignals()
    return out.base
