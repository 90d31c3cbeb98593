"""Refitting simulated samples, each to judge one simulated life."""

from libc.math cimport INFINITY, NAN, fmax, isfinite
from libc.stdint cimport int64_t

from lifetime._kernels.law cimport Law, Point, standardize
from lifetime._kernels.likelihood cimport FOUND, Likelihood, Rows, load_rows, work_size
from lifetime._kernels.maximum cimport Known, Maximum, maximize

import numpy as np


cdef double refitted_rise(Law law, const Rows* rows, Known known, double withdrawal, double life,
                          double* work) noexcept nogil:
    cdef Likelihood likelihood
    cdef Maximum top
    cdef Point point
    if not isfinite(rows.low[0]) or not isfinite(rows.low[rows.n - 1]):
        return NAN
    load_rows(&likelihood, law, rows, NULL, work)
    if likelihood.bad_row >= 0 or maximize(&likelihood, known, &top) != FOUND:
        return NAN
    if life == INFINITY:
        return INFINITY
    law.move_to(&point, &likelihood.frame, top.b, top.v)
    return fmax(law.log_tail(&point, standardize(&likelihood.frame, withdrawal), True).value
                - law.log_tail(&point, standardize(&likelihood.frame, life), True).value, 0)


def refitted_rises(Law law not None, const double[:, ::1] times, const int64_t[::1] removals,
                   int index, double value, Py_ssize_t stage, const double[::1] lives):
    """Return the cumulative hazard from failure `stage` of each row to its life, under its own fit.

    A row without an estimate gives NaN. Parameter `index`, unless that is -1, is held at `value`.
    """
    cdef Rows rows = Rows(times.shape[1], &times[0, 0], &times[0, 0], NULL, &removals[0], NULL)
    cdef double[::1] out = np.empty(times.shape[0]), work = np.empty(work_size(&rows) + 1)
    cdef Py_ssize_t row
    with nogil:
        for row in range(times.shape[0]):
            rows.low = rows.high = &times[row, 0]
            out[row] = refitted_rise(law, &rows, Known(index, value), times[row, stage - 1],
                                     lives[row], &work[0])
    return out.base
