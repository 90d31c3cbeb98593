"""The null laws: exactly for a mean of uniforms, and otherwise by drawing through a table."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport M_PI, cos, exp, fmax, lgamma, log, sin, sqrt
from libc.stdint cimport uint64_t
from libc.string cimport memcpy
from scipy.special.cython_special cimport ndtri

from lifetime._kernels.roots cimport solve_increasing

import numpy as np
from scipy.special import zeta


cdef enum:
    LONGEST_RECURSION = 5000  # its cost is quadratic, and beyond this the series converges fast
    TERMS = 20

# log E exp(s (U - 1/2)) for a uniform U, in powers of s**2 from the first.
cdef double[TERMS] CUMULANTS = [
    (-1.0) ** (n + 1) * zeta(2 * n) / (n * (2 * M_PI) ** (2 * n)) for n in range(1, TERMS + 1)
]


cdef double tail_by_recursion(Py_ssize_t k, double y) noexcept nogil:
    """P(a sum of k uniforms <= y), for y in (0, k/2]. No term is negative."""
    cdef double[LONGEST_RECURSION] cdf  # of j uniforms at y - i, times the mass
    cdef double mass = 2.0 ** 500, share, value
    cdef int i, j, top = <int>y
    for i in range(top + 1):
        cdf[i] = mass
    cdf[top + 1] = 0
    for j in range(1, k + 1):
        share = 1.0 / j
        for i in range(max(0, top - j + 1), min(top, k - j) + 1):
            value = ((y - i) * cdf[i] + (j - (y - i)) * cdf[i + 1]) * share
            cdf[i] = value if value > 1e-250 else 0  # subnormal numbers are slow
    return cdf[0] / mass


cdef double tail_by_inversion(Py_ssize_t k, double t) noexcept nogil:
    """P(a mean of k uniforms <= t), for t <= 1/2 and a large k.

    The moment generating function is inverted by the trapezoid rule, on a vertical line near the
    saddle point. There the integrand is nearly a normal curve, so the rule is exact to rounding.
    """
    cdef double variance = k / 12.0, z = (0.5 - t) * sqrt(12.0 * k), step = 0.1, total = 0
    cdef double complex s, square, power, term
    cdef int node, n
    if z > 39:  # the tail is below the normal one, which has underflowed
        return 0
    for node in range(110):
        s = fmax(z, 1) + 1j * (node * step)
        square, power = s * s / variance, 0
        for n in range(TERMS - 1, -1, -1):
            power = (power + CUMULANTS[n]) * square
        power = <double>k * power - s * z
        term = exp(power.real) * (cos(power.imag) + 1j * sin(power.imag)) / s
        total += term.real * (1 if node else 0.5)
    return fmax(total, 0) * step / M_PI


cdef double lower_tail(Py_ssize_t k, double t) noexcept nogil:
    if t > 0.5:
        return 1 - lower_tail(k, 1 - t)
    if t <= 0:
        return 0
    return tail_by_recursion(k, k * t) if k <= LONGEST_RECURSION else tail_by_inversion(k, t)


cdef struct Quantile:
    Py_ssize_t k
    double log_p


cdef double quantile_gap(void* context, double log_t, double* slope) noexcept nogil:
    cdef Quantile* task = <Quantile*>context
    return 100 * (log(lower_tail(task.k, exp(log_t))) - task.log_p)  # the search stops at 1e-9


cdef double quantile(Py_ssize_t k, double p) noexcept nogil:
    if p >= 0.5:
        return 1 - quantile(k, 1 - p) if p > 0.5 else 0.5
    cdef Quantile task = Quantile(k, log(p))
    # The tail is at most y**k/k! at the sum y, and equal to it up to y = 1.
    cdef double least = exp((task.log_p + lgamma(k + 1)) / k) / k, sd = 1 / sqrt(12.0 * k)
    if k * least <= 1:
        return least
    return exp(solve_increasing(quantile_gap, &task, log(fmax(least, 0.5 + sd * ndtri(p))),
                                0.1 * sd, -750, 0))


def uniform_mean(Py_ssize_t k, double[::1] x, bint inverse):
    """Replace x by the cdf there of a mean of k uniforms, or by its inverse."""
    cdef Py_ssize_t i
    for i in range(x.shape[0]):
        with nogil:
            x[i] = quantile(k, x[i]) if inverse else lower_tail(k, x[i])
        PyErr_CheckSignals()


# A table cuts each octave into equal pieces, so the leading bits of a double name its piece.
cpdef enum:
    PIECE_BITS = 4
    COEFFICIENTS = 6


cdef inline uint64_t bits_of(double x) noexcept nogil:
    cdef uint64_t bits
    memcpy(&bits, &x, sizeof(double))
    return bits


cdef inline double place_in_piece(uint64_t bits) noexcept nogil:
    """From -1 to 1: the remaining bits as those of a number from 2 to 4, less 3."""
    cdef double place
    bits = (bits << (12 + PIECE_BITS)) >> 12 | bits_of(2)
    memcpy(&place, &bits, sizeof(double))
    return place - 3


def look_up(const double[:, ::1] table, double start, double[::1] x):
    """Replace x by its value in a table that starts at a power of two.

    A row holds the polynomial of one piece, in the place from -1 to 1 within it, or else NaN.
    Returns the positions that the table does not cover, which are left as they were.
    """
    cdef int shift = 52 - PIECE_BITS
    cdef uint64_t first = bits_of(start) >> shift, pieces = table.shape[0], bits, piece
    cdef double u, square, value
    cdef unsigned char[::1] missed = np.zeros(x.shape[0], np.uint8)
    cdef Py_ssize_t i
    cdef const double* c
    with nogil:
        for i in range(x.shape[0]):
            bits = bits_of(x[i])
            piece = (bits >> shift) - first
            if piece < pieces:
                c, u = &table[piece, 0], place_in_piece(bits)
                square = u * u
                value = ((c[0] + c[1] * u) + square * (c[2] + c[3] * u)
                         + (square * square) * (c[4] + c[5] * u))
                if value == value:
                    x[i] = value
                    continue
            missed[i] = True
    return np.flatnonzero(missed.base.view(bool))
