"""What the exact laws of the score have in common."""

from abc import ABC, abstractmethod
from typing import ClassVar, NamedTuple

import numpy as np

from .._kernels.chains.chain import Experiment
from .._results import Counts, Floats
from ._budget import Budget, Cost
from ._design import Design


class Lehmann(NamedTuple):
    """A hypothesis under which the ranks have an exact law. The default is the null."""

    ratio: float = 1.0
    cdf_power: bool = False  # F_Y = F_X**ratio, and otherwise S_X = S_Y**ratio


NULL = Lehmann()


class Moments(NamedTuple):
    """Of the score, under the null hypothesis."""

    mean: float
    var: float
    skew: float
    kurtosis: float


class Boundary(NamedTuple):
    """The innermost attainable score with no more than a given probability beyond it."""

    score: int
    at: float  # the probability of that score
    beyond: float
    outer: int | None  # the next attainable score outwards, if there is one


class ExactLaw(ABC):
    """The law of the score of a design. Nothing is computed until it is asked for."""

    PASSES_PER_BOUNDARY: ClassVar[int]

    def __init__(self, design: Design, hypothesis: Lehmann = NULL) -> None:
        self.design, self.hypothesis = design, hypothesis
        self.experiment = Experiment(design.n1, design.scheme.at_risk, *hypothesis)

    @abstractmethod
    def score(self, runs: Counts) -> int:
        """Return the score of the runs of X failures."""

    @abstractmethod
    def extreme_runs(self, low: Counts, high: Counts) -> tuple[Counts, Counts]:
        """Return the runs with the least and the greatest score, given bounds on their sums."""

    @abstractmethod
    def support(self, budget: Budget) -> Counts:
        """Return the attainable scores, ascending."""

    @abstractmethod
    def moments(self, budget: Budget) -> Moments:
        """Return the null moments."""

    @abstractmethod
    def boundary(self, limit: float, upper: bool, budget: Budget) -> Boundary:
        """Return where the upper or the lower tail falls to `limit`, under the null hypothesis."""

    @abstractmethod
    def typical_cost(self) -> Cost:
        """Return the cost of one probability in the body of the law."""

    @abstractmethod
    def _split(self, scores: Counts, budget: Budget) -> Floats:
        """Return rows of P(S < s), P(S = s) and P(S > s), for ascending s from 0 to the top."""

    def split(self, scores: Counts, budget: Budget) -> Floats:
        """Return rows of P(S < s), P(S = s) and P(S > s), for any scores."""
        if len(scores) == 1 and 0 <= scores[0] <= self.design.top:
            return self._split(scores, budget)
        result = np.zeros((3, len(scores)))
        result[0], result[2] = scores > self.design.top, scores < 0
        inside = (scores >= 0) & (scores <= self.design.top)
        if inside.any():
            distinct, places = np.unique(scores[inside], return_inverse=True)
            result[:, inside] = self._split(distinct, budget)[:, places]
        return result

    def tails(self, scores: Counts, budget: Budget) -> tuple[Floats, Floats]:
        """Return P(S <= s) and P(S >= s)."""
        below, at, above = self.split(scores, budget)
        # The totals differ from 1 by rounding. Dividing by them makes a certain event exactly 1.
        return (below + at) / (below + at + above), (above + at) / (above + at + below)

    def pmf(self, scores: Counts, budget: Budget) -> Floats:
        """Return P(S = s)."""
        at: Floats = self.split(scores, budget)[1]
        return at
