"""The exact law of a sum of weighted runs."""

import math
from functools import cached_property

import numpy as np

from .._kernels.chains import linear
from .._results import Counts, Floats
from ._budget import Budget, Cost
from ._design import runs_of
from ._expansions import cornish_fisher
from ._law import NULL, Boundary, ExactLaw, Moments

ARRAYS_PER_WINDOW = 4  # held here, beside the kernel's own memory


class LinearLaw(ExactLaw):
    """The kernel gives a window of scores; the narrower the window, the less it costs."""

    PASSES_PER_BOUNDARY = 1

    _whole: Floats | None = None

    def score(self, runs: Counts) -> int:
        return linear.statistic(self.design.weights, runs)

    def extreme_runs(self, low: Counts, high: Counts) -> tuple[Counts, Counts]:
        return runs_of(low), runs_of(high)

    def support(self, budget: Budget) -> Counts:
        weights, size = np.unique(self.design.weights)[::-1].copy(), self.design.top + 1
        budget.spend(Cost(4.0 * len(weights) * size, 3.0 * size))
        return linear.attainable(self.design.n1, weights)

    @cached_property
    def _moments(self) -> Moments:
        return Moments(*linear.moments(self.experiment, self.design.weights))

    def moments(self, budget: Budget) -> Moments:
        return self._moments

    def _cost(self, first: int, last: int) -> Cost:
        steps, doubles = linear.cost(self.experiment, self.design.weights, first, last)
        return Cost(steps, doubles + ARRAYS_PER_WINDOW * (last - first + 1))

    def typical_cost(self) -> Cost:
        centre = min(int(linear.mean(self.experiment, self.design.weights)), self.design.top)
        return self._cost(centre, centre)

    def _window(self, first: int, last: int) -> Floats:
        """Return the split at every score from `first` to `last`."""
        return linear.splits(self.experiment, self.design.weights, first, last)

    def _is_symmetric(self) -> bool:
        """Return whether this is the null law of Wilcoxon's rank sum."""
        scheme = self.design.scheme
        return self.hypothesis == NULL and scheme.n == scheme.m == int(self.design.weights[0])

    def _split(self, scores: Counts, budget: Budget) -> Floats:
        if self._whole is not None:
            return self._whole[:, scores]
        first, last = int(scores[0]), int(scores[-1])
        span = self._cost(first, last)
        if first == last:
            budget.spend(span)
            return self._window(first, last)
        if len(scores) <= 64:
            each = [self._cost(score, score) for score in scores.tolist()]
            apart = Cost(sum(cost.steps for cost in each), max(cost.doubles for cost in each))
            if apart.steps < span.steps or (budget.allows(apart) and not budget.allows(span)):
                budget.spend(apart)
                return np.hstack([self._window(score, score) for score in scores.tolist()])
        top = self.design.top
        needed = top // 2 if self._is_symmetric() else top
        whole = Cost(self._cost(0, needed).steps, self._cost(0, top).doubles)
        if whole.steps < 1.5 * span.steps and budget.allows(whole):
            # For little more work, every later question has its answer.
            budget.spend(whole)
            start = self._window(0, needed)
            self._whole = np.hstack([start, start[:, : top - needed][::-1, ::-1]])
            return self._whole[:, scores]
        budget.spend(span)
        return self._window(first, last)[:, scores - first]

    def boundary(self, limit: float, upper: bool, budget: Budget) -> Boundary:
        # Depths count from the end of the range that is opposite the tail.
        top, (mean, var, skew, kurtosis) = self.design.top, self._moments
        if not upper:
            mean, skew = top - mean, -skew
        guess = mean + math.sqrt(var) * cornish_fisher(limit, skew, kurtosis)
        centre = int(min(max(guess, 0), top))
        # No gap in the support is wider than the largest drop between weights, or the last one.
        weights = self.design.weights
        gap = int((weights[:-1] - weights[1:]).max(initial=weights[-1]))
        inwards = outwards = int(math.sqrt(var) / 8) + 2 * gap
        while True:
            start, stop = max(0, centre - inwards), min(top, centre + outwards)
            first, last = (start, stop) if upper else (top - stop, top - start)
            budget.spend(self._cost(first, last))
            split = self._window(first, last)
            _, at, beyond = split if upper else split[::-1, ::-1]
            depths = np.flatnonzero((at > 0) & (beyond <= limit))[:2]
            if start > 0 and at[0] + beyond[0] <= limit:
                inwards *= 4
            elif stop < top and len(depths) < 2:
                outwards *= 4
            else:
                score, *outer = (first + depths if upper else last - depths).tolist()
                masses = float(at[depths[0]]), float(beyond[depths[0]])
                return Boundary(score, *masses, outer[0] if outer else None)
