"""The three families of the additive model, indexed by mean and precision."""

from libc.math cimport M_PI, asinh, cosh, exp, log1p, sinh, sqrt
from scipy.special.cython_special cimport erfcx, gammaln, ndtri_exp, psi

from lifetime._kernels.jet cimport linear
from lifetime._kernels.simd cimport EXTREME_VALUE, NORMAL, vector_path
from lifetime._kernels.special cimport LOG_2, expit, log_tail_from_hazard, normal_log_tail
from lifetime._kernels.standard cimport Term, failure_term, survivor_term

import numpy as np


cdef double trigamma(double x) noexcept nogil:
    """For x >= 1: the recurrence up to 20, then the asymptotic series."""
    cdef double total = 0, y
    while x < 20:
        total += 1 / (x * x)
        x += 1
    y = 1 / (x * x)
    return total + y / 2 + (
        1 + y * (1. / 6 - y * (1. / 30 - y * (1. / 42 - y * (1. / 30 - y * 5. / 66))))
    ) / x


cdef Frame frame_at(Kind kind, double tau) noexcept nogil:
    cdef double x, slope
    if kind == BIRNBAUM_SAUNDERS:
        x, slope = (tau - LOG_2) / 2, expit(-tau)
        return Frame(NORMAL, True, exp(x), x, log1p(exp(-tau)), -slope, slope * expit(tau))
    if kind == LOGNORMAL:
        x = exp(-tau) / 2
        return Frame(NORMAL, False, exp(tau / 2), tau / 2, x, -x, x)
    x = exp(-tau / 2)
    slope = x * psi(1 + x)
    return Frame(EXTREME_VALUE, False, 1 / x, tau / 2, gammaln(1 + x), -slope / 2,
                 (slope + x * x * trigamma(1 + x)) / 4)


cdef inline Jet in_mean(const Frame* frame, Jet f) noexcept nogil:
    """Turn a jet in (v, tau) into one in (log mu, tau)."""
    cdef double mixed = f.bv + f.bb * frame.shift1
    return Jet(f.value, -f.b, f.v + f.b * frame.shift1, f.bb, -mixed,
               f.vv + (f.bv + mixed) * frame.shift1 + f.b * frame.shift2)


cdef inline Jet of_score(Term term, double z, double z1, double z2) noexcept nogil:
    """A function of the score as a jet in (v, tau), given the score's two derivatives in v."""
    cdef double stretch = term.second * z + term.first
    return Jet(term.value, term.first * z1, term.first * z / 2,
               term.second * z1 * z1 + term.first * z2, stretch * z1 / 2, stretch * z / 4)


cdef void bent_terms(const Frame* frame, const double* r, const unsigned char* failed,
                     Py_ssize_t n, Jet* out) noexcept nogil:
    cdef double odd[BLOCK]
    cdef double even[BLOCK]
    cdef double logs[BLOCK]
    cdef double z, inverse
    cdef Jet f
    cdef Py_ssize_t i
    for i in range(n):
        odd[i] = (r[i] + frame.shift) / 2
        if odd[i] < -300 and not failed[i]:  # survival is certain, and the score would overflow
            odd[i] = -300
    vector_path().exp_ratios(odd, n, 1)
    for i in range(n):
        inverse = 1 / odd[i]
        even[i] = min((odd[i] + inverse) / 2, 1e300)
        odd[i] -= inverse
    vector_path().log_ratios(even, n, 1, logs)
    for i in range(n):
        z = frame.b * odd[i]
        if failed[i]:
            f = of_score(failure_term(NORMAL, z), z, frame.b * even[i], z / 4)
            inverse = 0.5 / even[i]
            f.value += frame.log_b + logs[i]
            f.b += odd[i] * inverse / 2
            f.bb += inverse * inverse
            f.v += 0.5
        else:
            f = of_score(survivor_term(NORMAL, z), z, frame.b * even[i], z / 4)
        out[i] = in_mean(frame, f)


cdef void unit_terms(const Frame* frame, const double* r, const unsigned char* failed,
                     Py_ssize_t n, Jet* out) noexcept nogil:
    cdef double z
    cdef Jet f
    cdef Py_ssize_t i
    if frame.bent:
        bent_terms(frame, r, failed, n, out)
        return
    for i in range(n):
        z = frame.b * (r[i] + frame.shift)
        if failed[i]:
            f = of_score(failure_term(frame.law, z), z, frame.b, 0)
            f.value += frame.log_b
            f.v += 0.5
        else:
            f = of_score(survivor_term(frame.law, z), z, frame.b, 0)
        out[i] = in_mean(frame, f)


