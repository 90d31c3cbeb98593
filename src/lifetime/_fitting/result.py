"""The result of fitting one sample."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _parallel
from .._data import Sample
from .._inference import intervals, targets
from .._inference.targets import Model, Target
from .._results import Estimate, Floats, Frozen, Interval, format_table, read_only
from ..families._base import Solution, ThresholdFamily
from ..families._distribution import Distribution
from ..families._member import Member
from . import estimators


def _expected(model: Model) -> Solution:
    # Imported here, since most fits need neither it nor the order statistics behind it.
    from .._inference import expected

    law = Member(model.family, model.solution.params)
    return expected.with_expected_errors(model.solution, law, model.sample, model.fixed)


# From a model with the observed information to its solution with each kind.
INFORMATION: dict[str, Callable[[Model], Solution]] = {
    "observed": lambda model: model.solution,
    "expected": _expected,
}


class Fit(Frozen):
    """A family fitted to a sample, as `fit` returns it.

    Attributes
    ----------
    method : str
        The estimator.
    complete_information, missing_information : None
        These split the information by the missing-information principle, which neither the
        observed nor the expected kind uses.

    Examples
    --------
    >>> import lifetime as lt
    >>> fit = lt.fit(lt.Sample.type2([130, 410, 520], 20), "exponential")
    >>> round(fit.params["scale"], 6), round(fit.se["scale"], 1)
    (3300.0, 1905.3)
    """

    method: str
    complete_information: Floats | None = None
    missing_information: Floats | None = None
    _observed: Model
    _model: Model  # the same, with the information that was asked for

    def __init__(self, observed: Model, method: str, information: str) -> None:
        model = Model(*observed[:-1], INFORMATION[information](observed))
        self.__dict__.update(_observed=observed, _model=model, method=method)

    @property
    def params(self) -> dict[str, float]:
        """The estimates, in the family's order."""
        return dict(zip(self._model.family.parameters, self._model.solution.params, strict=True))

    @property
    def se(self) -> dict[str, float]:
        """The standard errors; 0 for a fixed parameter."""
        return dict(zip(self._model.family.parameters, self._model.solution.se, strict=True))

    @property
    def cov(self) -> Floats:
        """The covariance matrix of the estimates, in the order of `params`."""
        with np.errstate(over="ignore", under="ignore"):
            root = np.array(self._model.solution.root)
            slopes = self._law._slopes()
            cov: Floats = root @ root.T * slopes * slopes[:, None]
        return read_only(cov)

    @property
    def loglik(self) -> float:
        """The log-likelihood of the times as given, without any combinatorial constant."""
        return self._model.solution.loglik

    @property
    def n_iter(self) -> int:
        """How often the solver evaluated the likelihood; 0 for a closed form."""
        return self._model.solution.n_iter

    @property
    def distribution(self) -> Distribution:
        """The fitted law."""
        return self._law

    @property
    def sample(self) -> Sample:
        """The data."""
        return self._model.sample

    @property
    def _law(self) -> Member:
        return Member(self._model.family, self._model.solution.params)

    def information(self, *, kind: str = "observed") -> Floats:
        """Return the Fisher information about the free parameters, at the estimate.

        Parameters
        ----------
        kind : {"observed", "expected"}
            Minus the Hessian of the log-likelihood, or its mean under the design of the sample,
            which must be right-censored and without late entry. A scheme or a stopping time is
            the design; otherwise units are censored by the sample's reverse Kaplan-Meier law.

        Returns
        -------
        ndarray
            A square matrix, in the order of `params` without the fixed ones.

        Examples
        --------
        >>> import lifetime as lt
        >>> lt.fit([1.0, 2.0, 3.0], "exponential").information().round(6)
        array([[0.75]])
        """
        solution = INFORMATION[_checks.option(kind, "kind", INFORMATION)](self._observed)
        _, family, fixed, _ = self._model
        if isinstance(family, ThresholdFamily) and "loc" not in fixed:
            raise ValueError(
                f"{family.name} has no information matrix unless loc is fixed: the likelihood "
                "is not smooth in loc"
            )
        free = np.array([name not in fixed for name in family.parameters])
        root, slopes = np.array(solution.root)[free], self._law._slopes()[free]
        with np.errstate(over="ignore", under="ignore"):
            inverse = np.linalg.inv(root[:, root.any(axis=0)])
            matrix: Floats = inverse.T @ inverse / slopes / slopes[:, None]
        return matrix

    def _parameter(self, name: object) -> Target:
        name = estimators.check_free(self._model.family, self._model.fixed, name)
        value, se = np.array([self.params[name]]), np.array([self.se[name]])
        return targets.parameter(self._model.family, name, value, se)

    def interval(
        self,
        name: str,
        *,
        confidence_level: float = 0.95,
        method: str = "auto",
        alternative: str = "two-sided",
        n_resamples: int = 9999,
        rng: _parallel.Seed = None,
        workers: _parallel.Workers = 1,
    ) -> Interval[float]:
        """Return confidence limits for a parameter.

        Parameters
        ----------
        name : str
            A parameter that was estimated.
        confidence_level : float
            Strictly between 0 and 1.
        method : {"auto", "lr", "wald", "log_wald", "reciprocal_wald"}
            "lr" inverts the profile likelihood ratio. "wald" is the estimate plus or minus a
            multiple of its standard error; the other two do that for the log and the reciprocal
            of a positive quantity. "auto" is the most accurate of those that apply.
        alternative : {"two-sided", "greater", "less"}
            Equal tails, a lower bound, or an upper bound.
        n_resamples, rng, workers : optional
            For methods that simulate. The methods above do not, and ignore them.

        Returns
        -------
        Interval
            A limit that does not exist is the end of the range: 0 or an infinity.

        Notes
        -----
        These are large-sample methods. With few failures they cover less often than stated, the
        Wald methods most of all.

        Examples
        --------
        >>> import lifetime as lt
        >>> minutes = [0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35]
        >>> fit = lt.fit(lt.Sample(minutes, removals=[0, 0, 3, 0, 3, 0, 0, 5]), "weibull")
        >>> [round(limit, 3) for limit in fit.interval("shape", method="lr")]
        [0.496, 1.654]
        """
        _check_simulation(n_resamples, rng, workers)
        target = self._parameter(name)
        low, high = intervals.interval(self._model, target, method, confidence_level, alternative)
        return Interval(float(low[0]), float(high[0]))

    def _estimate(
        self, make: Callable[[Model, Floats], Target], at: Floats, *options: object
    ) -> Estimate[Any]:
        target = make(self._model, at.ravel())
        columns = target.value, target.se, *intervals.interval(self._model, target, *options)
        if at.ndim:
            return Estimate(*(read_only(column.reshape(at.shape)) for column in columns))
        return Estimate(*(float(column[0]) for column in columns))

    def quantile(
        self,
        p: ArrayLike,
        *,
        confidence_level: float = 0.95,
        method: str = "auto",
        alternative: str = "two-sided",
        n_resamples: int = 9999,
        rng: _parallel.Seed = None,
        workers: _parallel.Workers = 1,
    ) -> Estimate[Any]:
        """Estimate the time by which a fraction of the units fails.

        Parameters
        ----------
        p : float or array_like
            The fraction, strictly between 0 and 1. The B10 life is ``p=0.1``.
        confidence_level, method, alternative, n_resamples, rng, workers : optional
            As in `interval`.

        Returns
        -------
        Estimate
            Of floats, or of arrays shaped like `p`.

        Examples
        --------
        >>> import lifetime as lt
        >>> minutes = [0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35]
        >>> fit = lt.fit(lt.Sample(minutes, removals=[0, 0, 3, 0, 3, 0, 0, 5]), "weibull")
        >>> b10 = fit.quantile(0.1, method="lr", alternative="greater")
        >>> round(b10.value, 3), round(b10.low, 3), b10.high
        (0.916, 0.217, inf)
        """
        _check_simulation(n_resamples, rng, workers)
        at = _checks.floats(p, "p")
        _checks.require((at > 0) & (at < 1), "p", at, "it must lie strictly between 0 and 1")
        return self._estimate(targets.quantile, at, method, confidence_level, alternative)

    def reliability(
        self,
        t: ArrayLike,
        *,
        confidence_level: float = 0.95,
        method: str = "auto",
        alternative: str = "two-sided",
        n_resamples: int = 9999,
        rng: _parallel.Seed = None,
        workers: _parallel.Workers = 1,
    ) -> Estimate[Any]:
        """Estimate the probability that a unit outlives a time.

        Parameters
        ----------
        t : float or array_like
            The time.
        confidence_level, method, alternative, n_resamples, rng, workers : optional
            As in `interval`. Here "wald" is clipped to [0, 1], "log_wald" works on
            log(-log R), and "reciprocal_wald" does not apply.

        Returns
        -------
        Estimate
            Of floats, or of arrays shaped like `t`.

        Examples
        --------
        >>> import lifetime as lt
        >>> minutes = [0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35]
        >>> fit = lt.fit(lt.Sample(minutes, removals=[0, 0, 3, 0, 3, 0, 0, 5]), "weibull")
        >>> [round(x, 3) for x in fit.reliability(2.0, method="lr")]
        [0.798, 0.08, 0.613, 0.92]
        """
        _check_simulation(n_resamples, rng, workers)
        at = _checks.floats(t, "t")
        return self._estimate(targets.reliability, at, method, confidence_level, alternative)

    def _auto_method(self, name: str | None = None) -> str:
        """Return what "auto" means for a parameter, or without a name for a quantile."""
        median = np.array([0.5])
        target = targets.quantile(self._model, median) if name is None else self._parameter(name)
        return intervals.choose(self._model, target, "auto")

    def _headline(self) -> str:
        return (
            f"{self._model.family.name} fit by {self.method}, log-likelihood {self.loglik:.6g}\n"
            f"{self.sample._describe()}"
        )

    def __repr__(self) -> str:
        rows: list[tuple[str | float, ...]] = [("", "estimate", "se")]
        for name, value in self.params.items():
            rows.append((name, value, "fixed" if name in self._model.fixed else self.se[name]))
        return f"{self._headline()}\n{format_table(rows)}"


def _check_simulation(n_resamples: object, rng: _parallel.Seed, workers: object) -> None:
    _checks.integer(n_resamples, "n_resamples", 1)
    _parallel.check_simulation(rng, workers)
