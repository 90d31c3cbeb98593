"""The EM algorithm under right censoring: a survivor is a draw from the law beyond its time."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport NAN, exp, fabs, fmax, fmin, isnan, log, sqrt
from libc.stdint cimport int64_t

from lifetime._kernels.curves cimport store_parameters
from lifetime._kernels.fitting cimport SampleLikelihood
from lifetime._kernels.law cimport Law
from lifetime._kernels.likelihood cimport FOUND, Rows, load_rows
from lifetime._kernels.maximum cimport Known, Maximum, maximize
from lifetime._kernels.signals cimport interrupted, raise_pending
from lifetime._kernels.simd cimport EXTREME_VALUE, RowSums, vector_path
from lifetime._kernels.special cimport Mills, mills

import numpy as np


cdef enum:
    NODES = 56
    LONG_SWEEP = 10000  # rows, beyond which a search for a fixed point looks out for Ctrl-C

# A double-exponential rule for the mean of a function of a standard exponential variable.
_u = 0.14 * np.arange(NODES) - 3.7
EXPONENTIAL_NODES = np.exp(_u - np.exp(-_u))
EXPONENTIAL_WEIGHTS = 0.14 * (1 + np.exp(-_u)) * EXPONENTIAL_NODES * np.exp(-EXPONENTIAL_NODES)
cdef double[NODES] STEPS = EXPONENTIAL_NODES
cdef double[NODES] WEIGHTS = EXPONENTIAL_WEIGHTS


cdef class Sweep:
    cdef void apply(self, const Likelihood* data, bint fill, double* b, double* v) noexcept nogil:
        b[0] = v[0] = NAN

    def start(self, SampleLikelihood source not None):
        """The (b, v) of the complete sample that takes censoring times for failures."""
        cdef double b = source.law.b_for_spread(source.likelihood.spread), v = 0
        self.apply(&source.likelihood, False, &b, &v)
        return b, v

    def run(self, SampleLikelihood source not None, double b, double v, double top_b, double top_v,
            int most):
        """Sweep until within 1e-9 of the top, at most `most` times; return b, v and the count.

        A small change says nothing, since under heavy censoring EM crawls.
        """
        cdef int count = 0
        while count < most and not fabs(b / top_b - 1) + fabs(v - top_v) < 1e-9:
            with nogil:
                self.apply(&source.likelihood, True, &b, &v)
            count += 1
            PyErr_CheckSignals()
        return b, v, count

    def fixed_point(self, SampleLikelihood source not None):
        """Return the parameters that a sweep leaves alone, NaN if none, and the sweeps taken."""
        cdef double[2] params
        cdef int count
        with nogil:
            count = find_fixed_point(self, &source.likelihood, params)
        raise_pending()
        return (params[0], params[1]), count

    def fixed_points(self, Law law not None, const double[:, ::1] times,
                     const int64_t[::1] removals):
        """The same for each row of valid times."""
        cdef double[:, ::1] out = np.empty((times.shape[0], 2))
        cdef double[::1] work = np.empty(3 * times.shape[1])
        cdef Rows rows = Rows(times.shape[1], NULL, NULL, NULL, &removals[0], NULL)
        cdef Likelihood data
        cdef Py_ssize_t i
        with nogil:
            for i in range(times.shape[0]):
                rows.low = rows.high = &times[i, 0]
                load_rows(&data, law, &rows, NULL, &work[0])
                if find_fixed_point(self, &data, &out[i, 0]) < 0:
                    break
        raise_pending()
        return out.base.T


cdef void change(Sweep sweep, const Likelihood* data, double s, double v,
                 double* out) noexcept nogil:
    cdef double b = exp(s), moved = v
    sweep.apply(data, True, &b, &moved)
    out[0], out[1] = log(b) - s, moved - v


cdef int find_fixed_point(Sweep sweep, Likelihood* data, double* params) noexcept nogil:
    """Return the sweeps taken, or -1 after a Ctrl-C. `params` are NaN if there is no such point."""
    cdef double b, v = 0
    cdef int step, count
    cdef Maximum top
    params[0] = params[1] = NAN
    if data.verdict != FOUND:
        return 0
    b = (<Law>data.law).b_for_spread(data.spread)
    for step in range(9):
        sweep.apply(data, step > 0, &b, &v)
        if data.points > LONG_SWEEP and interrupted():
            return -1
    count = settle(sweep, data, b, v, 8, params)
    # With a few failures among thousands, a few sweeps leave the start too far away.
    if count > 0 and isnan(params[0]) and maximize(data, Known(-1, 0), &top) == FOUND:
        return settle(sweep, data, top.b, top.v, count, params)
    return count


cdef int settle(Sweep sweep, const Likelihood* data, double b, double v, int count,
                double* params) noexcept nogil:
    """Newton's method on the change that a sweep makes in (log b, v), which outruns the crawl."""
    cdef double s = log(b), h = 1e-6, determinant, ds, dv, size
    cdef double[2] f, by_s, by_v
    cdef int i
    for _ in range(100):
        if data.points > LONG_SWEEP and interrupted():
            return -1
        count += 3
        change(sweep, data, s, v, f)
        change(sweep, data, s + h, v, by_s)
        change(sweep, data, s, v + h, by_v)
        for i in range(2):
            by_s[i], by_v[i] = (by_s[i] - f[i]) / h, (by_v[i] - f[i]) / h
        determinant = by_s[0] * by_v[1] - by_v[0] * by_s[1]
        ds = (by_v[0] * f[1] - by_v[1] * f[0]) / determinant
        dv = (by_s[1] * f[0] - by_s[0] * f[1]) / determinant
        size = fabs(ds) + fabs(dv)
        if not determinant > 0:  # a point that repels is not the limit of the sweeps
            ds, dv = -ds, -dv
        s, v = s + ds / fmax(1, 2 * size), v + dv / fmax(1, 2 * size)
        if size < 1e-9 and determinant > 0:
            store_parameters(data, exp(s), v, params)
            break
    return count


