"""The null law of a statistic, in place of a table of percentage points."""

from collections.abc import Callable, Sequence
from typing import Any

from numpy.typing import ArrayLike

from .. import _checks, _parallel
from .._data import SchemeLike
from .._results import Floats, Frozen
from ..families._registry import FamilyLike
from . import _laws
from ._problem import Problem


def _apply(function: Callable[[Floats], Floats], array: Floats) -> float | Floats:
    result = function(array.ravel()).reshape(array.shape)
    return result if result.ndim else float(result)


class NullDistribution(Frozen):
    """The law of a statistic T when the family is right, as `null_distribution` gives it.

    The functions take a number, or an array of any shape. A simulated law is that of its draws.

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.gof.null_distribution("spacings", [2, 0, 1])
    <exact null law in the spacings test of exponential: mean 0.5, variance 0.0416667>
    """

    _method: str
    _label: str
    _law: _laws.Symmetric | _laws.Simulated

    def __init__(self, law: _laws.Symmetric | _laws.Simulated, method: str, label: str) -> None:
        self.__dict__.update(_method=method, _law=law, _label=label)

    def cdf(self, t: ArrayLike) -> Any:
        """Return P(T <= t).

        Examples
        --------
        >>> import lifetime as lt
        >>> lt.gof.null_distribution("spacings", [2, 0, 1]).cdf([0.25, 0.5])
        array([0.125, 0.5  ])
        """
        return _apply(self._law.cdf, _checks.floats(t, "t"))

    def sf(self, t: ArrayLike) -> Any:
        """Return P(T > t).

        Examples
        --------
        >>> import lifetime as lt
        >>> f"{lt.gof.null_distribution('spacings', [1] * 500).sf(0.7):.4g}"
        '4.349e-57'
        """
        return _apply(self._law.sf, _checks.floats(t, "t"))

    def ppf(self, p: ArrayLike) -> Any:
        """Return the least t at which `cdf` reaches `p`: a percentage point.

        Examples
        --------
        >>> import lifetime as lt
        >>> lt.gof.null_distribution("spacings", [0] * 7 + [12]).ppf([0.025, 0.975]).round(4)
        array([0.2875, 0.7125])
        """
        array = _checks.floats(p, "p")
        _checks.require((array >= 0) & (array <= 1), "p", array, "it must lie from 0 to 1")
        return _apply(self._law.ppf, array)

    def mean(self) -> float:
        """Return the mean of T.

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.gof.null_distribution("edf", [2, 0, 1], rng=1).mean(), 1)
        1.0
        """
        return self._law.mean

    def var(self) -> float:
        """Return the variance of T.

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.gof.null_distribution("spacings", [0] * 11).var(), 6)
        0.008333
        """
        return self._law.var

    def __repr__(self) -> str:
        moments = f"mean {self.mean():.6g}, variance {self.var():.6g}"
        return f"<{self._method} null law{self._label}: {moments}>"


def null_distribution(
    test: str,
    scheme: SchemeLike | Sequence[SchemeLike],
    family: FamilyLike = "exponential",
    *,
    method: str = "auto",
    n_resamples: int = 99_999,
    rng: _parallel.Seed = None,
    workers: _parallel.Workers = 1,
    progress: bool = False,
    **options: Any,
) -> NullDistribution:
    """Return the law that a test's statistic has when the family is right.

    Parameters
    ----------
    test : {"spacings", "edf", "shapiro_wilk", "correlation"}
        The test.
    scheme : Scheme or array_like
        The removals. For "spacings", also a list of schemes, one for each sample.
    family, method
        As in `spacings_test`. The other tests are always simulated.
    n_resamples : int
        The number of samples drawn for "monte_carlo". The result keeps one number for each.
    rng : int or numpy.random.Generator, optional
        As `numpy.random.default_rng` takes it.
    workers : int or concurrent.futures.Executor
        Threads, -1 for all cores, or an executor. It does not change the result.
    progress : bool
        Whether a simulation shows a bar on standard error. It needs tqdm.
    **options
        The test's own: `fixed`, `moments`, `statistic`, `transform` or `ranks`.

    Returns
    -------
    NullDistribution
        With `cdf`, `sf`, `ppf`, `mean` and `var`.

    See Also
    --------
    power

    Examples
    --------
    With 20 failures and a removal at each, how crooked is the worst tenth of Weibull plots?

    >>> import lifetime as lt
    >>> null = lt.gof.null_distribution("correlation", [1] * 20, "weibull", rng=1)
    >>> round(null.ppf(0.1), 2)
    0.95
    """
    problem = Problem(test, family, options)
    method, plan = problem.method(method), _laws.check_plan(n_resamples, rng, workers, progress)
    problem.take_schemes(scheme)
    label = f"{problem.where} of {problem.model.name}"
    return NullDistribution(_laws.null_law(problem, method, plan), method, label)
