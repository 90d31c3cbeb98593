"""The polynomial exponential families: pdf is proportional to p(t) exp(-rate t).

With p(t) the sum of c_k t**k/k!, the law of x = rate t mixes the gamma laws of shape k + 1, with
weights w_k proportional to c_k rate**-k. Each tail is the density times a sum of positive terms.
Its derivatives are those of any exponential family, from the mean and the variance of x overall
and within the tail.

Log-concave c_k give a log-concave density, and so a likelihood that is concave in the rate. Then
x = exp(y + v). Otherwise a censored likelihood can have a narrow second peak, near a rate at which
the weight passes quickly between distant shapes. Then log rate = centre + step v, which puts that
rate at v = 0, where the solver's survey looks most closely.
"""

from libc.float cimport DBL_MAX
from libc.math cimport INFINITY, exp, expm1, fabs, fmax, fmin, lgamma, log, log1p, sqrt

from lifetime._kernels.jet cimport Jet, linear, log_complement
from lifetime._kernels.law cimport SHAPE, Law, Place, Point
from lifetime._kernels.roots cimport solve_increasing
from lifetime._kernels.special cimport LOG_2, softplus

import math
from typing import Any

import numpy as np

from lifetime import _checks
from lifetime._results import read_only
from lifetime.families._base import Params
from lifetime.families._moments import gamma_ratio, scaled_power
from lifetime.families._traits import GammaMixtureFamily


cdef enum:
    MAX_DEGREE = 100  # up to here k!/x**k is far from overflow wherever the upper tail is summed

cdef enum:  # places in Point.shared, of which only the values are used
    HEAVIEST   # the k of the largest weight
    LOG_TOTAL  # of the weights over that one
    MEAN       # of x
    VARIANCE


cdef struct Density:
    double x, log_x
    double log_top, total          # the density of x is exp(log_top) total
    double parts[MAX_DEGREE + 1]   # what each shape adds to total

cdef struct Tail:
    bint upper      # which tail is the smaller
    double ratio    # of that tail to the density: of x if upper, and otherwise of y
    Jet log_value

cdef struct Inversion:
    void* law
    const Point* point
    bint upper
    double target


def sharpest_switch(log_c):
    """Return the log rate at which the largest weight jumps furthest from one shape to another."""
    present = np.flatnonzero(np.isfinite(log_c))
    logs, switches, i = np.asarray(log_c)[present], [], 0
    while i < len(present) - 1:
        jumps = present[i + 1 :] - present[i]
        log_rates = (logs[i + 1 :] - logs[i]) / jumps
        j = log_rates.argmax()
        switches.append((jumps[j], log_rates[j]))
        i += 1 + j
    return max(switches)[1]


