"""Rejection regions."""

import math
from typing import NamedTuple

from .. import _checks
from .._data import SchemeLike
from .._inference.intervals import ALTERNATIVES
from .._results import CriticalValues
from ._budget import Budget, use_edgeworth
from ._design import Design
from ._law import ExactLaw
from ._methods import exact_law

RULES = ("conservative", "nearest")
SLACK = 1e-9  # relative: a level that equals alpha must count, whatever its rounding


class Criterion(NamedTuple):
    """How a rejection region is chosen."""

    alpha: float
    alternative: str
    rule: str

    @property
    def sides(self) -> int:
        """The number of tails that reject."""
        return 2 if self.alternative == "two-sided" else 1


class Region(NamedTuple):
    """Reject at scores up to `low` and from `high` on. None is a side that is not used."""

    low: int | None
    high: int | None
    level: float


def check_criterion(alpha: object, alternative: object, rule: object) -> Criterion:
    """Return the checked options."""
    return Criterion(
        _checks.fraction(alpha, "alpha"),
        _checks.option(alternative, "alternative", ALTERNATIVES),
        _checks.option(rule, "rule", RULES),
    )


def _find_tail(
    law: ExactLaw, criterion: Criterion, upper: bool, budget: Budget
) -> tuple[int | None, float]:
    """Return the critical score of one tail, and the size of that tail."""
    alpha = criterion.alpha / criterion.sides
    limit = alpha * (1 + SLACK)
    score, at, beyond, outer = law.boundary(limit, upper, budget)
    larger = at + beyond
    nearer = outer is None or larger - alpha < abs(alpha - beyond) - SLACK * alpha
    if larger <= limit or (criterion.rule == "nearest" and nearer):
        return score, larger
    return (None, 0.0) if outer is None else (outer, beyond)


def find_region(design: Design, criterion: Criterion, budget: Budget) -> Region:
    """Return the rejection region, in scores."""
    law = exact_law(design)
    budget.require(law.typical_cost().times(criterion.sides * law.PASSES_PER_BOUNDARY))
    low, high, lower_size, upper_size = None, None, 0.0, 0.0
    if criterion.alternative != "less":
        low, lower_size = _find_tail(law, criterion, False, budget)
    if criterion.alternative != "greater":
        high, upper_size = _find_tail(law, criterion, True, budget)
    return Region(low, high, min(1.0, lower_size + upper_size))


def critical_values(
    n1: int,
    scheme: SchemeLike,
    *,
    statistic: str = "rank_sum_expected",
    alpha: float = 0.05,
    alternative: str = "less",
    rule: str = "conservative",
) -> CriticalValues:
    """Return the exact rejection region of a precedence test, with its attained size.

    Parameters
    ----------
    n1 : int
        The X units on test.
    scheme : Scheme or array_like
        The scheme of Y.
    statistic, alternative : str
        As in `precedence_test`.
    alpha : float
        The nominal size. A two-sided test gives half of it to each tail.
    rule : {"conservative", "nearest"}
        "conservative" takes the largest region whose size is at most `alpha`. "nearest" takes the
        region that is not empty and has the size closest to `alpha`, as published tables do. That
        may exceed `alpha`; a draw goes to the smaller region.

    Returns
    -------
    CriticalValues
        Reject when the statistic is at most `low` or at least `high`. Both are attainable values,
        or infinite. If no region is small enough the result is ``(-inf, inf, 0.0)``.

    See Also
    --------
    precedence_test, power

    Examples
    --------
    >>> import lifetime as lt
    >>> scheme = lt.Scheme.type2(20, 6)
    >>> low, high, level = lt.precedence.critical_values(20, scheme, statistic="precedence")
    >>> low, high, round(level, 4)
    (-inf, 12.0, 0.0268)
    """
    design, criterion = Design(n1, scheme, statistic), check_criterion(alpha, alternative, rule)
    design.require_exact_values()
    budget = Budget(design, use_edgeworth(design, "null_distribution or precedence_test"))
    low, high, level = find_region(design, criterion, budget)
    if design.slope < 0:
        low, high = high, low
    return CriticalValues(
        -math.inf if low is None else design.value(low),
        math.inf if high is None else design.value(high),
        level,
    )
