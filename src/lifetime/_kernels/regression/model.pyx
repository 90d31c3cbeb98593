"""The likelihood of a location-scale model with any design matrix, and its maximum."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, fabs, isfinite, log
from libc.string cimport memcpy, memset

from lifetime._kernels.jet cimport Jet
from lifetime._kernels.kahan cimport Sum, add
from lifetime._kernels.likelihood cimport Likelihood, evaluate as evaluate_sample
from lifetime._kernels.newton cimport Quadratic, newton
from lifetime._kernels.signals cimport raise_pending
from lifetime._kernels.simd cimport EXTREME_VALUE, StandardLaw
from lifetime._kernels.standard cimport Term, failure_term, survivor_term

import numpy as np


cdef enum:
    MAX_STEPS = 300


cdef struct Ascent:
    void* model
    double* eta


cdef void objective(void* context, const double* x, Quadratic* at) noexcept nogil:
    """Newton's method moves the free coordinates of eta in place."""
    cdef void* model = (<Ascent*>context).model
    cdef int k = (<LinearModel>model).k
    (<LinearModel>model).evaluate((<Ascent*>context).eta)
    at.value, at.noise = (<LinearModel>model).value, 1e-14 * (<LinearModel>model).size
    memcpy(at.gradient, (<LinearModel>model).gradient, k * sizeof(double))
    memcpy(at.information, (<LinearModel>model).information, k * k * sizeof(double))


cdef struct Batch:
    # Terms whose derivatives in z wait to be added. Four at a time save most of the stores.
    int n
    const double* u[4]
    double first[4]
    double second[4]


cdef inline void flush(Batch* batch, double* gradient, double* information, int k) noexcept nogil:
    """Add the terms to the gradient, and to the lower triangle of the information."""
    cdef int i, j
    cdef double fa, fb, fc, fd
    if batch.n == 0:
        return
    for i in range(batch.n, 4):
        batch.u[i], batch.first[i], batch.second[i] = batch.u[0], 0, 0
    a, b, c, d = batch.u[0], batch.u[1], batch.u[2], batch.u[3]
    for i in range(k):
        gradient[i] += (batch.first[0] * a[i] + batch.first[1] * b[i]
                        + (batch.first[2] * c[i] + batch.first[3] * d[i]))
        fa, fb = batch.second[0] * a[i], batch.second[1] * b[i]
        fc, fd = batch.second[2] * c[i], batch.second[3] * d[i]
        for j in range(i + 1):
            information[i * k + j] -= fa * a[j] + fb * b[j] + (fc * c[j] + fd * d[j])
    batch.n = 0


cdef inline bint fills(Batch* batch, const double* u, double first, double second) noexcept nogil:
    batch.u[batch.n], batch.first[batch.n], batch.second[batch.n] = u, first, second
    batch.n += 1
    return batch.n == 4


