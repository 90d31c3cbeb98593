"""The base of every law, with the defaults that follow from its density and tails."""

from libc.float cimport DBL_MAX
from libc.math cimport NAN, isfinite

from lifetime._kernels.jet cimport add, constant, jet_log, times
from lifetime._kernels.roots cimport solve_increasing
from lifetime._kernels.simd cimport ROW_BLOCK


cdef struct Inversion:
    void* law
    const Point* point
    double target


cdef double hazard_gap(void* context, double y, double* slope) noexcept nogil:
    cdef Inversion* task = <Inversion*>context
    cdef double reached = (<Law>task.law).log_cumulative_hazard(task.point, y).value
    if reached < 7:  # the density is cheaper than the hazard, and here little cancels
        slope[0] = exp((<Law>task.law).log_density(task.point, y).value + exp(reached) - reached)
    else:
        slope[0] = exp((<Law>task.law).log_hazard(task.point, y) - reached)
    return reached - task.target


cdef class Law:
    """The compiled mathematics of a family."""

    @property
    def positive(self):
        """For each parameter, whether it must be positive."""
        return tuple([self.kinds[i] != LOCATION for i in range(self.k)])

    def place_of(self, params):
        """The origin, the unit, b and v of the member with these parameters."""
        cdef double[2] values = [params[0], params[self.k - 1]]
        cdef Place place = self.place(values)
        return place.origin, place.unit, place.b, place.v

    cdef Place place(self, const double* params) noexcept nogil:
        return Place(NAN, NAN, NAN, NAN)

    cdef Jet log_density(self, const Point* p, double y) noexcept nogil:
        return constant(NAN)

    cdef Jet log_tail(self, const Point* p, double y, bint upper) noexcept nogil:
        return constant(NAN)

    cdef Jet parameter(self, const Point* p, int i) noexcept nogil:
        return constant(NAN)

    cdef void prepare(self, Point* p) noexcept nogil:
        pass

    cdef double log_hazard(self, const Point* p, double y) noexcept nogil:
        return self.log_density(p, y).value - self.log_tail(p, y, True).value

    cdef Jet log_cumulative_hazard(self, const Point* p, double y) noexcept nogil:
        cdef Jet log_sf = self.log_tail(p, y, True)
        if log_sf.value > -1e-17:  # H equals F to rounding, and may have underflowed
            return self.log_tail(p, y, False)
        return jet_log(times(log_sf, -1))

    cdef void invert(self, const Point* p, double* x, Py_ssize_t n) noexcept nogil:
        cdef Inversion task = Inversion(<void*>self, p, 0)
        cdef Py_ssize_t i
        for i in range(n):
            task.target = log(x[i])
            x[i] = solve_increasing(hazard_gap, &task, self.rough_inverse(p, x[i]), 2,
                                    -DBL_MAX, DBL_MAX)

    cdef double rough_inverse(self, const Point* p, double cumulative) noexcept nogil:
        return 0

    cdef double b_for_spread(self, double spread) noexcept nogil:
        return 1 / spread

    cdef void fill_terms(self, const Point* p, const double* y, Py_ssize_t n, Jet* densities,
                         Jet* tails) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(n):
            densities[i].value = NAN
        for i in range(n if tails != NULL else 0):
            tails[i].value = NAN

    cdef Jet sum_rows(self, const Point* p, const double* y, const double* d, const double* r,
                      Py_ssize_t n, double* size) noexcept nogil:
        cdef Jet[ROW_BLOCK] densities, tails
        cdef Jet total = constant(0)
        cdef Py_ssize_t i, count
        cdef bint censored
        while n > 0:
            count, censored = min(n, <Py_ssize_t>ROW_BLOCK), False
            for i in range(count):
                censored |= r[i] != 0
            self.fill_terms(p, y, count, densities, &tails[0] if censored else NULL)
            for i in range(count):
                if d[i] != 0:
                    if not isfinite(densities[i].value):
                        densities[i] = self.log_density(p, y[i])
                    total = add(total, times(densities[i], d[i]))
                    size[0] += fabs(d[i] * densities[i].value)
                if r[i] != 0:
                    if not isfinite(tails[i].value):
                        tails[i] = self.log_tail(p, y[i], True)
                    total = add(total, times(tails[i], r[i]))
                    size[0] += fabs(r[i] * tails[i].value)
            y, d, r, n = y + count, d + count, r + count, n - count
        return total

    cdef bint fit_lanes(self, LaneJob* job, int fixed, double value) noexcept nogil:
        return False

    cdef void move_to(self, Point* p, const Frame* frame, double b, double v) noexcept nogil:
        p.b, p.v, p.log_origin, p.blur = b, v, frame.log_origin, 0
        self.prepare(p)
