"""The location-scale laws, of the times or of their logarithms."""

from libc.math cimport exp, log1p, sqrt

from lifetime._kernels.jet cimport Jet, add, chain, linear, log_of_b, times
from lifetime._kernels.law cimport LOCATION, SCALE, SHAPE, Place, Point
from lifetime._kernels.simd cimport EXTREME_VALUE, LOGISTIC, NORMAL, RowSums, vector_path
from lifetime._kernels.special cimport (
    LOG_SQRT_2PI,
    expit,
    log_tail_from_hazard,
    normal_log_density,
    normal_log_hazard,
    normal_log_tail,
    softplus,
)


cdef inline Jet residual(const Point* p, double y) noexcept nogil:
    return linear(p.b * y + p.v, y, 1)


cdef Jet standard_log_tail(StandardLaw standard, Jet z, bint upper) noexcept nogil:
    cdef double sign = 1 if upper else -1
    cdef double x = sign * z.value
    if standard == EXTREME_VALUE:
        return log_tail_from_hazard(z, upper)
    if standard == NORMAL:
        return normal_log_tail(z, upper)
    return chain(z, -softplus(x), -sign * expit(x), -expit(x) * expit(-x))


cdef class LocationScale(Law):
    """A standard law by name, and the form of its parameters.

    The forms are "plain" (loc, scale), "log" (mu, sigma of log t), "shape_scale" (1/sigma and
    exp(mu) of log t) and "scale" (exp(mu) of log t, with sigma 1).
    """

    def __init__(self, standard, form):
        self.standard = {
            "extreme_value": EXTREME_VALUE, "normal": NORMAL, "logistic": LOGISTIC
        }[standard]
        self.location, self.spread, self.kinds[0], self.kinds[1] = {
            "plain": (0, 1, LOCATION, SCALE),
            "log": (0, 1, LOCATION, SHAPE),
            "shape_scale": (1, 0, SHAPE, SCALE),
            "scale": (0, -1, SCALE, SHAPE),
        }[form]
        self.k = 1 if self.spread < 0 else 2
        self.logged = form != "plain"
        self.shape_scale = self.kinds[self.location] == SCALE
        self.memoryless = self.k == 1 and self.standard == EXTREME_VALUE
        self.concave = self.lanes = True

    cdef void prepare(self, Point* p) noexcept nogil:
        p.shared[0] = log_of_b(p.b)

    cdef Place place(self, const double* params) noexcept nogil:
        cdef double location = params[self.location], log_origin
        cdef double spread = params[self.spread] if self.k == 2 else 1
        if not self.logged:
            return Place(location, spread, 1, 0)
        if self.shape_scale:
            return Place(location, 1, spread, 0)
        log_origin = min(max(location, -700.0), 700.0)  # the median itself may be out of range
        return Place(exp(log_origin), 1, 1 / spread, (log_origin - location) / spread)

    cdef Jet parameter(self, const Point* p, int i) noexcept nogil:
        cdef double sigma = 1 / p.b
        cdef double mu = -p.v * sigma
        if i == self.spread:
            return times(p.shared[0], 1 if self.shape_scale else -1)
        return Jet(mu, -mu * sigma, -sigma, 2 * mu * sigma * sigma, sigma * sigma, 0)

    cdef Jet log_density(self, const Point* p, double y) noexcept nogil:
        cdef Jet z = residual(p, y)
        cdef Jet log_hazard = z
        if self.standard == NORMAL:
            return add(p.shared[0], normal_log_density(z))
        if self.standard == LOGISTIC:
            log_hazard = standard_log_tail(LOGISTIC, z, False)
        return add(p.shared[0], add(log_hazard, standard_log_tail(self.standard, z, True)))

    cdef Jet log_tail(self, const Point* p, double y, bint upper) noexcept nogil:
        return standard_log_tail(self.standard, residual(p, y), upper)

    cdef double log_hazard(self, const Point* p, double y) noexcept nogil:
        cdef double z = residual(p, y).value
        if self.standard == EXTREME_VALUE:
            return p.shared[0].value + z
        if self.standard == NORMAL:
            return p.shared[0].value + normal_log_hazard(z)
        return p.shared[0].value - softplus(-z)

    cdef Jet log_cumulative_hazard(self, const Point* p, double y) noexcept nogil:
        if self.standard == EXTREME_VALUE:
            return residual(p, y)
        return Law.log_cumulative_hazard(self, p, y)

    cdef void invert(self, const Point* p, double* x, Py_ssize_t n) noexcept nogil:
        cdef double v = p.v, sigma = 1 / p.b
        cdef Py_ssize_t i
        vector_path().invert_hazards(self.standard, x, n)
        for i in range(n):
            x[i] = (x[i] - v) * sigma

    cdef Jet sum_rows(self, const Point* p, const double* y, const double* d, const double* r,
                      Py_ssize_t n, double* size) noexcept nogil:
        cdef RowSums sums
        cdef Jet each = p.shared[0]
        vector_path().sum_rows(self.standard, y, d, r, n, p.b, p.v, &sums)
        size[0] += sums.size
        if self.standard == NORMAL:
            each.value -= LOG_SQRT_2PI
        return add(Jet(sums.value, sums.gy, sums.g, -sums.hyy, -sums.hy, -sums.h),
                   times(each, sums.d))

    cdef bint fit_lanes(self, LaneJob* job, int fixed, double value) noexcept nogil:
        if fixed == self.location:
            return False
        job.law, job.logged, job.shape_scale = self.standard, self.logged, self.shape_scale
        job.location, job.spread = self.location, self.spread
        job.known_b = 1 if self.k == 1 else 0
        if fixed >= 0:
            job.known_b = value if self.shape_scale else 1 / value
        summarize_positions(job)
        vector_path().fit_lanes(job)
        return True


cdef void summarize_positions(LaneJob* job) noexcept nogil:
    cdef double* z = job.work
    cdef double at_risk = job.m, cumulative = 0, squares = 0
    cdef Py_ssize_t j
    for j in range(job.m):
        at_risk += job.removals[j]
    for j in range(job.m):
        cumulative += log1p(1 / at_risk)
        z[j] = cumulative
        at_risk -= 1 + job.removals[j]
    vector_path().invert_hazards(job.law, z, job.m)
    job.mean = 0
    for j in range(job.m):
        job.mean += z[j] / job.m
    for j in range(job.m):
        squares += (z[j] - job.mean) * (z[j] - job.mean)
    job.sd = sqrt(squares / job.m)
