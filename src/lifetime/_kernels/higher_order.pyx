"""Higher-order limits in a location-scale model with any design matrix.

A row of `u` is (x, y), and its residual is z = u'eta, with eta = (g, tau) and tau = 1/sigma. The
log-likelihood is concave in eta, and every target is a linear constraint on it. If sigma is known,
tau is the last coordinate still, but only the others are free.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, NAN, copysign, exp, fabs, fmax, fmin, isfinite, log, sqrt
from libc.string cimport memcpy, memset
from scipy.special.cython_special cimport ndtr, ndtri

from lifetime._kernels.fitting cimport raise_pending
from lifetime._kernels.location_scale cimport LocationScale
from lifetime._kernels.newton cimport Quadratic, newton
from lifetime._kernels.roots cimport solve_increasing
from lifetime._kernels.simd cimport StandardLaw
from lifetime._kernels.special cimport LOG_SQRT_2PI
from lifetime._kernels.standard cimport Term, failure_term, survivor_term

import numpy as np


cpdef enum Unknown:
    LOG_TAU  # psi = log tau
    Y        # psi = y, in x'g + tau y = z with z known
    MINUS_Z  # psi = -z, in the same with y known

cpdef enum Statistic:
    RSTAR
    ADJUSTED_LR
    CALLBACK


def standard_terms(LocationScale law not None, const double[::1] z):
    """Return [log f, log S][derivative 0 to 3] at each z."""
    cdef double[:, :, ::1] out = np.empty((2, 4, z.shape[0]))
    cdef Term term
    cdef Py_ssize_t i, part
    for part in range(2):
        for i in range(z.shape[0]):
            term = survivor_term(law.standard, z[i]) if part else failure_term(law.standard, z[i])
            out[part, 0, i], out[part, 1, i] = term.value, term.first
            out[part, 2, i], out[part, 3, i] = term.second, term.third
    return out.base


cdef inline double dot(const double* x, const double* y, int n) noexcept nogil:
    cdef double total = 0
    cdef int i
    for i in range(n):
        total += x[i] * y[i]
    return total


cdef double log_determinant(double* a, int n) noexcept nogil:
    """Of the size of the determinant, by elimination in place."""
    cdef double total = 0, factor
    cdef int i, j, k, pivot
    for k in range(n):
        pivot = k
        for i in range(k + 1, n):
            pivot = i if fabs(a[i * n + k]) > fabs(a[pivot * n + k]) else pivot
        for j in range(n):
            a[k * n + j], a[pivot * n + j] = a[pivot * n + j], a[k * n + j]
        total += log(fabs(a[k * n + k]))
        for i in range(k + 1, n):
            factor = a[i * n + k] / a[k * n + k]
            for j in range(k, n):
                a[i * n + j] -= factor * a[k * n + j]
    return total


cdef void reduced_objective(void* context, const double* x, Quadratic* at) noexcept nogil:
    (<Profile>context).reduce(x, at)


cdef double statistic_gap(void* context, double psi, double* slope) noexcept nogil:
    return (<Profile>context).gap(psi, slope)


cdef class Profile:
    """A model at its maximum `eta`, where the free coordinates have the covariance `cov`.

    The rows of `data` and `nodes` are u, then the weights of failures and of survivors. The
    tangent function g of the methods has two parts. The first `along` rows of the data give the
    derivative of the likelihood along them, and the nodes its covariance with the score.
    """

    cdef StandardLaw law
    cdef int width, k, pivot  # the length of eta, its free coordinates, the one constrained
    cdef const double[:, ::1] data, nodes, cov
    cdef Py_ssize_t along
    cdef double[:, ::1] node_scores  # at the maximum and weighted: of failures, then survivors
    cdef const double[::1] top
    cdef double[::1] memory
    cdef double* eta
    cdef double* last  # the latest constrained maximum, at `last_psi`
    cdef double* c     # the constraint c'eta = level, pointing to larger psi
    cdef double* gradient
    cdef double* information
    cdef double* tangent
    cdef double* top_tangent
    cdef double* jacobian
    cdef double* square
    cdef double* free
    cdef double* work
    cdef double value, top_value, top_log_ratio, level, last_psi, centre, se, zeta, known, unpolled
    cdef double[2] near  # the adjustment just below and just above the estimate
    cdef Unknown unknown
    cdef Statistic statistic
    cdef const double[::1] x
    cdef object callback, error
    cdef bint stopped, first

    def __cinit__(self, LocationScale law not None, const double[:, ::1] data, Py_ssize_t along,
                  const double[:, ::1] nodes, const double[::1] eta, const double[:, ::1] cov):
        cdef int w = eta.shape[0], k = cov.shape[0], i
        cdef Py_ssize_t n
        cdef double z
        self.law, self.data, self.along, self.nodes = law.standard, data, along, nodes
        self.width, self.k, self.top, self.cov = w, k, eta, cov
        self.memory = np.empty(w * (5 * w + 10))
        self.eta = &self.memory[0]
        self.last, self.c, self.gradient = self.eta + w, self.eta + 2 * w, self.eta + 3 * w
        self.tangent, self.top_tangent = self.eta + 4 * w, self.eta + 5 * w
        self.free, self.information = self.eta + 6 * w, self.eta + 7 * w
        self.jacobian, self.square = self.information + w * w, self.information + 2 * w * w
        self.work = self.information + 3 * w * w

        self.node_scores = np.empty((nodes.shape[0], 2 * k))
        for n in range(nodes.shape[0]):
            z = dot(&nodes[n, 0], &eta[0], w)
            by_failure, by_survivor = failure_term(self.law, z), survivor_term(self.law, z)
            for i in range(k):
                self.node_scores[n, i] = nodes[n, w] * (by_failure.first * nodes[n, i]
                                                        + (i == w - 1) / eta[w - 1])
                self.node_scores[n, k + i] = nodes[n, w + 1] * by_survivor.first * nodes[n, i]
        memcpy(self.eta, &eta[0], w * sizeof(double))
        self.evaluate(True)
        self.top_value = self.value
        memcpy(self.top_tangent, self.tangent, k * sizeof(double))
        self.top_log_ratio = (0.5 * log_determinant(self.information, k)
                              - log_determinant(self.jacobian, k))

    cdef double evaluate(self, bint with_tangent) noexcept nogil:
        """Set the likelihood and its derivatives at `eta`, and return the size of its terms."""
        cdef int w = self.width, k = self.k, i, j
        cdef double tau = self.eta[w - 1], ratio = tau / self.top[w - 1]
        cdef double failures = 0, size = 0, z, value, first, second
        cdef const double* u
        cdef Term term
        cdef Py_ssize_t n
        self.value = 0
        memset(self.gradient, 0, k * sizeof(double))
        memset(self.information, 0, k * k * sizeof(double))
        memset(self.tangent, 0, k * sizeof(double))
        memset(self.jacobian, 0, k * k * sizeof(double))
        for n in range(self.data.shape[0]):
            u = &self.data[n, 0]
            z, value, first, second = dot(u, self.eta, w), 0, 0, 0
            for i in range(2):
                if u[w + i] != 0:
                    term = survivor_term(self.law, z) if i else failure_term(self.law, z)
                    value += u[w + i] * term.value
                    first += u[w + i] * term.first
                    second += u[w + i] * term.second
            self.value += value
            size += fabs(value)
            failures += u[w]
            for i in range(k):
                self.gradient[i] += first * u[i]
                for j in range(k):
                    self.information[i * k + j] -= second * u[i] * u[j]
            if with_tangent and n == self.along - 1:
                for i in range(k):
                    self.tangent[i] = -ratio * self.gradient[i]
                    for j in range(k):
                        self.jacobian[i * k + j] = ratio * (self.information[i * k + j]
                                                            - (j == w - 1) * self.gradient[i] / tau)
        self.value += failures * log(tau)
        if k == w:
            self.gradient[k - 1] += failures / tau
            self.information[k * k - 1] += failures / (tau * tau)
        if with_tangent:
            self.add_nodes()
        self.poll()
        return size + failures

    cdef void add_nodes(self) noexcept nogil:
        cdef int w = self.width, k = self.k, i, j, part
        cdef double tau = self.eta[w - 1], log_tau = log(tau), z, score
        cdef const double* u
        cdef Term term
        cdef Py_ssize_t n
        for n in range(self.nodes.shape[0]):
            u = &self.nodes[n, 0]
            z = dot(u, self.eta, w)
            for part in range(2):
                if u[w + part] == 0:
                    continue
                term = survivor_term(self.law, z) if part else failure_term(self.law, z)
                for i in range(k):
                    score = self.node_scores[n, part * k + i]
                    self.tangent[i] += score * (term.value + (1 - part) * log_tau)
                    for j in range(k):
                        self.jacobian[i * k + j] += score * term.first * u[j]
                    if k == w and not part:
                        self.jacobian[i * k + k - 1] += score / tau

    cdef void poll(self) noexcept nogil:
        self.unpolled += self.data.shape[0]
        if self.unpolled > 2e5:
            self.unpolled = 0
            with gil:
                try:
                    PyErr_CheckSignals()
                except BaseException as error:
                    self.error, self.stopped = error, True

    cdef inline double along_null(self, const double* row, int i) noexcept nogil:
        """A row vector times column i of a basis of the null space of c."""
        i += i >= self.pivot
        return row[i] - row[self.pivot] * self.c[i] / self.c[self.pivot]

    cdef void project(self, double* out) noexcept nogil:
        """The information within the constraint."""
        cdef int k = self.k, i, j, row
        for i in range(k - 1):
            row = i + (i >= self.pivot)
            for j in range(k - 1):
                out[i * (k - 1) + j] = (
                    self.along_null(self.information + row * k, j)
                    - self.along_null(self.information + self.pivot * k, j)
                    * self.c[row] / self.c[self.pivot]
                )

    cdef void reduce(self, const double* x, Quadratic* at) noexcept nogil:
        cdef int i
        for i in range(self.k - 1):
            self.eta[i + (i >= self.pivot)] = x[i]
        self.eta[self.pivot] = 0
        self.eta[self.pivot] = (self.level - dot(self.c, self.eta, self.width)) / self.c[self.pivot]
        at.noise = 1e-14 * self.evaluate(False)
        at.value = self.value if isfinite(self.value) and not self.stopped else -INFINITY
        for i in range(self.k - 1):
            at.gradient[i] = self.along_null(self.gradient, i)
        self.project(at.information)

    cdef void constrain(self, double psi) noexcept nogil:
        cdef int w = self.width, i
        self.pivot = w - 1
        for i in range(w - 1):
            self.c[i] = 0 if self.unknown == LOG_TAU else -self.x[i]
            if self.unknown != LOG_TAU and (i == 0 or fabs(self.c[i]) > fabs(self.c[self.pivot])):
                self.pivot = i
        if self.unknown == LOG_TAU:
            self.c[w - 1], self.level = 1, exp(psi)
        elif self.unknown == Y:
            self.c[w - 1], self.level = -psi, -self.known
        else:
            self.c[w - 1], self.level = -self.known, psi

    cdef double variance(self, double* direction) noexcept nogil:
        """Of c'eta at the maximum, with the direction in which eta follows it."""
        cdef int i
        for i in range(self.k):
            direction[i] = dot(&self.cov[i, 0], self.c, self.k)
        return dot(direction, self.c, self.k)

    cdef bint step_to(self, double psi) noexcept nogil:
        cdef int w = self.width, i
        cdef double* direction = self.square
        cdef double length
        self.constrain(psi)
        length = (self.level - dot(self.c, self.last, w)) / self.variance(direction)
        memcpy(self.eta, self.last, w * sizeof(double))
        for i in range(self.k):
            self.eta[i] += length * direction[i]
        if not self.eta[w - 1] > 0.05 * self.last[w - 1]:
            return False
        for i in range(self.k - 1):
            self.free[i] = self.eta[i + (i >= self.pivot)]
        if not newton(reduced_objective, <void*>self, self.k - 1, self.free, 40, self.work):
            return False
        memcpy(self.last, self.eta, w * sizeof(double))
        self.last_psi = psi
        return True

    cdef bint move_to(self, double psi) noexcept nogil:
        """Find the constrained maximum, by way of nearer ones if need be."""
        cdef double share = 1
        for _ in range(400):
            if self.stopped:
                break
            if not self.step_to(share * psi + (1 - share) * self.last_psi):
                share /= 4
            elif share == 1:
                return True
            else:
                share = fmin(1, 8 * share)
        return False

    cdef double adjusted_root(self, double psi, double* root) noexcept nogil:
        """The statistic, signed to rise with psi; `root` gets that of the likelihood ratio."""
        cdef int k = self.k, i, j
        cdef double sign = copysign(1, psi - self.centre), r, log_q, chance
        root[0] = sign * INFINITY
        if not self.move_to(psi):
            return root[0]
        self.evaluate(True)
        r = sqrt(2 * fmax(self.top_value - self.value, 0))
        root[0] = sign * r
        for i in range(k):
            self.square[i * k] = self.top_tangent[i] - self.tangent[i]
            for j in range(k - 1):
                self.square[i * k + j + 1] = self.along_null(self.jacobian + i * k, j)
        log_q = log_determinant(self.square, k) + self.top_log_ratio
        self.project(self.square)
        log_q -= 0.5 * log_determinant(self.square, k - 1)
        if not isfinite(log_q):  # the nodes overflow only far beyond any limit
            return sign * INFINITY
        if self.statistic == RSTAR:
            return sign * (r + (log_q - log(r)) / r)
        chance = ndtr(-r) - exp(-0.5 * r * r - LOG_SQRT_2PI) * (1 / r - exp(-log_q))
        return -sign * ndtri(fmin(fmax(chance, 0), 1))

    cdef double gap(self, double psi, double* slope) noexcept nogil:
        cdef double offset = (psi - self.centre) / (0.02 * self.se), root = 0, value
        cdef int i
        if self.statistic == CALLBACK:
            return self.called_gap(psi)
        if self.first:
            slope[0], self.first = 1 / self.se, False
        if fabs(offset) >= 1:
            value = self.adjusted_root(psi, &root)
        else:  # both adjustments are 0/0 at the estimate
            for i in range(2):
                if self.near[i] != self.near[i]:
                    self.near[i] = self.adjusted_root(self.centre + (2 * i - 1) * 0.02 * self.se,
                                                      &root)
            value = (self.near[0] * (1 - offset) + self.near[1] * (1 + offset)) / 2
        return NAN if self.stopped else value - self.zeta

    cdef double called_gap(self, double psi) noexcept nogil:
        if not self.move_to(psi):
            return NAN if self.stopped else copysign(INFINITY, psi - self.centre)
        with gil:
            try:
                memory = self.memory.base
                return self.callback(memory[:self.width], memory[2 * self.width:][:self.k],
                                     memory[3 * self.width:][:self.k], self.zeta) - self.zeta
            except BaseException as error:
                self.error, self.stopped = error, True
        return NAN

    cdef double nearest_root(self, double least, double most) noexcept nogil:
        """Walk out in short steps, since a bounded statistic can cross zeta more than once."""
        cdef double side = -copysign(1, self.called_gap(self.centre)), inside = self.centre
        cdef double distance = 0.3 * fmin(self.se, 1 + fabs(self.centre)), psi
        while distance < 1e7 * self.se and least < inside < most and not self.stopped:
            psi = self.centre + side * distance
            if self.called_gap(psi) * side >= 0:
                return solve_increasing(statistic_gap, <void*>self, 0.5 * (inside + psi),
                                        0.5 * fabs(psi - inside), -INFINITY, INFINITY)
            inside, distance = psi, distance * (1.3 if distance < 20 * self.se else 3)
        return side * INFINITY

    def limit(self, int unknown, const double[::1] x, double known, int statistic, double zeta,
              double reach, callback=None):
        """Return the psi at which the statistic is zeta, or an infinity if none is within reach.

        `callback(eta, c, score, zeta)` is the statistic for CALLBACK, at a constrained maximum.
        """
        cdef double tau = self.top[self.width - 1], psi
        self.unknown, self.x, self.known = <Unknown>unknown, x, known
        self.statistic, self.zeta, self.callback = <Statistic>statistic, zeta, callback
        self.near[0] = self.near[1] = NAN
        self.centre = -(dot(&x[0], &self.top[0], self.width - 1) + tau * known)
        if unknown == LOG_TAU:
            self.centre = log(tau)
        elif unknown == Y:
            self.centre = (known - dot(&x[0], &self.top[0], self.width - 1)) / tau
        self.constrain(self.centre)
        self.se = sqrt(self.variance(self.square)) / (1 if unknown == MINUS_Z else tau)
        if not isfinite(self.centre + self.se):
            return self.centre
        memcpy(self.last, &self.top[0], self.width * sizeof(double))
        self.last_psi, self.first = self.centre, True
        with nogil:
            if self.statistic == CALLBACK:
                psi = self.nearest_root(self.centre - reach, self.centre + reach)
            else:
                psi = solve_increasing(statistic_gap, <void*>self, self.centre + zeta * self.se,
                                       self.se, self.centre - reach, self.centre + reach)
        if self.error is not None:
            raise self.error
        raise_pending()
        return psi
