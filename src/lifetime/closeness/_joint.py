"""The closeness of two times with any joint density."""

import math
from functools import partial

import numpy as np
from scipy import special

from .. import _checks
from .._errors import ConvergenceError
from .._panels import LOGITS, logistic_density, logit_means
from .._results import Counts, Floats
from ..families._distribution import Distribution
from ..families._registry import DistributionLike
from ._logits import as_law, is_blurred, logit_of, time_at
from ._weight import WeightFunction, check_callable, evaluate, refuse_value

TOLERANCE = 1e-9
MAX_LOST = 1e-6  # the share of the weight that may lie too near an edge for doubles to reach
MAX_VALUES = 5e7  # of the weight
DEEP_LOGITS = np.append([-300, -200, -130, -85, -55], LOGITS)  # for a strong pole at 0


class _Square:
    """The integrals of a weight over the unit square, along v and then along u.

    Each range is mapped to a logit of its own, which tames a pole at an edge or on the diagonal.
    """

    def __init__(
        self, law: Distribution, weight: WeightFunction, target: float, grid: Floats, error: float
    ) -> None:
        self.law, self.weight, self.target, self.count = law, weight, target, 0
        self.means = partial(logit_means, tolerance=error, relative=True, grid=grid)
        self.ends = grid[[0, -1]]

    def _values(self, u: Floats, low: Floats, high: Floats, z: Floats) -> Floats:
        """Return the weight times the length of a range of v, strictly inside that range."""
        self.count += len(u) * z.shape[-1]
        if self.count > MAX_VALUES:
            raise ConvergenceError("too many values")
        u, low, high = u[:, None], low[:, None], high[:, None]
        v = low + (high - low) * special.expit(z)
        v = np.clip(v, np.nextafter(low, 1), np.nextafter(high, 0))
        u = np.broadcast_to(u, v.shape)
        values = evaluate(self.weight, u, v)
        if not np.isfinite(values).all():
            refuse_value(values, ~np.isfinite(values), u, v)
        return values * (high - low)

    def along_v(self, z: Floats) -> Floats:
        """Return, at logits of u, the weight where the first is closer, is not, and is lost."""
        u = special.expit(z)
        mirror = np.exp(self.law._logcdf(self.target + (self.target - time_at(self.law, z))))
        edges = np.array([0 * u, np.minimum(u, mirror), np.maximum(u, mirror), 0 * u + 1])
        wide = (edges[1:] > np.nextafter(edges[:-1], 1)) & (edges[1:] > math.exp(2 * self.ends[0]))
        at, low, high = np.broadcast_to(u, wide.shape)[wide], edges[:-1][wide], edges[1:][wide]

        def values(z: Floats, row: Counts) -> Floats:
            return self._values(at[row], low[row], high[row], z)[:, None]

        parts, lost = np.zeros((2, *wide.shape))
        whole = np.full(len(at), math.inf)
        parts[wide] = self.means(values, -whole, whole)[:, 0]
        lost[wide] = self._values(at, low, high, self.ends) @ logistic_density(self.ends)
        return np.array([parts[0] + parts[2], parts[1], lost.sum(axis=0)])

    def _panels(self, z: Floats, _: Counts) -> Floats:
        blocks = [self.along_v(z[i : i + 8].ravel()) for i in range(0, len(z), 8)]
        return np.hstack(blocks).reshape(3, *z.shape).swapaxes(0, 1)

    def totals(self) -> Floats:
        """Return the three integrals of `along_v` over u."""
        kink = logit_of(self.law, np.array([self.target]))
        ranges = np.append(-math.inf, kink), np.append(kink, math.inf)
        totals: Floats = self.means(self._panels, *ranges).sum(axis=0)
        totals[2] += self.along_v(self.ends)[:2].sum(axis=0) @ logistic_density(self.ends)
        return totals


def _integrate(law: Distribution, weight: WeightFunction, target: float) -> Floats:
    """Return the totals, after a quick look at the edges has shown that they are worth refining."""
    for grid in (LOGITS, DEEP_LOGITS):
        rough = _Square(law, weight, target, grid, math.inf).totals()
        if rough[2] <= TOLERANCE * rough[:2].sum():
            break
    if not rough[2] < 100 * MAX_LOST * rough[:2].sum():
        return rough
    return _Square(law, weight, target, grid, TOLERANCE).totals()


def joint(distribution: DistributionLike, weight: WeightFunction, target: float) -> float:
    """Return the chance that the first of two dependent times falls nearer a target.

    Parameters
    ----------
    distribution : Distribution or str
        A law, with cdf F and density f.
    weight : callable
        A vectorised function of (u, v) in the unit square, never negative. The joint density is
        proportional to ``weight(F(x), F(y)) f(x) f(y)``. It may jump, as at the diagonal for an
        ordered pair. A copula density gives both times the law `distribution`.
    target : float
        The time to be near.

    Returns
    -------
    float
        ``P(|X - target| < |Y - target|)``, to about 1e-8.

    Raises
    ------
    ValueError
        If the weight is negative somewhere, or its integral is zero or infinite.

    See Also
    --------
    within_sample, within_records : Faster, for failures and for records.

    Examples
    --------
    The shorter of two lives against the longer, as a guess of the lower quartile:

    >>> import lifetime as lt
    >>> life = lt.distribution("weibull", shape=2, scale=100)
    >>> round(lt.closeness.joint(life, lambda u, v: u < v, life.ppf(0.25)), 4)
    0.8583
    """
    law = as_law(distribution, "distribution")
    check_callable(weight)
    target = _checks.real(target, "target")
    with np.errstate(all="ignore"):
        if is_blurred(law):
            raise ConvergenceError(f"{law} is too extreme: doubles cannot tell its times apart")
        try:
            closer, further, lost = _integrate(law, weight, target)
        except ConvergenceError:
            raise ValueError("weight cannot be normalised: it is rough, or has a pole") from None
    if closer + further == 0:
        raise ValueError("weight cannot be normalised: it is zero at every point tried")
    if not lost < MAX_LOST * (closer + further) < math.inf:
        raise ValueError(
            "weight cannot be normalised: its integral is infinite, or nearly so, at the diagonal "
            "or an edge of the unit square"
        )
    return float(closer / (closer + further))
