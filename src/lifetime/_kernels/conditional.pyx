"""The law of a location-scale estimate given the ancillary residuals.

Under failure censoring its quantiles are those of the density L(b, v)/b in (s, v), s = log b. That
is tabulated in rows of equal steps in s. Along a row the log density is concave, and is joined up
by quintic polynomials through its values and two derivatives.
"""

from cpython.mem cimport PyMem_RawFree, PyMem_RawRealloc
from libc.math cimport INFINITY, NAN, exp, fabs, fmax, fmin, isfinite, log, sqrt
from scipy.special.cython_special cimport ndtri

from lifetime._kernels.climb cimport PEAK, Line, Probe, climb
from lifetime._kernels.curves cimport Curve, known_b, line_of, probe_near
from lifetime._kernels.fitting cimport SampleLikelihood
from lifetime._kernels.jet cimport Jet
from lifetime._kernels.likelihood cimport evaluate
from lifetime._kernels.location_scale cimport LocationScale
from lifetime._kernels.roots cimport solve_increasing
from lifetime._kernels.signals cimport raise_pending
from lifetime._kernels.simd cimport EXTREME_VALUE
from lifetime._kernels.special cimport SHORT_RULE

import numpy as np


cdef enum:
    MAX_KNOTS = 2000  # on one side of a row
    MAX_ROWS = 100000

cdef struct Knot:
    double x, value, slope, bend  # of the log density
    double below, above           # the mass on each side

cdef struct Row:
    double b, mode, mass
    Py_ssize_t first, count  # its knots, whose x counts from the mode
    double sd, log_mass

cdef struct Question:
    void* table
    bint for_y  # solve for y at a known z, or else for -z at a known y
    double known, zeta
    double doubt  # how far every second row alone disagrees, relative to the tail


cdef double piece(const Knot* k, double start, double stop) noexcept nogil:
    """The mass from `start` to `stop`, which lie between this knot and the next."""
    cdef double h = k[1].x - k[0].x, total = 0, u
    cdef double c1 = h * k[0].slope, c2 = 0.5 * h * h * k[0].bend
    cdef double e0 = k[1].value - k[0].value - c1 - c2
    cdef double e1 = h * k[1].slope - c1 - 2 * c2, e2 = 0.5 * h * h * k[1].bend - c2
    cdef double c3 = 10 * e0 - 4 * e1 + e2, c4 = 7 * e1 - 15 * e0 - 2 * e2
    cdef double c5 = 6 * e0 - 3 * e1 + e2
    cdef int i
    for i in range(SHORT_RULE.n):
        u = (start - k[0].x + (stop - start) * SHORT_RULE.nodes[i]) / h
        total += SHORT_RULE.weights[i] * exp(
            k[0].value + u * (c1 + u * (c2 + u * (c3 + u * (c4 + u * c5))))
        )
    return total * (stop - start)


cdef double accumulate(Knot* k, Py_ssize_t count) noexcept nogil:
    """Fill in the masses, each side by its own sum, and return the whole."""
    cdef Py_ssize_t i
    k[0].below = k[count - 1].above = 0
    for i in range(count - 1):
        k[i].above = piece(k + i, k[i].x, k[i + 1].x)
        k[i + 1].below = k[i].below + k[i].above
    for i in range(count - 2, -1, -1):
        k[i].above += k[i + 1].above
    return k[0].above


cdef double tail(const Knot* k, Py_ssize_t count, double x, bint upper) noexcept nogil:
    cdef Py_ssize_t low = 0, high = count - 1, middle
    if not k[0].x < x < k[high].x:
        return 1 if upper == (x <= k[0].x) else 0
    while low + 1 < high:
        middle = (low + high) // 2
        if k[middle].x <= x:
            low = middle
        else:
            high = middle
    if upper:
        return (k[high].above + piece(k + low, x, k[high].x)) / k[0].above
    return (k[low].below + piece(k + low, k[low].x, x)) / k[0].above


cdef inline double deviate(double chance, bint of_lower_tail) noexcept nogil:
    return ndtri(fmin(chance, 1)) * (1 if of_lower_tail else -1)


