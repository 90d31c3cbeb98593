"""The ordinary order statistics of n standard exponential lifetimes, and their mixtures.

Through its cumulative hazard t, every continuous law reduces to these. Rank r has a density
proportional to (1 - exp(-t))**(r - 1) exp(-(n - r + 1) t).
"""

from libc.math cimport INFINITY, exp, expm1, fmax, log, log1p

from lifetime._kernels.jet cimport Jet, constant, log_complement
from lifetime._kernels.kahan cimport Sum, add
from lifetime._kernels.law cimport Law, Point
from lifetime._kernels.special cimport LOG_2

import numpy as np


cdef double exponentiate(double* x, Py_ssize_t n, double depth, double* total) noexcept nogil:
    """Replace x by exp(x - max x), or by 0 more than `depth` below the top; return the top."""
    cdef double top = -INFINITY
    cdef Py_ssize_t i
    for i in range(n):
        top = x[i] if x[i] > top else top
    total[0] = 0
    for i in range(n):
        x[i] = exp(x[i] - top) if x[i] >= top - depth else 0
        total[0] += x[i]
    return top


def rank_densities(double n, Py_ssize_t first, const double[::1] t, const double[::1] log_width,
                   const double[::1] tilt, double depth, double[:, ::1] out,
                   double[::1] log_scale):
    """Fill in the quadrature weights of the ranks from `first` on, times exp(tilt).

    Row i is for rank first + i, and is to be multiplied by exp(log_scale[i]). Before the tilt the
    weights of a rank sum to 1. Those below exp(-depth) of a row's largest are 0.
    """
    cdef Py_ssize_t i, a, size = t.shape[0]
    cdef double[::1] log_cdf = np.empty(size), plain = np.empty(size)
    cdef double before, total = 0
    cdef double* row
    with nogil:
        for a in range(size):
            log_cdf[a] = log_complement(constant(-t[a])).value
        for i in range(out.shape[0]):
            before, row = first + i - 1, &out[i, 0]
            for a in range(size):
                plain[a] = before * log_cdf[a] - (n - before) * t[a] + log_width[a]
            log_scale[i] = -INFINITY
            for a in range(size):
                log_scale[i] = plain[a] if plain[a] > log_scale[i] else log_scale[i]
            for a in range(size):
                plain[a] -= log_scale[i]
                row[a] = plain[a] + tilt[a]
            log_scale[i] = exponentiate(row, size, depth, &total)
            exponentiate(&plain[0], size, 45, &total)
            log_scale[i] -= log(total)


cdef class RankMixture(Law):
    """The law of y = log t at a random rank, given the logs of its chances from rank 1 up.

    With k the number of the n lifetimes below t, which is binomial, each of the cdf, the sf and
    the density is a sum over k of positive terms.
    """

    cdef double n, typical
    cdef Py_ssize_t top
    # The logs of C(n, k) times P(rank <= k), P(rank > k), and (n - k) P(rank = k + 1).
    cdef double[::1] below, above, exactly
    cdef double log_ways_at_top

    def __cinit__(self, double n, log_weights):
        cdef Py_ssize_t k
        cdef double[::1] ways = np.zeros(len(log_weights) + 1)
        cdef Sum total = Sum(0, 0)  # it reaches the thousands
        self.n, self.top = n, len(log_weights)
        for k in range(self.top):
            add(&total, log((n - k) / (k + 1)))
            ways[k + 1] = total.value
        self.log_ways_at_top, log_ways = ways[self.top], ways.base[:self.top]
        self.below = log_ways + np.logaddexp.accumulate(
            np.append(-np.inf, log_weights[:self.top - 1])
        )
        self.above = log_ways + np.logaddexp.accumulate(log_weights[::-1])[::-1]
        self.exactly = log_ways + log_weights + np.log(n - np.arange(self.top))
        self.typical = log(-log1p(-(np.argmax(log_weights) + 1) / (n + 1)))

    def coefficients(self):
        """The logs of the coefficients in the cdf, the sf and the density, for each k < top."""
        return np.array([self.below, self.above, self.exactly])

    cdef double log_sum(self, const double* coefficients, double y) noexcept nogil:
        """log of the sum over k < top of exp(coefficients[k]) F**k S**(top - 1 - k)."""
        cdef double t = exp(y), log_cdf = self.log_cdf_of(y)
        cdef double best = -INFINITY, total = 0, term
        cdef Py_ssize_t k
        cdef bint summing
        for summing in range(2):
            for k in range(self.top):
                term = coefficients[k] + k * log_cdf
                if k < self.top - 1:
                    term -= (self.top - 1 - k) * t
                if not summing:
                    best = term if term > best else best
                elif term > best - 45:
                    total += exp(term - best)
        return best + log(total)

    cdef double log_cdf_of(self, double y) noexcept nogil:
        return y if y < -37 else log_complement(constant(-exp(y))).value

    cdef double log_common(self, double y) noexcept nogil:
        """The factor S**(n - top + 1) that `log_sum` leaves out."""
        return -(self.n - self.top + 1) * exp(y)

    cdef double log_beyond_top(self, double y) noexcept nogil:
        """log P(k >= top), where k is not likely to be far beyond it."""
        cdef double odds = expm1(exp(y)), k = self.top, term = 1, total = 1
        while term > 1e-17 * total and k < self.n:
            term *= odds * (self.n - k) / (k + 1)
            total += term
            k += 1
        return (self.log_ways_at_top + self.top * self.log_cdf_of(y)
                - (self.n - self.top) * exp(y) + log(total))

    cdef Jet log_tail(self, const Point* p, double y, bint upper) noexcept nogil:
        cdef double tail = self.log_sum(&self.above[0], y) + self.log_common(y), first, second
        cdef bint found_upper = tail < -LOG_2
        if not found_upper:
            first = self.log_sum(&self.below[0], y) + self.log_common(y)
            second = self.log_beyond_top(y)
            tail = fmax(first, second)
            tail += log(exp(first - tail) + exp(second - tail))
        return constant(tail) if upper == found_upper else log_complement(constant(tail))

    cdef Jet log_density(self, const Point* p, double y) noexcept nogil:
        return constant(y + self.log_sum(&self.exactly[0], y) + self.log_common(y))

    cdef double log_hazard(self, const Point* p, double y) noexcept nogil:
        return y + self.log_sum(&self.exactly[0], y) - self.log_sum(&self.above[0], y)

    cdef double rough_inverse(self, const Point* p, double cumulative) noexcept nogil:
        return self.typical
