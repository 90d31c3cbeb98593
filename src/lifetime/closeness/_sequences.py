"""Rising sequences with independent exponential steps: failures and records, as hazards.

Member i + 1 follows member i after a step of rate `rates[i + 1]`. Each sequence supplies the
quadrature weights of its members at common nodes s, and the chance that a later member is further
on than a gap.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np
from scipy import special

from .._data import Scheme
from .._kernels.order import rank_densities
from .._kernels.ranks import average_increments
from .._results import Floats
from ..order_statistics._covariance import MAX_FAILURES, MAX_RANKS
from ..order_statistics._ranks import Ranks

ROWS = 128  # members or ranks at a time
Block = tuple[slice, slice, Floats]  # members, nodes, and the weights there


def reach(rates: Floats) -> tuple[Floats, Floats]:
    """Return bounds that hold each partial sum of exponential steps, but for 1e-15."""
    mean, spread = np.cumsum(1 / rates), 9 * np.sqrt(np.cumsum(rates**-2.0))
    return mean - spread, mean + spread + 36 / rates


class Sequence(ABC):
    """The law of a sequence, whose members all lie below `end`."""

    rates: Floats
    end: float

    @abstractmethod
    def deviations(self, s: Floats) -> Floats:
        """Return a scale on which no member, or sum of steps, is narrower than 1."""

    @abstractmethod
    def weights(self, s: Floats, log_width: Floats) -> Iterator[Block]:
        """Yield the weights of the members at ascending nodes. Those of a member sum to 1."""

    @abstractmethod
    def check_pairs(self) -> None:
        """Refuse if there are too many pairs."""

    @abstractmethod
    def beyond(self, weights: Floats, gaps: Floats) -> Floats:
        """Return, for i < j, the sum of weights[i] P(member j - member i > gaps)."""


class Failures(Sequence):
    """The cumulative hazards at the failures of a progressive test."""

    def __init__(self, scheme: Scheme) -> None:
        self.ranks = Ranks(scheme)
        self.ranks.walk()  # refuses too many ranks, before anything of that size is made
        self.at_risk, self.rates = scheme.at_risk, scheme.at_risk.astype(float)
        self.end = float(self._reach()[1][-1])

    def _alive(self) -> Floats:
        return self.ranks.n - np.arange(float(self.ranks.top))

    def _reach(self) -> tuple[Floats, Floats]:
        return reach(self._alive())

    def deviations(self, s: Floats) -> Floats:
        angle = np.arctan2(np.sqrt(-np.expm1(-s)), np.exp(-s / 2))
        return 2 * math.sqrt(self.ranks.n) * angle + 2 * s  # the last term is for the last ranks

    def weights(self, s: Floats, log_width: Floats) -> Iterator[Block]:
        walk, (lowest, highest) = self.ranks.walk(), self._reach()
        for first in range(0, self.ranks.m, ROWS):
            chances = walk.rows(first, min(ROWS, self.ranks.m - first))
            likely = first + np.flatnonzero(chances.max(axis=0) > 1e-18)
            nodes = slice(*np.searchsorted(s, [lowest[likely[0]], highest[likely[-1]]]))
            t, block = s[nodes], np.zeros((len(chances), len(s[nodes])))
            for rank in range(likely[0], likely[-1] + 1, ROWS):
                count = min(ROWS, likely[-1] + 1 - rank)
                part, log_scale = np.empty((count, len(t))), np.empty(count)
                rank_densities(
                    self.ranks.n, rank + 1, t, log_width[nodes], 0 * t, 45, part, log_scale
                )
                block += (chances[:, rank - first :][:, :count] * np.exp(log_scale)) @ part
            yield slice(first, first + ROWS), nodes, block

    def check_pairs(self) -> None:
        if self.ranks.m > MAX_FAILURES or self.ranks.top > MAX_RANKS:
            raise ValueError(
                f"scheme has {self.ranks.m} failures and can reach rank {self.ranks.top}, over the "
                f"limit of {MAX_FAILURES} failures or rank {MAX_RANKS} for pairwise; use closest"
            )

    def beyond(self, weights: Floats, gaps: Floats) -> Floats:
        # The hazard between two failures is a mixture of order statistics of all n units, and the
        # one of rank r exceeds a gap when fewer than r units die within it.
        alive, dead = self._alive(), np.arange(self.ranks.top)
        log_ways = np.append(0, np.cumsum(np.log(alive[:-1] / dead[1:])))
        exactly = _count_chances(weights, log_ways, np.log(-np.expm1(-gaps)), alive, gaps)
        exactly[:, 0] += 1e-40  # keeps the products with tiny chances from being subnormal
        result = np.zeros((self.ranks.m, self.ranks.m))
        average_increments(self.at_risk, np.cumsum(exactly, axis=1, out=exactly), result, 1e-18)
        return result


class Records(Sequence):
    """The cumulative hazards at upper k-records: the events of a Poisson process of rate k."""

    def __init__(self, count: int, k: int) -> None:
        self.k, self.rates = k, np.full(count, float(k))
        self.end = float(reach(self.rates)[1][-1])

    def deviations(self, s: Floats) -> Floats:
        return 2 * np.sqrt(self.k * s)

    def weights(self, s: Floats, log_width: Floats) -> Iterator[Block]:
        lowest, highest = reach(self.rates)
        for first in range(0, len(self.rates), ROWS):
            before = np.arange(first, min(first + ROWS, len(self.rates)))
            nodes = slice(*np.searchsorted(s, [lowest[first], highest[before[-1]]]))
            logs = np.outer(before, np.log(self.k * s[nodes])) - self.k * s[nodes]
            yield slice(first, first + ROWS), nodes, special.softmax(logs + log_width[nodes], 1)

    def check_pairs(self) -> None:
        if len(self.rates) > MAX_FAILURES:
            raise ValueError(
                f"count={len(self.rates)} is over the limit of {MAX_FAILURES} records for "
                "pairwise; use closest"
            )

    def beyond(self, weights: Floats, gaps: Floats) -> Floats:
        steps = np.arange(len(self.rates))
        log_ways = -special.gammaln(steps + 1)
        exactly = _count_chances(weights, log_ways, np.log(self.k * gaps), self.rates, gaps)
        between = np.maximum(steps - steps[:, None] - 1, 0)
        return np.take_along_axis(np.cumsum(exactly, axis=1), between, axis=1)


def _count_chances(
    weights: Floats, log_ways: Floats, log_each: Floats, rates: Floats, gaps: Floats
) -> Floats:
    """Return the weighted sums over gaps of the chance of c events in one.

    That chance is exp(log_ways[c] + c log_each - rates[c] gap), binomial or Poisson.
    """
    result = np.zeros((len(weights), len(rates)))
    lowest, highest = reach(rates)
    for first in range(0, len(rates), ROWS):
        counts = np.arange(first, min(first + ROWS, len(rates)))
        near = (gaps >= (lowest[first - 1] if first else 0)) & (gaps < highest[counts[-1]])
        logs = np.outer(log_each[near], counts) - np.outer(gaps[near], rates[counts])
        logs += log_ways[counts]
        result[:, counts] = weights[:, near] @ np.where(logs > -60, np.exp(logs), 0)
    return result
