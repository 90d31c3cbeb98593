"""Sums over the times at which units may be censored."""

from libc.math cimport INFINITY, ceil, exp, fmax, fmin, log
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from lifetime._kernels.law cimport Frame, Point, make_frame, standardize
from lifetime._kernels.location_scale cimport LocationScale
from lifetime._kernels.regression.model cimport dot
from lifetime._kernels.standard cimport survivor_term

import numpy as np


cdef enum:
    ORDER = 12       # the nodes of a panel
    DEEP = 7         # panels of growing width in log t, where failures thin out
    MAX_PANELS = 15  # with those of one width above them, which reach up to LATEST
    MAX_NODES = ORDER * MAX_PANELS

cdef double[DEEP] DEEP_WIDTHS = [1, 1.5, 2.5, 4, 6, 9, 14]
cdef double WIDTH = 0.7


cpdef enum:
    LATEST = 60  # a stop at a higher cumulative hazard is as good as none


def reverse_kaplan_meier(const double[::1] times, const int64_t[::1] counts,
                         const double[::1] stops, const int64_t[::1] stop_counts, int64_t n):
    """Return rows of the stops and their chances, with what is left, if anything, at infinity.

    `times` are those of all units. Both ascend, and a failure precedes a stop at the same time.
    """
    cdef double[:, ::1] out = np.empty((2, stops.shape[0] + 1))
    cdef Py_ssize_t i = 0, j
    cdef double left = 1
    for j in range(stops.shape[0]):
        while i < times.shape[0] and times[i] <= stops[j]:
            n -= counts[i]
            i += 1
        out[0, j], out[1, j] = stops[j], left * stop_counts[j] / (n + stop_counts[j])
        left *= n / <double>(n + stop_counts[j])
    out[0, stops.shape[0]], out[1, stops.shape[0]] = INFINITY, left
    return out.base[:, :stops.shape[0] + (left > 0)]


def in_frame(const double[::1] times, const double[::1] chances, bint logged, double origin,
             double unit):
    """Return rows of the y of stops, which are finite whatever tau is, and of their chances."""
    cdef double[:, ::1] out = np.empty((2, times.shape[0]))
    cdef Frame frame = make_frame(logged, origin, unit)
    cdef double total = 0
    cdef Py_ssize_t i
    for i in range(times.shape[0]):
        if times[i] > (0 if logged else -INFINITY):
            out[0, i] = fmin(fmax(standardize(&frame, times[i]), -1e150), 1e150)
            out[1, i] = chances[i]
            total += chances[i]
        else:  # units censored at birth were never on test
            out[0, i], out[1, i] = -1e150, 0
    for i in range(times.shape[0]):
        out[1, i] /= total
    return out.base


cdef inline double log_stop(double cumulative) noexcept nogil:
    return log(fmin(fmax(cumulative, 1e-250), LATEST))


