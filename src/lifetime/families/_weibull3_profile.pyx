"""The likelihood of the three-parameter Weibull law, profiled over its threshold.

Times enter as x = (t - first failure)/unit, and the threshold lies a gap g = exp(s) before the
first failure. With y = log(1 + x/g), the log of the cumulative hazard is z = b y + v, where b is
the shape and v = b (s - log scale). At each s the likelihood is concave in (b, v), so only s needs
a survey. As s grows z becomes linear in x, which is the extreme value law, and no digits are lost.
"""

cimport numpy as cnp
from libc.math cimport (
    INFINITY, NAN, exp, fabs, fmax, fmin, hypot, isnan, log, log1p, nextafter, sqrt
)
from libc.stdint cimport int64_t

from lifetime._kernels.columns cimport as_rows
from lifetime._kernels.law cimport scaled_difference, scaled_exp
from lifetime._kernels.likelihood cimport FOUND, NO_PEAK, Rows, Status, ThresholdSolver
from lifetime._kernels.roots cimport solve_increasing
from lifetime._kernels.signals cimport interrupted, raise_pending
from lifetime._kernels.simd cimport vector_path
from lifetime._kernels.special cimport exp_remainder, log_ratio

import numpy as np

cnp.import_array()


cpdef enum Outcome:
    PEAK
    TIED          # no unit outlived the first failure
    RISES         # the likelihood rises all the way to the first failure
    RECEDES       # it rises as the threshold falls without bound
    OUT_OF_RANGE
    STOPPED


cdef double STEP = 0.35    # in s; each unit shapes the profile over a stretch several times as long
cdef double FARTHEST = 14  # past this s a peak is lost in the rounding of its curvature
cdef double NEAREST = -690  # before this one the gap underflows


cdef struct Node:
    double s, slope


# The profile of one sample at a time.
cdef struct Search:
    Py_ssize_t n
    double* x
    double* d  # the failures in each row
    double* w  # all its units
    double* y
    double* h  # the cumulative hazards, times w
    double shape, scale  # known values, or NaN
    double log_scale, m, first, unit, farthest
    double finest  # the log of the least distance from the first failure
    double s, b, v, log_b, sum_y, top_y  # where the profile was last taken
    double gauge
    Py_ssize_t evaluations, unpolled
    bint (*interrupted)() noexcept nogil  # asked now and then whether to stop; may be NULL


cdef void prepare(Search* self, Py_ssize_t n, double shape, double scale,
                  double* work) noexcept nogil:
    self.n, self.shape, self.scale, self.unpolled, self.interrupted = n, shape, scale, 0, NULL
    self.x, self.d, self.w = work, work + n, work + 2 * n
    self.y, self.h = work + 3 * n, work + 4 * n


cdef void load(Search* self, const Rows* rows) noexcept nogil:
    """Take right-censored rows, of which there are no more than `prepare` made room for."""
    cdef Py_ssize_t i
    cdef double count
    self.n = 0
    for i in range(rows.n):
        count = 1 if rows.counts == NULL else rows.counts[i]
        if count:
            self.x[self.n], self.d[self.n] = rows.low[i], count * (rows.high[i] < INFINITY)
            self.w[self.n] = count + (0 if rows.removals == NULL else rows.removals[i])
            self.n += 1


cdef Outcome standardize(Search* self) noexcept nogil:
    """Standardise the times in `x`. PEAK means that there may be one."""
    cdef double last = -INFINITY, least = 1
    cdef Py_ssize_t i
    self.first, self.m, self.evaluations = INFINITY, 0, 0
    for i in range(self.n):
        last = max(last, self.x[i])
        self.m += self.d[i]
        if self.d[i]:
            self.first = min(self.first, self.x[i])
    self.unit = fmin(last - self.first, 1e308)
    if self.unit == 0:
        if isnan(self.shape) or isnan(self.scale):
            return TIED
        self.unit = self.scale
    for i in range(self.n):
        self.x[i] = scaled_difference(self.x[i], self.first, self.unit)
        if self.x[i]:
            least = min(least, fabs(self.x[i]))
    self.log_scale = NAN if isnan(self.scale) else log_ratio(self.scale, self.unit)
    self.finest = fmin(fmax(log(least), NEAREST + 1), self.log_scale)
    self.farthest = FARTHEST + fmax(fmax(self.log_scale, log(self.shape)), 0)
    self.s, self.log_b = 0, 0
    return PEAK if self.farthest < -NEAREST and self.finest > NEAREST else OUT_OF_RANGE


