"""The normal and Edgeworth approximations to the null law of a linear statistic."""

import math

import numpy as np

from .._results import Counts, Floats
from ._budget import Budget
from ._expansions import edgeworth
from ._linear import LinearLaw


class ApproximateLaw:
    """A smooth law with the exact moments, read half a step past each score."""

    def __init__(self, exact: LinearLaw, *, normal: bool) -> None:
        self.exact, self.normal = exact, normal

    def tails(self, scores: Counts, budget: Budget) -> tuple[Floats, Floats]:
        """Return P(S <= s) and P(S >= s)."""
        mean, var, skew, kurtosis = self.exact.moments(budget)
        if self.normal:
            skew = kurtosis = 0.0
        excess, sd = scores - mean, math.sqrt(var)
        return (
            edgeworth((0.5 + excess) / sd, skew, kurtosis),
            edgeworth((0.5 - excess) / sd, -skew, kurtosis),
        )

    def pmf(self, scores: Counts, budget: Budget) -> Floats:
        """Return P(S = s): at an attainable score, the rise of the statistic's cdf to it."""
        support = self.exact.support(budget)
        places = np.minimum(np.searchsorted(support, scores), len(support) - 1)
        # A cell reaches to the next attainable score on the side of the smaller statistic. The
        # outermost cells take all that lies beyond them.
        far = np.array([2**62])
        cuts = support[:-1] if self.exact.design.slope > 0 else support[1:] - 1
        cuts = np.concatenate([-far, cuts, far])
        start, stop = cuts[places] + 1, cuts[places + 1]
        from_below = self.tails(stop, budget)[0] - self.tails(start - 1, budget)[0]
        from_above = self.tails(start, budget)[1] - self.tails(stop + 1, budget)[1]
        mass = np.where(scores < self.exact.moments(budget).mean, from_below, from_above)
        return np.where(support[places] == scores, np.maximum(mass, 0), 0.0)