cdef class MixtureLaw(Law):
    cdef int first, last  # the least and the greatest k with a weight
    cdef double step, centre
    cdef double log_c[MAX_DEGREE + 1]
    cdef double log_factorial[MAX_DEGREE + 2]

    def __cinit__(self, const double[::1] log_coefficients):
        cdef int k
        self.k, self.logged = 1, True
        self.kinds[0] = SHAPE
        self.first, self.last = np.flatnonzero(np.isfinite(log_coefficients))[[0, -1]]
        for k in range(self.last + 1):
            self.log_c[k] = log_coefficients[k]
        for k in range(self.last + 2):
            self.log_factorial[k] = lgamma(k + 1)
        self.concave = True
        for k in range(self.first + 1, self.last):
            if not 2 * self.log_c[k] >= self.log_c[k - 1] + self.log_c[k + 1] - 1e-12 > -INFINITY:
                self.concave = False
        self.centre = 0 if self.concave else sharpest_switch(log_coefficients)
        self.step = 1 if self.concave else 0.25

    cdef inline double log_rate(self, const Point* p) noexcept nogil:
        return p.v - p.log_origin if self.concave else self.centre + self.step * p.v

    cdef inline double log_x_at_origin(self, const Point* p) noexcept nogil:
        return p.v if self.concave else self.log_rate(p) + p.log_origin

    cdef inline double v_at(self, double rate, double origin) noexcept nogil:
        """Return the point that has this rate, in the frame of `origin`."""
        return log(rate * origin) if self.concave else (log(rate) - self.centre) / self.step

    def log_weights(self, const double[::1] rates):
        """Return a row of the logs of the weights for each rate."""
        cdef double[:, ::1] out = np.empty((rates.shape[0], self.last + 1))
        cdef Point p
        cdef Py_ssize_t i
        cdef int k
        for i in range(rates.shape[0]):
            p.v, p.log_origin = self.v_at(rates[i], 1), 0
            self.prepare(&p)
            for k in range(self.last + 1):
                out[i, k] = self.log_weight(&p, k)
        return out.base

    cdef inline double log_odds(self, const Point* p, int k, int other) noexcept nogil:
        """log(w_k/w_other)."""
        return self.log_c[k] - self.log_c[other] - (k - other) * self.log_rate(p)

    cdef inline double log_weight(self, const Point* p, int k) noexcept nogil:
        return (self.log_odds(p, k, <int>p.shared[<int>HEAVIEST].value)
                - p.shared[<int>LOG_TOTAL].value)

    cdef void prepare(self, Point* p) noexcept nogil:
        cdef double others = 0, shift = 0, square = 0, odds
        cdef int k, heaviest = self.first
        for k in range(self.first + 1, self.last + 1):
            if self.log_odds(p, k, heaviest) > 0:
                heaviest = k
        for k in range(self.first, self.last + 1):
            if k != heaviest:
                odds = exp(self.log_odds(p, k, heaviest))
                others += odds
                shift += odds * (k - heaviest)
                square += odds * (k - heaviest) * (k - heaviest)
        shift /= 1 + others
        p.blur = 0 if self.concave else fabs(p.log_origin)
        p.shared[<int>HEAVIEST].value = heaviest
        p.shared[<int>LOG_TOTAL].value = log1p(others)
        p.shared[<int>MEAN].value = heaviest + 1 + shift
        p.shared[<int>VARIANCE].value = heaviest + 1 + shift + square / (1 + others) - shift * shift

    cdef inline void expand(self, const Point* p, double y, Density* at) noexcept nogil:
        cdef double top = -INFINITY
        cdef int k
        at.log_x = y + self.log_x_at_origin(p)
        at.x, at.total = exp(at.log_x), 0
        for k in range(self.first, self.last + 1):
            at.parts[k] = self.log_weight(p, k) + k * at.log_x - self.log_factorial[k]
            top = at.parts[k] if at.parts[k] > top else top
        for k in range(self.first, self.last + 1):
            at.parts[k] = 1 if at.parts[k] == top else exp(at.parts[k] - top)
            at.total += at.parts[k]
        at.log_top = top - at.x

    cdef inline Jet tail_jet(self, const Point* p, double value, double mean,
                             double variance) noexcept nogil:
        """The log of a tail, given the mean and the variance of x within it."""
        cdef double slope = p.shared[<int>MEAN].value - mean
        cdef double bend = slope + variance - p.shared[<int>VARIANCE].value
        return Jet(value, 0, self.step * slope, 0, 0, self.step * self.step * bend)

    cdef Tail upper_tail(self, const Point* p, const Density* at) noexcept nogil:
        # For each shape, u0 is its tail over its density, and u1 and u2 are the tail's integrals.
        cdef double u0 = 0, u1 = 0, u2 = 0, s0 = 0, s1 = 0, s2 = 0, inverse = 1 / at.x
        cdef int k
        for k in range(self.last + 1):
            u0 = 1 + k * inverse * u0
            u1 = u0 + k * inverse * u1
            u2 = u1 + k * inverse * u2
            if k >= self.first:
                s0 += at.parts[k] * u0
                s1 += at.parts[k] * u1
                s2 += at.parts[k] * u2
        s1 /= s0
        return Tail(True, s0 / at.total,
                    self.tail_jet(p, at.log_top + log(s0), at.x + s1, 2 * s2 / s0 - s1 * s1))

    cdef Tail lower_tail(self, const Point* p, const Density* at) noexcept nogil:
        # m0, m1 and m2 are the sums over n of x**n/((j + 1) ... (j + 1 + n)) for j = k, k + 1
        # and k + 2. The last starts from its series, and the others follow downwards.
        cdef double x = at.x, m0, m1, m2 = 0, s0 = 0, s1 = 0, s2 = 0
        cdef int k = self.last + 3
        cdef double term = 1.0 / k
        while term > 1e-17 * m2:
            m2 += term
            k += 1
            term *= x / k
        m1 = (1 + x * m2) / (self.last + 2)
        for k in range(self.last, self.first - 1, -1):
            m0 = (1 + x * m1) / (k + 1)
            s0 += at.parts[k] * m0
            s1 += at.parts[k] * m1
            s2 += at.parts[k] * m2
            m1, m2 = m0, m1
        s1 /= s0
        return Tail(False, s0 / at.total, self.tail_jet(
            p, at.log_top + at.log_x + log(s0), x * s1, x * x * (s2 / s0 - s1 * s1)
        ))

    cdef Tail smaller_tail(self, const Point* p, const Density* at) noexcept nogil:
        """The tail that is at most about a half, so that its complement loses nothing."""
        cdef Tail tail
        if at.x > LOG_2 + self.first:
            tail = self.upper_tail(p, at)
            if tail.log_value.value < -0.5:
                return tail
        return self.lower_tail(p, at)

    cdef Place place(self, const double* params) noexcept nogil:
        cdef double origin = 1 / max(params[0], 1e-300)
        return Place(origin, 1, 1, self.v_at(params[0], origin))

    cdef Jet parameter(self, const Point* p, int i) noexcept nogil:
        return linear(self.log_rate(p), 0, self.step)

    cdef Jet log_density(self, const Point* p, double y) noexcept nogil:
        cdef Density at
        self.expand(p, y, &at)
        return self.tail_jet(p, at.log_top + at.log_x + log(at.total), at.x, 0)

    cdef Jet log_tail(self, const Point* p, double y, bint upper) noexcept nogil:
        cdef Density at
        self.expand(p, y, &at)
        cdef Tail tail = self.smaller_tail(p, &at)
        return tail.log_value if tail.upper == upper else log_complement(tail.log_value)

    cdef Jet log_cumulative_hazard(self, const Point* p, double y) noexcept nogil:
        if y + self.log_x_at_origin(p) > 60:  # it is x to rounding, and x may overflow
            return linear(y + self.log_x_at_origin(p), 0, self.step)
        return Law.log_cumulative_hazard(self, p, y)

    cdef double log_hazard(self, const Point* p, double y) noexcept nogil:
        cdef Density at
        self.expand(p, y, &at)
        cdef Tail tail = self.smaller_tail(p, &at)
        if tail.upper:
            return at.log_x - log(tail.ratio)
        return tail.log_value.value - log(tail.ratio * (1 - exp(tail.log_value.value)))

    cdef void invert(self, const Point* p, double* x, Py_ssize_t n) noexcept nogil:
        # Solving in the smaller tail takes one sum a step, where the default takes up to three.
        cdef Inversion task = Inversion(<void*>self, p, False, 0)
        cdef double extra = p.shared[<int>MEAN].value - 1, start
        cdef Py_ssize_t i
        cdef int k
        for i in range(n):
            task.upper = x[i] > LOG_2
            if task.upper:
                task.target = x[i]
                start = log(x[i] + extra + 1.4 * sqrt(extra) * (sqrt(x[i]) - 0.83))
            else:  # where the first term of some shape's series reaches the probability
                task.target, start = log(-expm1(-x[i])), INFINITY
                for k in range(self.first, self.last + 1):
                    start = fmin(start, (task.target - self.log_weight(p, k)
                                         + self.log_factorial[k + 1]) / (k + 1))
            start -= self.log_x_at_origin(p)
            x[i] = solve_increasing(tail_gap, &task, start, 1, -DBL_MAX, DBL_MAX)


