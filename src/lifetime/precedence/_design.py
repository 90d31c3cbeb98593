"""The seven statistics, each as a sum or a maximum of weighted runs of X failures."""

from typing import NamedTuple

import numpy as np

from .. import _checks
from .._data import Scheme, SchemeLike, as_scheme
from .._results import Counts

MAX_SCORE = 2**60  # leaves room for sums of scores in 64 bits


class Statistic(NamedTuple):
    """A statistic is the sum or the maximum of weights * runs, or a rank sum less such a sum."""

    # A weight is constant + per_unit (Y units on test) + per_failure (Y failures to come).
    constant: int = 0
    per_unit: int = 0
    per_failure: int = 0
    linear: bool = True
    halves: int = 2  # what one unit of the weighted runs adds to the statistic, in halves

    def weights(self, scheme: Scheme) -> Counts:
        """Return the weight of each run."""
        to_come = np.arange(scheme.m, 0, -1, dtype=np.int64)
        return self.constant + self.per_unit * scheme.at_risk + self.per_failure * to_come


STATISTICS = {
    "precedence": Statistic(constant=1),
    "maximal": Statistic(constant=1, linear=False),
    "weighted": Statistic(per_unit=1),
    "weighted_maximal": Statistic(per_unit=1, linear=False),
    "rank_sum_minimal": Statistic(per_failure=1, halves=-2),
    "rank_sum_maximal": Statistic(per_unit=1, halves=-2),
    "rank_sum_expected": Statistic(per_unit=1, per_failure=1, halves=-1),
}


def runs_of(failed: Counts) -> Counts:
    """Return the X failures between Y failures, given how many came before each."""
    runs = failed.copy()
    runs[1:] -= failed[:-1]
    return runs


class Design:
    """An experiment and the statistic T that judges it.

    Everything is computed on the *score* S: the sum or maximum of ``weights * runs``, a whole
    number from 0 to `top`. A large score always says that X fails sooner, and
    ``2 T = origin + slope * S``.
    """

    def __init__(self, n1: object, scheme: SchemeLike, statistic: object) -> None:
        self.n1 = _checks.integer(n1, "n1", 1)
        self.scheme = as_scheme(scheme)
        self.statistic = _checks.option(statistic, "statistic", STATISTICS)
        kind = STATISTICS[self.statistic]
        weights, self.linear, halves = kind.weights(self.scheme), kind.linear, kind.halves
        divisor = int(np.gcd.reduce(weights))
        self.weights: Counts = weights // divisor
        self.top = self.n1 * int(self.weights[0])
        self.slope = halves * divisor
        # At the top score every X fails first, and so has the ranks 1 to n1.
        self.origin = self.n1 * (self.n1 + 1) - self.slope * self.top if halves < 0 else 0
        if self.top > MAX_SCORE:
            raise ValueError(
                f"{self} can take {self.top:.3g} values, over the limit of 2**60: there are too "
                "many units"
            )

    def value(self, score: int) -> float:
        """Return the statistic that has this score."""
        return (self.origin + self.slope * score) / 2

    def require_exact_values(self) -> None:
        """Refuse a statistic whose neighbouring values doubles cannot tell apart."""
        largest = max(self.value(0), self.value(self.top))
        if largest >= 2**52:
            raise ValueError(
                f"{self} reaches {largest:.3g}, and only values below 2**52 are exact in a double: "
                "there are too many units"
            )

    def __str__(self) -> str:
        return (
            f"statistic={self.statistic!r} with n1={self.n1}, n2={self.scheme.n} and "
            f"r={self.scheme.m}"
        )
