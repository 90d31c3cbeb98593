"""The null law of a statistic, on the statistic's own scale."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks
from .._data import SchemeLike
from .._results import Counts, Floats, Frozen, read_only
from ._approximate import ApproximateLaw
from ._budget import Budget, use_edgeworth
from ._design import MAX_SCORE, Design
from ._law import ExactLaw, Moments
from ._methods import by_method, exact_law


class NullDistribution(Frozen):
    """The law of a statistic T when X and Y last equally long, as `null_distribution` gives it.

    The functions take a real number, or an array of any shape.

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.precedence.null_distribution(1, lt.Scheme.complete(2)).support
    array([1., 2., 3.])
    """

    _design: Design
    _method: str
    _exact: ExactLaw
    _law: ExactLaw | ApproximateLaw

    def __init__(self, design: Design, method: str) -> None:
        exact = exact_law(design)
        law = by_method(exact, method)
        self.__dict__.update(_design=design, _method=method, _exact=exact, _law=law)

    def _budget(self) -> Budget:
        if self._method == "exact":
            return Budget(self._design, use_edgeworth(self._design, "null_distribution"))
        return Budget(self._design, "use cdf and sf, which do not need the support")

    @cached_property
    def support(self) -> Floats:
        """The attainable values, ascending."""
        design = self._design
        scores = self._exact.support(Budget(design, "ask for cdf or sf at chosen values instead"))
        values = (design.origin + design.slope * scores) / 2
        return read_only(values if design.slope > 0 else values[::-1].copy())

    def _evaluate(self, function: Callable[[Counts, NDArray[np.bool_]], Floats], k: Any) -> Any:
        """Apply a function to the scores of the lattice points at or below k, and to which are."""
        design, values = self._design, _checks.floats(k, "k")
        halves = 2 * np.clip(values.ravel(), -MAX_SCORE, MAX_SCORE)
        whole = np.floor(halves)
        steps, rest = np.divmod(whole.astype(np.int64) - design.origin, abs(design.slope))
        result = function(steps if design.slope > 0 else -steps, (rest == 0) & (whole == halves))
        return result.reshape(values.shape) if values.ndim else float(result[0])

    def pmf(self, k: ArrayLike) -> Any:
        """Return P(T = k), which is 0 off the support.

        Examples
        --------
        >>> import lifetime as lt
        >>> lt.precedence.null_distribution(2, [0, 0]).pmf([3, 3.5, 5]).round(4)
        array([0.1667, 0.    , 0.3333])
        """

        def at(scores: Counts, on_lattice: NDArray[np.bool_]) -> Floats:
            return self._law.pmf(np.where(on_lattice, scores, -1), self._budget())

        return self._evaluate(at, k)

    def cdf(self, k: ArrayLike) -> Any:
        """Return P(T <= k).

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.precedence.null_distribution(2, [0, 0]).cdf(4.5), 4)
        0.3333
        """
        side = 0 if self._design.slope > 0 else 1
        return self._evaluate(lambda scores, _: self._law.tails(scores, self._budget())[side], k)

    def sf(self, k: ArrayLike) -> Any:
        """Return P(T > k), from its own sum and not as 1 - cdf.

        Examples
        --------
        >>> import lifetime as lt
        >>> law = lt.precedence.null_distribution(100, [0] * 100, statistic="precedence")
        >>> round(law.sf(99), 4)
        0.5
        """
        side, step = (1, 1) if self._design.slope > 0 else (0, -1)
        return self._evaluate(lambda s, _: self._law.tails(s + step, self._budget())[side], k)

    @cached_property
    def _moments(self) -> Moments:
        mean, var, skew, kurtosis = self._exact.moments(self._budget())
        origin, slope = self._design.origin / 2, self._design.slope / 2
        return Moments(
            origin + slope * mean, slope**2 * var, skew if slope > 0 else -skew, kurtosis
        )

    def mean(self) -> float:
        """Return the exact mean, under every method.

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.precedence.null_distribution(10, [0, 0, 0, 11]).mean(), 4)
        130.0
        """
        return self._moments.mean

    def var(self) -> float:
        """Return the exact variance, under every method.

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.precedence.null_distribution(10, [0, 0, 0, 11]).var(), 4)
        188.3088
        """
        return self._moments.var

    def skew(self) -> float:
        """Return the exact skewness, under every method.

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.precedence.null_distribution(10, [0, 0, 0, 11]).skew(), 4)
        -0.6348
        """
        return self._moments.skew

    def kurtosis(self) -> float:
        """Return the exact excess kurtosis, under every method.

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.precedence.null_distribution(10, [0, 0, 0, 11]).kurtosis(), 4)
        0.1474
        """
        return self._moments.kurtosis

    def __reduce__(self) -> tuple[object, ...]:
        return NullDistribution, (self._design, self._method)

    def __repr__(self) -> str:
        return f"<NullDistribution: {self._method}, {self._design}>"


def null_distribution(
    n1: int, scheme: SchemeLike, *, statistic: str = "rank_sum_expected", method: str = "exact"
) -> NullDistribution:
    """Return the law of a precedence statistic when X and Y last equally long.

    Parameters
    ----------
    n1 : int
        The X units on test.
    scheme : Scheme or array_like
        The scheme of Y.
    statistic : str
        As in `precedence_test`.
    method : {"exact", "asymptotic", "edgeworth"}
        How the probabilities are computed. The support and the moments are exact under each.

    Returns
    -------
    NullDistribution
        With `support`, the attainable values in ascending order; ``pmf(k)``, ``cdf(k)`` and
        ``sf(k)``, the last being P(T > k); and ``mean()``, ``var()``, ``skew()`` and
        ``kurtosis()``, the last being the excess.

    See Also
    --------
    precedence_test, critical_values

    Notes
    -----
    Nothing is computed until it is asked for, and each question is held to the limits of
    `precedence_test`. One probability costs a fraction of the whole law, but many are cheaper in
    one array than one by one. Probabilities below about 1e-308 underflow to 0.

    The approximations are corrected for continuity by half the step of the statistic's lattice.

    Examples
    --------
    >>> import lifetime as lt
    >>> law = lt.precedence.null_distribution(3, [1, 2], statistic="weighted_maximal")
    >>> law.support
    array([ 0.,  3.,  5.,  6.,  9., 10., 15.])
    >>> law.sf([9, 10]).round(4)
    array([0.1071, 0.0179])
    """
    design = Design(n1, scheme, statistic)
    design.require_exact_values()
    return NullDistribution(design, method)
