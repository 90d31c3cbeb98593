"""The likelihood and the information at given parameters, which need not be a maximum.

Each function returns the log-likelihoods, the information matrices in the law's coordinates, and
the gradients there of the parameters (of the logs of positive ones).
"""

from libc.math cimport NAN, exp, isfinite
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from lifetime._kernels.curves cimport KNOWN_B, Curve, Quantity, level_curve, measure, solve_v
from lifetime._kernels.fitting cimport SampleLikelihood
from lifetime._kernels.jet cimport Jet, chain, constant, subtract, times
from lifetime._kernels.law cimport LOCATION, Law, Point, to_working
from lifetime._kernels.likelihood cimport Likelihood, Rows, evaluate, is_swamped, load_rows
from lifetime._kernels.roots cimport solve_increasing
from lifetime._kernels.signals cimport raise_pending

import numpy as np


cdef enum:
    TERMS_BETWEEN_POLLS = 50000


# The log-likelihood about a point. A location is measured in the unit of the frame, and a positive
# parameter in its own value. A law with one parameter has b for a second.
cdef struct Expansion:
    double loglik, noise
    Jet[2] n           # the parameters
    double[2] db, dv   # the derivatives of b and v in each
    double[2] scores
    # Away from the maximum the Hessian depends on the coordinates; this is that in the parameters.
    Jet curved


cdef struct Locating:
    Likelihood* data
    double[2] levels
    double v, sign


cdef double second_gap(void* context, double s, double* slope) noexcept nogil:
    cdef Locating* task = <Locating*>context
    task.v = solve_v(task.data, Quantity(0, 0), task.levels[0], exp(s), task.v)
    return task.sign * (measure(task.data, Quantity(1, 0), exp(s), task.v).value - task.levels[1])


cdef void locate(Likelihood* data, const double* params, Point* p) noexcept nogil:
    """The point of the data's frame that has these parameters."""
    cdef Locating task
    cdef Curve curve
    cdef double b = 1, unused
    cdef int i, k = (<Law>data.law).k, moving = 0
    cdef bint found = k == 1
    task.data, task.v, task.sign = data, 0, 1
    for i in range(k):
        task.levels[i] = to_working(&data.frame, (<Law>data.law).kinds[i], params[i])
        curve = level_curve(data, Quantity(i, 0), task.levels[i])
        if curve.form == KNOWN_B:
            b, moving, found = curve.b, 1 - i, True
    if not found:  # follow the first parameter's curve to the value of the second
        task.sign = 1 if second_gap(&task, 1, &unused) > second_gap(&task, 0, &unused) else -1
        b = exp(solve_increasing(second_gap, &task, 0, 2, -300, 300))
    (<Law>data.law).move_to(p, &data.frame, b,
                            solve_v(data, Quantity(moving, 0), task.levels[moving], b, 0))


cdef Expansion expand(Likelihood* data, const Point* p) noexcept nogil:
    cdef Expansion at
    cdef Jet f = evaluate(data, p.b, p.v, &at.noise)
    cdef Jet* n = at.n
    cdef double determinant
    cdef int i
    n[1] = Jet(0, 1, 0, 0, 0, 0)
    for i in range((<Law>data.law).k):
        n[i] = (<Law>data.law).parameter(p, i)
        if (<Law>data.law).kinds[i] != LOCATION:
            n[i] = chain(n[i], 1, 1, 1)
    determinant = n[0].b * n[1].v - n[0].v * n[1].b
    at.db[0], at.dv[0] = n[1].v / determinant, -n[1].b / determinant
    at.db[1], at.dv[1] = -n[0].v / determinant, n[0].b / determinant
    at.loglik, at.curved = f.value + data.jacobian, f
    for i in range(2):
        at.scores[i] = f.b * at.db[i] + f.v * at.dv[i]
        at.curved = subtract(at.curved, times(n[i], at.scores[i]))
    return at


