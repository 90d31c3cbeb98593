"""The predictive law averaged over many members of a family: nodes of a rule, or refitted ones.

Each node moves and stretches one law. At node i the withdrawal is at y = start[i] of the member
(b, v), and a life that lasts an excess e longer ends at start[i] + rate[i] e.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, NAN, exp, fmax, isfinite, isnan, log

from lifetime._kernels.law cimport Frame, Law, Point, make_frame, move_to_member, standardize
from lifetime._kernels.roots cimport solve_increasing
from lifetime._pivots.order_kernel cimport OrderLaw, order_law, order_log_density, order_tail

import numpy as np


cdef struct Average:
    void* law
    Point point
    Py_ssize_t nodes
    const double* start
    const double* rate
    const double* weights
    const double* before  # the cumulative hazards at the withdrawal
    OrderLaw rises
    double least, most  # beyond these rises the tail is taken to be 0 or 1
    bint upper
    double log_target
    double first_gap  # NaN until the first evaluation


cdef inline void settle(Law law, Point* point, double b, double v) noexcept:
    cdef Frame frame = make_frame(law.logged, 1, 1)
    law.move_to(point, &frame, b, v)


cdef inline double rise_at(const Average* a, Py_ssize_t i, double move) noexcept nogil:
    cdef double rise = -(<Law>a.law).log_tail(&a.point, a.start[i] + move, True).value - a.before[i]
    if rise < 1e-5 * a.before[i]:  # the difference has cancelled, and the hazard is nearly constant
        return move * exp((<Law>a.law).log_hazard(&a.point, a.start[i] + 0.5 * move))
    return rise


cdef double log_tail_gap(void* context, double log_excess, double* slope) noexcept nogil:
    cdef Average* a = <Average*>context
    cdef double excess = exp(log_excess), tail = 0, density = 0, move, rise, gap
    cdef Py_ssize_t i
    for i in range(a.nodes):
        move = a.rate[i] * excess
        rise = rise_at(a, i, move)
        if not a.least < rise < a.most:
            tail += a.weights[i] * ((rise <= a.least) == a.upper)
            continue
        tail += a.weights[i] * order_tail(&a.rises, rise, a.upper)
        density += a.weights[i] * move * exp(
            order_log_density(&a.rises, rise)
            + (<Law>a.law).log_hazard(&a.point, a.start[i] + move)
        )
    slope[0] = density / tail if tail > 0 else 0
    gap = a.log_target - log(tail) if a.upper else log(tail) - a.log_target
    if isnan(a.first_gap):
        a.first_gap = gap
    return gap


def solve(Law law not None, double b, double v, const double[::1] start, const double[::1] rate,
          const double[::1] weights, double order, double rest, double least, double most,
          bint upper, double tail, double guess):
    """Return the log of the excess at which the upper or lower tail of the average is `tail`.

    With it comes the log of the factor by which the tail at `guess` was out.
    """
    cdef double[::1] before = np.empty(start.shape[0])
    cdef Average a
    cdef Py_ssize_t i
    a.law, a.nodes = <void*>law, start.shape[0]
    a.start, a.rate, a.weights, a.before = &start[0], &rate[0], &weights[0], &before[0]
    a.rises = order_law(order, rest)
    a.least, a.most, a.upper, a.log_target = least, most, upper, log(tail)
    a.first_gap = NAN
    settle(law, &a.point, b, v)
    with nogil:
        for i in range(a.nodes):
            before[i] = -law.log_tail(&a.point, start[i], True).value
        guess = solve_increasing(log_tail_gap, &a, guess, 1, -700, 700)
    return guess, a.first_gap


def log_likelihoods(Law law not None, double b, double v, const double[::1] y,
                    const double[::1] removals, const double[::1] rate, const double[::1] offset):
    """Return the log-likelihood of the failures rate y + offset at each node; -inf on overflow."""
    cdef Py_ssize_t i, j, m = y.shape[0]
    cdef double[::1] out = np.empty(rate.shape[0]), moved = np.empty(m), ones = np.ones(m)
    cdef double size = 0, value
    cdef Point point
    settle(law, &point, b, v)
    for i in range(rate.shape[0]):
        with nogil:
            for j in range(m):
                moved[j] = rate[i] * y[j] + offset[i]
            value = law.sum_rows(&point, &moved[0], &ones[0], &removals[0], m, &size).value
            out[i] = value + m * log(rate[i]) if isfinite(value) else -INFINITY
        PyErr_CheckSignals()
    return out.base


def rises(Law law not None, const double[:, ::1] params, const double[::1] withdrawals,
          const double[::1] lives):
    """Return the cumulative hazard from each withdrawal to its life, under its row of `params`."""
    cdef double[::1] out = np.full(lives.shape[0], INFINITY)
    cdef Point point
    cdef Frame frame
    cdef Py_ssize_t i
    cdef double before, after
    with nogil:
        for i in range(lives.shape[0]):
            if lives[i] < INFINITY:
                frame = move_to_member(law, &point, &params[i, 0])
                before = law.log_tail(&point, standardize(&frame, withdrawals[i]), True).value
                after = law.log_tail(&point, standardize(&frame, lives[i]), True).value
                out[i] = fmax(before - after, 0)
    return out.base
