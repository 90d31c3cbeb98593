"""The probability that a strength exceeds a stress."""

import math

import numpy as np

from .. import _checks
from .._errors import ConvergenceError
from .._fitting import Fit
from .._panels import integrate
from .._results import Estimate, Floats
from ..families._distribution import Distribution
from ._conditional import log_both_exceeded
from ._fit import UnbiasedFit
from ._logit import logit_limits
from ._overlap import chance_below


def _law_and_root(given: object, name: str) -> tuple[Distribution, Floats | None]:
    if isinstance(given, Distribution):
        return given, None
    if isinstance(given, Fit):
        return given.distribution, np.array(given._with_errors.solution.root)
    raise ValueError(
        f"{name} must come from lt.distribution, lt.fit or lt.unbiased.fit; got "
        f"{_checks.show(given)}"
    )


def _plug_in(stress: object, strength: object) -> tuple[float, float, float]:
    """Return the reliability, its complement and their standard error."""
    x, x_root = _law_and_root(stress, "stress")
    y, y_root = _law_and_root(strength, "strength")
    known = not any(root is not None and np.isnan(root).any() for root in (x_root, y_root))
    value, by_strength = chance_below(x, y, y_root if known else None)
    complement, by_stress = chance_below(y, x, x_root if known else None)
    if abs(value + complement - 1) > 1e-7:
        raise ConvergenceError(f"{x} and {y} are too extreme to compare in floating point")
    return value, complement, math.hypot(by_stress, by_strength) if known else math.nan


class _Pair:
    """Two unbiased fits, over times from 0 to the smaller total, which is their unit."""

    def __init__(self, stress: UnbiasedFit, strength: UnbiasedFit) -> None:
        self.x, self.y = stress._law, strength._law
        (a, i), (b, j) = stress._total, strength._total
        ratio = np.ldexp(a / b, i - j)
        self.scales = min(1.0, 1 / ratio), min(1.0, ratio)
        # Nothing varies faster than the power of 1 - v that the largest total shape gives.
        halvings = math.ceil(math.log2(sum(x.n * (x.degree + 1) for x in (self.x, self.y))))
        self.edges = np.append(0.0, 0.5 ** np.arange(halvings, -1, -1))

    def chance(self) -> float:
        def integrand(v: Floats) -> Floats:
            total = np.ones(len(v))
            logs = self.x.log_pdf(self.scales[0] * v, total) + np.log(self.scales[0])
            values: Floats = np.exp(logs + self.y.log_sf(self.scales[1] * v, total))
            return values

        return float(integrate(integrand, self.edges)[0])

    def se(self, chance: float) -> float:
        if min(self.x.n, self.y.n) < 3:
            return math.nan
        if chance == 0:
            return 0.0

        def integrand(v: Floats) -> Floats:
            return np.exp(log_both_exceeded(self.x, self.y, v, self.scales) - 2 * math.log(chance))

        return chance * math.sqrt(max(1 - integrate(integrand, self.edges)[0], 0))


def _unbiased(stress: UnbiasedFit, strength: UnbiasedFit) -> tuple[float, float, float]:
    """Return what `_plug_in` does. The smaller chance has the digits for the variance."""
    with np.errstate(all="ignore"):
        pair = _Pair(stress, strength)
        value = pair.chance()
        if value <= 0.5:
            return value, 1 - value, pair.se(value)
        pair = _Pair(strength, stress)
        complement = pair.chance()
        return 1 - complement, complement, pair.se(complement)


def stress_strength(
    stress: Distribution | Fit | UnbiasedFit,
    strength: Distribution | Fit | UnbiasedFit,
    *,
    confidence_level: float = 0.95,
) -> Estimate[float]:
    """Estimate the reliability P(stress < strength), for a stress independent of the strength.

    Parameters
    ----------
    stress, strength : Distribution, Fit or UnbiasedFit
        Each is a known law or a fit, of any family and from a sample of its own. Or both come from
        `lifetime.unbiased.fit`, which gives the minimum-variance unbiased estimate.
    confidence_level : float
        Strictly between 0 and 1.

    Returns
    -------
    Estimate
        The limits are Wald's on the scale of the log odds, and so approximate. For two known laws
        `se` is 0 and both limits equal the value.

    Notes
    -----
    For fits the standard error is by the delta method, from their own covariances. For unbiased
    fits ``se**2`` is the unbiased estimate of the variance, or 0 if that is negative. It needs 3
    failures in each sample. Without a standard error, `se` and the limits are NaN.

    A small result keeps its relative accuracy. For the chance of failure of a very reliable part,
    exchange the arguments instead of subtracting from 1.

    Examples
    --------
    >>> import lifetime as lt
    >>> load = lt.distribution("normal", loc=50, scale=3)
    >>> round(lt.stress_strength(load, lt.distribution("normal", loc=62, scale=4)).value, 6)
    0.991802
    >>> strength = lt.fit([57.1, 59.4, 61.0, 62.3, 63.8, 64.5, 66.9], "weibull")
    >>> [round(x, 3) for x in lt.stress_strength(load, strength)]
    [0.991, 0.012, 0.893, 0.999]
    """
    level = _checks.fraction(confidence_level, "confidence_level")
    if isinstance(stress, UnbiasedFit) and isinstance(strength, UnbiasedFit):
        value, complement, se = _unbiased(stress, strength)
    elif isinstance(stress, UnbiasedFit) or isinstance(strength, UnbiasedFit):
        raise ValueError(
            "stress and strength must both come from lt.unbiased.fit if either does; got "
            f"{type(stress).__name__} and {type(strength).__name__}"
        )
    else:
        value, complement, se = _plug_in(stress, strength)
    value, complement = (value, 1 - value) if value < complement else (1 - complement, complement)
    if math.isnan(se):
        return Estimate(value, se, se, se)
    low, high = logit_limits(np.array([value]), np.array([complement]), np.array([se]), level)
    return Estimate(value, se, float(low[0]), float(high[0]))
