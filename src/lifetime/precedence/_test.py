"""The test itself."""

import numpy as np

from .. import _checks
from .._data import SampleLike, Scheme
from .._inference.intervals import ALTERNATIVES
from .._results import Counts, SignificanceResult
from ._budget import Budget, use_edgeworth
from ._design import Design, runs_of
from ._methods import by_method, exact_law
from ._observations import observe

TIES = ("conservative", "x_first", "y_first")


class PrecedenceResult(SignificanceResult):
    """The outcome of `precedence_test`.

    Attributes
    ----------
    statistic, pvalue, method
        As in `lifetime.SignificanceResult`.
    counts : ndarray
        The failures of X before the first failure of Y, between its first and second, and so on,
        in the order that gave the p-value.
    n1 : int
        The X units on test.
    scheme : Scheme
        The scheme of Y, ending at failure `r`.
    tied : bool
        Whether a failure of X has the time of one of the first `r` of Y.

    Examples
    --------
    >>> import lifetime as lt
    >>> result = lt.precedence.precedence_test([1, 2, 5], [3, 4, 6], r=2)
    >>> result.counts, result.n1, result.tied
    (array([2, 0]), 3, False)
    """

    counts: Counts
    n1: int
    scheme: Scheme
    tied: bool


def precedence_test(
    x: SampleLike,
    y: SampleLike,
    *,
    statistic: str = "rank_sum_expected",
    n1: int | None = None,
    r: int | None = None,
    alternative: str = "less",
    method: str = "exact",
    ties: str = "conservative",
) -> PrecedenceResult:
    """Test whether two kinds of unit last equally long, from the failures up to the r-th of Y.

    Parameters
    ----------
    x : array_like or Sample
        The failure times of X, in any order; there may be none. Those after failure `r` of Y play
        no part. No X unit may be censored before that failure.
    y : array_like or Sample
        A complete, Type-II or progressive sample of Y. Any other right-censored sample needs `r`,
        and no unit censored before that failure.
    statistic : str
        "rank_sum_expected", "rank_sum_minimal", "rank_sum_maximal", "precedence", "weighted",
        "maximal" or "weighted_maximal"; see the Notes.
    n1 : int, optional
        The X units on test, of which those not in `x` outlived failure `r` of Y. By default the
        length of `x`, or the units of a `Sample`.
    r : int, optional
        The failure of Y at which the experiment stops; by default its last. It must be chosen
        without looking at the data.
    alternative : {"less", "greater", "two-sided"}
        "less" says that the lives of X are shorter. Two-sided is twice the smaller tail.
    method : {"exact", "asymptotic", "edgeworth"}
        The exact law, or its normal or Edgeworth approximation. The two maxima have only the
        exact law.
    ties : {"conservative", "x_first", "y_first"}
        The order of failures of X and Y at equal times. "conservative" takes the order with the
        largest p-value, and so is valid when ties come from rounding.

    Returns
    -------
    PrecedenceResult
        With `statistic`, `pvalue`, `method`, `counts`, `n1`, `scheme` and `tied`.

    Raises
    ------
    ValueError
        For bad input, and if the exact p-value needs more than 1e11 steps or 2 GiB. Two complete
        samples of 1,000 are within that limit.

    See Also
    --------
    critical_values, power, sample_size, null_distribution

    Notes
    -----
    Let m be the counts, and b the Y units on test before each failure. "precedence" is sum(m),
    "maximal" max(m), "weighted" sum(b m) and "weighted_maximal" max(b m); these are large when X
    fails sooner. "rank_sum_minimal" and "rank_sum_maximal" are the least and the greatest rank
    sum of X that the data allow, and "rank_sum_expected" is their midpoint; these are small when X
    fails sooner. For a complete `y` all three are Wilcoxon's rank sum.

    The p-value includes the observed value. It comes from a Markov chain over the order of the
    failures that only adds and multiplies, so it keeps a relative error of 1e-12 down to 1e-300.

    References
    ----------
    H. K. T. Ng (2002), Contributions to Parametric and Nonparametric Inference in Life Testing,
    PhD thesis, McMaster University, chapters 1 to 5.

    Examples
    --------
    Ten units of each kind. By the sixth failure of Y, nine units of X have failed.

    >>> import lifetime as lt
    >>> x = [0.49, 0.64, 0.82, 0.93, 1.08, 1.99, 2.06, 2.15, 2.57]
    >>> y = lt.Sample.type2([1.34, 1.49, 1.56, 2.10, 2.12, 3.83], 10)
    >>> lt.precedence.precedence_test(x, y, n1=10)
    statistic  79
    pvalue     0.0246596
    method     exact
    counts     [5, 0, 0, 2, 0, 2]
    n1         10
    scheme     Scheme([0, 0, 0, 0, 0, 4])
    tied       False
    """
    _checks.option(alternative, "alternative", ALTERNATIVES)
    _checks.option(ties, "ties", TIES)
    units, scheme, low, high = observe(x, y, n1, r)
    design = Design(units, scheme, statistic)
    exact = exact_law(design)
    law = by_method(exact, method)

    tied = not np.array_equal(low, high)
    if tied and ties == "conservative":
        least, greatest = exact.extreme_runs(low, high)
    else:
        least = greatest = runs_of(high if ties == "x_first" else low)
    # Each tail is at its largest for the order that lies furthest from it.
    orders = {"less": [least], "greater": [greatest], "two-sided": [least, greatest]}[alternative]
    scores = [exact.score(runs) for runs in orders]
    budget = Budget(design, use_edgeworth(design, "precedence_test"))
    at_most, at_least = law.tails(np.array(scores), budget)
    if alternative == "less" or (alternative == "two-sided" and at_least[0] <= at_most[-1]):
        used, tail = 0, float(at_least[0])
    else:
        used, tail = -1, float(at_most[-1])
    return PrecedenceResult(
        design.value(scores[used]),
        min(1.0, len(orders) * tail),
        method,
        counts=orders[used],
        n1=units,
        scheme=scheme,
        tied=tied,
    )