cdef double tail_gap(void* context, double y, double* slope) noexcept nogil:
    """How far the cumulative hazard is from its target, relatively, or else the log of the cdf."""
    cdef Inversion* task = <Inversion*>context
    cdef Density at
    cdef Tail tail
    (<MixtureLaw>task.law).expand(task.point, y, &at)
    if task.upper:
        if at.x < 0.5:  # before the median of any shape
            return -INFINITY
        tail = (<MixtureLaw>task.law).upper_tail(task.point, &at)
        slope[0] = at.x / (tail.ratio * task.target)
        return -tail.log_value.value / task.target - 1
    if at.x > (<MixtureLaw>task.law).last + 2:  # past the median of any shape
        return INFINITY
    tail = (<MixtureLaw>task.law).lower_tail(task.point, &at)
    slope[0] = 1 / tail.ratio
    return tail.log_value.value - task.target


class PolynomialExponential(GammaMixtureFamily):
    _any_unit = False

    def __init__(self, name: str, coefficients: tuple[float, ...], binomial: bool) -> None:
        degree = len(coefficients) - 1
        logs = np.array([
            log(a) + math.log(math.comb(degree, k) if binomial else math.factorial(k))
            for k, a in enumerate(coefficients)
        ])
        logs = logs[: np.flatnonzero(coefficients).max() + 1]
        super().__init__(name, ("rate",), MixtureLaw(logs))
        self.__dict__.update(_log_coefficients=read_only(logs), _key=(coefficients, binomial))

    def _rate(self, parameter):
        return parameter

    def _log_weights(self, rates):
        return self._law.log_weights(np.array(rates))

    def _parts(self, params: Params) -> list[tuple[int, float]]:
        """Return the shapes in the mixture, each with the log of its weight."""
        return [part for part in enumerate(self._log_weights(params)[0].tolist(), 1)
                if part[1] > -INFINITY]

    def _moment(self, params: Params, order: float) -> float:
        cdef double factor = 0, log_factor = -INFINITY, ratio, log_ratio, term
        for shape, log_weight in self._parts(params):
            if shape + order <= 0:
                return INFINITY
            ratio, log_ratio = gamma_ratio(shape, order)
            term = log_weight + log_ratio
            if term == INFINITY:
                return INFINITY
            factor += exp(log_weight) * ratio if log_weight > -700 else exp(term)
            log_factor = fmax(log_factor, term) + softplus(-fabs(log_factor - term))
        return scaled_power(params[0], -order, factor, log_factor)

    def _std(self, params: Params) -> float:
        parts = self._parts(params)
        mean = sum([exp(log_weight) * shape for shape, log_weight in parts])
        between = sum([exp(log_weight) * (shape - mean) ** 2 for shape, log_weight in parts])
        return sqrt(mean + between) / params[0]

    def _tail_powers(self, params: Params) -> tuple[float, float]:
        return float(self._parts(params)[0][0]), INFINITY

    def _hazard_ends(self, params: Params) -> tuple[float, float]:
        rate = params[0]
        return exp(log(rate) + self._log_weights(params)[0, 0]), rate

    def _scipy(self, stats: Any, params: Params) -> Any:
        from lifetime.families._member import Member
        from lifetime.families._scipy import wrap

        return wrap(Member(self, params))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PolynomialExponential):
            return NotImplemented
        return self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __reduce__(self):
        return _build, self._key


