# The log-likelihood of a location-scale model with any design matrix.
#
# A row u is (x, y), and its residual is z = u'eta, with eta = (g, tau) and tau = 1/sigma. Without
# late entry the log-likelihood is concave in eta. If sigma is known, tau is the last coordinate
# still, but only the others are free.

from lifetime._kernels.location_scale cimport LocationScale


cdef class LinearModel:
    cdef LocationScale law
    cdef int width, k  # the length of eta, and its free coordinates
    # Rows of u, then the failures and the survivors there. Late entry is a negative survivor.
    cdef const double[:, ::1] points
    # Rows of u, then low - y, high - y, and the width, weight and late of likelihood.pxd.
    cdef const double[:, ::1] intervals
    cdef double failures
    cdef readonly bint truncated
    # Every unit is only known to have failed, or not, by one time. The likelihood then stays
    # concave through tau = 0, so that a maximum on that edge shows as one beyond it.
    cdef readonly bint one_sided

    # What `evaluate` leaves. The value is -inf out of range, and after a stop.
    cdef double value
    cdef double size           # of the terms: 1e-14 of it bounds the rounding of the value
    cdef double* gradient      # (k)
    cdef double* information   # (k, k)

    cdef double[::1] memory
    cdef double unpolled
    cdef bint stopped
    cdef object error

    cdef void evaluate(self, const double* eta) noexcept nogil
    cdef void add_points(self, const double* eta) noexcept nogil
    cdef void add_intervals(self, const double* eta) noexcept nogil
    # Count multiply-adds, and now and then look for Ctrl-C, which sets `stopped`.
    cdef void poll(self, double work) noexcept nogil
    # Raise what stopped the work, if anything did.
    cdef int finish(self) except -1


cdef inline double dot(const double* x, const double* y, int n) noexcept nogil:
    cdef double total = 0
    cdef int i
    for i in range(n):
        total += x[i] * y[i]
    return total
