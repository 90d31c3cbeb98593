"""Maximum likelihood estimates of a parameter that groups share, for many experiments at once.

An experiment is a row, and group i is its columns from starts[i] up to starts[i + 1]. A row
without an estimate gets NaN.
"""

from libc.math cimport INFINITY, NAN, exp, fabs, log, log1p, sqrt
from libc.stdint cimport int64_t

from lifetime._kernels.jet cimport Jet
from lifetime._kernels.roots cimport solve_increasing
from lifetime._kernels.simd cimport vector_path
from lifetime._kernels.special cimport exp_remainder
from lifetime._kernels.stirling cimport log_peak

import numpy as np


cdef enum:
    MAX_DESCENT = 100000  # steps; only the crossing of a nearly flat shoulder takes over 100


cdef struct Group:
    Py_ssize_t start, stop
    double failures
    double top          # the largest value
    double total, mean  # the sum of exp(beta y) over the units, and the mean of y under it


cdef struct Profile:
    Py_ssize_t k, width
    Group* groups
    const double* units
    double* y       # less the top of the group, in a unit that makes the sum over failures -count
    double* powers
    double count    # the multiplier of log beta
    double beta     # where the sums in `groups` were taken


cdef inline double largest(const double* x, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef double top = x[start]
    cdef Py_ssize_t j
    for j in range(start + 1, stop):
        top = x[j] if x[j] > top else top
    return top


cdef double profile_equation(void* context, double log_beta, double* slope) noexcept nogil:
    """The score equation beta h(beta) = count in logs, where it is nearly linear."""
    cdef Profile* p = <Profile*>context
    cdef Group* group
    cdef double beta = exp(log_beta), h = p.count, rise = 0, term, total, first, second
    cdef Py_ssize_t i, j
    for j in range(p.width):
        p.powers[j] = beta * p.y[j]
    vector_path().exp_ratios(p.powers, p.width, 1)
    for i in range(p.k):
        group = &p.groups[i]
        total = first = second = 0
        for j in range(group.start, group.stop):
            term = p.units[j] * p.powers[j]
            total += term
            term *= p.y[j]
            first += term
            second += term * p.y[j]
        term = 1 / total
        group.total, group.mean = total, first * term
        h += group.failures * group.mean
        rise += group.failures * (second * term - group.mean * group.mean)
    p.beta = beta
    if h <= 0:
        return -INFINITY
    slope[0] = 1 + beta * rise / h
    return log(beta * h / p.count)


cdef double standardize(Profile* p, const double* x, const double* failures) noexcept nogil:
    """Fill in y, and return its unit."""
    cdef double depth = 0, top, inverse
    cdef Py_ssize_t i, j
    for i in range(p.k):
        top = p.groups[i].top = largest(x, p.groups[i].start, p.groups[i].stop)
        for j in range(p.groups[i].start, p.groups[i].stop):
            p.y[j] = x[j] - top
            depth -= failures[j] * p.y[j]
    inverse = p.count / depth
    for j in range(p.width):
        p.y[j] *= inverse
    return depth / p.count


def extreme_value_scale(const double[:, ::1] x, const double[::1] failures,
                        const double[::1] units, const int64_t[::1] starts, bint marginal):
    """Fit one scale, and a location for each group, to the columns that `starts` spans.

    A column stands for `units` > 0 units, of which `failures` failed there. The marginal
    likelihood counts one failure less in each group. Returns the scales, the locations, and the
    log-likelihoods up to a constant that is the same however the columns are grouped.
    """
    cdef Py_ssize_t rows = x.shape[0], k = starts.shape[0] - 1, first = starts[0], row, i, j
    cdef Py_ssize_t width = starts[k] - first
    cdef double[::1] scale = np.empty(rows), loglik = np.empty(rows), work = np.empty(2 * width)
    cdef double[:, ::1] loc = np.empty((rows, k))
    cdef double[::1] storage = np.empty(k * sizeof(Group) // sizeof(double) + 1)
    cdef Profile p = Profile(
        k, width, <Group*>&storage[0], &units[first], &work[0], &work[width], 0, 0
    )
    cdef Group* group
    cdef double unit, beta, level, value
    with nogil:
        for i in range(k):
            p.groups[i] = Group(starts[i] - first, starts[i + 1] - first, 0, 0, 0, 0)
            for j in range(starts[i], starts[i + 1]):
                p.groups[i].failures += failures[j]
            p.count += p.groups[i].failures - marginal
        for row in range(rows):
            unit = standardize(&p, &x[row, first], &failures[first])
            # The root lies above beta = 1, and for a complete sample near 1.6.
            beta = exp(solve_increasing(profile_equation, &p, 0.45, 1, -1, 700))
            scale[row] = unit / beta
            # The last step is so short that it moves the likelihood by less than its rounding.
            value = p.count * (log(p.beta / unit) - p.beta)
            for i in range(k):
                group = &p.groups[i]
                level = log(group.total / group.failures)
                value -= group.failures * level
                loc[row, i] = group.top + scale[row] * (level + group.mean * (beta - p.beta))
            loglik[row] = value if 0 < scale[row] < INFINITY else NAN
    return scale.base, loc.base, loglik.base


cdef void log_mean(const double* x, const double* weights, Py_ssize_t n, double* work,
                   double* mean, double* gap) noexcept nogil:
    cdef double total = 0, centre = 0, rest = 0, top = largest(x, 0, n), d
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
            top = largest(&means[row, 0], 0, k)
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