cdef class LinearModel:
    """A law and rows of data, with `k` free coordinates. model.pxd describes the rows."""

    def __cinit__(self, LocationScale law not None, int k, const double[:, ::1] points not None,
                  const double[:, ::1] intervals=None):
        cdef int w = points.shape[1] - 2
        cdef Py_ssize_t n
        self.law, self.width, self.k, self.points = law, w, k, points
        if intervals is None:
            intervals = points[:0]
        self.intervals = intervals
        self.memory = np.empty(k * (k + 1))
        self.gradient, self.information = &self.memory[0], &self.memory[k]
        for n in range(points.shape[0]):
            self.failures += points[n, w]
            self.truncated |= points[n, w + 1] < 0
        self.one_sided = self.failures == 0 and k == w
        for n in range(self.intervals.shape[0]):
            self.one_sided &= self.intervals[n, w] == -INFINITY
            self.truncated |= self.intervals[n, w + 4] != 0
        self.one_sided &= not self.truncated

    cdef void add_points(self, const double* eta) noexcept nogil:
        cdef StandardLaw law = self.law.standard
        cdef int w = self.width, part
        # Limits rest on small differences of values that grow with the sample.
        cdef Sum total = Sum(0, 0)
        cdef double size = 0, z, value, first, second
        cdef const double* u
        cdef Term term
        cdef Batch batch
        cdef Py_ssize_t n
        batch.n = 0
        for n in range(self.points.shape[0]):
            u = &self.points[n, 0]
            z, value, first, second = dot(u, eta, w), 0, 0, 0
            if law == EXTREME_VALUE:  # log f = z + log S, so no branch on the outcome is missed
                second = (u[w] + u[w + 1]) * survivor_term(law, z).second
                value, first = u[w] * z + second, u[w] + second
            else:
                for part in range(2):
                    if u[w + part] != 0:
                        term = survivor_term(law, z) if part else failure_term(law, z)
                        value += u[w + part] * term.value
                        first += u[w + part] * term.first
                        second += u[w + part] * term.second
            add(&total, value)
            size += fabs(value)
            if fills(&batch, u, first, second):
                flush(&batch, self.gradient, self.information, self.k)
        flush(&batch, self.gradient, self.information, self.k)
        self.value += total.value
        self.size += size

    cdef void add_intervals(self, const double* eta) noexcept nogil:
        """Each interval is a sample of one row, whose v is the residual of its u."""
        cdef int w = self.width, k = self.k, i
        cdef double* last = self.information + k * (k - 1)
        cdef Sum total = Sum(0, 0)
        cdef double noise = 0
        cdef double tau = 1 if self.one_sided else eta[w - 1]  # one end needs only its residual
        cdef double* u
        cdef Likelihood row
        cdef Jet term
        cdef Batch batch
        cdef Py_ssize_t n
        batch.n = 0
        memset(&row, 0, sizeof(Likelihood))
        row.law, row.intervals = <void*>self.law, 1
        for n in range(self.intervals.shape[0]):
            u = <double*>&self.intervals[n, 0]
            row.low, row.high, row.width = u + w, u + w + 1, u + w + 2
            row.weight, row.late = u + w + 3, u + w + 4
            term = evaluate_sample(&row, tau, dot(u, eta, w), &noise)
            add(&total, term.value)
            self.size += 1e14 * noise + row.weight[0]
            if fills(&batch, u, term.v, term.vv):
                flush(&batch, self.gradient, self.information, k)
            if k == w:
                self.gradient[k - 1] += term.b
                for i in range(k):
                    last[i] -= term.bv * u[i]
                last[k - 1] -= term.bv * u[k - 1] + term.bb
        flush(&batch, self.gradient, self.information, k)
        self.value += total.value

    cdef void evaluate(self, const double* eta) noexcept nogil:
        cdef int k = self.k, i, j
        cdef double tau = eta[self.width - 1], trace = 0
        self.poll((self.points.shape[0] + 10.0 * self.intervals.shape[0]) * (30 + k * k)
                  + <double>k * k * k)
        self.value, self.size = -INFINITY, self.failures
        if self.stopped or not (tau > 0 or self.one_sided):
            return
        memset(self.gradient, 0, k * (k + 1) * sizeof(double))
        self.value = self.failures * log(tau) if self.failures else 0
        self.size += fabs(self.value)
        self.add_points(eta)
        self.add_intervals(eta)
        if k == self.width and self.failures:
            self.gradient[k - 1] += self.failures / tau
            self.information[k * k - 1] += self.failures / (tau * tau)
        for i in range(k):
            trace += self.information[i * k + i]
            for j in range(i):
                self.information[j * k + i] = self.information[i * k + j]
        if self.truncated:
            # On a plateau, the curvature of rounding's size lets Newton's method come to rest.
            for i in range(self.width - 1):
                self.information[i * k + i] += 1e-14 * self.size
            # Far out, a unit's term and that of its entry cancel.
            if self.size > 1e9 * (self.failures + self.intervals.shape[0] + fabs(self.value)):
                self.value = -INFINITY
        if not isfinite(self.value + trace):
            self.value = -INFINITY

    cdef void poll(self, double work) noexcept nogil:
        # The error is held, not left set as by `interrupted`: callers use numpy before `finish`.
        self.unpolled += work
        if self.unpolled > 1e7 and not self.stopped:
            self.unpolled = 0
            with gil:
                try:
                    PyErr_CheckSignals()
                except BaseException as error:
                    self.error, self.stopped = error, True

    cdef int finish(self) except -1:
        if self.error is not None:
            raise self.error
        return raise_pending()

    def maximize(self, double[::1] eta not None):
        """Move eta to the maximum. Return whether it got there, the value and the information."""
        cdef double[::1] work = np.empty(self.k * (2 * self.k + 3))
        cdef Ascent ascent = Ascent(<void*>self, &eta[0])
        cdef bint found
        with nogil:
            found = newton(objective, &ascent, self.k, &eta[0], MAX_STEPS, &work[0])
        self.finish()
        return found, self.value, self.memory.base[self.k:].reshape(self.k, self.k).copy()
