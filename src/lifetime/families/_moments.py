"""Moments and limits that several families share. Callers silence numpy's overflow warnings."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from .. import _checks

MAX_ORDER = 100  # of a moment that is built from cumulants


def scaled_power(scale: float, order: float, factor: float, log_factor: float) -> float:
    """Return scale**order * factor, through logs if either part is out of range."""
    power = np.power(scale, order)
    if 1e-300 < power < math.inf and 1e-300 < factor < math.inf:
        return float(power * factor)
    return float(np.exp(order * math.log(scale) + log_factor))


def gamma_moment(shape: float, scale: float, order: float, power: float) -> float:
    """Return scale**order * Gamma(shape + power)/Gamma(shape), or inf past the pole."""
    if shape + power <= 0:
        return math.inf
    return scaled_power(scale, order, *gamma_ratio(shape, power))


def gamma_ratio(a: float, h: float) -> tuple[float, float]:
    """Return Gamma(a + h)/Gamma(a) and its logarithm."""
    # poch takes a step for each unit of h, so it is kept from large ones.
    ratio = float(special.poch(a, h)) if abs(h) < 1000 else math.inf
    if 1e-300 < ratio < math.inf:
        return ratio, math.log(ratio)
    if h > 0:
        return math.inf, float(special.gammaln(h) - special.betaln(a, h))
    return math.inf, float(special.betaln(a + h, -h) - special.gammaln(-h))


def log_gamma_bend(a: float, h: float) -> float:
    """Return log Gamma(a + 2h) - 2 log Gamma(a + h) + log Gamma(a), also for tiny h."""
    centre = a + h
    if abs(h) > 0.25 * centre:
        return gamma_ratio(centre, h)[1] - gamma_ratio(a, h)[1]
    # The Taylor series about the centre, with the first term of each zeta function set apart.
    j = np.arange(1.0, 16.0)
    rest = np.exp(2 * j * math.log(abs(h)) + np.log(special.zeta(2 * j, centre + 1)))
    return float(np.sum(rest / j)) - math.log1p(-((h / centre) ** 2))


def std_from_bend(mean: float, bend: float) -> float:
    """Return the standard deviation, given log(E T^2 / mean^2)."""
    return float(mean * np.exp(bend / 2) * math.sqrt(-math.expm1(-bend)))


def bessel_ratio(order: float, x: float, log_x: float) -> tuple[float, float]:
    """Return K_order(x)/K_(1/2)(x) and its logarithm. x may have underflowed."""
    order, value = abs(order), math.inf
    if x < 1e-290:
        log_value = _log_bessel_ratio_near_zero(order, log_x)
        return float(np.exp(log_value)), log_value
    if order < 100 and (order % 1 == 0.5 or x >= 1e8):
        # Hankel's series, which ends after a few terms for the moments of whole order.
        j = np.arange(1.0, order + 0.5 if order % 1 == 0.5 else 100)
        value = 1 + float(np.sum(np.cumprod((4 * order * order - (2 * j - 1) ** 2) / (8 * j * x))))
    elif x < 1e8:
        value = float(special.kve(order, x)) * math.sqrt(2 * x / math.pi)
    if 0 < value < math.inf:
        return value, math.log(value)
    log_value = _log_bessel_ratio(order, x)
    return float(np.exp(log_value)), log_value


def _log_bessel_ratio_near_zero(order: float, log_x: float) -> float:
    """Sum the first terms of the two series of K, of which only tiny orders feel the second."""
    order, depth = max(order, 1e-100), math.log(2) - log_x
    # Gamma(1 - order)/Gamma(1 + order) is exp(2 euler_gamma order) wherever that term counts.
    both = math.log(-math.expm1(2 * order * (np.euler_gamma - depth)))
    return float(special.gammaln(order) - special.gammaln(0.5)) + (order - 0.5) * depth + both


def _log_bessel_ratio(order: float, x: float) -> float:
    """Integrate exp(order t - x cosh t)/2, which is K, about its peak; for large orders."""
    if x == math.inf:
        return 0.0
    size = math.hypot(order, x)
    peak = math.asinh(order / x) if order < 1e150 * x else math.log(2 * order) - math.log(x)
    step = 0.25 / math.sqrt(size)
    u = step * np.arange(-200, 60)
    fall = order * (np.expm1(u) - u) + 2 * np.sinh(u / 2) ** 2 * (x / (size + order) * x)
    area = step * float(np.exp(-fall).sum()) * math.sqrt(x) / math.sqrt(2 * math.pi)
    return order * (peak - order / (size + x)) + math.log(area)


def whole_order(order: float) -> int:
    """Return the order of a moment of a law whose times can be negative."""
    return _checks.integer(order, "order (for a law with a location)", 0, MAX_ORDER)


def moment_from_cumulants(
    loc: float, scale: float, order: float, cumulant: Callable[[int], float]
) -> float:
    """Return E (loc + scale Z)**order, given the cumulants of Z."""
    whole = whole_order(order)
    size = math.ldexp(1.0, math.frexp(max(abs(loc), scale))[1] - 1)  # scales without rounding
    cumulants = [cumulant(n) * (scale / size) ** n for n in range(1, whole + 2)]
    cumulants[0] += loc / size
    moments = [1.0]
    for n in range(whole):
        moments.append(sum(math.comb(n, j) * cumulants[j] * moments[n - j] for j in range(n + 1)))
    return float(np.ldexp(moments[-1], whole * (math.frexp(size)[1] - 1)))


def power_at_zero(exponent: float, factor: float) -> float:
    """Return the limit of factor * t**exponent as t falls to 0."""
    return factor if exponent == 0 else 0.0 if exponent > 0 else math.inf
