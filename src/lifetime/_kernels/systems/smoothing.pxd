# Masses smoothed by a Gaussian kernel, as masses at the nodes of a trapezoid rule.
#
# Each cluster of times has an even grid. One that reaches down to the start of a positive law has
# a grid that crowds towards 0 instead, since a density may be infinite there.

from libc.math cimport INFINITY, NAN, ceil, exp, fabs, floor, fmin, log, pow, sqrt

from lifetime._kernels.law cimport Frame, standardize
from lifetime._kernels.likelihood cimport Rows
from lifetime._kernels.special cimport LOG_SQRT_2PI, expit, softplus


cdef enum:
    REACH = 7      # bandwidths, beyond which the kernel is 0
    MARGIN = 10    # a cluster within this many of 0 takes the crowding grid
    FIRST = -4     # where that grid starts: at exp(-58) bandwidths

cdef struct Smoothing:
    Py_ssize_t n
    const double* times  # ascending
    const double* masses
    double bandwidth, step  # the second is in bandwidths


cdef inline double failure_quantile(const Rows* rows, double events, double share) noexcept nogil:
    """Of the failure times alone, interpolated as numpy does by default."""
    cdef double place = share * (events - 1), seen = 0, before = NAN
    cdef Py_ssize_t i
    for i in range(rows.n):
        if rows.high[i] < INFINITY:
            seen += rows.counts[i]
            if before != before and seen > floor(place):
                before = rows.low[i]
            if seen > floor(place) + 1:
                return before + (place - floor(place)) * (rows.low[i] - before)
    return before


cdef inline double rule_of_thumb(const Rows* rows, double events) noexcept nogil:
    """The default bandwidth."""
    cdef double mean = 0, squares = 0, x, first = failure_quantile(rows, events, 0.25)
    cdef double unit = failure_quantile(rows, events, 0.75) - first
    cdef Py_ssize_t i
    for i in range(rows.n):
        if rows.high[i] < INFINITY:
            mean += rows.counts[i] / events * (rows.low[i] - first) / unit
    for i in range(rows.n):
        if rows.high[i] < INFINITY:
            x = (rows.low[i] - first) / unit - mean
            squares += rows.counts[i] * x * x
    return 0.9 * unit * fmin(sqrt(squares / (events - 1)), 1 / 1.34) * pow(events, -0.2)


cdef inline bint has_room(const Smoothing* s) noexcept nogil:
    """Whether the nodes and their distances are finite, as `smooth` needs."""
    return fabs(s.times[0]) + fabs(s.times[s.n - 1]) + 2 * REACH * s.bandwidth < INFINITY


cdef inline Py_ssize_t smooth(const Smoothing* s, const Frame* frame, double* y,
                              double* masses) noexcept nogil:
    """Return the number of nodes, and unless `y` is NULL fill them in."""
    cdef Py_ssize_t first = 0, last, near, a, j, size, count = 0
    cdef double origin, start, x, offset, width, gap, total
    cdef bint crowded
    while first < s.n:
        crowded = frame.logged and s.times[first] < MARGIN * s.bandwidth
        last = near = first
        while last + 1 < s.n and s.times[last + 1] - s.times[last] < 2 * REACH * s.bandwidth:
            last += 1
        origin, start = 0 if crowded else s.times[first], FIRST if crowded else -REACH
        size = <Py_ssize_t>ceil(((s.times[last] - origin) / s.bandwidth + REACH - start) / s.step)
        for a in range(size if y != NULL else 0):
            x = offset = start + a * s.step
            width, total = s.step * exp(-LOG_SQRT_2PI), 0
            if crowded:
                offset = softplus(x - exp(-x))
                width *= expit(x - exp(-x)) * (1 + exp(-x))
            for j in range(near, last + 1):
                gap = (s.times[j] - origin) / s.bandwidth - offset
                if gap > REACH:
                    break
                if gap < -REACH:
                    near = j + 1
                else:
                    total += s.masses[j] * exp(-0.5 * gap * gap)
            if crowded:
                y[count + a] = standardize(frame, s.bandwidth) + log(offset)
            else:
                y[count + a] = standardize(frame, origin + offset * s.bandwidth)
            masses[count + a] = width * total
        first, count = last + 1, count + size
    return count
