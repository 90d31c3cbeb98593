"""P(X < Y) for two independent laws, with the error that the estimate of Y gives it.

It is the mean of the reliability of Y at X, integrated over z, the log of the cumulative hazard of
X. Every integrand is then bounded, whatever the densities do.
"""

import math

import numpy as np

from .._panels import integrate
from .._results import Floats
from ..families._distribution import Distribution, Frame
from ..families._member import Member

# The cumulative hazards, of either law, at which the integral is split.
_LEVELS = np.concatenate(
    [10.0 ** -np.array([307, 200, 130, 80, 50, 30, 20, 12, 7, 4, 2, 1]), 740 / 2.5 ** np.arange(9)]
)


def _translate(y: Floats, source: Frame, target: Frame) -> Floats:
    """Return standardised times in another frame, without the rounding of the times themselves."""
    ages = target._replace(shift=0.0)
    if source.logged and target.logged and source.shift == target.shift:
        return y + ages.standardize(np.array(source.origin))
    base = target.shift if target.logged else target.origin
    if source.logged:
        since = source._replace(shift=source.shift - base).restore(y)
    else:
        since = source._replace(origin=source.origin - base).restore(y)
    return ages.standardize(since) if target.logged else since / target.unit


def _met(
    law: Distribution, source: Distribution, cumulative: Floats, root: Floats | None = None
) -> tuple[Floats, Floats]:
    """Return log H of a law where the source has the given cumulative hazards.

    With it comes its gradient times the root of the covariance, which has no columns without one.
    """
    gradient = np.zeros((len(cumulative), 0 if root is None else root.shape[1]))
    if not isinstance(law, Member):
        return np.log(-law._logsf(source._time_at(cumulative.copy()))), gradient
    logs = _translate(source._standard_at(cumulative.copy()), source._frame(), law._frame())
    inside = np.isfinite(logs)
    logs[inside], slopes, _ = law._sensitivity(logs[inside])
    if root is not None:
        free = root.any(axis=1)
        gradient[inside] = slopes[:, free] @ root[free]
    return logs, gradient


def chance_below(x: Distribution, y: Distribution, root: Floats | None) -> tuple[float, float]:
    """Return P(X < Y), and its standard error given the root of the covariance of Y's estimates."""

    def integrand(z: Floats) -> Floats:
        own = np.exp(z)
        log_cumulative, gradient = _met(y, x, own, root)
        log_mass = z - own - np.exp(log_cumulative)
        weight = np.exp(log_mass + log_cumulative)[:, None]
        return np.column_stack([np.exp(log_mass), np.where(weight > 0, weight * gradient, 0)])

    with np.errstate(all="ignore"):
        own = np.log(_LEVELS)
        other = _met(x, y, _LEVELS)[0]
        edges = np.union1d(own, other[(other > own.min()) & (other < own.max())])
        value, *gradient = integrate(integrand, edges)
    return float(value), math.hypot(*gradient)
