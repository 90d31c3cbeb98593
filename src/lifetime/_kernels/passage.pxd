# The coordinates that the two laws of first passage share (Birnbaum-Saunders, inverse Gaussian).
#
# Both are written in z = A exp(y/2) - B exp(-y/2) and its partner with a plus sign, and their
# likelihoods are concave in (A, B). Here b = sqrt(A B) and v = A - B, which is a smooth map of
# the quadrant A, B > 0 onto b > 0, and stays well conditioned when A and B are both huge.

from libc.math cimport asinh, copysign, exp, expm1, fabs, hypot

from lifetime._kernels.jet cimport Jet, jet_log, plus
from lifetime._kernels.law cimport Point
from lifetime._kernels.simd cimport ROW_BLOCK, vector_path


cdef enum:  # places in Point.shared
    SUM     # A + B
    TILT    # w, with A = b exp(w) and B = b exp(-w)
    LOG_B   # log B


cdef inline void prepare_passage(Point* p) noexcept nogil:
    cdef double b = p.b, v = p.v
    cdef double total = hypot(v, 2 * b), w = asinh(v / (2 * b)), small = b * exp(-w)
    cdef double s = v / total, c = 2 * b / total, r = 1 / total
    p.shared[<int>SUM] = Jet(total, 2 * c, s, 4 * s * s * r, -2 * s * c * r, c * c * r)
    p.shared[<int>TILT] = Jet(w, -s / b, r, s * (1 + c * c) / (b * b), -2 * c * r * r, -s * r * r)
    p.shared[<int>LOG_B] = jet_log(
        Jet(small, c, -small * r, 2 * s * s * r, -s * c * r, 0.5 * c * c * r)
    )


cdef inline Jet along_sum(const Point* p, double value, double by_sum, double by_v) noexcept nogil:
    """A jet that is (A + B) by_sum plus a multiple of v."""
    cdef const Jet* total = &p.shared[<int>SUM]
    return Jet(value, by_sum * total.b, by_v, by_sum * total.bb, by_sum * total.bv,
               by_sum * total.vv)


cdef inline double rise_at(double x) noexcept nogil:
    """exp(|x|) - 1."""
    return expm1(fabs(x)) if fabs(x) < 0.5 else exp(fabs(x)) - 1


cdef inline (double, double) twice_sinh_cosh(double x, double rise) noexcept nogil:
    cdef double fall = 1 / (1 + rise)
    return copysign(rise * (1 + fall), x), 1 + rise + fall


cdef inline void from_rises(const Point* p, double y, double rise, double tilted_rise, Jet* z,
                            Jet* partner) noexcept nogil:
    cdef double odd, even, sinh_y, cosh_y, share = p.b / p.shared[<int>SUM].value
    odd, even = twice_sinh_cosh(0.5 * y + p.shared[<int>TILT].value, tilted_rise)
    sinh_y, cosh_y = twice_sinh_cosh(y, rise)
    z[0] = along_sum(p, p.b * odd, 0.5 * sinh_y, even * share)
    partner[0] = along_sum(p, p.b * even, 0.5 * cosh_y, odd * share)


cdef inline void residuals(const Point* p, double y, Jet* z, Jet* partner) noexcept nogil:
    from_rises(p, y, rise_at(0.5 * y), rise_at(0.5 * y + p.shared[<int>TILT].value), z, partner)


cdef inline void fill_residuals(const Point* p, const double* y, Py_ssize_t n, Jet* z,
                                Jet* partners) noexcept nogil:
    """`residuals` of up to ROW_BLOCK rows."""
    cdef double rises[2 * ROW_BLOCK]
    cdef Py_ssize_t i
    for i in range(n):
        rises[i], rises[n + i] = fabs(0.5 * y[i]), fabs(0.5 * y[i] + p.shared[<int>TILT].value)
    vector_path().expm1s(rises, 2 * n)
    for i in range(n):
        from_rises(p, y[i], rises[i], rises[n + i], &z[i], &partners[i])


cdef inline Jet log_falling_term(const Point* p, double y) noexcept nogil:
    """log(B exp(-y/2))."""
    return plus(p.shared[<int>LOG_B], -0.5 * y)


cdef inline double y_at_residual(const Point* p, double z) noexcept nogil:
    return 2 * (asinh(z / (2 * p.b)) - p.shared[<int>TILT].value)
