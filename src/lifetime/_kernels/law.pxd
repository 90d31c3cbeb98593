# What the kernels need to know of a family.
#
# Times enter as a standardised y, so that nothing depends on their unit. A member of the family
# is a point (b, v): b > 0 grows as the law concentrates, and at any b the probability F(y) rises
# from 0 to 1 with v. In a location-scale family F(y) = F0(b y + v). A law with one parameter
# ignores b.

from libc.math cimport exp, fabs, isinf, log

from lifetime._kernels.jet cimport Jet
from lifetime._kernels.simd cimport LaneJob, vector_path
from lifetime._kernels.special cimport log_ratio


# y = log(t/origin), with unit 1, in a positive family; otherwise y = (t - origin)/unit.
cdef struct Frame:
    bint logged
    double origin, unit
    double log_origin  # 0 unless logged

cdef struct Point:
    double b, v
    double log_origin  # for the laws that have no scale parameter
    double blur        # how much such a law magnifies the rounding of y + log_origin
    Jet shared[4]      # whatever `prepare` computes once for all rows

# A member, as a point in the frame that suits it.
cdef struct Place:
    double origin, unit, b, v

# How a parameter follows from its working form n, which does not depend on the unit of time.
cdef enum Kind:
    SHAPE     # exp(n)
    SCALE     # exp(n) times the origin, if logged, or else the unit
    LOCATION  # origin + unit n, with log_origin for the origin if logged


cdef class Law:
    cdef readonly int k            # parameters: 1 or 2
    cdef readonly bint logged      # a law of positive times
    cdef readonly bint lanes       # it defines `fit_lanes`
    cdef readonly bint memoryless  # the hazard is 1 over the one parameter, at any age
    # Log-likelihoods without late entry are concave in (b, v), or in the one parameter.
    cdef bint concave
    cdef Kind kinds[2]

    # Every law defines these three. Densities and hazards are those of y.
    cdef Jet log_density(self, const Point* p, double y) noexcept nogil
    cdef Jet log_tail(self, const Point* p, double y, bint upper) noexcept nogil
    cdef Jet parameter(self, const Point* p, int i) noexcept nogil  # in its working form
    # The law of a family also defines its inverse.
    cdef Place place(self, const double* params) noexcept nogil

    # These have defaults. A law replaces those that it can do faster, or further into the tails.
    cdef void prepare(self, Point* p) noexcept nogil
    cdef double log_hazard(self, const Point* p, double y) noexcept nogil
    cdef Jet log_cumulative_hazard(self, const Point* p, double y) noexcept nogil
    # Replace positive finite cumulative hazards by the y at which they are reached.
    cdef void invert(self, const Point* p, double* x, Py_ssize_t n) noexcept nogil
    # Where the default `invert` starts its search.
    cdef double rough_inverse(self, const Point* p, double cumulative) noexcept nogil
    # Roughly the b at which y has this standard deviation.
    cdef double b_for_spread(self, double spread) noexcept nogil
    # log f and, unless `tails` is NULL, log S of up to ROW_BLOCK rows, on the vector path. A value
    # that is not finite leaves that term to the scalar functions, so only plain cases need serving.
    cdef void fill_terms(self, const Point* p, const double* y, Py_ssize_t n, Jet* densities,
                         Jet* tails) noexcept nogil
    # The sum of d log f(y) + r log S(y). The sizes of its terms are added to `size`.
    cdef Jet sum_rows(self, const Point* p, const double* y, const double* d, const double* r,
                      Py_ssize_t n, double* size) noexcept nogil
    # Fit what it can of a batch on the vector path, or return False. `fixed` is the place of a
    # known parameter, or -1.
    cdef bint fit_lanes(self, LaneJob* job, int fixed, double value) noexcept nogil

    cdef void move_to(self, Point* p, const Frame* frame, double b, double v) noexcept nogil


cdef inline Frame make_frame(bint logged, double origin, double unit) noexcept nogil:
    return Frame(logged, origin, unit, log(origin) if logged else 0)


cdef inline Frame move_to_member(Law law, Point* p, const double* params) noexcept nogil:
    """Move to the member with these parameters, and return the frame in which it lies."""
    cdef Place place = law.place(params)
    cdef Frame frame = make_frame(law.logged, place.origin, place.unit)
    law.move_to(p, &frame, place.b, place.v)
    return frame


cdef inline double scaled_difference(double a, double b, double unit) noexcept nogil:
    return a / unit - b / unit if isinf(a - b) and not isinf(a) else (a - b) / unit


cdef inline double scaled_exp(double factor, double x) noexcept nogil:
    """factor exp(x), also where exp(x) alone is out of range."""
    return factor * exp(x) if fabs(x) < 700 else factor * exp(0.5 * x) * exp(0.5 * x)


cdef inline double standardize(const Frame* frame, double t) noexcept nogil:
    if frame.logged:
        return log_ratio(t, frame.origin)
    return scaled_difference(t, frame.origin, frame.unit)


cdef inline double restore(const Frame* frame, double y) noexcept nogil:
    return scaled_exp(frame.origin, y) if frame.logged else frame.origin + frame.unit * y


cdef inline void restore_all(const Frame* frame, double* y, Py_ssize_t n) noexcept nogil:
    cdef double origin = frame.origin, unit = frame.unit
    cdef Py_ssize_t i
    if frame.logged:
        vector_path().exp_ratios(y, n, origin)
    else:
        for i in range(n):
            y[i] = origin + unit * y[i]


cdef inline double from_working(const Frame* frame, Kind kind, double n) noexcept nogil:
    if kind == LOCATION:
        return (frame.log_origin if frame.logged else frame.origin) + frame.unit * n
    if kind == SCALE:
        return scaled_exp(frame.origin if frame.logged else frame.unit, n)
    return exp(n)


cdef inline double to_working(const Frame* frame, Kind kind, double value) noexcept nogil:
    if kind == LOCATION:
        return scaled_difference(value, frame.log_origin if frame.logged else frame.origin,
                                 frame.unit)
    if kind == SCALE:
        return log_ratio(value, frame.origin if frame.logged else frame.unit)
    return log(value)