cdef class NormalSweep(Sweep):
    cdef void apply(self, const Likelihood* data, bint fill, double* b, double* v) noexcept nogil:
        cdef double units = 0, total = 0, squares = 0, centre, gap, variance, mean, sd
        cdef Mills ratios
        cdef Py_ssize_t i, first = 0
        # Moments are taken about a failure, since the current mean may be far from the data.
        while first + 1 < data.points and not data.d[first]:
            first += 1
        centre = b[0] * data.y[first] + v[0]
        for i in range(data.points):
            gap = b[0] * (data.y[i] - data.y[first])
            units += data.d[i] + data.r[i]
            total += data.d[i] * gap
            squares += data.d[i] * gap * gap
            variance = 0
            if fill and data.r[i]:
                ratios = mills(centre + gap)
                if centre + gap > 0:
                    gap, variance = gap + ratios.r1, ratios.r1 * (2 * ratios.r2 - ratios.r1)
                else:
                    gap, variance = ratios.hazard - centre, 1 - ratios.hazard * ratios.r1
            total += data.r[i] * gap
            squares += data.r[i] * (gap * gap + variance)
        mean = total / units
        sd = sqrt(squares / units - mean * mean)
        b[0], v[0] = b[0] / sd, -(b[0] * data.y[first] + mean) / sd


cdef class ExtremeValueSweep(Sweep):
    """Beyond z the hidden value is log(exp(z) + E), with E standard exponential."""

    cdef void moments(self, const Likelihood* data, bint fill, double b, double v, double power,
                      double* out) noexcept nogil:
        """The filled-in sums of 1 and z, and of exp(power z) times 1, z and z**2."""
        cdef double[NODES] hidden
        cdef double z, weight, start
        cdef RowSums sums
        cdef Py_ssize_t i, j
        out[0] = out[1] = out[2] = out[3] = out[4] = 0
        for i in range(data.points):
            z, weight = b * data.y[i] + v, data.d[i] if fill else data.d[i] + data.r[i]
            out[0] += data.d[i] + data.r[i]
            out[1] += weight * z
            weight *= exp(power * z)
            out[2], out[3], out[4] = out[2] + weight, out[3] + weight * z, out[4] + weight * z * z
            if fill and data.r[i]:
                start = exp(z)
                for j in range(NODES):
                    hidden[j] = start + STEPS[j]
                vector_path().invert_hazards(EXTREME_VALUE, hidden, NODES)
                for j in range(NODES):
                    out[1] += data.r[i] * WEIGHTS[j] * hidden[j]
                vector_path().sum_rows(EXTREME_VALUE, hidden, WEIGHTS, WEIGHTS, NODES, power, 0,
                                       &sums)
                weight = data.r[i] / 2  # the weights went in twice
                out[2] += weight * sums.h
                out[3] += weight * sums.hy
                out[4] += weight * sums.hyy

    cdef void apply(self, const Likelihood* data, bint fill, double* b, double* v) noexcept nogil:
        # The M-step maximises power * mean z + log(power) - log(sum of exp(power z)): concave.
        cdef double power = 1, step = 0, tilted = 0, variance = 0
        cdef double[5] s
        for _ in range(100):
            power += step
            self.moments(data, fill, b[0], v[0], power, s)
            tilted = s[3] / s[2]
            variance = s[4] / s[2] - tilted * tilted
            step = (s[1] / s[0] + 1 / power - tilted) / (variance + 1 / (power * power))
            step = fmin(fmax(step, -0.5 * power), power)
            if fabs(step) < 1e-7 * power:
                break
        power += step
        b[0] *= power
        v[0] = v[0] * power - log(s[2] / s[0]) - step * (tilted + 0.5 * step * variance)
