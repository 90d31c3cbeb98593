# The expected information of a censored design, and the score corrected for bias and skewness.
#
# A unit with the covariates x has u = a + z e, where a is its u at z = 0 and e is the gradient of
# log tau. So every mean over its outcomes is a few numbers, its moments, times products of a and
# e. They are, with 0 for a and 1 for e:
#
#   0 to 2   the information I: 00, 01, 11
#   3 to 8   E(l_ijk)/2 + Cov(l_i, l_jk), for i = 0, 1 and jk = 00, 01, 11
#   9 to 12  E(l_ijk) + 3 Cov(l_i, l_jk), summed over the ijk with 0, 1, 2 and 3 ones

from libc.stdint cimport int64_t

from lifetime._kernels.regression.model cimport LinearModel


cdef enum:
    MOMENTS = 13
    ORDER = 12  # the nodes of a panel


cdef class Cumulants:
    cdef LinearModel model
    # The moments of a unit that is stopped at z, at the nodes of panels from `start` on.
    cdef const double[:, :, ::1] table
    cdef double start, step
    cdef double nodes[ORDER]   # on (0, 1)
    cdef double scales[ORDER]  # of their Lagrange polynomials
    cdef double whole[MOMENTS]  # without a stop
    # Rows of x, the offset that is taken from y, and the units.
    cdef const double[:, ::1] rows
    # Sample i has the rows up to ends[i, 0] and the stops up to ends[i, 1]. A stop is a y and its
    # chance; under a scheme there is none, and the moments are constants.
    cdef const int64_t[:, ::1] ends
    cdef const double[:, ::1] stops, constants

    cdef double[:, ::1] merged   # the stops of one sample: place in the table, chance, later chance
    cdef Py_ssize_t n_merged
    cdef double[:, :, ::1] by_shift  # the moments at the nodes of panels of shifts
    cdef double[:, ::1] moments      # of each row, times its units
    cdef double[::1] memory
    cdef double* information
    cdef double skew  # of the latest corrected score

    cdef void weigh(self, double place, double* weights) noexcept nogil
    cdef void add_interpolated(self, const double* panel, double place, double factor,
                               double* out) noexcept nogil
    cdef void merge_stops(self, Py_ssize_t first, Py_ssize_t end, double tau) noexcept nogil
    cdef void add_stopped(self, double shift, double factor, double* out) noexcept nogil
    cdef void fill_sample(self, Py_ssize_t sample, const double* eta) noexcept nogil
    cdef void fill(self, const double* eta) noexcept nogil
    cdef void origin_of(self, Py_ssize_t row, const double* eta, double* a) noexcept nogil
    # Bartlett's statistic at the maximum under a constraint on c'eta, signed to rise with that.
    cdef double corrected_score(self, const double* eta, const double* c, const double* score,
                                double zeta) noexcept nogil
