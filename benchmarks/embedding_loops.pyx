# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Loops over samples that call the C interface, or the kernels behind it on checked input."""

from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdint cimport int64_t

from lifetime cimport cython_api as c
from lifetime._kernels.assess cimport differentiate
from lifetime._kernels.chains.chain cimport Chain, new_chain
from lifetime._kernels.chains.linear cimport Window, fill_window, weighted_sum
from lifetime._kernels.curves cimport store_parameters
from lifetime._kernels.em cimport Sweep
from lifetime._kernels.gof.statistics cimport spacings_statistic
from lifetime._kernels.law cimport Frame, Law, Point, move_to_member, restore_all
from lifetime._kernels.likelihood cimport Likelihood, Rows, load_rows
from lifetime._kernels.maximum cimport Known, Report, estimate
from lifetime._kernels.scans cimport accumulate_row, keep_row_ascending

import numpy as np

from lifetime._fitting.em import sweep_of
from lifetime.precedence._design import Design


cdef extern from "numpy/random/distributions.h":
    void random_standard_exponential_fill(c.bitgen_t*, Py_ssize_t, double*) noexcept nogil


cdef class Loops:
    """Each method makes one call for each row of times, and returns the sum of a result."""

    cdef int code, m
    cdef Law law
    cdef Sweep sweep
    cdef const double[:, ::1] times
    cdef const int64_t[::1] removals, at_risk, weights, counts
    cdef double[::1] truth, work, units, mean_gaps
    cdef object design

    def __init__(self, int code, life, scheme, times):
        self.code, self.m, self.times = code, scheme.m, times
        self.law, self.sweep = life.family._law, sweep_of(life.family)
        self.truth, self.work = np.array(list(life.params.values())), np.empty(3 * scheme.m)
        self.removals, self.at_risk = scheme.removals, scheme.at_risk
        self.units, self.mean_gaps = 1.0 * scheme.at_risk, 1 / scheme.at_risk
        self.design = Design(scheme.n, scheme, "rank_sum_expected")
        self.weights, self.counts = self.design.weights, scheme.removals + 1

    cdef inline void load(self, Likelihood* data, Py_ssize_t i, const Frame* frame) noexcept:
        cdef const double* row = &self.times[i, 0]
        cdef Rows rows = Rows(self.m, row, row, NULL, &self.removals[0], NULL)
        load_rows(data, self.law, &rows, frame, &self.work[0])

    def fit_mle(self, bint public):
        cdef Rows rows = Rows(self.m, NULL, NULL, NULL, &self.removals[0], NULL)
        cdef Report r
        cdef double[9] cov
        cdef double total = 0
        for i in range(self.times.shape[0]):
            if public:
                c.fit_mle(self.code, self.m, &self.times[i, 0], &self.removals[0], r.params, cov,
                          &r.loglik)
            else:
                rows.low = rows.high = &self.times[i, 0]
                estimate(self.law, &rows, Known(-1, 0), &self.work[0], NULL, &r)
            total += r.params[0]
        return total

    def log_likelihood(self, bint public):
        cdef Likelihood data
        cdef Frame frame
        cdef Point p
        cdef double[7] out
        cdef double total = 0
        for i in range(self.times.shape[0]):
            if public:
                c.log_likelihood(self.code, self.m, &self.times[i, 0], &self.removals[0],
                                 &self.truth[0], out, out + 1, out + 3)
            else:
                frame = move_to_member(self.law, &p, &self.truth[0])
                self.load(&data, i, &frame)
                differentiate(&data, &p, &self.truth[0], out, out + 1, out + 3)
            total += out[0]
        return total

    def em_step(self, bint public):
        cdef Likelihood data
        cdef Frame frame
        cdef Point p
        cdef double[2] out
        cdef double total = 0
        for i in range(self.times.shape[0]):
            if public:
                c.em_step(self.code, self.m, &self.times[i, 0], &self.removals[0], &self.truth[0],
                          out)
            else:
                frame = move_to_member(self.law, &p, &self.truth[0])
                self.load(&data, i, &frame)
                self.sweep.apply(&data, True, &p.b, &p.v)
                store_parameters(&data, p.b, p.v, out)
            total += out[0]
        return total

    def draw_sample(self, bint public):
        bits = np.random.PCG64(1)
        cdef c.bitgen_t* generator = <c.bitgen_t*>PyCapsule_GetPointer(bits.capsule, "BitGenerator")
        cdef double* x = &self.work[0]
        cdef double total = 0
        cdef Frame frame
        cdef Point p
        for _ in range(self.times.shape[0]):
            if public:
                c.draw_sample(self.code, self.m, &self.removals[0], &self.truth[0], generator, x)
            else:
                frame = move_to_member(self.law, &p, &self.truth[0])
                random_standard_exponential_fill(generator, self.m, x)
                accumulate_row(x, &self.mean_gaps[0], self.m)
                self.law.invert(&p, x, self.m)
                restore_all(&frame, x, self.m)
                keep_row_ascending(x, self.m)
            total += x[0]
        return total

    def precedence_statistic(self, bint public):
        cdef int64_t n1 = self.design.n1, origin = self.design.origin, slope = self.design.slope
        cdef double value = 0, total = 0
        for _ in range(self.times.shape[0]):
            if public:
                c.precedence_statistic(c.RANK_SUM_EXPECTED, n1, self.m, &self.counts[0],
                                       &self.removals[0], &value)
            else:
                value = 0.5 * (
                    origin + slope * weighted_sum(&self.weights[0], &self.counts[0], self.m)
                )
            total += value
        return total

    def precedence_pvalue(self, bint public):
        cdef int64_t n1 = self.design.n1, score = self.design.top // 2
        cdef double value = self.design.value(score), at = 0, less = 0, total = 0
        cdef Chain chain = new_chain(n1, &self.at_risk[0], self.m, 1, False)
        cdef Window window = Window(score, score, &at, 0, 0)
        for _ in range(self.times.shape[0]):
            if public:
                c.precedence_pvalue(c.RANK_SUM_EXPECTED, n1, self.m, &self.removals[0], value,
                                    &less, NULL)
            else:
                fill_window(&chain, &self.weights[0], &window)
                less = at + window.above
            total += less
        return total

    def spacings_statistic(self, bint public):
        cdef double value = 0, total = 0
        for i in range(self.times.shape[0]):
            if public:
                c.spacings_statistic(self.m, &self.times[i, 0], &self.units[0], False, &value)
            else:
                value = spacings_statistic(&self.times[i, 0], &self.units[0], self.m, False)
            total += value
        return total
