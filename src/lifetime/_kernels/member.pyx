"""One member of a family, evaluated over arrays of times."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, exp, log

from lifetime._kernels.jet cimport Jet, subtract, times
from lifetime._kernels.law cimport LOCATION, Frame, Law, Point, make_frame, restore_all, standardize

import numpy as np


cdef enum:
    BLOCK = 4096  # values between checks for Ctrl-C; they stay in cache over several passes


cdef enum Function:
    LOG_DENSITY
    LOG_HAZARD
    LOG_CDF
    LOG_SF


cdef class Member:
    """The point (b, v) of a law, in the frame of `origin` and `unit` (see law.pxd).

    Times must lie inside the support. A method without a result overwrites its argument.
    """

    cdef Law law
    cdef Frame frame
    cdef Point point

    def __cinit__(self, Law law not None, double origin, double unit, double b, double v):
        self.law = law
        self.frame = make_frame(law.logged, origin, unit)
        law.move_to(&self.point, &self.frame, b, v)

    cdef double value(self, Function function, double t) noexcept nogil:
        cdef double y = standardize(&self.frame, t), result
        if function == LOG_CDF or function == LOG_SF:
            return self.law.log_tail(&self.point, y, function == LOG_SF).value
        if function == LOG_HAZARD:
            result = self.law.log_hazard(&self.point, y)
        else:
            result = self.law.log_density(&self.point, y).value
            if result != result and self.law.log_tail(&self.point, y, True).value == -INFINITY:
                return -INFINITY  # an infinite hazard times no chance of getting that far
        return result - log(t if self.frame.logged else self.frame.unit)

    cdef apply(self, Function function, double[::1] t):
        cdef Py_ssize_t i, start
        for start in range(0, t.shape[0], BLOCK):
            with nogil:
                for i in range(start, min(start + BLOCK, t.shape[0])):
                    t[i] = self.value(function, t[i])
            PyErr_CheckSignals()

    def log_density(self, double[::1] t):
        self.apply(LOG_DENSITY, t)

    def log_hazard(self, double[::1] t):
        self.apply(LOG_HAZARD, t)

    def log_cdf(self, double[::1] t):
        self.apply(LOG_CDF, t)

    def log_sf(self, double[::1] t):
        self.apply(LOG_SF, t)

    def invert(self, double[::1] x, bint standardized=False):
        """Turn positive finite cumulative hazards into times, or into their y."""
        cdef Py_ssize_t start, n
        for start in range(0, x.shape[0], BLOCK):
            n = min(<Py_ssize_t>BLOCK, x.shape[0] - start)
            with nogil:
                self.law.invert(&self.point, &x[start], n)
                if not standardized:
                    restore_all(&self.frame, &x[start], n)
            PyErr_CheckSignals()

    # Gradients are in the coordinates that the law uses: (log b, v), or v alone. There they are
    # well conditioned, which they need not be in the parameters.

    cdef void store_gradient(self, Jet f, double* out) noexcept nogil:
        out[0] = f.b * self.point.b
        out[self.law.k - 1] = f.v

    def jacobian(self):
        """The gradients of the parameters (of the logs of positive ones), one in each row."""
        cdef double[:, ::1] out = np.empty((self.law.k, self.law.k))
        cdef int i
        for i in range(self.law.k):
            self.store_gradient(times(self.law.parameter(&self.point, i),
                                      self.frame.unit if self.law.kinds[i] == LOCATION else 1),
                                &out[i, 0])
        return out.base

    def sensitivity(self, const double[::1] y):
        """Return log H(y), its gradient, and its derivative in y."""
        cdef double[::1] value = np.empty(y.shape[0]), slope = np.empty(y.shape[0])
        cdef double[:, ::1] gradient = np.empty((y.shape[0], self.law.k))
        cdef Jet f
        cdef Py_ssize_t i, start
        for start in range(0, y.shape[0], BLOCK):
            with nogil:
                for i in range(start, min(start + BLOCK, y.shape[0])):
                    f = self.law.log_cumulative_hazard(&self.point, y[i])
                    value[i] = f.value
                    slope[i] = exp(self.law.log_hazard(&self.point, y[i]) - f.value)
                    self.store_gradient(f, &gradient[i, 0])
            PyErr_CheckSignals()
        return value.base, gradient.base, slope.base

    def hazard_scores(self, const double[::1] y):
        """The gradient of the log hazard at each y."""
        cdef double[:, ::1] out = np.empty((y.shape[0], self.law.k))
        cdef Jet f
        cdef Py_ssize_t i, start
        for start in range(0, y.shape[0], BLOCK):
            with nogil:
                for i in range(start, min(start + BLOCK, y.shape[0])):
                    f = subtract(self.law.log_density(&self.point, y[i]),
                                 self.law.log_tail(&self.point, y[i], True))
                    self.store_gradient(f, &out[i, 0])
            PyErr_CheckSignals()
        return out.base

    def standardize(self, double[::1] t):
        """Turn times into their y."""
        cdef Py_ssize_t i
        for i in range(t.shape[0]):
            t[i] = standardize(&self.frame, t[i])
