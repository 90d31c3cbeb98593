"""Centred sums of powers of simulated values, for a chunk and for two chunks together.

Each series of values has a row of `frames`. Its finite values x count as u = x/unit - centre, where
the unit is a power of two near the largest. So no power overflows, and a far centre costs no
digits. For each pair of series, sums[p, q] is that of u**p v**q where both are finite. The first
pairs join each series with itself.
"""

from libc.math cimport INFINITY, fabs, fmax, fmin, frexp, isfinite, ldexp
from libc.stdint cimport int64_t

import numpy as np


cpdef enum:  # the columns of `frames`
    UNIT
    CENTRE
    LEAST  # of the finite values
    GREATEST
    MINUS_INFINITIES
    PLUS_INFINITIES
    FIELDS


cdef inline double between_extremes(const double* frame, double centre) noexcept nogil:
    """Equal values are their own centre, whatever rounding did to their mean."""
    return fmin(fmax(centre, frame[LEAST] / frame[UNIT]), frame[GREATEST] / frame[UNIT])


cdef void find_frame(const double* x, Py_ssize_t n, double[::1] frame) noexcept nogil:
    cdef double least = INFINITY, greatest = -INFINITY, total = 0, shrink
    cdef Py_ssize_t i, count = 0
    cdef int exponent = -1022
    for i in range(n):
        if isfinite(x[i]):
            least, greatest, count = min(least, x[i]), max(greatest, x[i]), count + 1
        elif x[i] == x[i]:
            frame[PLUS_INFINITIES if x[i] > 0 else MINUS_INFINITIES] += 1
    if count and (least or greatest):
        frexp(fmax(fabs(least), fabs(greatest)), &exponent)
    frame[UNIT] = ldexp(1, min(max(exponent, -1022), 1022))
    frame[LEAST], frame[GREATEST], shrink = least, greatest, 1 / frame[UNIT]
    for i in range(n):
        if isfinite(x[i]):
            total += x[i] * shrink
    frame[CENTRE] = between_extremes(&frame[0], total / count) if count else 0


cdef void sum_alone(const double* x, const double* frame, Py_ssize_t n,
                    double[:, ::1] out) noexcept nogil:
    """What `sum_pair` gives for a series with itself, at half the cost."""
    cdef double shrink = 1 / frame[UNIT], centre = frame[CENTRE], u, square
    cdef double[5] powers = [0, 0, 0, 0, 0]
    cdef Py_ssize_t i, p, q
    for i in range(n):
        if isfinite(x[i]):
            u = x[i] * shrink - centre
            square = u * u
            powers[0] += 1
            powers[1] += u
            powers[2] += square
            powers[3] += square * u
            powers[4] += square * square
    for p in range(3):
        for q in range(3):
            out[p, q] = powers[p + q]


cdef void sum_pair(const double* x, const double* of_x, const double* y, const double* of_y,
                   Py_ssize_t n, double[:, ::1] out) noexcept nogil:
    cdef double shrink_x = 1 / of_x[UNIT], shrink_y = 1 / of_y[UNIT]
    cdef double[3] u = [1, 0, 0], v = [1, 0, 0]
    cdef double[9] sums = [0, 0, 0, 0, 0, 0, 0, 0, 0]
    cdef Py_ssize_t i, p
    for i in range(n):
        if isfinite(x[i]) and isfinite(y[i]):
            u[1], v[1] = x[i] * shrink_x - of_x[CENTRE], y[i] * shrink_y - of_y[CENTRE]
            u[2], v[2] = u[1] * u[1], v[1] * v[1]
            for p in range(3):
                sums[3 * p] += u[p]
                sums[3 * p + 1] += u[p] * v[1]
                sums[3 * p + 2] += u[p] * v[2]
    for p in range(9):
        out[p // 3, p % 3] = sums[p]


def summarize(const double[:, ::1] values, const int64_t[:, ::1] pairs):
    """Return the frames and the sums of the series in the rows of `values`, which has a column."""
    cdef Py_ssize_t a, i, j, n = values.shape[1]
    cdef double[:, ::1] frames = np.zeros((values.shape[0], FIELDS))
    cdef double[:, :, ::1] sums = np.empty((pairs.shape[0], 3, 3))
    with nogil:
        for a in range(pairs.shape[0]):
            i, j = pairs[a, 0], pairs[a, 1]
            if i == j:
                find_frame(&values[i, 0], n, frames[i])
                sum_alone(&values[i, 0], &frames[i, 0], n, sums[a])
            else:
                sum_pair(&values[i, 0], &frames[i, 0], &values[j, 0], &frames[j, 0], n, sums[a])
    return frames.base, sums.base


cdef void expand(const double* old, const double* new, double* out) noexcept nogil:
    """Fill the rows of a 3 by 3 matrix with the powers of the new u, in those of the old."""
    cdef double ratio = old[UNIT] / new[UNIT]
    cdef double shift = old[CENTRE] * ratio - new[CENTRE]
    out[0], out[1], out[2] = 1, 0, 0
    out[3], out[4], out[5] = shift, ratio, 0
    out[6], out[7], out[8] = shift * shift, 2 * shift * ratio, ratio * ratio


cdef void add_moved(const int64_t[:, ::1] pairs, const double[:, ::1] old,
                    const double[:, :, ::1] sums, const double[:, ::1] new,
                    double[:, :, ::1] out) noexcept nogil:
    cdef double[9] left, right
    cdef Py_ssize_t a, p, q, r, s
    for a in range(pairs.shape[0]):
        expand(&old[pairs[a, 0], 0], &new[pairs[a, 0], 0], left)
        expand(&old[pairs[a, 1], 0], &new[pairs[a, 1], 0], right)
        for p in range(3):
            for q in range(3):
                for r in range(p + 1):
                    for s in range(q + 1):
                        out[a, p, q] += left[3 * p + r] * right[3 * q + s] * sums[a, r, s]


cdef void pool(const double* a, double n_a, const double* b, double n_b,
               double* out) noexcept nogil:
    cdef double unit = fmax(a[UNIT], b[UNIT])
    cdef double total = n_a * a[CENTRE] * (a[UNIT] / unit) + n_b * b[CENTRE] * (b[UNIT] / unit)
    out[UNIT] = unit
    out[LEAST] = fmin(a[LEAST], b[LEAST])
    out[GREATEST] = fmax(a[GREATEST], b[GREATEST])
    out[MINUS_INFINITIES] = a[MINUS_INFINITIES] + b[MINUS_INFINITIES]
    out[PLUS_INFINITIES] = a[PLUS_INFINITIES] + b[PLUS_INFINITIES]
    out[CENTRE] = between_extremes(out, total / (n_a + n_b)) if n_a + n_b else 0


def merge(const int64_t[:, ::1] pairs, const double[:, ::1] frames_a,
          const double[:, :, ::1] sums_a, const double[:, ::1] frames_b,
          const double[:, :, ::1] sums_b):
    """Return the frames and the sums of two chunks together."""
    cdef double[:, ::1] frames = np.empty((frames_a.shape[0], FIELDS))
    cdef double[:, :, ::1] sums = np.zeros((pairs.shape[0], 3, 3))
    cdef Py_ssize_t i
    for i in range(frames.shape[0]):
        pool(&frames_a[i, 0], sums_a[i, 0, 0], &frames_b[i, 0], sums_b[i, 0, 0], &frames[i, 0])
    add_moved(pairs, frames_a, sums_a, frames, sums)
    add_moved(pairs, frames_b, sums_b, frames, sums)
    return frames.base, sums.base
