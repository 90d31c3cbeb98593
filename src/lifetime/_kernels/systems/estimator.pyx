"""Estimates for a component from right-censored lifetimes of systems, one sample in each row."""

from cpython.exc cimport PyErr_CheckSignals
from libc.float cimport DBL_MAX
from libc.math cimport INFINITY, NAN, exp, fabs, fmax, fmin, isfinite, log, log1p
from libc.stdint cimport int64_t

from lifetime._kernels.curves cimport (
    KNOWN_B,
    LOG_CUMULATIVE_HAZARD,
    Quantity,
    measure,
    ridge,
    solve_v,
)
from lifetime._kernels.jet cimport Jet
from lifetime._kernels.law cimport (
    LOCATION,
    Frame,
    Point,
    make_frame,
    restore,
    standardize,
)
from lifetime._kernels.likelihood cimport (
    FOUND,
    GAVE_UP,
    OUT_OF_RANGE,
    OUTSIDE_SUPPORT,
    Likelihood,
    Rows,
    load_rows,
)
from lifetime._kernels.maximum cimport (
    Known, Maximum, Report, describe, free_curve, has_one_free, maximize
)
from lifetime._kernels.roots cimport solve_increasing
from lifetime._kernels.signals cimport interrupted, raise_pending
from lifetime._kernels.systems.equations cimport (
    Equations,
    Matrix,
    State,
    enter,
    evaluate_at,
    inverse,
    product,
    sandwich_root,
    settle,
)
from lifetime._kernels.systems.integrals cimport Integrand, over_line, place_integrand
from lifetime._kernels.systems.smoothing cimport Smoothing, has_room, rule_of_thumb, smooth
from lifetime._kernels.systems.steps cimport Steps, empty_steps, step_at, top_of, trace
from lifetime._kernels.systems.system cimport SystemLaw, aim

import numpy as np


cpdef enum Target:
    LIKELIHOOD
    MODEL  # the system's density, with survivors completed by the model
    SYSTEM
    COMPONENT
    KERNEL

cpdef enum Trouble:  # these continue `Status`
    TOO_FEW = 100  # distinct failure times
    NO_BANDWIDTH
    WIDE_BANDWIDTH
    NOT_INTEGRABLE
    NO_MINIMUM


cdef enum:
    MAX_ROOTS = 8

cdef double STEP = 1 / 3.0  # between the nodes of a smoothed curve, in bandwidths
cdef double CLOSE = 0.13    # a fit that spans two clusters is further than this from their curve
# Stretches of the failures' mass from which further searches start, as if they were all of it.
cdef double[4][2] WINDOWS = [[0, 0.6], [0.4, 1], [0.2, 0.8], [0, 0.8]]


cdef struct Matching:
    Likelihood* data
    double[2] y, levels
    double v


cdef double matching_gap(void* context, double log_b, double* slope) noexcept nogil:
    cdef Matching* m = <Matching*>context
    m.v = solve_v(m.data, Quantity(LOG_CUMULATIVE_HAZARD, m.y[0]), m.levels[0], exp(log_b), 0)
    return (measure(m.data, Quantity(LOG_CUMULATIVE_HAZARD, m.y[1]), exp(log_b), m.v).value
            - m.levels[1])


