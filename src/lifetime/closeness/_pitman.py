"""The closeness of two independent times."""

import math

import numpy as np

from .. import _checks
from .._errors import ConvergenceError
from .._panels import logit_means
from .._results import Counts, Floats
from ..families._base import Family
from ..families._distribution import Distribution
from ..families._registry import DistributionLike
from ._logits import LARGEST, as_law, is_blurred, logit_of, time_at

TOLERANCE = 1e-10
MAX_TIES = 2e-8


def _chance(law: Distribution, x: Floats, upper: bool) -> Floats:
    return np.exp((law._logsf if upper else law._logcdf)(x.flatten())).reshape(x.shape)


def _split_at(z: Floats) -> tuple[Floats, Floats]:
    """Return the ranges below each logit, and then those above."""
    ends = np.full(len(z), math.inf)
    return np.append(-ends, z), np.append(z, ends)


def _to_number(first: Distribution, second: Distribution, target: float) -> float:
    def further(z: Floats, _: Counts) -> Floats:
        x = time_at(first, z)
        mirror = target + (target - x)
        below = _chance(second, np.minimum(x, mirror), False)
        return (below + _chance(second, np.maximum(x, mirror), True))[:, None]

    ranges = _split_at(logit_of(first, np.array([target])))
    return float(logit_means(further, *ranges, TOLERANCE).sum())


def _to_law(first: Distribution, second: Distribution, target: Distribution) -> float:
    def given_first(outer: Floats, _: Counts) -> Floats:
        x = time_at(first, outer).ravel()

        def on_its_side(z: Floats, row: Counts) -> Floats:
            # Most panels recur in every row, and inverting a law is the dear part.
            _, kept, back = np.unique(z[:, 0] + 1j * z[:, -1], True, True)
            middle: Floats = time_at(second, z[kept])[back] / 2 + x[row % len(x), None] / 2
            later = row < len(x)
            middle[later] = _chance(target, middle[later], True)
            middle[~later] = _chance(target, middle[~later], False)
            return middle[:, None]

        sides = logit_means(on_its_side, *_split_at(logit_of(second, x)), TOLERANCE)
        return (sides[: len(x)] + sides[len(x) :]).reshape(len(outer), 1, -1)

    def in_blocks(outer: Floats, row: Counts) -> Floats:
        return np.vstack([given_first(outer[i : i + 16], row) for i in range(0, len(outer), 16)])

    return float(logit_means(in_blocks, *_split_at(np.zeros(1)), 10 * TOLERANCE).sum())


def _tied(first: Distribution, second: Distribution) -> float:
    """Return the chance that both times round to the start of their laws, or both overflow."""
    start = max(first._support()[0], second._support()[0])
    low = np.array([start, np.nextafter(start, math.inf)])
    high = np.array([LARGEST])
    at_start = math.prod(np.diff(_chance(law, low, False))[0] for law in (first, second))
    return float(at_start + _chance(first, high, True)[0] * _chance(second, high, True)[0])


def pitman(
    first: DistributionLike, second: DistributionLike, target: float | DistributionLike
) -> float:
    """Return the chance that the first of two independent times falls nearer a target.

    Parameters
    ----------
    first, second : Distribution or str
        The laws of the two times.
    target : float or Distribution
        A number, or the law of a third independent time.

    Returns
    -------
    float
        ``P(|first - target| < |second - target|)``, to about 1e-9. Above 1/2, `first` is the better
        guess.

    See Also
    --------
    within_sample, within_records, joint : For times that depend on each other.

    Notes
    -----
    No moment needs to exist. Closeness is not transitive: A can beat B, B beat C, and C beat A.

    References
    ----------
    M. Ahmadi, G. R. Mohtashami Borzadaran and M. Razmkhah (2024), "Pitman's measure of closeness
    for weighted random variables".

    Examples
    --------
    Is the second failure of 20 units nearer the B10 life than the first failure of 10 others?

    >>> import lifetime as lt
    >>> life = lt.distribution("weibull", shape=2, scale=100)
    >>> of_20 = lt.order_statistics.distribution(life, lt.Scheme.complete(20), 2)
    >>> of_10 = lt.order_statistics.distribution(life, lt.Scheme.complete(10), 1)
    >>> round(lt.closeness.pitman(of_20, of_10, life.ppf(0.1)), 4)
    0.6186
    """
    one, other = as_law(first, "first"), as_law(second, "second")
    aim: Distribution | float
    if isinstance(target, Distribution | Family | str):
        aim = as_law(target, "target")
    else:
        aim = _checks.real(target, "target")
    if one == other:
        return 0.5
    with np.errstate(all="ignore"):
        chance = math.nan
        if _tied(one, other) < MAX_TIES and not (is_blurred(one) and is_blurred(other)):
            chance = (
                _to_number(one, other, aim) if isinstance(aim, float) else _to_law(one, other, aim)
            )
    if math.isnan(chance):
        raise ConvergenceError(
            f"{one} and {other} are too extreme to compare: doubles cannot tell their times apart"
        )
    return min(max(chance, 0.0), 1.0)
