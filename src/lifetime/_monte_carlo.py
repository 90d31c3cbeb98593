"""Tests against a simulated null law: the p-value, the region it implies, and the power."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from ._results import CriticalValues, Floats, Power


def from_tails(lower: ArrayLike, upper: ArrayLike, alternative: str) -> Floats:
    """Return p-values from P(T <= t) and P(T >= t). Two-sided is twice the smaller, at most 1."""
    if alternative == "two-sided":
        return np.asarray(np.minimum(1.0, 2 * np.minimum(lower, upper)), float)
    return np.asarray(lower if alternative == "less" else upper, float)


def from_counts(at_most: ArrayLike, at_least: ArrayLike, draws: int, alternative: str) -> Floats:
    """Return p-values from the numbers of null draws at or below, and at or above, each statistic.

    The observed value counts as one more draw, so the level is exact and a p-value is never 0.
    """
    lower, upper = (np.add(count, 1) / (draws + 1) for count in (at_most, at_least))
    return from_tails(lower, upper, alternative)


def pvalue(statistic: float, blocks: Iterable[Floats], alternative: str) -> float:
    """Return the p-value against null draws that arrive in blocks, none of which is kept."""
    at_most = at_least = draws = 0
    for block in blocks:
        at_most += int(np.count_nonzero(block <= statistic))
        at_least += int(np.count_nonzero(block >= statistic))
        draws += len(block)
    return float(from_counts(at_most, at_least, draws, alternative))


def require_enough(draws: int, alpha: float, alternative: str) -> None:
    """Refuse null draws so few that no statistic would be rejected."""
    least = float(from_counts(0, 0, draws, alternative))
    if least > alpha * (1 + 1e-12):
        raise ValueError(
            f"n_resamples={draws} is too few for any p-value to reach alpha={alpha}: the least is "
            f"{least:.3g}"
        )


def critical_values(ascending: Floats, alpha: float, alternative: str) -> CriticalValues:
    """Return the region in which `pvalue` against these sorted draws is at most alpha."""
    tail = alpha / 2 if alternative == "two-sided" else alpha
    # A rejected value has fewer than `rank` draws at or beyond it.
    rank = min(len(ascending), math.floor(tail * (len(ascending) + 1) * (1 + 1e-12)))
    low, high = -math.inf, math.inf
    if rank and alternative != "greater":
        low = math.nextafter(ascending[rank - 1], -math.inf)
    if rank and alternative != "less":
        high = math.nextafter(ascending[-rank], math.inf)
    return CriticalValues(low, high, alpha)


def power(rejections: Iterable[int], n_simulations: int, level: float) -> Power:
    """Return the share of experiments that rejected, counted by chunk, with its binomial error."""
    share = sum(rejections) / n_simulations
    return Power(share, math.sqrt(share * (1 - share) / n_simulations), level)