cdef double weigh(Search* self, double log_b, double* slope) noexcept nogil:
    """Set b, v and the hazards. Return -b/m times the score of b, and its slope in log b."""
    cdef bint free = isnan(self.scale)
    cdef double b = exp(log_b) if isnan(self.shape) else self.shape
    cdef double centre = self.top_y if free else self.log_scale - self.s
    cdef double total = 0, mean = 0, square = 0, z, factor = 1, value
    cdef Py_ssize_t i
    for i in range(self.n):
        self.h[i] = min(max(b * (self.y[i] - centre), -700.0), 500.0)
    vector_path().exp_ratios(self.h, self.n, 1)
    for i in range(self.n):
        if self.y[i] == -INFINITY:
            self.h[i] = 0
            continue
        z = b * (self.y[i] - centre)
        self.h[i] *= self.w[i]
        total += self.h[i]
        mean += self.h[i] * z
        square += self.h[i] * z * z
    if free:
        factor = self.m / total
        square -= mean * mean / total
        for i in range(self.n):
            self.h[i] *= factor
    self.b, self.v = b, log(factor) - b * centre
    self.evaluations += 1
    value = factor * mean / self.m - b * (self.sum_y / self.m - centre)
    slope[0] = value + factor * square / self.m
    return value - 1


cdef double move(Search* self, double s) noexcept nogil:
    """Maximise over b and v at s, and return the slope of the profile."""
    cdef double g = exp(s), top = 0, total = 0, slope = 0, unused
    cdef Py_ssize_t i
    vector_path().log1p_ratios(self.x, self.n, g, self.y)
    for i in range(self.n):
        if self.d[i]:
            total += self.d[i] * self.y[i]
        top = max(top, self.y[i])
    # The spread of z changes slowly, which gives the start.
    self.log_b += log(log1p(exp(-self.s)) / log1p(1 / g))
    self.s, self.sum_y, self.top_y = s, total, top
    if isnan(self.shape):
        self.log_b = solve_increasing(score_of_shape, self, self.log_b, 1, -700, 700)
        self.log_b = fmin(fmax(self.log_b, -700), 700)
    weigh(self, self.log_b, &unused)

    # With both scores at zero, the terms that grow with g can be cancelled on paper.
    cdef bint far = s > 0 and isnan(self.shape) and isnan(self.scale)
    for i in range(self.n):
        if self.y[i] == -INFINITY:
            continue
        if far:
            slope += self.d[i] * self.x[i] / (self.x[i] + g)
            slope += self.b * (self.d[i] - self.h[i]) * exp_remainder(-self.y[i])
        else:
            slope += ((self.b - 1) * self.d[i] - self.b * self.h[i]) * g / (self.x[i] + g)
    return slope


cdef double height(Search* self) noexcept nogil:
    """The log-likelihood of x after a move."""
    return (self.m * (log(self.b) + self.v - self.s) + (self.b - 1) * self.sum_y
            - vector_path().sum(self.h, self.n))


cdef double step(Search* self, double s) noexcept nogil:
    return STEP * (1 + 0.7 * fmax(fmax(s - 2, self.finest - 2 - s), 0))


cdef Node probe(Search* self, Node near, Node middle, Node far) noexcept nogil:
    """Search for the other sign of the slope, given that it is closest to zero at `middle`.

    A peak and a valley can lie between the same two nodes, as they do just before they merge.
    """
    cdef double sign = 1 if middle.slope > 0 else -1
    cdef Node trial
    cdef bint beyond
    # Give up once the slope is further from zero than it could still bend.
    while far.s - near.s > 1e-6 and 0 < sign * middle.slope < (
        sign * (near.slope + far.slope - 2 * middle.slope) * 2
    ):
        beyond = far.s - middle.s > middle.s - near.s
        trial.s = middle.s + 0.382 * ((far.s if beyond else near.s) - middle.s)
        trial.slope = move(self, trial.s)
        if sign * trial.slope < sign * middle.slope:
            trial, middle, beyond = middle, trial, not beyond
        if beyond:
            far = trial
        else:
            near = trial
    return middle