lindley = PolynomialExponential("lindley", (1.0, 1.0), True)


def _build(coefficients, binomial):
    if coefficients == (1, 1):
        return lindley
    # The name keeps every digit, since a ranking tells families apart by it.
    listed = ", ".join([repr(a).removesuffix(".0") for a in coefficients])
    option = "" if binomial else ", binomial=False"
    name = f"polynomial_exponential([{listed}]{option})"
    return PolynomialExponential(name, coefficients, binomial)


def polynomial_exponential(coefficients, *, binomial=True):
    """Return the family whose density is a known polynomial times exp(-rate t).

    Parameters
    ----------
    coefficients : array_like
        a_0 to a_r, for a degree r of at most 100. None is negative, and not all are zero.
    binomial : bool
        If true the polynomial is the sum of a_k C(r, k) t**k/k!, so that trailing zeros matter.
        Otherwise it is the sum of a_k t**k.

    Returns
    -------
    object
        A family with the one parameter ``rate``, for any function that takes a family. Its
        ``name`` spells out the call. The coefficients [1, 1] give ``lindley``.

    See Also
    --------
    lifetime.unbiased.fit : Unbiased estimates for these families.

    Notes
    -----
    Each member is a mixture of gamma laws with the shapes 1 to r + 1. The weights depend on
    ``rate``, which is therefore no scale parameter: a change of unit changes the model, unless
    the coefficients change with it.

    References
    ----------
    Ruidas, Mukherjee, Choudhury, Maiti and Adhya (2024), "One parameter polynomial exponential
    distribution with binomial mixture".

    Examples
    --------
    >>> import lifetime as lt
    >>> akash = lt.families.polynomial_exponential([1, 0, 1], binomial=False)
    >>> round(lt.distribution(akash, rate=1).mean(), 4)
    2.3333
    >>> round(lt.fit(lt.datasets.relief_times().sample, akash).params["rate"], 4)
    1.1569
    """
    values = _checks.floats(coefficients, "coefficients")
    _checks.require_ndim(values, "coefficients", 1)
    _checks.require((values >= 0) & (values < INFINITY), "coefficients", values,
                    "a coefficient must be finite, and cannot be negative")
    if not values.any():
        raise ValueError(f"coefficients needs a positive value, got {_checks.show(coefficients)}")
    if len(values) > MAX_DEGREE + 1:
        raise ValueError(
            f"coefficients has degree {len(values) - 1}, over the limit of {<int>MAX_DEGREE}"
        )
    if not isinstance(binomial, (bool, np.bool_)):
        raise ValueError(f"binomial must be True or False, got {_checks.show(binomial)}")
    # Up to degree 1 the two forms are the same. Adding zero clears the sign of -0.0.
    return _build(tuple((values + 0.0).tolist()), bool(binomial) or len(values) <= 2)
