# Integrals over y of f**power exp(tilt y), with f the density of a system, as jets.
#
# A panel's exact probability is known, so a rule that misses it shows its own error, and the panel
# is halved. (It cannot show the error that a steep tilt adds, as in the mean of a Weibull law
# with a shape below 0.03.) Results are divided by exp(offset), which keeps a far tail from
# underflowing.

from libc.math cimport INFINITY, exp, expm1, fabs, fmax, fmin, isfinite

from lifetime._kernels.jet cimport Jet, add, constant, times
from lifetime._kernels.law cimport Point
from lifetime._kernels.special cimport LONG_RULE, SHORT_RULE, Rule
from lifetime._kernels.systems.system cimport BLOCK, SystemLaw, exponentiate


cdef struct Integrand:
    void* law
    Point point
    double power, tilt, shift  # of exp(power log f + tilt y + shift)
    bint times_y
    double low, median, high   # the y of the law's landmarks
    Py_ssize_t panels          # that may still be spent

cdef struct Integral:
    Jet total
    Jet products  # in bb, bv and vv: the integrand times the products of the scores
    double edge[2]  # the integrand at the lowest and at the highest node

cdef struct Stop:  # an end of a panel
    double y, log_sf


cdef inline void place_integrand(Integrand* f, Py_ssize_t panels) noexcept nogil:
    """Finish an integrand whose point has been set."""
    cdef double[3] y = (<SystemLaw>f.law).landmarks
    (<SystemLaw>f.law).invert(&f.point, y, 3)
    f.low, f.median, f.high, f.panels = y[0], y[1], y[2], panels


cdef inline Stop stop_at(const Integrand* f, double y) noexcept nogil:
    return Stop(y, (<SystemLaw>f.law).log_tail(&f.point, y, True).value)


cdef inline Integral flat(double value) noexcept nogil:
    cdef Integral result
    result.total, result.products = constant(value), constant(0)
    result.edge[0] = result.edge[1] = 0
    return result


cdef inline Integral join(Integral lower, Integral upper, double factor) noexcept nogil:
    """The sum of two integrals, of which the upper is first multiplied by the factor."""
    lower.total = add(lower.total, times(upper.total, factor))
    lower.products = add(lower.products, times(upper.products, factor))
    lower.edge[1] = upper.edge[1] * factor
    return lower


cdef inline double apply_rule(const Integrand* f, const Rule* rule, double low, double high,
                              double offset, Integral* out) noexcept nogil:
    """Fill `out`, and return the probability of the panel by the same rule."""
    cdef double[BLOCK] y, values, densities
    cdef Jet[BLOCK] log_f
    cdef double value, weight, mass = 0, integral = 0
    cdef Jet total = constant(0), products = constant(0)
    cdef int i
    for i in range(rule.n):
        y[i] = low + (high - low) * rule.nodes[i]
    (<SystemLaw>f.law).log_densities(&f.point, y, rule.n, log_f)
    for i in range(rule.n):
        densities[i] = log_f[i].value - offset
        values[i] = f.power * log_f[i].value + f.tilt * y[i] + f.shift - offset
    exponentiate(densities, rule.n)
    exponentiate(values, rule.n)
    out.edge[0], out.edge[1] = values[0], values[rule.n - 1]
    for i in range(rule.n):
        weight = (high - low) * rule.weights[i]
        mass += weight * densities[i]
        if values[i] > 1e-200:  # elsewhere the derivatives may have overflowed
            value = values[i] * (weight * y[i] if f.times_y else weight)
            total = add(total, times(log_f[i], f.power * value))
            integral += value
            products.bb += value * log_f[i].b * log_f[i].b
            products.bv += value * log_f[i].b * log_f[i].v
            products.vv += value * log_f[i].v * log_f[i].v
    total.value = integral
    out.total, out.products = add(total, times(products, f.power * f.power)), products
    return mass


cdef inline Integral between(Integrand* f, Stop low, Stop high, double offset) noexcept nogil:
    cdef double reached = exp(low.log_sf - offset)
    cdef double mass = -reached * expm1(high.log_sf - low.log_sf) if reached > 0 else 0
    cdef double allowed = 1e-9 * mass, rounding = 1e-13 * (1 + fabs(offset))
    cdef Integral result
    cdef Stop middle
    f.panels -= 1
    if f.panels < 0 or not isfinite(high.y - low.y + mass):
        return flat(INFINITY)
    if 0 < mass < 0.2 and high.y - low.y < 0.2 * (f.high - f.median):
        if fabs(apply_rule(f, &SHORT_RULE, low.y, high.y, offset, &result) - mass) <= allowed:
            return result
    if fabs(apply_rule(f, &LONG_RULE, low.y, high.y, offset, &result) - mass) <= allowed + rounding:
        return result
    middle = stop_at(f, 0.5 * low.y + 0.5 * high.y)
    if not low.y < middle.y < high.y:
        return flat(INFINITY)
    return join(between(f, low, middle, offset), between(f, middle, high, offset), 1)


cdef inline Integral outward(Integrand* f, Stop start, bint upper, double offset) noexcept nogil:
    """From a point to the end of the line, in panels that double; inf if they never die away."""
    cdef Integral result = flat(0), part
    cdef Stop end
    cdef double width = fmax(start.y - f.low, 0.5 * (f.median - f.low))
    if upper:
        width = f.high - start.y
        if start.log_sf < -7:  # the hazard tells how soon the rest is gone
            width = 32 * exp(start.log_sf - (<SystemLaw>f.law).log_density(&f.point, start.y).value)
            width = fmin(width, f.high - f.low)
    for _ in range(16):
        end = stop_at(f, start.y + width if upper else start.y - width)
        part = between(f, start, end, offset) if upper else between(f, end, start, offset)
        result = join(result, part, 1)
        if f.times_y or not part.edge[upper] * width > 1e-10 * result.total.value + 1e-200:
            return result
        start, width = end, 2 * width
    return flat(INFINITY)


cdef inline Integral over_line(Integrand* f) noexcept nogil:
    cdef Stop median = stop_at(f, f.median)
    return join(outward(f, median, False, 0), outward(f, median, True, 0), 1)
