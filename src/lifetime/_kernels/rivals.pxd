# The search for other peaks of a constrained likelihood, which late entry can give it.

from libc.math cimport INFINITY, NAN, exp, fmax, fmin
from libc.string cimport memcpy


cdef struct Rivals:
    # Climbs from `eta` and leaves the peak there, with tau held unless that is NaN. It returns
    # the height, or -inf if it found no peak.
    double (*climb)(void* context, double tau) noexcept nogil
    void* context
    int width          # of each vector, whose last coordinate is tau
    const double* top  # the maximum without the constraint
    double* eta
    double* rung       # work space: where the next climb starts
    double* rival      # work space: the best peak so far
    double best


cdef inline void copy_point(const Rivals* self, double* to, const double* source) noexcept nogil:
    memcpy(to, source, self.width * sizeof(double))


cdef inline bint climb_to_rival(Rivals* self, double tau) noexcept nogil:
    cdef double value = self.climb(self.context, tau)
    if value > self.best:
        copy_point(self, self.rival, self.eta)
    self.best = fmax(self.best, value)
    return value != -INFINITY


cdef inline double best_rival(Rivals* self, double se, bint tau_is_held) noexcept nogil:
    """Climb from other starts, and leave `eta` on the best peak. `se` is that of log tau."""
    cdef int side, power
    cdef double distance
    self.best = -INFINITY
    for side in range(-1, 2, 2):
        copy_point(self, self.rung, self.top)
        if tau_is_held:  # move the units ever further into a tail
            for power in range(1, 6):
                copy_point(self, self.eta, self.rung)
                self.eta[0] += side * (1 << power)
                climb_to_rival(self, NAN)
            continue
        distance = 0
        while distance < fmin(20 * se, 7 if side < 0 else 3):  # a ladder of log tau
            copy_point(self, self.eta, self.rung)
            if climb_to_rival(self, self.top[self.width - 1] * exp(side * distance)):
                copy_point(self, self.rung, self.eta)
            distance += 0.4 * fmin(se, 1) + 0.1 * distance
    if self.best > -INFINITY:
        copy_point(self, self.eta, self.rival)
        climb_to_rival(self, NAN)
        copy_point(self, self.eta, self.rival)
    return self.best
