"""Newton's method for the penalised likelihood of an additive model."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, NAN, copysign, exp, fabs, isfinite, isnan, log, sqrt
from libc.string cimport memcpy, memset

from lifetime._kernels.additive.response cimport (
    BLOCK,
    Frame,
    Kind,
    expected_term,
    frame_at,
    invert,
    unit_terms,
)
from lifetime._kernels.additive.spline cimport spread
from lifetime._kernels.additive.system cimport System, Weights
from lifetime._kernels.jet cimport Jet
from lifetime._kernels.simd cimport EXTREME_VALUE, vector_path

import numpy as np


cpdef enum Outcome:
    FOUND
    EXACT         # the precision runs off to infinity with every term straight
    INTERPOLATES  # it does so as the splines close in on the data
    SPREADS       # it falls to zero
    STALLED

cdef enum Weighting:
    STALE  # the sums do not belong to theta
    OBSERVED
    EXPECTED
    ABSOLUTE  # for a step where the observed information is not positive definite

cdef int MAX_STEPS = 1000
cdef double LEAST_TAU = -25, MOST_TAU = 48
# A longer step in tau could cross the valley between the estimate and the interpolant.
cdef double CURVED_STEP = 0.4, STRAIGHT_STEP = 1.5
cdef double ROUGH = 1e-3  # the tolerance of a fit that is only a start


cdef class Solver:
    """A point of an additive model, and the moves that lead to an estimate.

    log mu is eta if `power` is 0, and otherwise power log eta. `known_tau` is NaN if tau is free.
    A tolerance bounds Newton's decrement, the squared distance to the top in standard errors.
    """

    cdef readonly System system
    cdef readonly double loglik  # of the log responses
    cdef readonly Py_ssize_t steps
    cdef public double most_df  # give up on a term that passes this as the precision rises
    cdef Kind kind
    cdef double power, known_tau, failures, effort
    cdef const double* log_y
    cdef const double[::1] observed
    cdef const unsigned char[::1] failed
    cdef double[::1] theta, trial, step, straight
    cdef Weighting weighting
    cdef Py_ssize_t last  # the place of tau

    def __cinit__(self, System system not None, Kind kind, double power, const double[::1] log_y,
                  const unsigned char[::1] failed, double known_tau):
        self.system, self.kind, self.power, self.known_tau = system, kind, power, known_tau
        self.observed, self.failed, self.failures = log_y, failed, np.count_nonzero(failed)
        self.log_y, self.last = &log_y[0], system.size - 1
        self.theta, self.trial, self.step = np.zeros((3, system.size))
        self.straight, self.most_df = np.full(system.terms, np.inf), INFINITY

    cdef bint log_means(self, const double* eta, Py_ssize_t count, double* out) noexcept nogil:
        """False if some mean is not positive."""
        cdef Py_ssize_t i
        if not self.power:
            memcpy(out, eta, count * sizeof(double))
            return True
        for i in range(count):
            if not 0 < eta[i] < INFINITY:
                return False
        vector_path().log_ratios(eta, count, 1, out)
        for i in range(count):
            out[i] *= self.power
        return True

    cdef bint evaluate(self, const double* theta, Weighting weighting) noexcept nogil:
        """One pass over the units, for `loglik` and the sums. False outside the model."""
        cdef double eta[BLOCK]
        cdef double r[BLOCK]
        cdef Jet terms[BLOCK]
        cdef Weights units[BLOCK]
        cdef Frame frame = frame_at(self.kind, theta[self.last])
        cdef Jet expected, second
        cdef Py_ssize_t i, count, start = 0
        cdef double value, tau_score, tau_weight, weight, slope = 1, bend = 0
        if weighting == EXPECTED:
            expected = expected_term(&frame)
        self.weighting, self.loglik = STALE, 0
        self.system.clear()
        while start < self.system.n:
            count = min(<Py_ssize_t>BLOCK, self.system.n - start)
            self.system.predict(theta, start, count, eta)
            if not self.log_means(eta, count, r):
                return False
            for i in range(count):
                r[i] = self.log_y[start + i] - r[i]
            unit_terms(&frame, r, &self.failed[start], count, terms)
            value = tau_score = tau_weight = 0
            for i in range(count):
                second = expected if weighting == EXPECTED else terms[i]
                if self.power:
                    slope = self.power / eta[i]
                    bend = second.b / self.power
                weight = bend - second.bb
                if weighting == ABSOLUTE:
                    weight = max(fabs(weight), fabs(second.bb))
                units[i] = Weights(terms[i].b * slope, weight * slope * slope, -second.bv * slope)
                value += terms[i].value
                tau_score += terms[i].v
                tau_weight -= second.vv
            if not isfinite(value + tau_score + tau_weight):
                return False
            self.loglik += value
            self.system.add(start, count, units)
            self.system.add_tau(tau_score, tau_weight)
            start += count
        self.weighting = weighting
        return True

    cdef int allow_interrupt(self) except -1 nogil:
        self.effort += self.system.n + <double>self.system.size * self.system.border
        if self.effort > 1e6:
            self.effort = 0
            with gil:
                PyErr_CheckSignals()
        return 0

    cdef double direction(self, bint free, double longest) noexcept nogil:
        """Fill `step`, and return the decrement; inf where no top is in sight."""
        cdef double gain, slope, move, pivot = self.system.tau_pivot
        self.system.penalized_score(&self.theta[0], &self.step[0])
        gain, slope = self.system.forward(&self.step[0])
        if not free:
            self.system.backward(0, &self.step[0])
            return gain
        if gain > 0.1 * self.failures:
            # So far from the best mean, the coupling with tau misleads: each moves by itself.
            move = self.step[self.last] / fabs(self.system.tau_weight())
            self.system.backward(0, &self.step[0])
            self.step[self.last] = max(-longest, min(move, longest))
            return INFINITY
        move = slope / pivot if fabs(slope) < longest * pivot else copysign(longest, slope)
        self.system.backward(move, &self.step[0])
        # On a ridge that flattens out, the decrement vanishes but the moves do not.
        return gain + slope * move if fabs(move) < 0.01 else INFINITY

    cdef int advance(self) except -1 nogil:
        """Halve the step until the penalised likelihood rises, and take it. 0 if it never does."""
        cdef double floor = self.loglik - self.system.penalty(&self.theta[0]), length = 1
        cdef double n = self.system.n
        cdef Py_ssize_t j
        # Rounding, in the sum and in the residuals.
        floor -= 1e-13 * (n + fabs(floor)) + 1e-14 * sqrt(n * exp(self.theta[self.last]))
        while length > 1e-18:
            self.allow_interrupt()
            for j in range(self.last + 1):
                self.trial[j] = self.theta[j] + length * self.step[j]
            if (self.evaluate(&self.trial[0], OBSERVED)
                    and self.loglik - self.system.penalty(&self.trial[0]) >= floor):
                memcpy(&self.theta[0], &self.trial[0], self.system.size * sizeof(double))
                self.steps += 1
                return 1
            length /= 2
        self.weighting = STALE
        return 0

    cdef bint too_slack(self) noexcept nogil:
        cdef Py_ssize_t k
        for k in range(self.system.terms):
            if (self.system.splines[k].knots > self.most_df
                    and spread(&self.system.splines[k], False, NULL) > self.most_df):
                return True
        return False

    cdef int climb(self, const double* smoothing, double tolerance) except -1 nogil:
        """Go from theta to the nearby maximum, and return the outcome."""
        cdef double decrement, previous = INFINITY, longest = STRAIGHT_STEP
        cdef double* tau = &self.theta[self.last]
        cdef double start = tau[0]
        cdef Py_ssize_t k
        for k in range(self.system.terms):
            if smoothing[k] < INFINITY:
                longest = CURVED_STEP
        if self.weighting == STALE and not self.evaluate(&self.theta[0], OBSERVED):
            return STALLED
        for _ in range(MAX_STEPS):
            if not self.system.factor(smoothing):
                if not (self.evaluate(&self.theta[0], ABSOLUTE) and self.system.factor(smoothing)):
                    break
            if tau[0] > start + 1 and self.too_slack():
                return INTERPOLATES
            decrement = self.direction(isnan(self.known_tau), longest)
            if self.weighting == OBSERVED:
                # A small decrement that has stopped falling is rounding.
                if decrement < tolerance or previous / 2 < decrement < 1e-7:
                    return FOUND
                previous = decrement
            if not (self.advance() and LEAST_TAU < tau[0] < MOST_TAU):
                break
        if tau[0] > start + 5 or tau[0] >= MOST_TAU:
            return INTERPOLATES if longest == CURVED_STEP else EXACT
        return SPREADS if tau[0] < start - 5 or tau[0] <= LEAST_TAU else STALLED

    cdef void start_flat(self) noexcept nogil:
        """Put theta at a constant mean, with a precision from the spread of the responses."""
        cdef Py_ssize_t i, n = self.system.n
        cdef double mean = 0, top = -INFINITY, squares = 0, total = 0, tau
        cdef Frame frame
        for i in range(n):
            mean += self.log_y[i] / n
            top = max(top, self.log_y[i])
        for i in range(n):
            squares += (self.log_y[i] - mean) * (self.log_y[i] - mean)
        tau = min(-log(squares / n), MOST_TAU - 8)
        if self.known_tau < tau:
            tau = self.known_tau
        frame = frame_at(self.kind, tau)
        if frame.law == EXTREME_VALUE:  # the best level is explicit
            for i in range(n):
                total += exp(frame.b * (self.log_y[i] - top))
            mean = top + log(total / self.failures) / frame.b
        mean += frame.shift
        memset(&self.theta[0], 0, self.system.size * sizeof(double))
        for i in range(self.system.splines[0].knots):
            self.theta[3 * i + 1] = exp(mean / self.power) if self.power else mean
        self.theta[self.last], self.weighting = tau, STALE

    cdef int climb_from_line(self, const double* smoothing, double tolerance) except -1 nogil:
        cdef int outcome
        self.start_flat()
        outcome = self.climb(&self.straight[0], ROUGH)
        # A known precision is approached by stages, lest the first residuals be enormous.
        while outcome == FOUND and self.theta[self.last] < self.known_tau:
            self.theta[self.last] = min(self.theta[self.last] + 2, self.known_tau)
            self.weighting = STALE
            outcome = self.climb(smoothing, ROUGH)
        return self.climb(smoothing, tolerance) if outcome == FOUND else outcome

    def restart(self, const double[::1] smoothing, double tolerance):
        """Find the maximum that is reached from the fit with straight terms."""
        cdef int outcome
        with nogil:
            outcome = self.climb_from_line(&smoothing[0], tolerance)
        return Outcome(outcome)

    def resume(self, const double[::1] smoothing, double tolerance):
        """Find the maximum that is reached from here. A curved term cannot become straight."""
        cdef int outcome
        with nogil:
            outcome = self.climb(&smoothing[0], tolerance)
        return Outcome(outcome)

    def position(self):
        """A copy of the raw coordinates."""
        return np.array(self.theta)

    def move(self, const double[::1] theta):
        """Go to these raw coordinates."""
        self.theta[:] = theta
        self.weighting = STALE

    def inform(self, const double[::1] smoothing, bint expected):
        """Factor the information here, and return the penalty; NaN if that fails."""
        cdef Weighting weighting = EXPECTED if expected else OBSERVED
        cdef double penalty = NAN
        with nogil:
            if ((self.weighting == weighting or self.evaluate(&self.theta[0], weighting))
                    and self.system.factor(&smoothing[0])):
                penalty = self.system.penalty(&self.theta[0])
        return penalty

    def refit(self, const double[::1] smoothing, double tolerance, double[:, ::1] rows):
        """Simulate from the model here and fit again, once for each row of exponential draws.

        A row becomes its log(y/mu). Return each tau, which is NaN where there is no fit.
        """
        cdef Py_ssize_t row, i, n = self.system.n
        cdef const double[::1] truth = self.position()
        cdef double[::1] taus = np.full(rows.shape[0], np.nan)
        cdef double[::1] eta = np.empty(n), true_means = np.empty(n), means = np.empty(n)
        cdef Frame frame = frame_at(self.kind, truth[self.last])
        with nogil:
            self.system.predict(&truth[0], 0, n, &eta[0])
            self.log_means(&eta[0], n, &true_means[0])
            for row in range(rows.shape[0]):
                invert(&frame, &rows[row, 0], n)
                for i in range(n):
                    rows[row, i] += true_means[i]
                memcpy(&self.theta[0], &truth[0], self.system.size * sizeof(double))
                self.log_y, self.weighting = &rows[row, 0], STALE
                if (self.climb(&smoothing[0], tolerance) == FOUND
                        or self.climb_from_line(&smoothing[0], tolerance) == FOUND):
                    self.system.predict(&self.theta[0], 0, n, &eta[0])
                    self.log_means(&eta[0], n, &means[0])
                    for i in range(n):
                        rows[row, i] -= means[i]
                    taus[row] = self.theta[self.last]
        self.log_y = &self.observed[0]
        self.move(truth)
        return taus.base
