"""The total cumulative hazard of a progressive sample, and the scale that gives it a value.

The member (b, v) of the law has scale 1 in the frame of `origin`. The unknown is the y of the last
failure, so the search does not depend on the unit of time.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.float cimport DBL_MAX
from libc.math cimport exp, isfinite, log
from libc.stdint cimport int64_t

from lifetime._kernels.law cimport Frame, Law, Point, make_frame, scaled_exp
from lifetime._kernels.roots cimport solve_increasing
from lifetime._kernels.special cimport log_ratio

import numpy as np


cdef struct Total:
    void* law
    Point point
    Py_ssize_t m
    double* y  # log(x/x_m)
    const int64_t* at_risk
    double log_target


cdef void load(Total* total, const double* times, const int64_t* at_risk) noexcept nogil:
    cdef Py_ssize_t i
    total.at_risk = at_risk
    for i in range(total.m):
        total.y[i] = log_ratio(times[i], times[total.m - 1])


cdef double log_excess(void* context, double last, double* slope) noexcept nogil:
    """The log of the total over its target. The terms are relative to the last, the largest."""
    cdef Total* total = <Total*>context
    cdef double top = (<Law>total.law).log_cumulative_hazard(&total.point, last).value
    cdef double y, units, hazards = 0, rates = 0
    cdef Py_ssize_t i
    if not isfinite(top):
        return top
    for i in range(total.m):
        y = total.y[i] + last
        units = total.at_risk[i] - (total.at_risk[i + 1] if i + 1 < total.m else 0)
        hazards += units * exp((<Law>total.law).log_cumulative_hazard(&total.point, y).value - top)
        rates += units * exp((<Law>total.law).log_hazard(&total.point, y) - top)
    slope[0] = rates / hazards
    return top + log(hazards) - total.log_target


cdef double solve_last(Total* total, double target) noexcept nogil:
    cdef double start = target / total.at_risk[0]  # the root if every failure were the last
    (<Law>total.law).invert(&total.point, &start, 1)
    if not isfinite(start):
        return start
    total.log_target = log(target)
    return solve_increasing(log_excess, total, start, 2 + 10 / total.point.b, -DBL_MAX, DBL_MAX)


def solve(Law law not None, double origin, double b, double v, const double[:, ::1] times,
          const int64_t[:, ::1] at_risk, double target):
    """Return, for each row, the scale at which the total equals a positive finite target."""
    cdef double[::1] y = np.empty(times.shape[1]), out = np.empty(times.shape[0])
    cdef Frame frame = make_frame(True, origin, 1)
    cdef Py_ssize_t row, start, m = times.shape[1], block = 1 + 4096 // m
    cdef Total total
    total.law, total.m, total.y = <void*>law, m, &y[0]
    law.move_to(&total.point, &frame, b, v)
    start = 0
    while start < times.shape[0]:
        with nogil:
            for row in range(start, min(start + block, times.shape[0])):
                load(&total, &times[row, 0], &at_risk[row if at_risk.shape[0] > 1 else 0, 0])
                out[row] = scaled_exp(times[row, m - 1],
                                      -solve_last(&total, target) - frame.log_origin)
        PyErr_CheckSignals()
        start += block
    return out.base