cdef class Estimator:
    """An estimator with its buffers, for samples of up to `width` rows. One thread may use it.

    `system` and `single` are the laws of the system and of a system of one component. A NaN
    bandwidth asks for the rule of thumb.
    """

    cdef SystemLaw system, single, matched
    cdef Target target
    cdef Known known
    cdef double alpha, bandwidth, used_bandwidth
    cdef bint sandwich
    # The sample's distinct times, as `Rows` wants them.
    cdef Rows rows
    cdef double[::1] low, high
    cdef int64_t[::1] counts, removals
    cdef Steps curve  # of the matched law
    cdef double[:, ::1] curve_work
    cdef double[::1] places  # the y of each step
    cdef double[::1] plain_work, robust_work, scores, nodes
    cdef Likelihood plain, robust
    cdef Maximum top
    cdef int top_status
    cdef Equations equations
    cdef State[MAX_ROOTS + 1] roots
    cdef int found
    cdef bint integrable  # the equations existed at some start
    cdef bint stable      # the kind of root that searches look for

    def __cinit__(self, SystemLaw system not None, SystemLaw single not None, Target target,
                  double alpha, double bandwidth, int index, double value, bint sandwich,
                  Py_ssize_t width):
        self.system, self.single = system, single
        self.matched = single if target == COMPONENT else system
        self.target, self.alpha, self.bandwidth = target, alpha, bandwidth
        self.known, self.sandwich = Known(index, value), sandwich
        self.low, self.high, self.places = np.zeros((3, width + 1))
        self.curve_work = np.zeros((5, width + 1))
        self.curve = empty_steps(&self.curve_work[0, 0], width + 1)
        self.counts, self.removals = np.zeros((2, width + 1), np.int64)
        self.plain_work, self.robust_work, self.scores = np.empty((3, 4 * width + 4))
        self.nodes = np.empty(1)
        self.rows = Rows(0, &self.low[0], &self.high[0], &self.counts[0], &self.removals[0], NULL)
        self.equations.unpolled = 0

    cdef bint load(self, const double[:] times, const int64_t[:] failed,
                   const int64_t[:] survived) noexcept nogil:
        """Take a sample of ascending times. Returns whether the law can give them."""
        cdef Py_ssize_t i, n = 0
        for i in range(times.shape[0]):
            if failed[i] == 0 and survived[i] == 0:
                continue
            if not isfinite(times[i]):
                return False
            if n == 0 or times[i] != self.low[n - 1]:
                self.low[n], self.counts[n], self.removals[n] = times[i], 0, 0
                n += 1
            self.counts[n - 1] += failed[i]
            self.removals[n - 1] += survived[i]
        for i in range(n):
            self.high[i] = self.low[i] if self.counts[i] else INFINITY
            if self.counts[i] == 0:
                self.counts[i], self.removals[i] = self.removals[i], 0
        self.rows.n = n
        load_rows(&self.plain, self.system, &self.rows, NULL, &self.plain_work[0])
        self.top_status, self.plain.interrupted = -1, interrupted
        return self.plain.verdict != OUTSIDE_SUPPORT

    cdef int find_top(self) except -1 nogil:
        """Maximise the likelihood, unless that has been done. Returns a status."""
        if self.top_status < 0:
            aim(&self.plain, self.known)
            self.top_status = maximize(&self.plain, self.known, &self.top)
            if self.plain.stopped:
                with gil:
                    raise_pending()
        return self.top_status

    cdef void pose(self, Likelihood* data, double alpha, double log_unit) noexcept nogil:
        cdef Equations* e = &self.equations
        cdef Py_ssize_t i
        e.data, e.alpha, e.log_unit, e.events = data, alpha, log_unit, data.events
        e.curve = free_curve(data, self.known) if has_one_free(data, self.known) else ridge(data)
        e.scores = &self.scores[0] if self.sandwich else NULL
        e.units = e.evaluations = 0
        for i in range(data.points):
            e.units += data.d[i] + data.r[i]

    cdef int use_curve(self, double left, double step) except -1 nogil:
        """Put the masses of the curve in place of the sample's terms. Returns a status."""
        cdef Likelihood* data = &self.robust
        cdef Py_ssize_t i, n = self.curve.n + 1
        cdef Smoothing s = Smoothing(n, self.curve.times, self.curve.masses, self.bandwidth, step)
        self.curve.times[n - 1], self.curve.masses[n - 1] = self.low[self.rows.n - 1], left
        if self.target == KERNEL:
            if s.bandwidth != s.bandwidth:
                s.bandwidth = rule_of_thumb(&self.rows, data.events)
            if not 0 < s.bandwidth < INFINITY:
                return NO_BANDWIDTH
            if not has_room(&s):
                return GAVE_UP
            n, self.used_bandwidth = smooth(&s, &data.frame, NULL, NULL), s.bandwidth
        if self.nodes.shape[0] < 3 * n:
            with gil:
                self.nodes = np.empty(4 * n)
        data.points, data.y, data.d, data.r = n, &self.nodes[0], &self.nodes[n], &self.nodes[2 * n]
        if self.target == KERNEL:
            smooth(&s, &data.frame, data.y, data.d)
        else:
            for i in range(n):
                data.y[i] = standardize(&data.frame, self.curve.times[i])
                data.d[i] = self.curve.masses[i]
        for i in range(n):
            data.d[i], data.r[i] = data.d[i] * data.events, 0
        return FOUND

    cdef int prepare(self, double step) except -1 nogil:
        """Pose the equations in a frame that no outlier can move. Returns a status."""
        cdef double left = trace(&self.curve, &self.rows, self.system, self.target == COMPONENT)
        cdef double top, early, late, spread
        cdef Frame frame
        cdef Py_ssize_t i, n = 0
        cdef int status = FOUND
        self.found, self.integrable, self.stable = 0, False, True
        if self.curve.n < self.system.k - (self.known.index >= 0):
            return TOO_FEW
        top = top_of(&self.curve)
        early = self.curve.times[step_at(&self.curve, 0.3 * top)]
        late = self.curve.times[step_at(&self.curve, 0.7 * top)]
        if early == late:
            early, late = self.curve.times[0], self.low[self.rows.n - 1]
        frame = make_frame(self.system.logged, self.curve.times[step_at(&self.curve, top / 2)], 1)
        if not frame.logged:
            frame.unit = fmin(late - early, DBL_MAX) or fabs(late) or 1
        spread = standardize(&frame, late) - standardize(&frame, early) or 1
        load_rows(&self.robust, self.matched, &self.rows, &frame, &self.robust_work[0])
        for i in range(self.robust.points):
            if self.robust.d[i] != 0:
                self.places[n] = self.robust.y[i]
                n += 1
        if self.target != MODEL:
            status = self.use_curve(left, step)
        self.pose(&self.robust, self.alpha, log(spread))
        if self.target != MODEL:  # mass that the kernel dropped is not made up
            self.equations.units = self.robust.events
        return status

    cdef int search(self, double b, double y, double level) except -1 nogil:
        """Start where the log of the component's cumulative hazard at y is `level`."""
        cdef Equations* e = &self.equations
        cdef State* state = &self.roots[self.found]
        cdef int place
        if e.curve.form == KNOWN_B:
            b = e.curve.b
        for _ in range(1 if e.curve.form == KNOWN_B else 10):
            enter(e, state, b, solve_v(e.data, Quantity(LOG_CUMULATIVE_HAZARD, y), level, b, 0))
            evaluate_at(e, state)
            if state.height > -INFINITY:
                self.integrable = True
                place = settle(e, state, self.stable, self.roots, self.found)
                if place == self.found < MAX_ROOTS:
                    self.found += 1
                return min(place, self.found)
            b *= 2  # a narrower law has a lower peak at 0
        return self.found

    cdef int search_window(self, double low, double high) except -1 nogil:
        """Start from the law whose quartiles are those of a stretch of the curve."""
        cdef double top = top_of(&self.curve), guess, log_b, height
        cdef double span = (1 if high == 1 else high * top) - low * top
        cdef Py_ssize_t[2] at = [step_at(&self.curve, top * (0.75 * low + 0.25 * high)),
                                 step_at(&self.curve, top * (0.25 * low + 0.75 * high))]
        cdef Matching m
        cdef int i
        if at[0] == at[1]:
            at[0] = max(at[1] - 1, 0)
            at[1] = min(at[0] + 1, self.curve.n - 1)
        m.data = &self.robust
        for i in range(2):
            m.y[i] = self.places[at[i]]
            height = (self.curve.heights[at[i]] - self.curve.masses[at[i]] / 2 - low * top) / span
            if low > 0 or high < 1:
                height = fmax(fmin(height, 0.9), 0.1 * top)
            m.levels[i] = log(self.matched.component_hazard(-log1p(-height)))
        log_b = guess = log(self.matched.b_for_spread(0.75 * (m.y[1] - m.y[0]) or 1))
        if self.equations.curve.form != KNOWN_B and m.levels[0] < m.levels[1]:
            log_b = solve_increasing(matching_gap, &m, guess, 1, guess - 5, guess + 5)
        return self.search(exp(log_b if isfinite(log_b) else guess), (m.y[0] + m.y[1]) / 2,
                           (m.levels[0] + m.levels[1]) / 2)

    cdef int search_from_top(self) except -1 nogil:
        cdef Quantity at = Quantity(
            LOG_CUMULATIVE_HAZARD, standardize(&self.plain.frame, self.robust.frame.origin)
        )
        if self.find_top() != FOUND:
            return self.found
        return self.search(self.top.b * (self.robust.frame.unit / self.plain.frame.unit), 0,
                           measure(&self.plain, at, self.top.b, self.top.v).value)

    cdef double compare(self, const State* root, double* stray) noexcept nogil:
        """Return a law's greatest distance from the curve.

        `stray` gets the share of the data, or if that is more of the failures, in its far tails.
        """
        cdef double distance = 0, cdf = 0, outside = 0, top = top_of(&self.curve)
        cdef Point p
        cdef Py_ssize_t i
        self.matched.move_to(&p, &self.robust.frame, root.b, root.v)
        for i in range(self.curve.n):
            cdf = 1 - exp(self.matched.log_tail(&p, self.places[i], True).value)
            distance = max(distance, self.curve.heights[i] - cdf,
                           cdf - self.curve.heights[i] + self.curve.masses[i])
            if not 0.001 * top < cdf < 0.999:
                outside += self.curve.masses[i]
        stray[0] = fmax(outside / top, outside + (1 - top if cdf >= 0.999 else 0))
        return distance

    cdef int nearest_root(self, double* distance, double* stray) noexcept nogil:
        """Its place, with what `compare` gives; the distance in units of the curve's height."""
        cdef double own, own_stray = 0
        cdef int i, nearest = -1
        distance[0] = INFINITY
        for i in range(self.found):
            own = self.compare(&self.roots[i], &own_stray) / top_of(&self.curve)
            if own < distance[0]:
                nearest, distance[0], stray[0] = i, own, own_stray
        return nearest

    cdef int find_root(self) except -2 nogil:
        """Return the place of the best root, or -1.

        That is the one nearest the curve, unless another has less divergence because it sets a
        minority aside. The least divergence alone would pick a spike on a few times, or a pole.
        """
        cdef double free = self.system.k - (self.known.index >= 0), events = self.robust.events
        cdef double minority = fmin(0.5 - 0.5 * free / events, 1 - 3 * free / events) + 1e-9
        cdef double distance = 0, stray = 0, other = 0
        cdef int i, best
        self.search_window(0, 1)
        best = self.nearest_root(&distance, &stray)
        if distance < CLOSE:
            return best
        self.search_from_top()
        best = self.nearest_root(&distance, &stray)
        if distance > 0.5 and self.target == MODEL and top_of(&self.curve) < 0.5:
            # When most units survive, the root that estimates the law need not be a stable one.
            self.stable = False
            self.search_from_top()
            self.search_window(0, 1)
            self.stable = True
            i = self.nearest_root(&distance, &stray)
            if distance <= 0.5 or (best < 0 and distance < 1):
                return i
            self.found = best + 1
            best = self.nearest_root(&distance, &stray)
        for i in range(4 if best < 0 or minority > 1e-6 else 0):
            self.search_window(WINDOWS[i][0], WINDOWS[i][1])
        if best < 0:
            best = self.nearest_root(&distance, &stray)
        for i in range(self.found if best >= 0 else 0):
            if self.roots[i].height > self.roots[best].height:
                self.compare(&self.roots[i], &other)
                best = i if stray < other < minority else best
        return best

    cdef int check_nodes(self, const State* root, double step) noexcept nogil:
        """Whether the nodes of the smoothed curve were fit for the law found. Returns a status."""
        cdef const Likelihood* data = &self.robust
        cdef double[2] y = [self.system.component_hazard(log(4 / 3.0)),
                            self.system.component_hazard(log(4))]
        cdef double early, late, spacing = step * self.used_bandwidth
        cdef Point p
        self.system.move_to(&p, &data.frame, root.b, root.v)
        if self.alpha == 0 and not (
            fabs(data.d[0] * self.system.log_density(&p, data.y[0]).value) < 1e-6 * data.events
        ):
            return NOT_INTEGRABLE  # the kernel puts mass where the log density has a pole
        self.system.invert(&p, y, 2)
        early, late = restore(&data.frame, y[0]), restore(&data.frame, y[1])
        if data.frame.logged and late < self.used_bandwidth:
            spacing = step * late * (1 + log(self.used_bandwidth / late))
        return <int>FOUND if late - early > 3 * spacing else <int>WIDE_BANDWIDTH

    cdef int minimize(self, State* best) except -1 nogil:
        """Returns a status."""
        cdef double step = STEP
        cdef int i, status
        while True:
            status = self.prepare(step)
            if status != FOUND:
                return status
            i = self.find_root()
            if i < 0:
                return NO_MINIMUM if self.integrable else NOT_INTEGRABLE
            best[0] = self.roots[i]
            status = self.check_nodes(best, step) if self.target == KERNEL else <int>FOUND
            step /= 4
            if status != WIDE_BANDWIDTH or step < STEP / 100:
                return status

    cdef int report(self, const Likelihood* data, double b, double v, Matrix root,
                    double[:, ::1] out) noexcept nogil:
        """Fill in rows of a value and its row of the covariance root. Returns a status."""
        cdef Maximum at
        cdef Report r
        cdef int i
        at.b, at.v, at.root = b, v, [[root.xx, root.xy], [root.yx, root.yy]]
        if describe(data, self.known, &at, &r) != FOUND:
            out[:, :] = NAN
            return OUT_OF_RANGE
        for i in range(self.system.k):
            out[i, 0], out[i, 1], out[i, 2] = r.params[i], r.root[i][0], r.root[i][1]
        return FOUND

    cdef void report_mean(self, const Likelihood* data, double b, double v,
                          double[::1] out) noexcept nogil:
        """The mean life of a component, and its gradient in the logs of positive parameters."""
        cdef Integrand f
        cdef Jet mean, first, second = Jet(0, 1, 0, 0, 0, 0)
        cdef Matrix slopes
        cdef double unit = data.frame.origin if data.frame.logged else data.frame.unit
        cdef int i
        f.law, f.power, f.shift = <void*>self.single, 1, 0
        f.tilt, f.times_y = data.frame.logged, not data.frame.logged
        self.single.move_to(&f.point, &data.frame, b, v)
        place_integrand(&f, 500)
        mean, first = over_line(&f).total, self.single.parameter(&f.point, 0)
        if self.single.k == 2:
            second = self.single.parameter(&f.point, 1)
        slopes = product(Matrix(mean.b, mean.v, 0, 0),
                         inverse(Matrix(first.b, first.v, second.b, second.v)))
        out[0] = unit * mean.value + (0 if data.frame.logged else data.frame.origin)
        out[1], out[2] = unit * slopes.xx, unit * slopes.xy
        for i in range(self.single.k):
            if self.single.kinds[i] == LOCATION:
                out[1 + i] /= data.frame.unit
        if not isfinite(out[0]):
            out[0] = INFINITY

    cdef int report_top(self, double[:, ::1] out, bint sandwich, bint means) except -1 nogil:
        cdef Matrix root
        cdef State state
        if self.find_top() != FOUND:
            return self.top_status
        root = Matrix(self.top.root[0][0], self.top.root[0][1], self.top.root[1][0],
                      self.top.root[1][1])
        if sandwich:
            self.pose(&self.plain, 0, 0)
            enter(&self.equations, &state, self.top.b, self.top.v)
            evaluate_at(&self.equations, &state)
            root = sandwich_root(&self.equations, &state)
        if means:
            self.report_mean(&self.plain, self.top.b, self.top.v, out[2])
        return self.report(&self.plain, self.top.b, self.top.v, root, out)

    cdef int report_minimum(self, double[:, ::1] out, bint means) except -1 nogil:
        cdef Matrix root = Matrix(NAN, NAN, NAN, NAN)
        cdef State best
        cdef int status = self.minimize(&best)
        if status != FOUND:
            return status
        if self.sandwich:
            evaluate_at(&self.equations, &best)
            root = sandwich_root(&self.equations, &best)
        if means:
            self.report_mean(&self.robust, best.b, best.v, out[2])
        return self.report(&self.robust, best.b, best.v, root, out)

    def fit_rows(self, const double[:, :] times, const int64_t[:, :] failed,
                 const int64_t[:, :] survived, bint means):
        """Fit rows of ascending times, at each of which some units failed and some left.

        Returns the statuses, the evaluations, and an array (2, rows, 3, 3) for the estimator and
        for maximum likelihood. It has a line for each parameter, with the value and a row of
        `Solution.root`: the sandwich if asked for, else the inverse information at a maximum of
        the likelihood, else NaN. The last line is that of `report_mean`. Without `means` it is
        NaN, and so is a maximum likelihood estimate that is not the one asked for.
        """
        cdef double[:, :, :, ::1] out = np.full((2, times.shape[0], 3, 3), NAN)
        cdef int64_t[::1] status = np.empty(times.shape[0], np.int64)
        cdef int64_t[::1] evaluations = np.zeros(times.shape[0], np.int64)
        cdef bint plain = self.target == LIKELIHOOD
        cdef Py_ssize_t row, unpolled = 0
        with nogil:
            for row in range(times.shape[0]):
                status[row] = OUTSIDE_SUPPORT
                if not self.load(times[row], failed[row], survived[row]):
                    continue
                self.equations.evaluations = 0
                if plain or means:
                    status[row] = self.report_top(out[1, row], plain and self.sandwich, means)
                if not plain:
                    status[row] = self.report_minimum(out[0, row], means)
                evaluations[row] = self.plain.evaluations + self.equations.evaluations
                unpolled += evaluations[row] * (50 + self.rows.n) * self.system.cost
                if unpolled > 200000:
                    unpolled = 0
                    with gil:
                        PyErr_CheckSignals()
        if plain:
            out[0] = out[1]
        return status.base, evaluations.base, out.base

    def survey(self, const double[:] times, const int64_t[:] failed, const int64_t[:] survived,
               const double[:, ::1] windows):
        """Return where a search ends from the maximum likelihood estimate, and from each window.

        A row holds two parameters, the height, and the two results of `compare`; or else NaN.
        """
        cdef double[:, ::1] out = np.full((1 + windows.shape[0], 5), NAN), line = np.zeros((3, 3))
        cdef State* root = &self.roots[0]
        cdef Py_ssize_t i
        if not self.load(times, failed, survived) or self.prepare(STEP) != FOUND:
            return out.base
        for i in range(out.shape[0]):
            self.found = 0
            if i:
                self.search_window(windows[i - 1, 0], windows[i - 1, 1])
            else:
                self.search_from_top()
            if self.found:
                self.report(&self.robust, root.b, root.v, root.metric, line)
                out[i, 0], out[i, 1], out[i, 2] = line[0, 0], line[1, 0], root.height
                out[i, 3] = self.compare(root, &out[i, 4])
        return out.base
