"""Maximum likelihood estimates of a parameter that groups share, for many experiments at once.

An experiment is a row, and group i is its columns from starts[i] up to starts[i + 1]. A row
without an estimate gets NaN.
"""

from libc.math cimport INFINITY, NAN, exp, fabs, log, log1p, sqrt
from libc.stdint cimport int64_t

from lifetime._kernels.jet cimport Jet
from lifetime._kernels.roots cimport solve_increasing
from lifetime._kernels.simd cimport GROUP_SUMS, MAX_LANES, GroupJob, vector_path
from lifetime._kernels.special cimport exp_remainder
from lifetime._kernels.stirling cimport log_peak

import numpy as np


cdef enum:
    MAX_DESCENT = 100000  # steps; only the crossing of a nearly flat shoulder takes over 100


cdef inline double largest(const double* x, Py_ssize_t n) noexcept nogil:
    cdef double top = x[0]
    cdef Py_ssize_t j
    for j in range(1, n):
        top = x[j] if x[j] > top else top
    return top


def extreme_value_scale(const double[:, ::1] x, const double[::1] failures,
                        const double[::1] units, const int64_t[::1] starts, bint marginal):
    """Fit one scale, and a location for each group, to the columns that `starts` spans.

    A column stands for `units` > 0 units, of which `failures` failed there. The marginal
    likelihood counts one failure less in each group. Returns the scales, the locations, and the
    log-likelihoods up to a constant that is the same however the columns are grouped.
    """
    cdef Py_ssize_t rows = x.shape[0], k = starts.shape[0] - 1
    cdef double[::1] scale = np.empty(rows), loglik = np.empty(rows)
    cdef double[::1] work = np.empty((starts[k] - starts[0]) * MAX_LANES)
    cdef double[::1] sums = np.empty(k * GROUP_SUMS * MAX_LANES)
    cdef double[:, ::1] loc = np.empty((rows, k))
    cdef GroupJob job = GroupJob(
        rows, x.shape[1], k, marginal, &starts[0], &x[0, 0], &units[0], &failures[0], &work[0],
        &sums[0], &scale[0], &loglik[0], &loc[0, 0],
    )
    with nogil:
        vector_path().fit_groups(&job)
    return scale.base, loc.base, loglik.base


cdef void log_mean(const double* x, const double* weights, Py_ssize_t n, double* work,
                   double* mean, double* gap) noexcept nogil:
    cdef double total = 0, centre = 0, rest = 0, top = largest(x, n), d
    cdef Py_ssize_t j
    cdef bint wide
    for j in range(n):
        total += weights[j]
        centre += weights[j] * (x[j] - x[0])
    centre = x[0] + centre / total
    wide = top - centre > 600
    for j in range(n):
        work[j] = x[j] - (top if wide else centre)
    vector_path().exp_ratios(work, n, 1)
    if wide:
        for j in range(n):
            rest += weights[j] * work[j]
        mean[0] = top + log(rest / total)
        gap[0] = mean[0] - centre
        return
    for j in range(n):
        d = x[j] - centre
        rest += weights[j] * (exp_remainder(d) if fabs(d) < 0.02 else work[j] - 1 - d)
    gap[0] = log1p(rest / total)
    mean[0] = centre + gap[0]


def log_means(const double[:, ::1] logs, const double[::1] weights, const int64_t[::1] starts):
    """The log of each group's weighted mean, and by how much it exceeds the mean of the logs.

    The excess is a sum of positive terms, so it keeps its digits however alike the values are.
    """
    cdef Py_ssize_t rows = logs.shape[0], k = starts.shape[0] - 1, row, i
    cdef double[:, ::1] means = np.empty((rows, k)), gaps = np.empty((rows, k))
    cdef double[::1] work = np.empty(logs.shape[1])
    with nogil:
        for row in range(rows):
            for i in range(k):
                log_mean(&logs[row, starts[i]], &weights[starts[i]], starts[i + 1] - starts[i],
                         &work[0], &means[row, i], &gaps[row, i])
    return means.base, gaps.base


