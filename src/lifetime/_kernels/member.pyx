"""One member of a family, evaluated over arrays of times."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, log

from lifetime._kernels.jet cimport Jet
from lifetime._kernels.law cimport LOCATION, Frame, Law, Point, make_frame, standardize
from lifetime._kernels.simd cimport vector_path


cdef enum:
    BLOCK = 2048  # values that stay in cache over several passes
    BETWEEN_POLLS = 65536


cdef enum Function:
    LOG_DENSITY
    LOG_HAZARD
    LOG_CDF
    LOG_SF


cdef class Member:
    """The point (b, v) of a law, in the frame of `origin` and `unit` (see law.pxd).

    Times must lie strictly inside the support. Each method overwrites its argument.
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
        for start in range(0, t.shape[0], BETWEEN_POLLS):
            with nogil:
                for i in range(start, min(start + BETWEEN_POLLS, t.shape[0])):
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

    cdef void invert_block(self, double* x, Py_ssize_t n) noexcept nogil:
        cdef double origin = self.frame.origin, unit = self.frame.unit
        cdef Py_ssize_t i
        self.law.invert(&self.point, x, n)
        if self.frame.logged:
            vector_path().exp_ratios(x, n, origin)
        else:
            for i in range(n):
                x[i] = origin + unit * x[i]

    def invert(self, double[::1] x):
        """Turn positive finite cumulative hazards into times."""
        cdef Py_ssize_t start = 0, n = x.shape[0]
        while start < n:
            with nogil:
                for _ in range(BETWEEN_POLLS // BLOCK):
                    if start < n:
                        self.invert_block(&x[start], min(<Py_ssize_t>BLOCK, n - start))
                    start += BLOCK
            PyErr_CheckSignals()

    def sensitivity(self, const double[::1] t, double[::1] log_cumulative, double[:, ::1] gradient):
        """Fill in log H(t), and its gradient in the parameters (in the logs of positive ones)."""
        cdef Jet f, first = self.law.parameter(&self.point, 0), second
        cdef double determinant, by_first, by_second
        cdef Py_ssize_t i
        second = self.law.parameter(&self.point, 1) if self.law.k == 2 else Jet(0, 1, 0, 0, 0, 0)
        determinant = first.b * second.v - first.v * second.b
        by_first = 1 / (self.frame.unit if self.law.kinds[0] == LOCATION else 1)
        by_second = 1 / (self.frame.unit if self.law.kinds[1] == LOCATION else 1)
        for i in range(t.shape[0]):
            f = self.law.log_cumulative_hazard(&self.point, standardize(&self.frame, t[i]))
            log_cumulative[i] = f.value
            gradient[i, 0] = (f.b * second.v - f.v * second.b) / determinant * by_first
            if self.law.k == 2:
                gradient[i, 1] = (f.v * first.b - f.b * first.v) / determinant * by_second