cdef double climb(Search* self, Node near, Node far) noexcept nogil:
    """Move to the peak between a rising and a falling node, and return its height."""
    self.gauge = fmax(fmin(fmin(near.slope, -far.slope), 1), 1e-100)
    cdef double s = solve_increasing(descent, self, near.s, far.s - near.s, near.s, far.s)
    move(self, fmin(fmax(s, near.s), far.s))
    return height(self)


cdef Outcome survey(Search* self) noexcept nogil:
    """Move to the highest peak, or say why there is none."""
    cdef Node near, middle, far, low, high, turn
    cdef double best = -INFINITY, best_s = NAN, end = fmax(self.finest - 80, NEAREST), top
    near.s = self.farthest
    near.slope = move(self, near.s)
    middle = near
    cdef bint recedes = near.slope > 0
    while near.s > end:
        self.unpolled += self.n
        if self.unpolled > 100_000 and self.interrupted != NULL:
            self.unpolled = 0
            if self.interrupted():
                return STOPPED
        far, middle = middle, near
        near.s = fmax(near.s - step(self, near.s), end)
        near.slope = move(self, near.s)
        # A peak needs b > 1, and with a free scale b falls with the gap.
        if self.b < 0.8 and isnan(self.scale):
            end = near.s
        low, high = near, middle
        if (near.slope > 0) == (middle.slope > 0) == (far.slope > 0) and (
            fabs(middle.slope) < fmin(fabs(near.slope), fabs(far.slope))
        ):
            turn = probe(self, near, middle, far)
            low, high = (near, turn) if near.slope > 0 else (turn, far)
        if low.slope > 0 >= high.slope:
            top = climb(self, low, high)
            if top > best:
                best, best_s = top, self.s
    if isnan(best_s):
        if not isnan(self.shape):  # above 1 it always has a peak
            return OUT_OF_RANGE
        return RECEDES if recedes else RISES
    move(self, best_s)
    return PEAK


cdef void invert_information(Search* self, double* root) noexcept nogil:
    """Fill the 3 by 3 root of the covariance of (log shape, log scale, loc) at a peak.

    The information is formed in (log b, v, s), where it is far better conditioned.
    """
    cdef bint[3] free = [isnan(self.shape), isnan(self.scale), True]
    cdef double[3][3] a, inverse
    cdef double[3] dz
    cdef double g = exp(self.s), p, q, residual
    cdef Py_ssize_t i
    cdef int j, k, r
    for j in range(3):
        for k in range(3):
            a[j][k], inverse[j][k] = 0, j == k and free[j]
    for i in range(self.n):
        if self.y[i] == -INFINITY:
            continue
        p, q = g / (self.x[i] + g), self.x[i] / (self.x[i] + g)
        residual = self.h[i] - self.d[i]
        dz[0] = self.b * self.y[i] + (0 if free[1] else self.v)
        dz[1] = 1
        dz[2] = self.b * (-q if free[1] else p)
        for j in range(3):
            for k in range(j, 3):
                a[j][k] += self.h[i] * dz[j] * dz[k]
        a[0][0] += residual * dz[0]
        a[0][2] += residual * dz[2]
        a[2][2] += (residual * self.b + self.d[i]) * p * q
    # Gram-Schmidt in the metric of the information, which leaves a root of its inverse.
    for j in range(3):
        if not free[j]:
            continue
        for k in range(j + 1, 3):
            if free[k]:
                for r in range(3):
                    inverse[r][k] -= inverse[r][j] * a[j][k] / a[j][j]
                for r in range(k, 3):
                    a[k][r] -= a[j][r] * a[j][k] / a[j][j]
        for r in range(j + 1):
            inverse[r][j] /= sqrt(a[j][j])
    for k in range(3):
        root[k] = inverse[0][k]
        root[3 + k] = free[1] * (
            (self.v * inverse[0][k] - inverse[1][k]) / self.b + inverse[2][k]
        )
        root[6 + k] = -g * self.unit * inverse[2][k]


cdef Outcome estimate(Search* self, double* params, double* root, double* loglik) noexcept nogil:
    cdef Outcome outcome = standardize(self)
    cdef int k
    if outcome == PEAK:
        outcome = survey(self)
    if outcome != PEAK:
        return outcome
    params[0] = self.b
    params[1] = self.scale
    if isnan(self.scale):
        params[1] = scaled_exp(self.unit, self.s - self.v / self.b)
    params[2] = fmin(self.first - self.unit * exp(self.s), nextafter(self.first, -INFINITY))
    loglik[0] = height(self) - self.m * log(self.unit)
    invert_information(self, root)
    for k in range(9):
        if isnan(root[k]):
            return OUT_OF_RANGE
    return PEAK if 2.3e-308 < params[1] < INFINITY and params[2] > -INFINITY else OUT_OF_RANGE


