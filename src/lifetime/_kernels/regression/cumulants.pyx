"""Cumulants of the score under a censored design, in time linear in its rows and its stops.

The moments of a unit are smooth in the residual at its stop. So stops that share a panel can be
moved to its nodes, and rows that share one can be interpolated between its nodes.
"""

from libc.math cimport NAN, floor, isnan, sqrt
from libc.string cimport memcpy, memset

from lifetime._kernels.newton cimport factorize, solve_factored
from lifetime._kernels.regression.model cimport dot

import numpy as np


cdef enum:
    FEW_ROWS = 200     # are not worth interpolating
    MAX_PANELS = 4000  # of shifts


cdef class Cumulants:
    """The design of a model's data. cumulants.pxd describes the arrays."""

    def __cinit__(self, LinearModel model not None, const double[:, :, ::1] table, double start,
                  double step, const double[::1] nodes, const double[:, ::1] rows,
                  const int64_t[:, ::1] ends, const double[:, ::1] stops,
                  const double[:, ::1] constants):
        cdef int i, j
        self.model, self.table, self.start, self.step = model, table, start, step
        self.rows, self.ends, self.stops, self.constants = rows, ends, stops, constants
        for i in range(ORDER):
            self.nodes[i], self.scales[i] = nodes[i], 1
            for j in range(ORDER):
                self.scales[i] /= nodes[i] - nodes[j] if i != j else 1
        self.add_interpolated(&table[table.shape[0] - 1, 0, 0], 1, 1, self.whole)
        self.merged = np.empty((stops.shape[0] + 1, 3))
        self.by_shift = np.empty((min(rows.shape[0] // ORDER, MAX_PANELS), ORDER, MOMENTS))
        self.moments = np.empty((rows.shape[0], MOMENTS))
        self.memory = np.empty(model.width * (3 * model.width + 2))
        self.information = &self.memory[0]

    cdef void weigh(self, double place, double* weights) noexcept nogil:
        """The Lagrange polynomials at a place from 0 to 1."""
        cdef double product = 1
        cdef int i
        for i in range(ORDER):
            weights[i] = product * self.scales[i]
            product *= place - self.nodes[i]
        product = 1
        for i in range(ORDER - 1, -1, -1):
            weights[i] *= product
            product *= place - self.nodes[i]

    cdef void add_interpolated(self, const double* panel, double place, double factor,
                               double* out) noexcept nogil:
        cdef double[ORDER] weights
        cdef double[MOMENTS] total
        cdef int i, j
        self.weigh(place, weights)
        memset(total, 0, sizeof(total))
        for i in range(ORDER):
            for j in range(MOMENTS):
                total[j] += weights[i] * panel[i * MOMENTS + j]
        for j in range(MOMENTS):
            out[j] += factor * total[j]

    cdef void merge_stops(self, Py_ssize_t first, Py_ssize_t end, double tau) noexcept nogil:
        """List the stops in units of a panel, with no more in a panel than it has nodes."""
        cdef double scale = tau / self.step, panel
        cdef double[ORDER] weights
        cdef Py_ssize_t n = 0, following, i
        cdef int j
        while first < end:
            panel, following = floor(scale * self.stops[first, 0]), first + 1
            while following < end and scale * self.stops[following, 0] < panel + 1:
                following += 1
            if following - first <= ORDER:
                for i in range(first, following):
                    self.merged[n, 0] = scale * self.stops[i, 0]
                    self.merged[n, 1] = self.stops[i, 1]
                    n += 1
            else:
                for j in range(ORDER):
                    self.merged[n + j, 0], self.merged[n + j, 1] = panel + self.nodes[j], 0
                for i in range(first, following):
                    self.weigh(scale * self.stops[i, 0] - panel, weights)
                    for j in range(ORDER):
                        self.merged[n + j, 1] += self.stops[i, 1] * weights[j]
                n += ORDER
            first = following
        self.n_merged, self.merged[n, 2] = n, 0
        for i in range(n - 1, -1, -1):
            self.merged[i, 2] = self.merged[i + 1, 2] + self.merged[i, 1]

    cdef void add_stopped(self, double shift, double factor, double* out) noexcept nogil:
        """Add the moments of a unit for which a stop at y = 0 has the place `shift`."""
        cdef Py_ssize_t i = 0, end = self.n_merged, middle, panel, first
        cdef double place
        cdef int j
        while i < end:  # skip the stops before which no unit fails
            middle = (i + end) // 2
            if self.merged[middle, 0] + shift >= 0:
                end = middle
            else:
                i = middle + 1
        first = i
        while i < self.n_merged and 0 <= self.merged[i, 0] + shift < self.table.shape[0]:
            place = self.merged[i, 0] + shift
            panel = <Py_ssize_t>place
            self.add_interpolated(&self.table[panel, 0, 0], place - panel,
                                  factor * self.merged[i, 1], out)
            i += 1
        for j in range(MOMENTS):
            out[j] += factor * self.merged[i, 2] * self.whole[j]
        self.model.poll(200.0 * (1 + i - first))

    cdef void fill_sample(self, Py_ssize_t sample, const double* eta) noexcept nogil:
        cdef int w = self.model.width, j
        cdef Py_ssize_t first = self.ends[sample - 1, 0] if sample else 0
        cdef Py_ssize_t end = self.ends[sample, 0], panels = 0, n, panel
        cdef double lowest = 0, shift, units
        self.merge_stops(self.ends[sample - 1, 1] if sample else 0, self.ends[sample, 1],
                         eta[w - 1])
        if end - first > FEW_ROWS and self.n_merged > 2:
            # The panels lie around the shift at which the middle stop has z = 0.
            panels = self.by_shift.shape[0]
            lowest = -self.start / self.step - self.merged[self.n_merged // 2, 0] - 0.5 * panels
            for panel in range(panels):
                self.by_shift[panel, 0, 0] = NAN
        for n in range(first, end):
            units = self.rows[n, w]
            for j in range(MOMENTS):
                self.moments[n, j] = units * self.constants[sample, j]
            if not self.n_merged or self.model.stopped:
                continue
            shift = dot(&self.rows[n, 0], eta, w - 1) - eta[w - 1] * self.rows[n, w - 1]
            shift = (shift - self.start) / self.step
            if not 0 <= shift - lowest < panels:
                self.add_stopped(shift, units, &self.moments[n, 0])
                continue
            panel = <Py_ssize_t>(shift - lowest)
            if isnan(self.by_shift[panel, 0, 0]):
                memset(&self.by_shift[panel, 0, 0], 0, ORDER * MOMENTS * sizeof(double))
                for j in range(ORDER):
                    self.add_stopped(lowest + panel + self.nodes[j], 1, &self.by_shift[panel, j, 0])
            self.add_interpolated(&self.by_shift[panel, 0, 0], shift - lowest - panel, units,
                                  &self.moments[n, 0])

    cdef void origin_of(self, Py_ssize_t row, const double* eta, double* a) noexcept nogil:
        cdef int w = self.model.width
        memcpy(a, &self.rows[row, 0], (w - 1) * sizeof(double))
        a[w - 1] = -dot(a, eta, w - 1) / eta[w - 1]

    cdef void fill(self, const double* eta) noexcept nogil:
        """Set the moments of every row, and the information."""
        cdef int w = self.model.width, k = self.model.k, i, j
        cdef double* a = self.information + 3 * w * w
        cdef double* last = self.information + k * (k - 1)
        cdef double e = 1 / eta[w - 1]
        cdef const double* moments
        cdef Py_ssize_t n
        for n in range(self.ends.shape[0]):
            self.fill_sample(n, eta)
        memset(self.information, 0, k * k * sizeof(double))
        for n in range(self.rows.shape[0]):
            self.origin_of(n, eta, a)
            moments = &self.moments[n, 0]
            for i in range(k):
                for j in range(i + 1):
                    self.information[i * k + j] += moments[0] * a[i] * a[j]
            if k == w:
                for i in range(k):
                    last[i] += moments[1] * e * a[i]
                last[k - 1] += (moments[1] * a[k - 1] + moments[2] * e) * e
        for i in range(k):
            for j in range(i):
                self.information[j * k + i] = self.information[i * k + j]
        self.model.poll(self.rows.shape[0] * (200.0 + 3 * k * k))

    cdef double corrected_score(self, const double* eta, const double* c, const double* score,
                                double zeta) noexcept nogil:
        cdef int w = self.model.width, k = self.model.k, i, j
        cdef double* factor = self.information + w * w
        cdef double* nuisance = factor + w * w
        cdef double* a = nuisance + w * w
        cdef double* v = a + w
        cdef double e = 1 / eta[w - 1] if k == w else 0
        cdef double bias = 0, skew = 0, length, va, ve, aa, ae, ee
        cdef const double* m
        cdef Py_ssize_t n
        self.fill(eta)
        if not factorize(self.information, k, 0, factor):  # no failure is to be expected any more
            return 0
        memcpy(v, c, k * sizeof(double))
        length = sqrt(solve_factored(factor, k, v))
        for i in range(k):
            v[i] /= length
        memset(nuisance, 0, k * k * sizeof(double))
        for i in range(k):
            nuisance[i * k + i] = 1
            solve_factored(factor, k, nuisance + i * k)
            for j in range(k):
                nuisance[i * k + j] -= v[i] * v[j]
        ve, ee = v[k - 1] * e, nuisance[k * k - 1] * e * e
        for n in range(self.rows.shape[0]):
            self.origin_of(n, eta, a)
            m, va, aa = &self.moments[n, 0], dot(v, a, k), 0
            for i in range(k):
                aa += a[i] * dot(nuisance + i * k, a, k)
            ae = dot(nuisance + k * (k - 1), a, k) * e
            bias += (va * (aa * m[3] + ae * (m[4] + m[6]) + ee * m[7])
                     + ve * (aa * m[4] + ae * (m[5] + m[7]) + ee * m[8]))
            skew -= va * va * (va * m[9] + ve * m[10]) + ve * ve * (va * m[11] + ve * m[12])
        self.skew = skew
        bias += skew * (zeta * zeta - 1) / 6 - dot(v, score, k)
        return 0 if isnan(bias) else bias

    def expected_information(self, const double[::1] eta not None):
        """Return the matrix over the free coordinates."""
        cdef int k = self.model.k
        with nogil:
            self.fill(&eta[0])
        self.model.finish()
        return self.memory.base[:k * k].reshape(k, k).copy()