cdef Jet expected_term(const Frame* frame) noexcept nogil:
    cdef double root = sqrt(2.0) * frame.b  # of the precision
    cdef double scale = frame.b * frame.b + 0.5 - sqrt(M_PI) * root * erfcx(root) / 4
    return in_mean(frame, Jet(0, 0, 0, -scale, 0, -0.5))


cdef void invert(const Frame* frame, double* x, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t i
    vector_path().invert_hazards(frame.law, x, n)
    for i in range(n):
        x[i] = (2 * asinh(x[i] / (2 * frame.b)) if frame.bent else x[i] / frame.b) - frame.shift


cdef inline Jet score_at(const Frame* frame, double r) noexcept nogil:
    """The score with its gradient. Far enough out to decide any probability, it stays put."""
    cdef double v = r + frame.shift, z = frame.b * v, slope = frame.b
    if frame.bent:
        v = max(-500, min(v, 500))
        z, slope = 2 * frame.b * sinh(v / 2), frame.b * cosh(v / 2)
    return linear(z, -slope, z / 2 + slope * frame.shift1)


cdef inline Jet log_tail(const Frame* frame, Jet z, bint upper) noexcept nogil:
    if frame.law == NORMAL:
        return normal_log_tail(z, upper)
    z.value = min(z.value, 600)
    return log_tail_from_hazard(z, upper)


def derivatives(Kind kind, double tau, const double[::1] r, const unsigned char[::1] failed):
    """Each unit's log-likelihood as a row: value, gradient and Hessian in (log mu, tau)."""
    cdef Frame frame = frame_at(kind, tau)
    cdef Py_ssize_t start = 0, n = r.shape[0]
    cdef double[:, ::1] out = np.empty((n, 6))
    with nogil:
        while start < n:
            unit_terms(&frame, &r[start], &failed[start], min(<Py_ssize_t>BLOCK, n - start),
                       <Jet*>&out[start, 0])
            start += BLOCK
    return out.base


def quantiles(Kind kind, double tau, const double[::1] hazards):
    """Two rows: r at these cumulative hazards, and its derivative in tau."""
    cdef Frame frame = frame_at(kind, tau)
    cdef double[:, ::1] out = np.array([hazards, hazards])
    cdef Py_ssize_t i, n = hazards.shape[0]
    cdef Jet z
    with nogil:
        if n:
            invert(&frame, &out[0, 0], n)
        for i in range(n):
            z = score_at(&frame, out[0, i])
            out[1, i] = z.v / z.b
    return out.base


def log_odds(Kind kind, double tau, const double[::1] r):
    """Three rows: log(S/F), and its derivatives in log mu and tau."""
    cdef Frame frame = frame_at(kind, tau)
    cdef double[:, ::1] out = np.empty((3, r.shape[0]))
    cdef Jet z, upper, lower
    cdef Py_ssize_t i
    with nogil:
        for i in range(r.shape[0]):
            z = score_at(&frame, r[i])
            upper, lower = log_tail(&frame, z, True), log_tail(&frame, z, False)
            out[0, i] = upper.value - lower.value
            out[1, i] = upper.b - lower.b
            out[2, i] = upper.v - lower.v
    return out.base


def normal_scores(Kind kind, const double[::1] tau, const double[:, ::1] r):
    """Phi^-1(F) for rows of r, each with its own tau."""
    cdef double[:, ::1] out = np.empty((r.shape[0], r.shape[1]))
    cdef Frame frame
    cdef Jet z
    cdef Py_ssize_t row, i
    with nogil:
        for row in range(r.shape[0]):
            frame = frame_at(kind, tau[row])
            for i in range(r.shape[1]):
                z = score_at(&frame, r[row, i])
                if frame.law == NORMAL:
                    out[row, i] = z.value
                elif z.value > 0:
                    out[row, i] = -ndtri_exp(log_tail(&frame, z, True).value)
                else:
                    out[row, i] = ndtri_exp(log_tail(&frame, z, False).value)
    return out.base