cdef struct ShapeEquation:
    double gap, shape
    Jet peak


cdef double shape_equation(void* context, double log_shape, double* slope) noexcept nogil:
    cdef ShapeEquation* e = <ShapeEquation*>context
    e.shape = exp(log_shape)
    e.peak = log_peak(e.shape)
    slope[0] = -e.shape * e.peak.bb / e.peak.b
    return log(e.gap / e.peak.b)


def gamma_shapes(const double[::1] gaps):
    """Solve log k - digamma(k) = gap.

    Returns three rows: k, and for one unit the profile log-likelihood and the information.
    """
    cdef double[:, ::1] out = np.empty((3, gaps.shape[0]))
    cdef ShapeEquation e
    cdef double s, start
    cdef Py_ssize_t i
    with nogil:
        for i in range(gaps.shape[0]):
            s = e.gap = gaps[i]
            if not 1e-140 < s < 1e140:
                out[0, i] = out[1, i] = out[2, i] = NAN
                continue
            # Within 2% of the root, and exact in both limits.
            start = 2 / (sqrt((s - 3) * (s - 3) + 24 * s) + s - 3) if s > 1e-6 else 0.5 / s
            out[0, i] = exp(solve_increasing(shape_equation, &e, log(start), 1, -700, 700))
            out[1, i] = e.peak.value - e.shape * s
            out[2, i] = -e.peak.bb
    return out.base


cdef double descend(double phi, const double* x, const double* spreads, const double* n,
                    Py_ssize_t k) noexcept nogil:
    """The local minimum below phi of the sum of n log(1 + (x phi - 1)**2/spread)."""
    cdef double e, inverse, weight, pull, bound, bend, sharpness, step
    cdef Py_ssize_t i
    for _ in range(MAX_DESCENT):
        pull = bound = bend = sharpness = 0
        for i in range(k):
            e = x[i] * phi - 1
            inverse = 1 / (spreads[i] + e * e)
            weight = x[i] * x[i] * inverse
            sharpness += weight
            pull -= n[i] * x[i] * e * inverse
            bound += n[i] * weight
            bend += n[i] * weight * (2 * spreads[i] * inverse - 1)
        # A parabola of curvature `bound` lies above the sum, so any step shorter than twice its
        # own goes down. Newton's longer step is taken only if no term changes much along it.
        if bend > 0.55 * bound or (bend > 0 and pull * pull * sharpness < 0.01 * bend * bend):
            step = pull / bend
        else:
            step = pull / (0.55 * bound)
        phi += step
        if not (step * step * sharpness > 1e-18 and fabs(step) > 1e-15 * fabs(phi)
                and pull * pull * sharpness > 1e-28 * bound * bound):
            return phi
    return NAN


def inverse_gaussian_mean(const double[:, ::1] means, const double[:, ::1] spreads,
                          const double[::1] n):
    """Fit one mean, given each group's mean and its estimate of mean/shape.

    The likelihood can have a peak for each group, so the search starts from every group's mean.
    Returns the highest peak and the likelihood-ratio statistic there.
    """
    cdef Py_ssize_t rows = means.shape[0], k = means.shape[1], row, i, j
    cdef double[::1] common = np.empty(rows), least = np.empty(rows), x = np.empty(k)
    cdef double top, phi, best, value, e
    with nogil:
        for row in range(rows):
            top = largest(&means[row, 0], k)
            for i in range(k):
                x[i] = means[row, i] / top
            best, least[row] = NAN, INFINITY
            for i in range(k):
                phi = descend(1 / x[i], &x[0], &spreads[row, 0], &n[0], k)
                if fabs(phi - best) < 1e-14 * best:
                    continue
                value = 0
                for j in range(k):
                    e = x[j] * phi - 1
                    value += n[j] * log1p(e * e / spreads[row, j])
                if not value < INFINITY:
                    best = least[row] = NAN
                    break
                if value < least[row]:
                    best, least[row] = phi, value
            common[row] = top / best
    return common.base, least.base
