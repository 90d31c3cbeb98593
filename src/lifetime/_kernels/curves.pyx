"""The log-likelihood along a curve in the (b, v) plane."""

from libc.float cimport DBL_MAX
from libc.math cimport INFINITY, exp, fabs, isfinite, log

from lifetime._kernels.climb cimport NOWHERE, PEAK, climb
from lifetime._kernels.law cimport Law, Point
from lifetime._kernels.likelihood cimport evaluate
from lifetime._kernels.roots cimport solve_increasing


cdef struct Equation:
    const Likelihood* likelihood
    Quantity quantity
    double level, b, sign


cdef Jet measure(const Likelihood* likelihood, Quantity quantity, double b,
                 double v) noexcept nogil:
    cdef Point p
    (<Law>likelihood.law).move_to(&p, &likelihood.frame, b, v)
    if quantity.index == LOG_CUMULATIVE_HAZARD:
        return (<Law>likelihood.law).log_cumulative_hazard(&p, quantity.y)
    return (<Law>likelihood.law).parameter(&p, quantity.index)


cdef double level_gap(void* context, double v, double* slope) noexcept nogil:
    cdef Equation* equation = <Equation*>context
    cdef Jet at = measure(equation.likelihood, equation.quantity, equation.b, v)
    slope[0] = equation.sign * at.v
    return equation.sign * (at.value - equation.level)


cdef double solve_v(const Likelihood* likelihood, Quantity quantity, double level, double b,
                    double v) noexcept nogil:
    cdef Equation equation = Equation(likelihood, quantity, level, b, 1)
    if quantity.index != LOG_CUMULATIVE_HAZARD and measure(likelihood, quantity, 1, 0).v < 0:
        equation.sign = -1
    return solve_increasing(level_gap, &equation, v, 2 + fabs(v), -DBL_MAX, DBL_MAX)


cdef Curve known_b(Likelihood* likelihood, double b) noexcept nogil:
    return Curve(likelihood, KNOWN_B, b, Quantity(0, 0), 0)


cdef Curve ridge(Likelihood* likelihood) noexcept nogil:
    return Curve(likelihood, RIDGE, 0, Quantity(0, 0), 0)


cdef Curve level_curve(Likelihood* likelihood, Quantity quantity, double level) noexcept nogil:
    cdef Jet at
    if quantity.index != LOG_CUMULATIVE_HAZARD:
        at = measure(likelihood, quantity, 1, 0)
        if at.v == 0:  # a parameter that v leaves alone is a power of b
            return known_b(likelihood, exp((level - at.value) / at.b))
    return Curve(likelihood, LEVEL, 0, quantity, level)


cdef inline double bend(Jet f, double db, double dv) noexcept nogil:
    """The second derivative of f in log b, but for the term in that of v."""
    return f.bb * db * db + 2 * f.bv * db * dv + f.vv * dv * dv + f.b * db


cdef void probe_known_b(Curve* curve, double x, Probe* out) noexcept nogil:
    cdef Jet at = evaluate(curve.likelihood, curve.b, x, &out.noise)
    out.value, out.slope, out.curvature = at.value, at.v, at.vv
    out.b, out.v, out.db, out.dv = curve.b, x, 0, 1


cdef void probe_level(Curve* curve, double b, double v, Probe* out) noexcept nogil:
    cdef Jet at, held
    v = solve_v(curve.likelihood, curve.quantity, curve.level, b, v)
    held = measure(curve.likelihood, curve.quantity, b, v)
    at = evaluate(curve.likelihood, b, v, &out.noise)
    out.b, out.v, out.db, out.dv = b, v, b, -b * held.b / held.v
    out.value, out.slope = at.value, at.b * b + at.v * out.dv
    out.curvature = bend(at, b, out.dv) - at.v * bend(held, b, out.dv) / held.v


cdef void probe_ridge(Curve* curve, double b, double v, Probe* out) noexcept nogil:
    cdef Curve across = known_b(curve.likelihood, b)
    cdef Line line = line_of(&across)
    cdef Probe top = probe_near(&across, b, v)
    cdef Jet at
    out.inner_end = climb(&line, &top)
    at = evaluate(curve.likelihood, b, top.v, &out.noise)
    out.b, out.v, out.db = b, top.v, b
    out.dv = -b * at.bv / at.vv if out.inner_end == PEAK and at.vv < 0 else 0
    out.value = -INFINITY if out.inner_end == NOWHERE else at.value
    out.slope, out.curvature = at.b * b + at.v * out.dv, bend(at, b, out.dv)


cdef void probe(void* context, double x, const Probe* near, Probe* out) noexcept nogil:
    cdef Curve* curve = <Curve*>context
    cdef double v = near.v
    out.x, out.inner_end = x, PEAK
    if near.inner_end != PEAK or not isfinite(v):
        v = 0  # a plateau gives a search no direction
    elif fabs(x - near.x) < 1:
        v += near.dv * (x - near.x)
    if curve.form == KNOWN_B:
        probe_known_b(curve, x, out)
    elif curve.form == LEVEL:
        probe_level(curve, exp(x), v, out)
    else:
        probe_ridge(curve, exp(x), v, out)
    if not isfinite(out.value + out.slope + out.curvature):
        out.value = -INFINITY
        out.slope = out.curvature = out.noise = out.dv = 0


cdef Line line_of(Curve* curve) noexcept nogil:
    # Second derivatives in b overflow soon after |log b| = 300. Each probe of a ridge is a whole
    # search, so its survey ends at a fall of 1 for each failure, far below any valley yet seen.
    cdef double hopeless = 50 + curve.likelihood.events if curve.form == RIDGE else INFINITY
    if curve.form == KNOWN_B:
        # A failure rules out ever longer lives, and without late entry a survivor ever shorter.
        return Line(probe, curve, False, not curve.likelihood.truncated, 1e100, hopeless)
    return Line(probe, curve, True, False, 300, hopeless)


cdef Probe probe_near(Curve* curve, double b, double v) noexcept nogil:
    cdef Probe near, result
    near.x = v if curve.form == KNOWN_B else log(b)
    near.v, near.dv, near.inner_end = v, 0, PEAK
    probe(curve, near.x, &near, &result)
    return result


cdef bint may_have_rivals(const Likelihood* likelihood) noexcept nogil:
    return likelihood.truncated or not (<Law>likelihood.law).concave