cdef bint differentiate(Likelihood* data, const Point* p, const double* params, double* loglik,
                        double* score, double* information) noexcept nogil:
    cdef Expansion at = expand(data, p)
    cdef int i, j, k = (<Law>data.law).k
    cdef bint sound = isfinite(at.loglik) and not is_swamped(at.loglik - data.jacobian, at.noise)
    cdef double[2] units
    cdef double bend
    loglik[0] = at.loglik
    for i in range(k):
        units[i] = data.frame.unit if (<Law>data.law).kinds[i] == LOCATION else params[i]
        score[i] = at.scores[i] / units[i]
        for j in range(i + 1):
            bend = (at.db[i] * (at.curved.bb * at.db[j] + at.curved.bv * at.dv[j])
                    + at.dv[i] * (at.curved.bv * at.db[j] + at.curved.vv * at.dv[j]))
            information[i * k + j] = information[j * k + i] = -bend / units[i] / units[j]
            sound &= isfinite(bend)
    return sound


cdef double assess(Likelihood* data, const double* params, const double[:, ::1] nodes,
                   double* work, double* information, double* jacobian) noexcept nogil:
    """With `nodes` (cumulative hazards, and their weights) the information is the expected one."""
    cdef int k = (<Law>data.law).k, i
    cdef double unit
    cdef Point p
    cdef Py_ssize_t a
    locate(data, params, &p)
    cdef Expansion at = expand(data, &p)
    cdef Jet s, curved = at.curved
    for i in range(k):
        unit = data.frame.unit if (<Law>data.law).kinds[i] == LOCATION else 1
        jacobian[i * k], jacobian[i * k + k - 1] = at.n[i].b * unit * p.b, at.n[i].v * unit
    if nodes.shape[1]:
        curved = constant(0)
        memcpy(work, &nodes[0, 0], nodes.shape[1] * sizeof(double))
        (<Law>data.law).invert(&p, work, nodes.shape[1])
        for a in range(nodes.shape[1]):
            s = subtract((<Law>data.law).log_density(&p, work[a]),
                         (<Law>data.law).log_tail(&p, work[a], True))
            curved = subtract(curved, times(Jet(0, 0, 0, s.b * s.b, s.b * s.v, s.v * s.v),
                                            nodes[1, a]))
    if k == 2:
        information[0] = -curved.bb * p.b * p.b
        information[1] = information[2] = -curved.bv * p.b
    information[k * k - 1] = -curved.vv
    return at.loglik


def of_sample(SampleLikelihood source not None, const double[::1] params):
    """For one sample, with a leading axis of length 1."""
    cdef double[:, :, :, ::1] out = np.empty((2, 1, source.law.k, source.law.k))
    cdef double loglik = assess(&source.likelihood, &params[0], np.empty((2, 0)), NULL,
                                &out[0, 0, 0, 0], &out[1, 0, 0, 0])
    raise_pending()
    return np.array([loglik]), out.base[0], out.base[1]


def of_rows(Law law not None, const double[:, ::1] samples, const int64_t[::1] removals,
            const double[:, ::1] params, const double[:, ::1] nodes):
    """For rows of valid times and of parameters; NaN parameters give NaN."""
    cdef Py_ssize_t i, m = samples.shape[1]
    cdef double[::1] loglik = np.full(samples.shape[0], NAN)
    cdef double[::1] work = np.empty(3 * m + nodes.shape[1] + 1)
    cdef double[:, :, :, ::1] out = np.full((2, samples.shape[0], law.k, law.k), NAN)
    cdef Rows rows = Rows(m, NULL, NULL, NULL, &removals[0], NULL)
    cdef Likelihood data
    cdef Py_ssize_t start = 0, block = 1 + TERMS_BETWEEN_POLLS // (m + nodes.shape[1])
    while start < samples.shape[0]:
        with nogil:
            for i in range(start, min(start + block, samples.shape[0])):
                if isfinite(params[i, 0]) and isfinite(params[i, law.k - 1]):
                    rows.low = rows.high = &samples[i, 0]
                    load_rows(&data, law, &rows, NULL, &work[0])
                    loglik[i] = assess(&data, &params[i, 0], nodes, &work[3 * m],
                                       &out[0, i, 0, 0], &out[1, i, 0, 0])
        raise_pending()
        start += block
    return loglik.base, out.base[0], out.base[1]
