# The score and the penalised information of an additive model: their sums, factor and inverse.
#
# The raw coordinates are those of each spline (see spline.pxd), then the slopes, then tau. Each
# spline is whitened along its own chain. The curved part of the first is then eliminated, and only
# the rest, the *border*, is factored as a dense matrix. So the first spline may have any size.

from lifetime._kernels.additive.spline cimport Spline


cdef struct Four:  # over the coordinates of an interval
    double g, f, s, c

cdef struct Weights:  # of one unit
    double score   # the derivative of its log-likelihood in eta
    double weight  # minus the second derivative
    double mixed   # minus the derivative in eta and tau


cdef class System:
    cdef readonly Py_ssize_t size  # the number of raw coordinates
    cdef Py_ssize_t n, terms, slopes
    cdef Py_ssize_t first_raw      # the raw coordinates of the first spline
    cdef Py_ssize_t curved         # the white coordinates before the border
    cdef int border
    cdef const Py_ssize_t* intervals  # (n, terms)
    cdef const Four* basis            # (n, terms)
    cdef const double* x              # (n, slopes)
    cdef Spline* splines
    cdef list buffers                 # keeps alive what the pointers refer to
    cdef double* score    # (size)
    cdef double* cross    # (size, size - first_raw): the upper triangle between blocks
    cdef double* dense    # (curved + border, border): the same when white, then its factor
    cdef double* half     # a block of `cross` with only its rows whitened
    cdef double* white    # (curved + border)
    cdef double* work
    cdef double tau_pivot  # the information about tau once all else is eliminated

    cdef double* allocate(self, Py_ssize_t count) except NULL

    # The linear predictors of `count` units from `start`.
    cdef void predict(self, const double* theta, Py_ssize_t start, Py_ssize_t count,
                      double* eta) noexcept nogil

    # Start the sums; add units to them; add the parts that belong to tau alone.
    cdef void clear(self) noexcept nogil
    cdef void add(self, Py_ssize_t start, Py_ssize_t count, const Weights* units) noexcept nogil
    cdef void add_tau(self, double score, double weight) noexcept nogil
    cdef double tau_weight(self) noexcept nogil

    # False unless the information about the mean is positive definite. The sums are kept.
    cdef bint factor(self, const double* smoothing) noexcept nogil

    # These follow `factor`. The penalty is what the log-likelihood loses.
    cdef double penalty(self, const double* theta) noexcept nogil
    cdef void penalized_score(self, const double* theta, double* out) noexcept nogil

    # The two halves of a solve. The first returns g' A^-1 g over the mean's coordinates, and the
    # gradient in tau once those follow it. The second gives the solution for a chosen move of tau.
    cdef (double, double) forward(self, const double* gradient) noexcept nogil
    cdef void backward(self, double tau_step, double* out) noexcept nogil

    cdef void colour(self, const double* white, double* raw, Py_ssize_t width) noexcept nogil
