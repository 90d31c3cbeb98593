"""Limits on the profile likelihood of a location-scale model with any design matrix.

Every target is a linear constraint on the eta of regression/model.pxd.
"""

from libc.math cimport (
    INFINITY,
    NAN,
    cbrt,
    copysign,
    exp,
    fabs,
    fmax,
    fmin,
    isfinite,
    isinf,
    isnan,
    log,
    sqrt,
)
from libc.string cimport memcpy, memset
from scipy.special.cython_special cimport ndtr, ndtri

from lifetime._kernels.location_scale cimport LocationScale
from lifetime._kernels.newton cimport Quadratic, newton
from lifetime._kernels.regression.cumulants cimport Cumulants
from lifetime._kernels.regression.model cimport LinearModel, dot
from lifetime._kernels.rivals cimport Rivals, best_rival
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
    LR
    RSTAR
    ADJUSTED_LR
    CORRECTED_SCORE


cdef inline Term either_term(StandardLaw law, double z, bint survived) noexcept nogil:
    return survivor_term(law, z) if survived else failure_term(law, z)


def standard_terms(LocationScale law not None, const double[::1] z):
    """Return [log f, log S][derivative 0 to 3] at each z."""
    cdef double[:, :, ::1] out = np.empty((2, 4, z.shape[0]))
    cdef Term term
    cdef Py_ssize_t i, part
    for part in range(2):
        for i in range(z.shape[0]):
            term = either_term(law.standard, z[i], part)
            out[part, 0, i], out[part, 1, i] = term.value, term.first
            out[part, 2, i], out[part, 3, i] = term.second, term.third
    return out.base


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


cdef double peak_height(void* context, double tau) noexcept nogil:
    if (<Profile>context).climb() if isnan(tau) else (<Profile>context).climb_at(tau):
        return (<Profile>context).model.value
    return -INFINITY


