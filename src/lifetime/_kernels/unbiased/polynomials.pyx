"""Polynomials without negative coefficients, held and evaluated as logs; -inf stands for zero.

Of a long sum only the terms near the largest count. The least concave majorant of the logs has one
peak, and bounds what lies further out, so that each sum visits those terms alone.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, log

from lifetime._kernels.simd cimport vector_path

import numpy as np


cdef double DEPTH = 42        # a term this far below the largest is lost in rounding
cdef double LOG_ZERO = -1e200  # finite, so that its zeroth power is 1

cdef enum:
    TERMS_BETWEEN_POLLS = 1000000


cdef struct Logs:
    const double* values
    double* majorant
    Py_ssize_t low, high  # the first and the last that are finite; low > high without any

# Term i is a[i] + b[-i stride] + (power + i) slope.
cdef struct Sum:
    const double* a
    const double* b
    Py_ssize_t stride
    double power, slope

cdef struct Work:
    double* terms
    Py_ssize_t unpolled


cdef Logs enclose(const double* a, Py_ssize_t n, double* majorant,
                  Py_ssize_t* corners) noexcept nogil:
    """Fill in the least concave majorant, by the monotone chain."""
    cdef Py_ssize_t i, j, left, right, count = 0
    cdef double slope
    for i in range(n):
        if a[i] == -INFINITY:
            continue
        while count > 1:
            left, right = corners[count - 2], corners[count - 1]
            if (a[right] - a[left]) * (i - right) > (a[i] - a[right]) * (right - left):
                break
            count -= 1
        corners[count] = i
        count += 1
    if count == 0:
        return Logs(a, majorant, 1, 0)
    majorant[corners[0]] = a[corners[0]]
    for j in range(1, count):
        left, right = corners[j - 1], corners[j]
        majorant[right] = a[right]
        if right > left + 1:
            slope = (a[right] - a[left]) / (right - left)
            for i in range(left + 1, right):
                majorant[i] = a[left] + slope * (i - left)
    return Logs(a, majorant, corners[0], corners[count - 1])


cdef inline double term(const Sum* s, Py_ssize_t i) noexcept nogil:
    return s.a[i] + s.b[-i * s.stride] + (s.power + i) * s.slope


cdef inline bint rises(const Sum* s, Py_ssize_t i) noexcept nogil:
    return term(s, i + 1) > term(s, i)


cdef double log_sum(const Sum* exact, const Sum* bound, Py_ssize_t low, Py_ssize_t high,
                    Work* work) except? 1e300 nogil:
    """The log of the sum of the terms from `low` to `high`, given concave bounds on them."""
    cdef Py_ssize_t i, peak = low, last = high, n = 0
    cdef double top = -INFINITY, value
    cdef double* terms = work.terms
    if low > high:
        return top
    while peak < last:
        i = (peak + last) // 2
        if rises(bound, i):
            peak = i + 1
        else:
            last = i
    for i in range(peak, high + 1):
        if term(bound, i) <= top - DEPTH:
            break
        terms[n] = value = term(exact, i)
        top = value if value > top else top
        n += 1
    for i in range(peak - 1, low - 1, -1):
        if term(bound, i) <= top - DEPTH:
            break
        terms[n] = value = term(exact, i)
        top = value if value > top else top
        n += 1
    work.unpolled += n + 10
    if work.unpolled > TERMS_BETWEEN_POLLS:
        work.unpolled = 0
        with gil:
            PyErr_CheckSignals()
    if top < 0.5 * LOG_ZERO:
        return -INFINITY
    if n == 1:
        return top
    for i in range(n):
        terms[i] = terms[i] - top if terms[i] > top - 100 else -100
    vector_path().exp_ratios(terms, n, 1)
    return top + log(vector_path().sum(terms, n))


def multiply(const double[:, ::1] a, const double[:, ::1] b):
    """Return the product of each row of `a` with the same row of `b`."""
    cdef Py_ssize_t row, j, m = a.shape[1], n = b.shape[1]
    cdef double[:, ::1] out = np.empty((a.shape[0], m + n - 1)), room = np.empty((3, m + n))
    cdef Py_ssize_t[::1] corners = np.empty(m + n, np.intp)
    cdef Work work = Work(&room[2, 0], 0)
    cdef Logs f, g
    cdef Sum exact, bound
    with nogil:
        for row in range(a.shape[0]):
            f = enclose(&a[row, 0], m, &room[0, 0], &corners[0])
            g = enclose(&b[row, 0], n, &room[1, 0], &corners[0])
            for j in range(m + n - 1):
                exact = Sum(f.values, g.values + j, 1, 0, 0)
                bound = Sum(f.majorant, g.majorant + j, 1, 0, 0)
                out[row, j] = log_sum(
                    &exact, &bound, max(f.low, j - g.high), min(f.high, j - g.low), &work
                )
    return out.base


def ladder(const double[::1] coefficients, double first, steps, const double[::1] log_s):
    """Evaluate repeated integrals from 0, or derivatives, of a polynomial.

    Its lowest power is `first`. `steps` is a range that leads away from 0 in steps of 1, for
    integrals, or of -1, for derivatives. The result has a row for each s, a column for each step.
    """
    cdef Py_ssize_t n = coefficients.shape[0], i, level
    cdef Py_ssize_t skipped = abs(steps.start), count = len(steps), direction = steps.step
    cdef double[:, ::1] out = np.empty((log_s.shape[0], count)), room = np.empty((3, n))
    cdef Py_ssize_t[::1] corners = np.empty(n, np.intp)
    cdef double* a = &room[0, 0]
    cdef double zero = 0, slope
    cdef Work work = Work(&room[2, 0], 0)
    cdef Logs f
    cdef Sum exact, bound
    room[0, :] = coefficients
    with nogil:
        for level in range(skipped + count):
            if level > 0:
                for i in range(n):
                    if direction > 0:
                        a[i] -= log(first + i + 1)
                    else:
                        a[i] = a[i] + log(first + i) if first + i > 0 else -INFINITY
                first += direction
                work.unpolled += n
            if level < skipped:
                continue
            f = enclose(a, n, &room[1, 0], &corners[0])
            for i in range(log_s.shape[0]):
                slope = log_s[i] if log_s[i] > LOG_ZERO else LOG_ZERO
                exact = Sum(f.values, &zero, 0, first, slope)
                bound = Sum(f.majorant, &zero, 0, first, slope)
                out[i, level - skipped] = log_sum(&exact, &bound, f.low, f.high, &work)
    return out.base
