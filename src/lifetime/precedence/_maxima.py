"""The exact law of the largest weighted run."""

import math
from functools import cached_property

import numpy as np

from .._kernels.chains import maxima
from .._results import Counts, Floats
from ._budget import Budget, Cost
from ._law import Boundary, ExactLaw, Moments

LEAST_VARIANCE = 1e-17  # about that of one unit of X among 2**53 of Y
STEPS_PER_SORTED_VALUE = 200


class MaximumLaw(ExactLaw):
    """The kernel gives one score at a time; the higher the score, the more it costs."""

    PASSES_PER_BOUNDARY = 10

    _moments: Moments | None = None

    def score(self, runs: Counts) -> int:
        return maxima.statistic(self.design.weights, runs)

    def extreme_runs(self, low: Counts, high: Counts) -> tuple[Counts, Counts]:
        return maxima.extreme_runs(self.design.weights, low, high)

    @cached_property
    def _weights(self) -> Counts:
        """The distinct weights. The attainable scores are their multiples, up to n1 times."""
        return np.unique(self.design.weights)

    def _rounded_down(self, score: int) -> int:
        """Return the greatest attainable score that is at most this one."""
        return int((self._weights * np.minimum(score // self._weights, self.design.n1)).max())

    def _next_up(self, score: int) -> int:
        """Return the least attainable score above one that is below the top."""
        runs = score // self._weights + 1
        return int((self._weights * runs)[runs <= self.design.n1].min())

    def _support_up_to(self, score: int, budget: Budget) -> Counts:
        sizes = np.minimum(score // self._weights, self.design.n1) + 1
        size = float(sizes.sum(dtype=float))
        budget.spend(Cost(STEPS_PER_SORTED_VALUE * size, 5 * size))
        runs = np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        return np.unique(np.repeat(self._weights, sizes) * runs)

    def support(self, budget: Budget) -> Counts:
        return self._support_up_to(self.design.top, budget)

    def _last_that_counts(self, budget: Budget) -> int:
        """Return a score beyond which the law could not change a digit of the moments."""
        low, high = (self.boundary(0.25, upper, budget).score for upper in (False, True))
        least_variance = max((high - low) ** 2 / 16, LEAST_VARIANCE)
        return self.boundary(1e-16 * least_variance**2 / self.design.top**4, True, budget).score

    def moments(self, budget: Budget) -> Moments:
        if self._moments is None:
            # Each whole run up to the typical longest is a score of its own, and needs a pass.
            runs = self._typical_score() // int(self.design.weights[0])
            budget.require(self.typical_cost().times(max(100, runs)))
            last = self._last_that_counts(budget)
            scores = self._support_up_to(last, budget)
            pmf = self._split(scores, budget)[1]
            mean = float(np.sum(pmf * scores))
            var, third, fourth = (float(np.sum(pmf * (scores - mean) ** k)) for k in (2, 3, 4))
            self._moments = Moments(mean, var, third / var**1.5, fourth / var**2 - 3)
        return self._moments

    def _cost(self, score: int) -> Cost:
        return Cost(*maxima.cost(self.experiment, self.design.weights, score))

    def _typical_score(self) -> int:
        # The first runs are nearly geometric, and the longest of r such grows with log r.
        design = self.design
        run = math.log(design.scheme.m + 1) / math.log1p(design.scheme.n / design.n1)
        return int(design.weights[0]) * min(math.ceil(run), design.n1)

    def typical_cost(self) -> Cost:
        return self._cost(self._typical_score())

    def _split(self, scores: Counts, budget: Budget) -> Floats:
        # The cost never falls as the score grows, so the last of a group bounds the others.
        group = math.ceil(len(scores) / 32)
        costs = [self._cost(score) for score in scores[::-group].tolist()]
        budget.spend(Cost(group * sum(cost.steps for cost in costs), costs[0].doubles))
        return maxima.splits(self.experiment, self.design.weights, scores)

    def boundary(self, limit: float, upper: bool, budget: Budget) -> Boundary:
        # The boundary is the least score that passes the test below. It lies from low to high.
        top, low, high, found = self.design.top, 0, self.design.top, None
        score = self._typical_score()
        while True:
            below, at, above = self._split(np.array([score]), budget)[:, 0].tolist()
            if score == top or (above <= limit if upper else below + at > limit):
                high, found = score, (at, above if upper else below)
            else:
                low = self._next_up(score)
            if found and low == high:
                break
            # Doubling comes first, since a probe near the top would cost the most.
            score = self._rounded_down((low + high - 1) // 2 if found else max(low, 2 * score))
        if high == (top if upper else 0):
            return Boundary(high, *found, None)
        return Boundary(
            high, *found, self._next_up(high) if upper else self._rounded_down(high - 1)
        )
