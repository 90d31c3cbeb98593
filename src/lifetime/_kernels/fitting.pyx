"""The fitting kernels as Python calls them: they hold the buffers and release the GIL."""

cimport numpy as cnp
from libc.math cimport INFINITY, NAN, isfinite, isnan
from libc.stdint cimport int64_t

from lifetime._kernels.columns cimport as_rows
from lifetime._kernels.curves cimport store_parameters
from lifetime._kernels.law cimport Frame, Law, make_frame
from lifetime._kernels.likelihood cimport (
    FOUND,
    STOPPED,
    Likelihood,
    Rows,
    Status,
    evaluate,
    is_swamped,
    is_valid_row,
    load_rows,
    work_size,
)
from lifetime._kernels.limits cimport Stretch, Target, TargetKind, likelihood_ratio_limit
from lifetime._kernels.maximum cimport (
    Known,
    Maximum,
    Report,
    estimate,
    maximize,
    store_covariance,
)
from lifetime._kernels.signals cimport interrupted, raise_pending
from lifetime._kernels.simd cimport MAX_LANES, LaneJob

import numpy as np

cnp.import_array()


cdef enum:
    # Longer samples would not stay in cache side by side; they vectorise along their rows.
    LONGEST_LANE = 4096
    SHORT_WORK = 1024  # doubles, on the stack


cdef inline cnp.ndarray allocate(cnp.npy_intp size):
    """Work space from numpy, which asks for large pages: faults on small ones slow a long fit."""
    return cnp.PyArray_EMPTY(1, &size, cnp.NPY_DOUBLE, False)


def fit_sample(Law law not None, columns, int index, double value):
    """Return (params, se, root, loglik, evaluations), or the `Status` that says why not."""
    cdef Rows rows = as_rows(columns)
    cdef Py_ssize_t size = work_size(&rows)
    cdef double[SHORT_WORK] short_work
    cdef double* work = short_work
    cdef Report r
    cdef Status status
    if size > SHORT_WORK:
        memory = allocate(size)
        work = <double*>cnp.PyArray_DATA(memory)
    with nogil:
        status = estimate(law, &rows, Known(index, value), work, interrupted, &r)
    if status != FOUND:
        raise_pending()
        return <int>status
    if law.k == 1:
        return (r.params[0],), (r.se[0],), ((r.root[0][0],),), r.loglik, r.evaluations
    return ((r.params[0], r.params[1]), (r.se[0], r.se[1]),
            ((r.root[0][0], r.root[0][1]), (r.root[1][0], r.root[1][1])), r.loglik, r.evaluations)


def by_name(tuple names not None, tuple values not None):
    """`dict(zip(names, values))`, which in Python is a tenth of a small fit."""
    if len(names) != len(values):
        raise ValueError(f"{names} and {values} must be as long as each other")
    return {names[i]: values[i] for i in range(len(names))}


cdef class SampleLikelihood:
    """The likelihood of one sample. `Rows` in likelihood.pxd describes the five columns."""

    def __cinit__(self, Law law not None, columns, frame=None):
        cdef Rows rows = as_rows(columns)
        cdef Frame given
        cdef Frame* chosen = NULL
        if frame is not None:
            given = make_frame(law.logged, frame[0], frame[1])
            chosen = &given
        self.law = law
        self.memory = allocate(work_size(&rows))
        cdef double* work = <double*>cnp.PyArray_DATA(self.memory)
        with nogil:
            load_rows(&self.likelihood, law, &rows, chosen, work)
        self.likelihood.interrupted = interrupted

    @property
    def bad_row(self):
        """The first row with a time that the law cannot give, or -1."""
        return self.likelihood.bad_row

    @property
    def frame(self):
        """The origin and the unit of y."""
        return self.likelihood.frame.origin, self.likelihood.frame.unit

    def terms(self):
        """The rows (y, failures, survivors) of a right-censored sample."""
        cdef Likelihood* data = &self.likelihood
        cdef double[:, ::1] out = np.empty((data.points, 3))
        cdef Py_ssize_t i
        for i in range(data.points):
            out[i, 0], out[i, 1], out[i, 2] = data.y[i], data.d[i], data.r[i]
        return out.base

    def top(self, int index, double value):
        """Return b and v at a maximum that exists, and the root of their covariance."""
        cdef Maximum top
        cdef Status status
        with nogil:
            status = maximize(&self.likelihood, Known(index, value), &top)
        raise_pending()
        if status != FOUND:
            raise ArithmeticError
        return top.b, top.v, (top.root[0][0], top.root[1][0], top.root[1][1])

    def parameters(self, double b, double v):
        """The parameters at a point."""
        cdef double[2] params
        store_parameters(&self.likelihood, b, v, params)
        return tuple([params[i] for i in range(self.law.k)])

    def at(self, double b, double v):
        """The log-likelihood at a point of the frame that the constructor was given.

        It is NaN where rounding swamps it.
        """
        cdef double noise = 0
        cdef double value = evaluate(&self.likelihood, b, v, &noise).value
        raise_pending()
        if is_swamped(value, noise):
            return NAN
        return value + self.likelihood.jacobian if isfinite(value) else -INFINITY

    def limits(self, int index, double value, int kind, const double[::1] at,
               const double[::1] zetas, double[:, ::1] out):
        """Fill out[i, j] with the limit of target at[j] for zetas[i]; NaN if the search failed."""
        cdef Known known = Known(index, value)
        cdef Maximum top
        cdef Py_ssize_t i, j
        cdef Stretch stretch
        out[:, :] = NAN
        stretch.zeta = NAN
        with nogil:
            if maximize(&self.likelihood, known, &top) == FOUND:
                for i in range(zetas.shape[0]):
                    for j in range(at.shape[0]):
                        if not self.likelihood.stopped:
                            out[i, j] = likelihood_ratio_limit(
                                &self.likelihood, known, &top, Target(<TargetKind>kind, at[j]),
                                zetas[i], &stretch,
                            )
        raise_pending()


