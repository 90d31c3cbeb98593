"""The linear algebra of the additive model, in time and memory linear in the units."""

from libc.math cimport log, sqrt
from libc.string cimport memcpy, memset
from scipy.linalg.cython_blas cimport dgemv, dsyrk, dtrsm, dtrsv
from scipy.linalg.cython_lapack cimport dpotrf

from lifetime._kernels.additive.spline cimport (
    Block,
    Gain,
    eliminate,
    log_determinant,
    pull,
    push,
    roughness,
    spread,
)

import numpy as np

# BLAS reads the rows of these arrays as columns, so an upper triangle here is its lower one.
cdef int ONE = 1
cdef double PLUS = 1, MINUS = -1


cdef class System:
    """The design of an additive model, with room for its sums.

    `gaps` holds an array for each spline. A unit lies in one interval of each, where `basis`
    multiplies the four raw coordinates; its entry for the value is always 1.
    """

    def __cinit__(self, gaps, const Py_ssize_t[:, ::1] intervals, const double[:, :, ::1] basis,
                  const double[:, ::1] x):
        cdef const double[::1] widths
        cdef Py_ssize_t k, raw = 0, white = 0, most = 0
        cdef Spline* spline
        self.n, self.terms, self.slopes = x.shape[0], len(gaps), x.shape[1]
        self.intervals, self.basis = &intervals[0, 0], <const Four*>&basis[0, 0, 0]
        self.x = &x[0, 0] if self.slopes else NULL
        self.buffers = [*gaps, intervals.base, basis.base, x.base]
        self.splines = <Spline*>self.allocate(self.terms * (sizeof(Spline) // sizeof(double) + 1))
        for k in range(self.terms):
            spline, widths = &self.splines[k], self.buffers[k]
            spline.knots, spline.gaps, spline.level = widths.shape[0] + 1, &widths[0], k == 0
            spline.raw, spline.white = raw, white
            spline.sums = <Block*>self.allocate(10 * spline.knots)
            spline.gains = <Gain*>self.allocate(4 * spline.knots)
            raw, white = raw + 3 * spline.knots + 1, white + spline.knots
            most = max(most, spline.knots)
        self.size, self.first_raw = raw + self.slopes + 1, 3 * self.splines[0].knots + 1
        self.curved = self.splines[0].knots - 2
        self.border = white + self.slopes + 1 - self.curved
        self.score = self.allocate(self.size)
        self.cross = self.allocate(self.size * (self.size - self.first_raw))
        self.dense = self.allocate((self.curved + self.border) * self.border)
        self.half = self.allocate(most * (raw - self.first_raw))
        self.white = self.allocate(self.curved + self.border)
        self.work = self.allocate(3 * (self.size - self.first_raw))

    cdef double* allocate(self, Py_ssize_t count) except NULL:
        cdef double[::1] buffer = np.zeros(max(count, 1))
        self.buffers.append(buffer.base)
        return &buffer[0]

    cdef void predict(self, const double* theta, Py_ssize_t start, Py_ssize_t count,
                      double* eta) noexcept nogil:
        cdef Py_ssize_t i, k, terms = self.terms, p = self.slopes
        cdef const Py_ssize_t* intervals = self.intervals + start * terms
        cdef const Four* basis = self.basis + start * terms
        cdef const double* x = self.x + start * p
        cdef const double* at
        cdef Four b
        memset(eta, 0, count * sizeof(double))
        for k in range(terms):
            for i in range(count):
                b, at = basis[i * terms + k], theta + 3 * intervals[i * terms + k]
                eta[i] += (b.g * at[0] + b.f * at[1]) + (b.s * at[2] + b.c * at[3])
            theta += 3 * self.splines[k].knots + 1
        for k in range(p):
            for i in range(count):
                eta[i] += x[i * p + k] * theta[k]

    cdef void clear(self) noexcept nogil:
        cdef Py_ssize_t k
        memset(self.score, 0, self.size * sizeof(double))
        memset(self.cross, 0, self.size * (self.size - self.first_raw) * sizeof(double))
        for k in range(self.terms):
            memset(self.splines[k].sums, 0, self.splines[k].knots * sizeof(Block))

    cdef void add(self, Py_ssize_t start, Py_ssize_t count, const Weights* units) noexcept nogil:
        cdef Py_ssize_t k, other
        for k in range(self.terms):
            add_spline(self, k, start, count, units)
            for other in range(k + 1, self.terms):
                add_pair(self, k, other, start, count, units)
        add_slopes(self, start, count, units)

    cdef void add_tau(self, double score, double weight) noexcept nogil:
        self.score[self.size - 1] += score
        self.cross[self.size * (self.size - self.first_raw) - 1] += weight

    cdef double tau_weight(self) noexcept nogil:
        return self.cross[self.size * (self.size - self.first_raw) - 1]

    cdef bint factor(self, const double* smoothing) noexcept nogil:
        cdef Py_ssize_t j, k
        cdef int status, border = self.border, mean = border - 1, curved = self.curved
        cdef double* corner = self.dense + self.curved * border
        cdef double value
        for k in range(self.terms):
            if not eliminate(&self.splines[k], smoothing[k]):
                return False
        whiten(self)
        dsyrk("L", "N", &border, &curved, &MINUS, self.dense, &border, &PLUS, corner, &border)
        dpotrf("L", &mean, corner, &border, &status)
        if status:
            return False
        dtrsv("L", "N", "N", &mean, corner, &border, corner + mean, &border)
        self.tau_pivot = corner[border * border - 1]
        for j in range(mean):
            value = corner[j * border + mean]
            self.tau_pivot -= value * value
        return self.tau_pivot == self.tau_pivot

    cdef double penalty(self, const double* theta) noexcept nogil:
        cdef Py_ssize_t k
        cdef double total = 0
        cdef const Spline* spline
        for k in range(self.terms):
            spline = &self.splines[k]
            total += spline.smoothing * roughness(spline, theta + spline.raw, 1, 1)
        return total / 2

    cdef void penalized_score(self, const double* theta, double* out) noexcept nogil:
        cdef Py_ssize_t j, k, at
        cdef double weight
        memcpy(out, self.score, self.size * sizeof(double))
        for k in range(self.terms):
            for j in range(self.splines[k].knots - 1):
                at = self.splines[k].raw + 3 * j
                weight = self.splines[k].smoothing * self.splines[k].gaps[j] * (1.0 / 6)
                out[at] -= weight * (2 * theta[at] + theta[at + 3])
                out[at + 3] -= weight * (theta[at] + 2 * theta[at + 3])

    cdef (double, double) forward(self, const double* gradient) noexcept nogil:
        cdef Py_ssize_t j, k, tail = self.slopes + 1
        cdef int border = self.border, mean = border - 1, curved = self.curved
        cdef double* corner = self.dense + self.curved * border
        cdef double* rest = self.white + curved
        cdef double gain = 0, slope
        cdef const Spline* spline
        for k in range(self.terms):
            spline = &self.splines[k]
            pull(spline, gradient + spline.raw, 1, self.white + spline.white, 1, 1, self.work)
        memcpy(rest + border - tail, gradient + self.size - tail, tail * sizeof(double))
        dgemv("N", &border, &curved, &MINUS, self.dense, &border, self.white, &ONE, &PLUS, rest,
              &ONE)
        dtrsv("L", "N", "N", &mean, corner, &border, rest, &ONE)
        slope = rest[mean]
        for j in range(mean):
            slope -= corner[j * border + mean] * rest[j]
        for j in range(curved + mean):
            gain += self.white[j] * self.white[j]
        return gain, slope

    cdef void backward(self, double tau_step, double* out) noexcept nogil:
        cdef Py_ssize_t j
        cdef int border = self.border, mean = border - 1, curved = self.curved
        cdef double* corner = self.dense + self.curved * border
        cdef double* rest = self.white + curved
        rest[mean] = tau_step
        for j in range(mean):
            rest[j] -= corner[j * border + mean] * tau_step
        dtrsv("L", "T", "N", &mean, corner, &border, rest, &ONE)
        dgemv("T", &border, &curved, &MINUS, self.dense, &border, rest, &ONE, &PLUS, self.white,
              &ONE)
        self.colour(self.white, out, 1)

    cdef void colour(self, const double* white, double* raw, Py_ssize_t width) noexcept nogil:
        """Carry columns of all the coefficients from white to raw coordinates."""
        cdef Py_ssize_t k, tail = self.slopes + 1
        cdef const Spline* spline
        for k in range(self.terms):
            spline = &self.splines[k]
            push(spline, white + spline.white * width, raw + spline.raw * width, width)
        memcpy(raw + (self.size - tail) * width, white + (self.curved + self.border - tail) * width,
               tail * width * sizeof(double))

    def solve(self, const double[::1] gradient, bint free):
        """The covariance times a vector; tau is `free` or known."""
        cdef double[::1] out = np.zeros(self.size)
        cdef double slope
        with nogil:
            slope = self.forward(&gradient[0])[1]
            self.backward(slope / self.tau_pivot if free else 0, &out[0])
        return out.base

    def root(self, bint free):
        """A matrix U, where U U' is the covariance but for the part that `bands` gives."""
        cdef int border = self.border, mean = border - 1, rows = self.curved + border
        cdef double[:, ::1] white = np.zeros((rows, border)), out = np.zeros((self.size, border))
        cdef double* corner = self.dense + self.curved * border
        cdef double scale = 1 / sqrt(self.tau_pivot) if free else 0
        cdef Py_ssize_t i, j
        with nogil:
            for i in range(self.curved):
                for j in range(border):
                    white[i, j] = -self.dense[i * border + j]
            for j in range(border):
                white[self.curved + j, j] = 1
            dtrsm("L", "L", "N", "N", &mean, &rows, &PLUS, corner, &border, &white[0, 0], &border)
            for i in range(rows):
                for j in range(mean):
                    white[i, mean] -= white[i, j] * corner[j * border + mean]
                white[i, mean] *= scale
            self.colour(&white[0, 0], &out[0, 0], border)
        return out.base

    def bands(self):
        """The first spline's covariance given the border: an upper triangle for each interval."""
        cdef double[:, ::1] out = np.empty((self.splines[0].knots, 10))
        with nogil:
            spread(&self.splines[0], False, <Block*>&out[0, 0])
        return out.base

    def degrees(self):
        """Two rows: each term's effective degrees of freedom, and those of its own smoother."""
        cdef double[:, ::1] root = self.root(False), out = np.empty((2, self.terms))
        cdef const Spline* spline
        cdef double curved
        cdef Py_ssize_t k
        with nogil:
            for k in range(self.terms):
                spline = &self.splines[k]
                if spline.straight:
                    out[0, k], out[1, k] = 1, 2
                    continue
                curved = spline.knots - 2 if k else spread(spline, False, NULL)
                out[0, k] = 1 + curved - spline.smoothing * roughness(
                    spline, &root[spline.raw, 0], self.border, self.border - 1
                )
                out[1, k] = 2 + spread(spline, True, NULL)
        return out.base

    def log_determinant(self):
        """Of the information about the mean, less that of the penalty on its range."""
        cdef Py_ssize_t j
        cdef double total = 0
        with nogil:
            for j in range(self.terms):
                total += log_determinant(&self.splines[j])
            for j in range(self.border - 1):
                total += 2 * log(self.dense[(self.curved + j) * self.border + j])
        return total

    def total_weight(self):
        """The sum of the units' weights."""
        cdef Py_ssize_t j
        cdef double total = 0
        for j in range(self.splines[0].knots):
            total += self.splines[0].sums[j].ff
        return total


cdef inline Four plus(Four total, double scale, Four b) noexcept nogil:
    return Four(total.g + scale * b.g, total.f + scale * b.f, total.s + scale * b.s,
                total.c + scale * b.c)


cdef inline void add_four(double* out, Py_ssize_t step, double scale, Four b) noexcept nogil:
    out[0] += scale * b.g
    out[step] += scale * b.f
    out[2 * step] += scale * b.s
    out[3 * step] += scale * b.c


cdef void add_spline(System system, Py_ssize_t k, Py_ssize_t start, Py_ssize_t count,
                     const Weights* units) noexcept nogil:
    """Sum a spline against itself, the slopes and tau. A run in one interval stays in registers."""
    cdef Py_ssize_t terms = system.terms, p = system.slopes, step = system.size - system.first_raw
    cdef Py_ssize_t i, j, interval, at, first = 0, end = 0
    cdef const Py_ssize_t* intervals = system.intervals + start * terms + k
    cdef const Four* basis = system.basis + start * terms + k
    cdef const double* x = system.x + start * p
    cdef double* rows
    cdef Four b, w, score, total, zero = Four(0, 0, 0, 0)
    cdef Block m
    while first < count:
        interval = intervals[first * terms]
        m = system.splines[k].sums[interval]
        while end < count and intervals[end * terms] == interval:
            b = basis[end * terms]
            w = Four(units[end].weight * b.g, units[end].weight, units[end].weight * b.s,
                     units[end].weight * b.c)
            m = Block(m.gg + w.g * b.g, m.gf + w.g, m.gs + w.g * b.s, m.gc + w.g * b.c, m.ff + w.f,
                      m.fs + w.s, m.fc + w.c, m.ss + w.s * b.s, m.sc + w.s * b.c, m.cc + w.c * b.c)
            end += 1
        system.splines[k].sums[interval] = m
        at = system.splines[k].raw + 3 * interval
        rows, score, total = system.cross + (at + 1) * step - 1 - p, zero, zero
        for i in range(first, end):
            b = basis[i * terms]
            score, total = plus(score, units[i].score, b), plus(total, units[i].mixed, b)
        add_four(system.score + at, 1, 1, score)
        add_four(rows + p, step, 1, total)
        for j in range(p):
            total = zero
            for i in range(first, end):
                total = plus(total, units[i].weight * x[i * p + j], basis[i * terms])
            add_four(rows + j, step, 1, total)
        first = end


cdef void add_pair(System system, Py_ssize_t k, Py_ssize_t other, Py_ssize_t start,
                   Py_ssize_t count, const Weights* units) noexcept nogil:
    """Sum a spline against a later one."""
    cdef Py_ssize_t i, terms = system.terms, step = system.size - system.first_raw
    cdef const Py_ssize_t* intervals = system.intervals + start * terms
    cdef const Four* basis = system.basis + start * terms
    cdef double* corner = system.cross + system.splines[k].raw * step
    cdef double* cell
    cdef double weight
    cdef Four a, b
    corner += system.splines[other].raw - system.first_raw
    for i in range(count):
        a, b, weight = basis[i * terms + k], basis[i * terms + other], units[i].weight
        cell = corner + 3 * (intervals[i * terms + k] * step + intervals[i * terms + other])
        add_four(cell, 1, weight * a.g, b)
        add_four(cell + step, 1, weight, b)
        add_four(cell + 2 * step, 1, weight * a.s, b)
        add_four(cell + 3 * step, 1, weight * a.c, b)


cdef void add_slopes(System system, Py_ssize_t start, Py_ssize_t count,
                     const Weights* units) noexcept nogil:
    """Sum the slopes against themselves and tau."""
    cdef Py_ssize_t i, j, k, p = system.slopes, step = system.size - system.first_raw
    cdef const double* x = system.x + start * p
    cdef double* row
    cdef double score, total
    for k in range(p):
        row, score, total = system.cross + (system.size - p + k) * step - 1 - p, 0, 0
        for i in range(count):
            score += units[i].score * x[i * p + k]
            total += units[i].mixed * x[i * p + k]
        system.score[system.size - 1 - p + k] += score
        row[p] += total
        for j in range(k, p):
            total = 0
            for i in range(count):
                total += units[i].weight * x[i * p + k] * x[i * p + j]
            row[j] += total


cdef void whiten(System system) noexcept nogil:
    """Fill `dense` from the sums, once each spline is eliminated."""
    cdef Py_ssize_t border = system.border, curved = system.curved, tail = system.slopes + 1
    cdef Py_ssize_t step = system.size - system.first_raw, j, k, other, start, width
    cdef const Spline* spline
    cdef const Spline* later
    cdef const double* rows
    cdef double* out
    memset(system.dense, 0, (curved + border) * border * sizeof(double))
    for k in range(system.terms):
        spline = &system.splines[k]
        rows, out = system.cross + spline.raw * step, system.dense + spline.white * border
        pull(spline, rows + step - tail, step, out + border - tail, border, tail, system.work)
        start = spline.raw + 3 * spline.knots + 1
        width = system.size - tail - start
        if width:
            pull(spline, rows + start - system.first_raw, step, system.half, width, width,
                 system.work)
        for other in range(k + 1, system.terms):
            later = &system.splines[other]
            for j in range(spline.knots):
                pull(later, system.half + j * width + later.raw - start, 1,
                     out + j * border + later.white - curved, 1, 1, system.work)
        for j in range(max(spline.white, curved), spline.white + spline.knots):
            out = system.dense + j * border + j - curved
            out[0] = 1
        out[0] = spline.line[2]
        if spline.level:
            out[-border - 1], out[-border] = spline.line[0], spline.line[1]
    for j in range(1, tail + 1):
        memcpy(system.dense + (curved + border - j + 1) * border - j,
               system.cross + (system.size - j + 1) * step - j, j * sizeof(double))