cdef double level_gap(void* context, double x, double* slope) noexcept nogil:
    """The normal deviate of P(b y + v >= z), less zeta."""
    cdef Question* q = <Question*>context
    cdef double y = x if q.for_y else q.known, z = q.known if q.for_y else -x
    cdef double[2] sums = [0, 0]
    cdef const Row* row
    cdef Py_ssize_t i
    for i in range((<Table>q.table).n_rows):
        row = (<Table>q.table).rows + i
        sums[i % 2] += row.mass * tail((<Table>q.table).knots + row.first, row.count,
                                       z - row.b * y - row.mode, q.zeta < 0)
    q.doubt = fabs(sums[0] - sums[1]) / (sums[0] + sums[1]) if (<Table>q.table).n_rows > 1 else 0
    return deviate(sums[0] + sums[1], q.zeta < 0) - q.zeta


cdef double marginal_gap(void* context, double s, double* slope) noexcept nogil:
    cdef Question* q = <Question*>context
    cdef const Row* row = &(<Table>q.table).marginal
    return deviate(tail((<Table>q.table).knots + row.first, row.count, s, q.zeta >= 0),
                   q.zeta < 0) - q.zeta


cdef class Table:
    """The density, down to exp(-depth) of its top. A `step` of 0 means that b is known."""

    cdef SampleLikelihood source
    cdef Knot* knots
    cdef Row* rows
    cdef Row marginal
    cdef Py_ssize_t n_knots, room, centre
    cdef readonly Py_ssize_t n_rows
    cdef double depth, step

    def __cinit__(self, SampleLikelihood source not None, double b, double v, double step,
                  double depth):
        cdef bint built
        self.source, self.depth, self.step = source, depth, step
        with nogil:
            built = self.build(b, v)
        raise_pending()
        if not built:
            raise ArithmeticError

    def __dealloc__(self):
        PyMem_RawFree(self.knots)
        PyMem_RawFree(self.rows)

    cdef bint reserve(self, Py_ssize_t count) noexcept nogil:
        cdef void* memory
        if self.n_knots + count > self.room:
            memory = PyMem_RawRealloc(self.knots, 2 * (self.n_knots + count) * sizeof(Knot))
            if memory == NULL:
                return False
            self.knots, self.room = <Knot*>memory, 2 * (self.n_knots + count)
        return True

    cdef bint has_one_shape(self) noexcept nogil:
        """Whether the rows differ only in their mode and mass, so that one is traced for all."""
        return (<LocationScale>self.source.law).standard == EXTREME_VALUE

    cdef bint trace(self, Row* row, double peak, double bend) noexcept nogil:
        """Lay the knots of a row outwards from its mode."""
        cdef Knot* k
        cdef Jet f
        cdef double x, noise = 0, width = 0.25 if self.has_one_shape() else 0.55
        cdef Py_ssize_t i, n = 1, side
        if not self.reserve(2 * MAX_KNOTS + 1):
            return False
        k = self.knots + self.n_knots
        k[0] = Knot(0, 0, 0, bend, 0, 0)
        for side in range(-1, 2, 2):
            for _ in range(MAX_KNOTS):
                x = k[n - 1].x + side * width / fmax(fmax(1.2, sqrt(fabs(k[n - 1].bend))),
                                                     0.15 * fabs(k[n - 1].slope))
                f = evaluate(&self.source.likelihood, row.b, row.mode + x, &noise)
                if not isfinite(f.value) or noise > 0.1:
                    return False
                k[n] = Knot(x, f.value - peak, f.v, f.vv, 0, 0)
                n += 1
                if f.value - peak < -self.depth:
                    break
            else:
                return False
            for i in range(n // 2 if side < 0 else 0):
                k[i], k[n - 1 - i] = k[n - 1 - i], k[i]
        row.first, row.count = self.n_knots, n
        self.n_knots += n
        accumulate(k, n)
        return True

    cdef bint add_row(self, double b, double v) noexcept nogil:
        cdef Curve curve = known_b(&self.source.likelihood, b)
        cdef Line line = line_of(&curve)
        cdef Probe top = probe_near(&curve, b, v)
        cdef void* memory = self.rows
        cdef Row* row
        if self.n_rows % 256 == 0:
            memory = PyMem_RawRealloc(self.rows, (self.n_rows + 256) * sizeof(Row))
        if memory == NULL:
            return False
        self.rows = <Row*>memory
        if self.n_rows >= MAX_ROWS or climb(&line, &top) != PEAK:
            return False
        row = self.rows + self.n_rows
        row.b, row.mode, row.sd = b, top.v, 1 / sqrt(fmax(-top.curvature, 1))
        if self.n_rows and self.has_one_shape():
            row.first, row.count = self.rows[0].first, self.rows[0].count
        elif not self.trace(row, top.value, top.curvature):
            return False
        row.log_mass = top.value - log(b) + log(self.knots[row.first].above)
        self.n_rows += 1
        return True

    cdef bint build(self, double b, double v) noexcept nogil:
        cdef double top, total = 0, guess
        cdef Py_ssize_t i, side, beyond
        cdef const Row* last
        if not self.add_row(b, v):
            return False
        top = self.rows[0].log_mass
        for side in range(-1, 2 if self.step else -1, 2):
            beyond = 0
            while beyond < 4:  # the differences in `limit_of_b` need a margin
                last = self.rows + self.n_rows - 1
                guess = 2 * last.mode - (last - 1).mode if self.n_rows > 1 else last.mode
                if not self.add_row(last.b * exp(side * self.step), guess):
                    return False
                top = fmax(top, self.rows[self.n_rows - 1].log_mass)
                beyond += self.rows[self.n_rows - 1].log_mass < top - self.depth
            if side < 0:
                self.centre = self.n_rows - 1
                for i in range(self.n_rows // 2):
                    self.rows[i], self.rows[self.centre - i] = (self.rows[self.centre - i],
                                                                self.rows[i])
        for i in range(self.n_rows):
            self.rows[i].log_mass -= top
            total += exp(self.rows[i].log_mass)
        for i in range(self.n_rows):
            self.rows[i].mass = exp(self.rows[i].log_mass) / total
        return True

    def limit(self, bint for_y, double known, double zeta, double start, double reach):
        """Where P(b y + v >= z) is Phi(zeta): y for a known z, or -z for a known y.

        Also returns how far the table of twice the step would disagree.
        """
        cdef Question q = Question(<void*>self, for_y, known, zeta, NAN)
        with nogil:
            start = solve_increasing(level_gap, &q, start, reach, -1e300, 1e300)
        return start, q.doubt

    def limit_of_b(self, double zeta):
        """The quantile of log b at Phi(zeta)."""
        cdef Question q = Question(<void*>self, False, 0, zeta, 0)
        cdef double h = self.step, s = log(self.rows[self.centre].b)
        cdef const Row* r
        cdef Py_ssize_t i
        if not self.marginal.count:
            if not self.reserve(self.n_rows):
                raise MemoryError
            self.marginal.first, self.marginal.count = self.n_knots, self.n_rows - 6
            for i in range(self.marginal.count):
                r = self.rows + i  # central differences about r[3]
                self.knots[self.n_knots + i] = Knot(
                    s + (i + 3 - self.centre) * h, r[3].log_mass,
                    (45 * (r[4].log_mass - r[2].log_mass) - 9 * (r[5].log_mass - r[1].log_mass)
                     + r[6].log_mass - r[0].log_mass) / (60 * h),
                    (270 * (r[4].log_mass + r[2].log_mass) - 27 * (r[5].log_mass + r[1].log_mass)
                     + 2 * (r[6].log_mass + r[0].log_mass) - 490 * r[3].log_mass) / (180 * h * h),
                    0, 0,
                )
            accumulate(self.knots + self.n_knots, self.marginal.count)
        return solve_increasing(marginal_gap, &q, s, 4 * h, -INFINITY, INFINITY)

    def nodes(self, double spacing):
        """Return b, v and the weights of the trapezoid rule, with steps in v of spacing * sd."""
        cdef const Row* row
        cdef double noise = 0, h
        cdef double[::1] v, weights
        cdef Py_ssize_t i, j
        parts = []
        for i in range(self.n_rows):
            row = self.rows + i
            h = spacing * row.sd
            v = row.mode + np.arange(self.knots[row.first].x,
                                     self.knots[row.first + row.count - 1].x, h)
            weights = np.empty(v.shape[0])
            for j in range(v.shape[0]):
                weights[j] = evaluate(&self.source.likelihood, row.b, v[j], &noise).value
            raise_pending()
            scaled = np.exp(weights.base - np.max(weights))
            parts.append([np.full(v.shape[0], row.b), v, scaled * (row.mass / scaled.sum())])
        return np.hstack(parts)