cdef class StopRule:
    """Nodes, in the cumulative hazard t, for the failure of a unit before a random stop.

    Within a panel the integrand is a polynomial in log t through the `places`, from 0 to 1. So a
    stop inside a panel needs no nodes of its own, and the cost is linear in the stops. A column of
    `integrals` has the integral of one place's polynomial as a Legendre series, then its total.
    """

    cdef const double[::1] places
    cdef const double[:, ::1] integrals

    def __cinit__(self, const double[::1] places, const double[:, ::1] integrals):
        assert places.shape[0] == integrals.shape[1] == integrals.shape[0] - 2 == ORDER
        self.places, self.integrals = places, integrals

    cdef Py_ssize_t fill(self, const double* stops, const double* chances, Py_ssize_t count,
                         Py_ssize_t parts, double* t, double* weights) noexcept nogil:
        """Fill in the nodes, with each panel cut in `parts`, and return how many there are."""
        cdef double[MAX_PANELS + 1] edges
        cdef double[ORDER + 1] sums
        cdef double latest = 0, later = 0, here, low, width, x, before, value, weight
        cdef Py_ssize_t i, part, n
        cdef int panels, panel, degree, j
        for i in range(count):
            latest = fmax(latest, stops[i])
        panels = DEEP - 1 + <int>fmax(1, ceil((log_stop(latest) + 1.7) / WIDTH))
        edges[panels] = log_stop(latest)
        for panel in range(panels - 1, -1, -1):
            width = WIDTH if panel >= DEEP else DEEP_WIDTHS[DEEP - 1 - panel]
            edges[panel] = edges[panel + 1] - width

        # The stops ascend, so each panel, from the last down, takes those that are left in it.
        i, n, here = count - 1, panels * parts * ORDER, edges[panels]
        for panel in range(panels - 1, -1, -1):
            width = (edges[panel + 1] - edges[panel]) / parts
            for part in range(parts - 1, -1, -1):
                low, n = edges[panel] + part * width, n - ORDER
                for degree in range(ORDER + 1):
                    sums[degree] = 0
                while i >= 0 and here >= low:
                    x, before, value = 2 * (here - low) / width - 1, 0, chances[i]
                    for degree in range(ORDER + 1):
                        sums[degree] += value
                        before, value = value, ((2 * degree + 1) * x * value
                                                - degree * before) / (degree + 1)
                    i -= 1
                    here = log_stop(stops[i]) if i >= 0 else here
                for j in range(ORDER):
                    weight = later * self.integrals[ORDER + 1, j]
                    for degree in range(ORDER + 1 if sums[0] else 0):
                        weight += sums[degree] * self.integrals[degree, j]
                    t[n + j] = exp(low + width * self.places[j])
                    weights[n + j] = 0.5 * width * weight * t[n + j] * exp(-t[n + j])
                later += sums[0]
        return panels * parts * ORDER

    def nodes(self, const double[::1] stops, const double[::1] chances, int refinement):
        """Return rows of nodes and weights, given ascending stops and their chances."""
        cdef double[:, ::1] out = np.empty((2, MAX_NODES << refinement))
        return out.base[:, :self.fill(&stops[0], &chances[0], stops.shape[0], 1 << refinement,
                                      &out[0, 0], &out[1, 0])]

    def points(self, LocationScale law not None, const double[::1] eta, const double[:, ::1] rows,
               const int64_t[:, ::1] spans, const double[::1] stops, const double[::1] chances):
        """Return points, as in regression/model.pxd, that stand for all outcomes of some units.

        A row is x, the offset that was taken from its y, and its units. Its span is where the y of
        its stops start and end.
        """
        cdef int w = eta.shape[0]
        cdef double[MAX_NODES] z, weights
        cdef double[::1] hazards = np.empty(stops.shape[0])
        cdef double[:, ::1] out
        cdef double tau = eta[w - 1], shift, offset, units
        cdef Frame frame = make_frame(False, 0, 1)
        cdef Point standard
        cdef Py_ssize_t row, i, start, end, count, n = 0
        for row in range(rows.shape[0]):
            n += MAX_NODES + spans[row, 1] - spans[row, 0]
        out, n = np.zeros((n, w + 2)), 0
        law.move_to(&standard, &frame, 1, 0)
        with nogil:
            for row in range(rows.shape[0]):
                start, end = spans[row, 0], spans[row, 1]
                shift = dot(&rows[row, 0], &eta[0], w - 1)
                offset, units = rows[row, w - 1], rows[row, w]
                for i in range(start, end):
                    hazards[i] = -survivor_term(law.standard,
                                                tau * (stops[i] - offset) + shift).value
                    if hazards[i] < LATEST:
                        memcpy(&out[n, 0], &rows[row, 0], (w - 1) * sizeof(double))
                        out[n, w - 1] = stops[i] - offset
                        out[n, w + 1] = units * chances[i] * exp(-hazards[i])
                        n += 1
                count = self.fill(&hazards[start], &chances[start], end - start, 1, z, weights)
                law.invert(&standard, z, count)
                for i in range(count):
                    memcpy(&out[n, 0], &rows[row, 0], (w - 1) * sizeof(double))
                    out[n, w - 1], out[n, w] = (z[i] - shift) / tau, units * weights[i]
                    n += 1
        return out.base[:n]
