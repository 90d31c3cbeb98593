"""The result of fitting one sample."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _parallel
from .._data import Sample
from .._inference import covariance, intervals, likelihood, targets
from .._inference.targets import Model, Target
from .._kernels.fitting import by_name
from .._results import Estimate, Floats, Frozen, Interval, format_table, read_only
from ..families._base import SmoothThresholdFamily, ThresholdFamily
from ..families._distribution import Distribution
from ..families._member import Member
from . import arguments


class Fit(Frozen):
    """A family fitted to a sample, as `fit` returns it.

    After a bias correction, `params`, `distribution` and `loglik` refer to the corrected values.

    Attributes
    ----------
    method : str
        The estimator.

    Examples
    --------
    >>> import lifetime as lt
    >>> fit = lt.fit(lt.Sample.type2([130, 410, 520], 20), "exponential")
    >>> round(fit.params["scale"], 6), round(fit.se["scale"], 1)
    (3300.0, 1905.3)
    """

    method: str
    _correction: str | None
    _model: Model
    _by_missing: bool

    def __init__(
        self, model: Model, method: str, correction: str | None = None, by_missing: bool = False
    ) -> None:
        fields = self.__dict__
        fields["_model"], fields["method"] = model, method
        fields["_correction"], fields["_by_missing"] = correction, by_missing

    @property
    def params(self) -> dict[str, float]:
        """The estimates, in the family's order."""
        model = self._model
        return by_name(model.family.parameters, model.solution.params)

    @property
    def se(self) -> dict[str, float]:
        """The standard errors; 0 for a fixed parameter."""
        return dict(zip(self._model.family.parameters, self._with_errors.solution.se, strict=True))

    @property
    def cov(self) -> Floats:
        """The covariance matrix of the estimates, in the order of `params`."""
        root = np.array([self._with_errors.solution.root])
        cov: Floats = covariance.errors(self._model.family, self._column, root)[1][0]
        return read_only(cov)

    @property
    def loglik(self) -> float:
        """The log-likelihood of the times as given, without any combinatorial constant."""
        return self._model.solution.loglik

    @property
    def n_iter(self) -> int:
        """The evaluations of the likelihood, or the sweeps of EM; 0 for a closed form."""
        return self._model.solution.n_iter

    @property
    def distribution(self) -> Distribution:
        """The fitted law."""
        return Member(self._model.family, self._model.solution.params)

    @property
    def sample(self) -> Sample:
        """The data."""
        return self._model.sample

    @property
    def _with_errors(self) -> Model:
        """The model, with the standard errors that a subclass may have left until they are used."""
        return self._model

    @property
    def _column(self) -> Floats:
        return np.array(self._model.solution.params)[:, None]

    def _split(self, part: int) -> Floats | None:
        if not self._by_missing:
            return None
        from . import general

        information = general.split(self.sample, self._model.family, self._column)[part]
        matrix: Floats = information.in_parameters(self._model.family, self._column)[0]
        return matrix

    @property
    def complete_information(self) -> Floats | None:
        """The information had no unit been censored; None unless `information` was "missing"."""
        return self._split(0)

    @property
    def missing_information(self) -> Floats | None:
        """The information that the censoring hides; None unless `information` was "missing"."""
        return self._split(1)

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
        from . import general

        _checks.option(kind, "kind", ["observed", "expected"])
        sample, family, fixed = self._model[:3]
        params = self._column
        if isinstance(family, ThresholdFamily):
            if kind == "expected":
                from .._inference import expected

                expected.require_regular(family)
            if isinstance(family, SmoothThresholdFamily) and "loc" not in fixed:
                return self._inverse_of_cov()
            if "loc" not in fixed:
                raise ValueError(
                    f"{family.name} has only an observed information, and that only if loc is "
                    "fixed: the likelihood is not smooth in loc"
                )
            # The twin of a memoryless family is built from the best scale, even if that is fixed.
            held = fixed if isinstance(family, SmoothThresholdFamily) else {"loc": fixed["loc"]}
            sample, family, _ = likelihood.regular_twin(sample, family, held)
            params = np.array([[self.params[name]] for name in family.parameters])
        information = general.assess_sample(sample, family, kind, params).information
        assert information is not None
        free = [name not in fixed for name in family.parameters]
        matrix: Floats = information.in_parameters(family, params)[0][free][:, free]
        return matrix

    def _inverse_of_cov(self) -> Floats:
        _, family, fixed, solution = self._model[:4]
        free = [name not in fixed for name in family.parameters]
        root = np.array(solution.root)[free][:, free]
        size = np.abs(root).max(axis=1)
        with np.errstate(over="ignore", under="ignore", invalid="ignore"):
            inverse = np.linalg.inv(root / size[:, None])
            size *= covariance.slopes(family, self._column)[0, free]
            matrix: Floats = inverse.T @ inverse / size / size[:, None]
        return matrix

    def _parameter(self, name: object) -> Target:
        name = arguments.check_free(self._model.family, self._model.fixed, name)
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
        method : str
            An error lists the methods that the family and the sample allow.

            - "auto": the most accurate deterministic one, which printing the fit names: "exact",
              else "rstar", else "lr".
            - "exact": holds its level at any size; for the location-scale families under a scheme,
              and some parameters of others.
            - "rstar", "adjusted_lr", "corrected_score": higher-order approximations, for the
              location-scale families under any right censoring.
            - "pivotal": simulated pivots, under a scheme.
            - "lr": the profile likelihood ratio.
            - "conditional_lr", "cube_root": for an exponential scale.
            - "wald", "log_wald", "reciprocal_wald": the estimate plus or minus a multiple of its
              standard error, on three scales.
        alternative : {"two-sided", "greater", "less"}
            Equal tails, a lower bound, or an upper bound.
        n_resamples, rng, workers : optional
            For "pivotal": the simulated samples, their seed, and threads or an executor.

        Returns
        -------
        Interval
            A limit that does not exist is the end of the range: 0 or an infinity.

        Notes
        -----
        With few failures "lr" covers less often than stated, and the Wald methods less still.
        Only the Wald methods and "pivotal" depend on the estimator and its correction.

        Examples
        --------
        >>> import lifetime as lt
        >>> minutes = [0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35]
        >>> fit = lt.fit(lt.Sample(minutes, removals=[0, 0, 3, 0, 3, 0, 0, 5]), "weibull")
        >>> [round(limit, 3) for limit in fit.interval("shape", method="lr")]
        [0.496, 1.654]
        """
        model, target = self._simulating(n_resamples, rng, workers), self._parameter(name)
        low, high = self._limits(model, target, method, confidence_level, alternative)
        return Interval(float(low[0]), float(high[0]))

    def _simulating(self, count: object, rng: _parallel.Seed, workers: _parallel.Workers) -> Model:
        _parallel.check_simulation(rng, workers)
        plan = _parallel.Simulation(_checks.integer(count, "n_resamples", 1), rng, workers)
        return self._with_errors._replace(simulation=plan)

    def _limits(self, model: Model, target: Target, *options: object) -> tuple[Floats, Floats]:
        return intervals.interval(model, target, *options)

    def _estimate(
        self, model: Model, target: Target, at: Floats, *options: object
    ) -> Estimate[Any]:
        columns = target.value, target.se, *self._limits(model, target, *options)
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
        model = self._simulating(n_resamples, rng, workers)
        at = _checks.fractions(p, "p")
        target = targets.quantile(model, at.ravel())
        return self._estimate(model, target, at, method, confidence_level, alternative)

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
        model = self._simulating(n_resamples, rng, workers)
        at = _checks.floats(t, "t")
        target = targets.reliability(model, at.ravel())
        return self._estimate(model, target, at, method, confidence_level, alternative)

    def _auto_method(self, name: str | None = None) -> str:
        """Return what "auto" means for a parameter, or without a name for a quantile."""
        median = np.array([0.5])
        target = targets.quantile(self._model, median) if name is None else self._parameter(name)
        return intervals.choose(self._model, target, "auto").name

    def _headline(self) -> str:
        how = self.method + (f" with {self._correction}" if self._correction else "")
        return (
            f"{self._model.family.name} fit by {how}, log-likelihood {self.loglik:.6g}\n"
            f"{self.sample._describe()}"
        )

    def __repr__(self) -> str:
        rows: list[tuple[str | float, ...]] = [("", "estimate", "se", "interval")]
        for name, value in self.params.items():
            if name in self._model.fixed:
                rows.append((name, value, "fixed", ""))
            else:
                rows.append((name, value, self.se[name], self._auto_method(name)))
        return f"{self._headline()}\n{format_table(rows)}"