cdef double score_of_shape(void* search, double log_b, double* slope) noexcept nogil:
    return weigh(<Search*>search, log_b, slope)


cdef double descent(void* search, double s, double* slope) noexcept nogil:
    return -move(<Search*>search, s) / (<Search*>search).gauge


cdef class PeakSolver(ThresholdSolver):
    cdef Status fit(self, const Rows* rows, double* work, double* params, double* cov,
                    double* loglik) noexcept nogil:
        cdef Search search
        cdef double[3][3] root
        cdef int i, j
        prepare(&search, rows.n, NAN, NAN, work)
        load(&search, rows)
        if estimate(&search, params, &root[0][0], loglik) != PEAK:
            return NO_PEAK
        for i in range(3):
            for j in range(i, 3):
                cov[3 * i + j] = cov[3 * j + i] = (
                    root[i][0] * root[j][0] + root[i][1] * root[j][1] + root[i][2] * root[j][2]
                ) * (params[i] if i < 2 else 1) * (params[j] if j < 2 else 1)
        return FOUND


cdef class Profile:
    """A search with its buffers. `shape` and `scale` are known values, or NaN."""

    cdef Search search
    cdef double[:, ::1] work

    def __cinit__(self, Py_ssize_t n, double shape, double scale):
        self.work = np.empty((5, n))
        prepare(&self.search, n, shape, scale, &self.work[0, 0])
        self.search.interrupted = interrupted

    def fit(self, columns):
        """Return the outcome and, at a peak, (params, se, root, loglik, evaluations)."""
        cdef Rows rows = as_rows(columns)
        cdef double[3] params, se
        cdef double[3][3] root
        cdef double loglik = NAN
        cdef Outcome outcome
        cdef int i
        with nogil:
            load(&self.search, &rows)
            outcome = estimate(&self.search, params, &root[0][0], &loglik)
        raise_pending()
        if outcome != PEAK:
            return <int>outcome, None
        for i in range(3):
            se[i] = hypot(hypot(root[i][0], root[i][1]), root[i][2]) * (params[i] if i < 2 else 1)
        found = tuple(params), tuple(se), tuple([tuple(root[i]) for i in range(3)])
        return <int>outcome, found + (loglik, self.search.evaluations)

    def fit_rows(self, const double[:, ::1] times, const int64_t[:, ::1] removals):
        """Return (params, root, loglik) for rows of failures; NaN where there is no peak."""
        cdef double[:, ::1] params = np.empty((times.shape[0], 3))
        cdef double[:, :, ::1] root = np.empty((times.shape[0], 3, 3))
        cdef double[::1] loglik = np.empty(times.shape[0])
        cdef Rows rows = Rows(times.shape[1], NULL, NULL, NULL, NULL, NULL)
        cdef Py_ssize_t row
        cdef Outcome outcome
        with nogil:
            for row in range(times.shape[0]):
                rows.low = rows.high = &times[row, 0]
                rows.removals = &removals[row if removals.shape[0] > 1 else 0, 0]
                load(&self.search, &rows)
                outcome = estimate(&self.search, &params[row, 0], &root[row, 0, 0], &loglik[row])
                if outcome == STOPPED:
                    break
                if outcome != PEAK:
                    params[row, :] = NAN
                    root[row, :, :] = NAN
                    loglik[row] = NAN
        raise_pending()
        return params.base, root.base, loglik.base

    @property
    def position(self):
        """The s at which the profile was last taken: after `fit`, that of the peak."""
        return self.search.s

    @property
    def frame(self):
        """The first failure, and the unit of x."""
        return self.search.first, self.search.unit

    @property
    def reach(self):
        """The least and the greatest s that a survey may visit."""
        return NEAREST, self.search.farthest

    def stride(self, double s):
        """The step of a survey at s. It grows where the gap is unlike any distance in the data."""
        return step(&self.search, s)

    def at(self, double s):
        """Return the height of the profile of the last sample, but for a constant."""
        with nogil:
            move(&self.search, s)
        return height(&self.search)
