# A value with its first and second derivatives in the two coordinates (b, v) of a law.
# Writing a formula in jets gives its exact gradient and Hessian along with it.

from libc.math cimport exp, expm1, log, log1p


cdef struct Jet:
    double value
    double b, v
    double bb, bv, vv


cdef inline Jet constant(double value) noexcept nogil:
    return Jet(value, 0, 0, 0, 0, 0)


cdef inline Jet linear(double value, double by_b, double by_v) noexcept nogil:
    return Jet(value, by_b, by_v, 0, 0, 0)


cdef inline Jet log_of_b(double b) noexcept nogil:
    return Jet(log(b), 1 / b, 0, -1 / (b * b), 0, 0)


cdef inline Jet plus(Jet x, double c) noexcept nogil:
    x.value += c
    return x


cdef inline Jet times(Jet x, double c) noexcept nogil:
    return Jet(c * x.value, c * x.b, c * x.v, c * x.bb, c * x.bv, c * x.vv)


cdef inline Jet add(Jet x, Jet y) noexcept nogil:
    return Jet(x.value + y.value, x.b + y.b, x.v + y.v, x.bb + y.bb, x.bv + y.bv, x.vv + y.vv)


cdef inline Jet subtract(Jet x, Jet y) noexcept nogil:
    return add(x, times(y, -1))


cdef inline Jet multiply(Jet x, Jet y) noexcept nogil:
    return Jet(
        x.value * y.value,
        x.b * y.value + x.value * y.b,
        x.v * y.value + x.value * y.v,
        x.bb * y.value + 2 * x.b * y.b + x.value * y.bb,
        x.bv * y.value + x.b * y.v + x.v * y.b + x.value * y.bv,
        x.vv * y.value + 2 * x.v * y.v + x.value * y.vv,
    )


cdef inline Jet chain(Jet x, double f, double f1, double f2) noexcept nogil:
    """A function of x, given its value and its two derivatives there."""
    return Jet(
        f,
        f1 * x.b,
        f1 * x.v,
        f1 * x.bb + f2 * x.b * x.b,
        f1 * x.bv + f2 * x.b * x.v,
        f1 * x.vv + f2 * x.v * x.v,
    )


cdef inline Jet replace_v(Jet f, Jet w) noexcept nogil:
    """Turn a jet in (b, w) into one in (b, v), given w as a function of (b, v)."""
    cdef Jet result = chain(w, f.value, f.v, f.vv)
    result.b += f.b
    result.bb += f.bb + 2 * f.bv * w.b
    result.bv += f.bv * w.v
    return result


cdef inline Jet jet_exp(Jet x) noexcept nogil:
    cdef double value = exp(x.value)
    return chain(x, value, value, value)


cdef inline Jet known_log(Jet x, double value) noexcept nogil:
    """log x, given its value."""
    # Dividing first keeps the square of a tiny value from underflowing.
    return chain(times(x, 1 / x.value), value, 1, -1)


cdef inline Jet jet_log(Jet x) noexcept nogil:
    return known_log(x, log(x.value))


cdef inline Jet log_complement(Jet x) noexcept nogil:
    """log(1 - exp(x)), for x < 0."""
    cdef double odds, value
    if x.value < -745:  # exp(x) is zero, and the derivatives of x may have overflowed
        return constant(0)
    odds = 1 / expm1(-x.value)
    if x.value > -0.6931471805599453:
        return chain(times(x, odds), log(-expm1(x.value)), -1, -1 - 1 / odds)
    value = log1p(-exp(x.value))
    return chain(x, value, -odds, -odds * (1 + odds))


cdef inline Jet log_add(Jet x, Jet y) noexcept nogil:
    """log(exp(x) + exp(y))."""
    cdef double odds, share
    if x.value < y.value:
        x, y = y, x
    odds = exp(y.value - x.value)
    if not odds > 0:
        return x
    share = odds / (1 + odds)
    return add(x, chain(subtract(y, x), log1p(odds), share, share / (1 + odds)))