cdef bint fit_row(Law law, const LaneJob* job, Py_ssize_t row, const Rows* rows,
                  Known known) noexcept nogil:
    """Return False after a Ctrl-C."""
    cdef Report r
    cdef Status status = estimate(law, rows, known, job.work, interrupted, &r)
    cdef double* cov = job.cov + row * law.k * law.k
    cdef bint found = status == FOUND
    cdef int i
    job.loglik[row] = r.loglik if found else NAN
    for i in range(law.k):
        job.params[i * job.rows + row] = r.params[i] if found else NAN
        job.se[i * job.rows + row] = r.se[i] if found else NAN
    if found:
        store_covariance(law, &r, cov)
    else:
        for i in range(law.k * law.k):
            cov[i] = NAN
    return status != STOPPED


def fit_rows(Law law not None, const double[:, ::1] times, const int64_t[:, ::1] removals,
             bint ascending, int index, double value, double[:, ::1] params, double[:, ::1] se,
             double[:, :, ::1] cov, double[::1] loglik):
    """Fit each row of `times` under the one row of `removals`, or under its own.

    `LaneJob` in vector/path.h describes the results; a row without an estimate is NaN. Returns
    the first row that is no valid sample, or -1.
    """
    cdef Py_ssize_t row, j, m = times.shape[1]
    cdef bint shared = removals.shape[0] == 1, tried = False
    cdef bint lanes = shared and m <= LONGEST_LANE
    cdef cnp.ndarray memory = allocate((2 * MAX_LANES + 1 if lanes else 3) * m)
    cdef double* work = <double*>cnp.PyArray_DATA(memory)
    cdef Rows rows = Rows(m, NULL, NULL, NULL, NULL, NULL)
    cdef Py_ssize_t bad_row = -1
    cdef LaneJob job
    job.rows, job.m, job.ascending = times.shape[0], m, ascending
    job.times, job.work, job.loglik = &times[0, 0], work, &loglik[0]
    job.params, job.se, job.cov = &params[0, 0], &se[0, 0], &cov[0, 0, 0]
    with nogil:
        if lanes:
            job.removals = work + 2 * MAX_LANES * m
            for j in range(m):
                work[2 * MAX_LANES * m + j] = removals[0, j]
            tried = law.fit_lanes(&job, index, value)
        for row in range(job.rows):
            if tried and not isnan(loglik[row]):
                continue
            rows.low = rows.high = &times[row, 0]
            rows.removals = &removals[0 if shared else row, 0]
            if not is_valid_row(rows.low, m, law.logged, ascending):
                bad_row = row
                break
            if not fit_row(law, &job, row, &rows, Known(index, value)):
                break
        if tried and index >= 0:
            params[index, :] = value  # as given, not as it comes back from b
            for row in range(job.rows):
                if isnan(loglik[row]):
                    params[index, row] = NAN
    raise_pending()
    return bad_row