cdef class Profile:
    """A statistic of a model whose maximum is `eta`, with the covariance `cov` if free.

    The tangent function g of r* and the adjusted ratio has two parts. The model `along` gives the
    derivative of the likelihood along its data, and the `nodes`, which have the columns of points,
    its covariance with the score. The corrected score needs the `cumulants` instead.
    """

    cdef LinearModel model, along
    cdef Cumulants cumulants
    cdef Statistic statistic
    cdef int width, k, pivot  # the length of eta, its free coordinates, the one constrained
    cdef int moving           # k, or one less while tau is held
    cdef const double[:, ::1] nodes, cov
    cdef double[:, ::1] node_scores  # at the maximum and weighted: of failures, then survivors
    cdef const double[::1] top
    cdef readonly object top_jacobian  # of g
    cdef double[::1] memory
    cdef double* eta
    cdef double* last  # the latest constrained maximum, at `last_psi`
    cdef double* c     # the constraint c'eta = level, pointing to larger psi
    cdef double* tangent
    cdef double* top_tangent
    cdef double* jacobian
    cdef double* square
    cdef double* free
    cdef double* rung
    cdef double* rival
    cdef double* work
    cdef double top_value, top_log_ratio, level, last_psi, last_value, centre, se, zeta, known
    cdef double blur     # the rounding in the statistic, near a limit
    cdef double blind    # the standard errors on each side of the estimate that are interpolated
    cdef double[2] near  # the statistic at the two ends of that stretch
    cdef double wall     # the latest psi at which the statistic was out of reach
    cdef Unknown unknown
    cdef const double[::1] x
    cdef bint first, endless
    cdef readonly bint turned_back  # some limit lies where a higher level would bring it closer

    def __cinit__(self, int statistic, LinearModel model not None, const double[::1] eta,
                  const double[:, ::1] cov, LinearModel along=None,
                  const double[:, ::1] nodes=None, Cumulants cumulants=None):
        cdef int w = model.width, k = model.k
        self.statistic, self.model, self.along = <Statistic>statistic, model, along
        if nodes is None:
            nodes = model.points[:0]
        self.nodes, self.cumulants = nodes, cumulants
        self.width, self.k, self.moving, self.top, self.cov = w, k, k, eta, cov
        self.memory = np.empty(w * (4 * w + 11))
        self.jacobian = &self.memory[0]
        self.square = self.jacobian + w * w
        self.eta = self.square + w * w
        self.last, self.c, self.free = self.eta + w, self.eta + 2 * w, self.eta + 3 * w
        self.tangent, self.top_tangent = self.eta + 4 * w, self.eta + 5 * w
        self.rung, self.rival, self.work = self.eta + 6 * w, self.eta + 7 * w, self.eta + 8 * w

        memcpy(self.eta, &eta[0], w * sizeof(double))
        model.evaluate(self.eta)
        self.top_value, self.blur = model.value, 1e-15 * model.size
        self.blind = sqrt(1e-11 * model.size)
        if statistic == RSTAR or statistic == ADJUSTED_LR:
            # Rounding in the likelihood spoils the adjustment by its ratio to the cube of r.
            self.blind = fmax(0.02, cbrt(1e-12 * model.size))
            self.score_nodes()
            self.set_tangent()
            self.top_jacobian = self.memory.base[:k * k].reshape(k, k).copy()
            memcpy(self.top_tangent, self.tangent, k * sizeof(double))
            self.top_log_ratio = (0.5 * log_determinant(model.information, k)
                                  - log_determinant(self.jacobian, k))
        model.finish()

    cdef int score_nodes(self) except -1:
        cdef int w = self.width, k = self.k, i, part
        cdef const double* u
        cdef double z
        cdef Term term
        cdef Py_ssize_t n
        self.node_scores = np.empty((self.nodes.shape[0], 2 * k))
        for n in range(self.nodes.shape[0]):
            u = &self.nodes[n, 0]
            z = dot(u, self.eta, w)
            for part in range(2):
                if u[w + part] == 0:
                    continue
                term = either_term(self.model.law.standard, z, part)
                for i in range(k):
                    self.node_scores[n, part * k + i] = u[w + part] * (
                        term.first * u[i] + (i == w - 1 and not part) / self.eta[w - 1]
                    )
        return 0

    cdef void set_tangent(self) noexcept nogil:
        """Set g and its Jacobian at `eta`, where the model was evaluated last."""
        cdef int w = self.width, k = self.k, i, j
        cdef double tau = self.eta[w - 1], ratio = tau / self.top[w - 1], of_tau, slope
        memset(self.tangent, 0, k * sizeof(double))
        memset(self.jacobian, 0, k * k * sizeof(double))
        if self.along is not None:
            if self.along is not self.model:
                self.along.evaluate(self.eta)
                self.model.stopped |= self.along.stopped
            for i in range(k):
                of_tau = (i == w - 1) * self.along.failures / tau
                slope = self.along.gradient[i] - of_tau
                self.tangent[i] = -ratio * slope
                for j in range(k):
                    self.jacobian[i * k + j] = ratio * (self.along.information[i * k + j]
                                                        - (j == w - 1) * (slope + of_tau) / tau)
        self.add_nodes()

    cdef void add_nodes(self) noexcept nogil:
        cdef StandardLaw law = self.model.law.standard
        cdef int w = self.width, k = self.k, i, j, part
        cdef double tau = self.eta[w - 1], log_tau = log(tau), z, value, by_tau, slope
        cdef double* tangent = self.tangent
        cdef double* jacobian = self.jacobian
        cdef const double* u
        cdef const double* scores
        cdef Term term
        cdef Py_ssize_t n
        for n in range(self.nodes.shape[0]):
            u = &self.nodes[n, 0]
            z = dot(u, self.eta, w)
            for part in range(2):
                if u[w + part] == 0:
                    continue
                term, scores = either_term(law, z, part), &self.node_scores[n, part * k]
                value = term.value + (1 - part) * log_tau
                by_tau = 1 / tau if k == w and not part else 0
                for j in range(k):
                    tangent[j] += scores[j] * value
                    slope = term.first * u[j] + (by_tau if j == k - 1 else 0)
                    for i in range(k):
                        jacobian[i * k + j] += scores[i] * slope
        self.model.poll(self.nodes.shape[0] * (30.0 + 2 * k * k))

    cdef inline double along_null(self, const double* row, int i) noexcept nogil:
        """A row vector times column i of a basis of the null space of c."""
        i += i >= self.pivot
        return row[i] - row[self.pivot] * self.c[i] / self.c[self.pivot]

    cdef void project(self, double* out) noexcept nogil:
        """The information within the constraint."""
        cdef int k = self.k, n = self.moving - 1, i, j, row
        cdef const double* information = self.model.information
        for i in range(n):
            row = i + (i >= self.pivot)
            for j in range(n):
                out[i * n + j] = (
                    self.along_null(information + row * k, j)
                    - self.along_null(information + self.pivot * k, j)
                    * self.c[row] / self.c[self.pivot]
                )

    cdef void reduce(self, const double* x, Quadratic* at) noexcept nogil:
        cdef int i
        for i in range(self.moving - 1):
            self.eta[i + (i >= self.pivot)] = x[i]
        self.eta[self.pivot] = 0
        self.eta[self.pivot] = (self.level - dot(self.c, self.eta, self.width)) / self.c[self.pivot]
        self.model.evaluate(self.eta)
        at.value, at.noise = self.model.value, 1e-14 * self.model.size
        for i in range(self.moving - 1):
            at.gradient[i] = self.along_null(self.model.gradient, i)
        self.project(at.information)

    cdef void constrain(self, double psi) noexcept nogil:
        cdef int w = self.width, i
        cdef double largest
        self.pivot = 0
        for i in range(w - 1):
            self.c[i] = 0 if self.unknown == LOG_TAU else -self.x[i]
            if fabs(self.c[i]) > fabs(self.c[self.pivot]):
                self.pivot = i
        if self.unknown == LOG_TAU:
            self.c[w - 1], self.level = 1, exp(psi)
        elif self.unknown == Y:
            self.c[w - 1], self.level = -psi, -self.known
        else:
            self.c[w - 1], self.level = -self.known, psi
        # Without an intercept x may vanish, and the constraint is then on tau.
        largest = fabs(self.c[self.pivot])
        if self.k == w and largest < fmin(1e-3, fabs(self.c[w - 1]) * self.top[w - 1]):
            self.pivot = w - 1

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
        if not (self.eta[w - 1] > 0.05 * self.last[w - 1] or self.model.one_sided):
            return False
        if not self.climb():
            return False
        self.keep(psi, self.model.value)
        return True

    cdef void keep(self, double psi, double value) noexcept nogil:
        memcpy(self.last, self.eta, self.width * sizeof(double))
        self.last_psi, self.last_value = psi, value

    cdef bint climb(self) noexcept nogil:
        cdef int i
        for i in range(self.moving - 1):
            self.free[i] = self.eta[i + (i >= self.pivot)]
        return newton(reduced_objective, <void*>self, self.moving - 1, self.free, 40, self.work)

    cdef bint climb_at(self, double tau) noexcept nogil:
        """Climb with tau held too."""
        cdef bint found
        if self.pivot == self.width - 1:
            return False
        self.eta[self.width - 1], self.moving = tau, self.k - 1
        found, self.moving = self.climb(), self.k
        return found

    cdef void restart(self) noexcept nogil:
        memcpy(self.last, &self.top[0], self.width * sizeof(double))
        self.last_psi, self.last_value = self.centre, self.top_value

    cdef bint is_beyond(self, double psi) noexcept nogil:
        """Whether the likelihood ratio has passed zeta on the way out to psi."""
        return ((psi - self.last_psi) * (self.last_psi - self.centre) > 0
                and 2 * (self.top_value - self.last_value) > 1 + self.zeta * self.zeta)

    cdef bint move_to(self, double psi) noexcept nogil:
        """Find the constrained maximum, by way of nearer ones if need be."""
        cdef double share = 1
        for _ in range(80 if self.model.truncated else 400):
            if self.model.stopped or share < (1e-7 if self.model.truncated else 1e-100):
                break
            if not self.step_to(share * psi + (1 - share) * self.last_psi):
                share /= 4
            elif share < 1:
                if self.statistic == LR and self.is_beyond(psi):
                    return False
                share = fmin(1, 8 * share)
            elif self.eta[self.width - 1] >= 0 or self.climb_at(0):  # on the edge
                return True
            else:
                break
        self.wall = psi
        return False

    cdef double rival_value(self, double psi) noexcept nogil:
        """The height of the best peak that other starts lead to, on which `eta` is left."""
        cdef int w = self.width
        cdef double se = sqrt(self.cov[self.k - 1, self.k - 1]) / self.top[w - 1]
        cdef Rivals rivals = Rivals(peak_height, <void*>self, w, &self.top[0], self.eta, self.rung,
                                    self.rival, -INFINITY)
        self.constrain(psi)
        if self.k < w or se < 0.02:  # there is no ridge in tau to hide one
            return -INFINITY
        return best_rival(&rivals, se, self.pivot == w - 1)

    cdef double truncated_root(self, double psi) noexcept nogil:
        """The size of r. With late entry there can be several peaks, and plateaus between them."""
        cdef double best = -INFINITY, cutoff = self.top_value - 0.5 * self.zeta * self.zeta, rival
        cdef bint inside = False
        for _ in range(2):
            if self.move_to(psi):
                best = fmax(best, self.model.value)
            else:
                inside |= self.last_value > cutoff and self.last_psi != self.centre
            if best > cutoff + 1e-3:
                break
            self.restart()
        else:
            rival = self.rival_value(psi)
            if rival > best and (rival > cutoff or best > -INFINITY or not inside):
                best = rival
                self.keep(psi, rival)
        # The maxima run off with the profile still above the cutoff: there is no limit.
        self.endless = best == -INFINITY and inside
        return sqrt(2 * fmax(self.top_value - best, 0))

    cdef double statistic_at(self, double psi) noexcept nogil:
        """The statistic, signed to rise with psi."""
        cdef int k = self.k, i, j
        cdef double sign = copysign(1, psi - self.centre), r, log_q, chance
        if self.model.truncated:
            return sign * self.truncated_root(psi)
        if not self.move_to(psi):
            return sign * INFINITY
        if self.statistic == CORRECTED_SCORE:
            return self.cumulants.corrected_score(self.eta, self.c, self.model.gradient, self.zeta)
        r = sqrt(2 * fmax(self.top_value - self.model.value, 0))
        if self.statistic == LR:
            return sign * r
        self.set_tangent()
        for i in range(k):
            self.square[i * k] = self.top_tangent[i] - self.tangent[i]
            for j in range(k - 1):
                self.square[i * k + j + 1] = self.along_null(self.jacobian + i * k, j)
        log_q = log_determinant(self.square, k) + self.top_log_ratio
        self.project(self.square)
        log_q -= 0.5 * log_determinant(self.square, k - 1)
        if not isfinite(log_q):  # the nodes overflow only far beyond any limit
            self.wall = psi
            return sign * INFINITY
        if self.statistic == RSTAR:
            return sign * (r + (log_q - log(r)) / r)
        chance = ndtr(-r) - exp(-0.5 * r * r - LOG_SQRT_2PI) * (1 / r - exp(-log_q))
        return -sign * ndtri(fmin(fmax(chance, 0), 1))

    cdef double gap(self, double psi, double* slope) noexcept nogil:
        cdef double offset = (psi - self.centre) / (self.blind * self.se), value
        cdef int i
        if self.first:
            slope[0], self.first = 1 / self.se, False
        if fabs(offset) >= 1 or self.statistic == CORRECTED_SCORE:
            value = self.statistic_at(psi)
        else:  # at the estimate r is lost in rounding, and both adjustments are 0/0
            for i in range(2):
                if self.near[i] != self.near[i]:
                    value = self.statistic_at(self.centre + (2 * i - 1) * self.blind * self.se)
                    self.near[i] = fmax(fmin(value, 1e3), -1e3)
            value = (self.near[0] * (1 - offset) + self.near[1] * (1 + offset)) / 2
        if self.model.stopped or self.endless:
            return NAN
        return 0 if fabs(value - self.zeta) < fmin(self.blur, 1e-6) else value - self.zeta

    cdef double nearest_root(self, double least, double most) noexcept nogil:
        """Walk out in short steps, since a bounded statistic can cross zeta more than once."""
        cdef double inside = self.centre, before = self.gap(inside, NULL), after, psi, share
        cdef double side = -copysign(1, before)
        cdef double distance = 0.3 * fmin(self.se, 1 + fabs(self.centre))
        if self.model.failures > 200 * self.k:  # it is nearly straight then, and steps are dear
            distance = fmax(distance, 0.9 * fmin(fabs(before), 3) * self.se)
        while distance < 1e7 * self.se and least < inside < most and not self.model.stopped:
            psi = self.centre + side * distance
            after = self.gap(psi, NULL)
            if after * side >= 0:
                share = before / (before - after) if isfinite(after) and after != before else 0.5
                return solve_increasing(statistic_gap, <void*>self, inside + share * (psi - inside),
                                        0.02 * fabs(psi - inside), -INFINITY, INFINITY)
            inside, before = psi, after
            distance *= 1.3 if distance < 20 * self.se else 3
        return side * INFINITY

    def limit(self, int unknown, const double[::1] x, double known, double zeta):
        """Return the psi at which the statistic is zeta, or an infinity if there is none."""
        cdef double tau = self.top[self.width - 1], reach = 1e100, psi
        self.unknown, self.x, self.known, self.zeta = <Unknown>unknown, x, known, zeta
        self.near[0] = self.near[1] = self.wall = NAN
        self.centre = -(dot(&x[0], &self.top[0], self.width - 1) + tau * known)
        if unknown == LOG_TAU:
            self.centre = log(tau)
        elif unknown == Y:
            self.centre = (known - dot(&x[0], &self.top[0], self.width - 1)) / tau
        self.constrain(self.centre)
        self.se = sqrt(self.variance(self.square)) / (1 if unknown == MINUS_Z else tau)
        if not isfinite(self.centre + self.se) or self.se == 0:
            return self.centre
        if self.model.truncated or self.model.one_sided:
            # The profile can level off, and far out it is then lost in rounding.
            reach = 1e3 if self.model.truncated else 1e6
            if unknown == LOG_TAU:
                reach = log(reach)
            else:
                reach *= self.se + (1 if unknown == MINUS_Z else 1 / tau)
        elif unknown == LOG_TAU:
            reach = 40 if self.statistic == CORRECTED_SCORE else 300
        elif self.statistic == ADJUSTED_LR:
            # With as many failures as coefficients its tail levels off, and much further out
            # rounding makes roots. With more, no level that a double can hold gets this far.
            reach = 1e20 * self.se
        self.restart()
        self.first, self.endless = self.statistic != CORRECTED_SCORE, False
        with nogil:
            if self.statistic == CORRECTED_SCORE:
                psi = self.nearest_root(self.centre - reach, self.centre + reach)
            else:
                psi = self.centre + copysign(fmin(fabs(zeta) * self.se, reach), zeta)
                psi = solve_increasing(statistic_gap, <void*>self, psi, self.se,
                                       self.centre - reach, self.centre + reach)
        self.model.finish()
        if self.along is not None:
            self.along.finish()
        # A search that ends at a wall has not seen the statistic reach zeta.
        if self.endless or fabs(psi - self.wall) <= 1e-12 * fabs(self.wall):
            psi = copysign(INFINITY, self.wall - self.centre)
        if self.statistic == CORRECTED_SCORE and isfinite(psi):
            # The score is held to zeta - skew (zeta**2 - 1)/6, which has its extreme at 3/skew.
            self.turned_back |= self.cumulants.skew * zeta > 3
        # Without a root the limit is open, on whichever side the search went.
        return copysign(INFINITY, zeta) if isinf(psi) and zeta else psi
