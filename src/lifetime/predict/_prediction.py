"""The prediction for one withdrawn unit: its points, its intervals, and the choice of method."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _parallel
from .._inference import intervals
from .._inference.targets import Model
from .._results import Floats, Frozen, Interval
from ..families._distribution import Distribution
from . import _calibrated, _exact, _joint, _mode, _threshold
from ._unit import Unit

_POINTS: dict[str, Callable[[Unit, Distribution], float]] = {
    "median": lambda unit, law: float(unit.quantiles(law, np.zeros(1))[0]),
    "mean": Unit.mean,
    "mode": _mode.mode,
    "pivotal": lambda unit, law: float(unit.time_at(law, np.array([unit.pivotal_rise]))[0]),
}


class Prediction(Frozen):
    """When a withdrawn unit would have failed, as `withdrawn` gives it.

    Examples
    --------
    >>> import lifetime as lt
    >>> p = lt.predict.withdrawn(lt.Sample.type2([20, 50], 4), "exponential", stage=2, order=1)
    >>> round(p.params["scale"], 1), round(p.point(), 1)
    (85.0, 79.5)
    """

    _unit: Unit
    _law: Distribution  # at the parameters that are plugged in
    _model: Model | None  # the maximum likelihood fit, or None if nothing was estimated
    _source: str  # of those parameters, in words

    def __init__(self, unit: Unit, law: Distribution, model: Model | None, source: str) -> None:
        self.__dict__.update(_unit=unit, _law=law, _model=model, _source=source)

    @property
    def params(self) -> dict[str, float] | None:
        """The parameter values that are plugged in; None for a derived law."""
        return self._law.params

    def cdf(self, y: ArrayLike) -> Any:
        """Return the chance that the unit fails by `y`, at `params`.

        Parameters
        ----------
        y : float or array_like
            Times. Up to the withdrawal the chance is 0.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> import lifetime as lt
        >>> life = lt.distribution("exponential", scale=100)
        >>> p = lt.predict.withdrawn(lt.Sample.type2([20, 50], 4), life, stage=2, order=1)
        >>> p.cdf([50, 100]).round(4)
        array([0.    , 0.6321])
        """
        chance = self._unit.cdf(self._law, _checks.floats(y, "y"))
        return chance if chance.ndim else float(chance)

    def point(self, *, method: str = "median") -> float:
        """Return a point prediction, at `params`.

        Parameters
        ----------
        method : {"median", "mean", "mode", "pivotal"}
            The median always exists, and commutes with taking logs. The mean is best in squared
            error, and is inf under a heavy enough tail. The mode can be the time of withdrawal;
            with ``estimate="joint"`` it is the maximum likelihood predictor. "pivotal" is the time
            at which the chance of surviving from the withdrawal equals its mean.

        Returns
        -------
        float

        Examples
        --------
        >>> import lifetime as lt
        >>> life = lt.distribution("exponential", scale=100)
        >>> p = lt.predict.withdrawn(lt.Sample.type2([20, 50], 4), life, stage=2, order=2)
        >>> [round(p.point(method=name), 1) for name in ("median", "mean", "mode", "pivotal")]
        [172.8, 200.0, 119.3, 159.9]
        """
        return _POINTS[_checks.option(method, "method", _POINTS)](self._unit, self._law)

    def _choose(self, method: object) -> str:
        """Return the name of the interval method to use, which is never "auto"."""
        model = self._model
        if model is None:
            names, where = ["exact", "plug_in", "linear"], " for a known distribution"
        else:
            names = ["exact"] * _exact.applies(model) + ["calibrated", "plug_in", "linear", "wald"]
            free = [name for name in model.family.parameters if name not in model.fixed]
            where = f" for {model.family.name} with {' and '.join(free)} unknown"
            if _threshold.is_irregular(model):  # what is left is too short to be a default
                return _checks.option(method, "method", ["plug_in", "linear"], where)
        name = _checks.option(method, "method", ["auto", *names], where)
        return names[0] if name == "auto" else name

    def _limits(self, name: str, simulation: dict[str, Any], zetas: Floats) -> Floats:
        if name == "linear":
            return self._unit.linear_quantiles(self._law, zetas)
        if name == "plug_in" or self._model is None:
            return self._unit.quantiles(self._law, zetas)
        model, unit = _threshold.regular_problem(self._model, self._unit, marginal=name != "wald")
        if name == "wald":
            found = _joint.wald_limits(model, unit, zetas)
        elif len(model.fixed) == len(model.family.parameters):  # only a threshold was unknown
            return self._unit.quantiles(self._law, zetas)
        elif name == "exact":
            found = _exact.limits(model, unit, zetas)
        else:
            found = _calibrated.limits(model, unit, zetas, **simulation)
        return found if unit is self._unit else self._unit.time + (found - unit.time)

    def interval(
        self,
        *,
        confidence_level: float = 0.95,
        method: str = "auto",
        alternative: str = "two-sided",
        n_resamples: int = 9999,
        rng: _parallel.Seed = None,
        workers: _parallel.Workers = 1,
    ) -> Interval[float]:
        """Return a prediction interval.

        Parameters
        ----------
        confidence_level : float
            Strictly between 0 and 1.
        method : {"auto", "exact", "calibrated", "plug_in", "linear", "wald"}
            "auto" is "exact" where that exists, and otherwise "calibrated". See the notes. With
            its loc unknown, ``weibull3`` has only "plug_in" and "linear", and one must be named.
        alternative : {"two-sided", "less", "greater"}
            Equal tails; an upper bound, with `low` at the withdrawal; or a lower bound.
        n_resamples : int
            The samples that "calibrated" draws. With too few to reach a tail, that limit is the end
            of the range.
        rng : int or numpy.random.Generator, optional
            As `numpy.random.default_rng` takes it.
        workers : int or concurrent.futures.Executor
            Threads, -1 for all cores, or an executor. It does not change the result.

        Returns
        -------
        Interval

        Notes
        -----
        "exact" averages the predictive cdf over the parameters, with the weight likelihood *
        d(loc) d(scale)/scale. Its coverage is exactly nominal, and nothing is simulated. It needs a
        known distribution, or a family in which only a location and a scale, of the times or of
        their logs, are unknown.

        "calibrated" refits samples drawn from the fitted law, and moves the levels of the plug-in
        limits until they cover as they should. Samples without an estimate are left out. It is
        exact up to simulation error where "exact" exists, and approximate elsewhere.

        "plug_in" takes quantiles of `cdf`, which is too short when parameters were estimated.
        "linear" approximates it by a tangent. "wald" is the joint maximiser plus or minus a
        multiple of its standard error, and does not exist when that maximiser is the time of
        withdrawal. Only "plug_in" and "linear" depend on `estimate`.

        Examples
        --------
        >>> import lifetime as lt
        >>> minutes = [0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35]
        >>> sample = lt.Sample(minutes, removals=[0, 0, 3, 0, 3, 0, 0, 5])
        >>> p = lt.predict.withdrawn(sample, "weibull", stage=8, order=2)
        >>> [round(limit, 2) for limit in p.interval(confidence_level=0.9)]
        [8.12, 36.48]
        >>> [round(limit, 2) for limit in p.interval(confidence_level=0.9, method="plug_in")]
        [8.1, 17.56]
        """
        name = self._choose(method)
        _parallel.check_simulation(rng, workers)
        count = _checks.integer(n_resamples, "n_resamples", 1)
        limits = partial(self._limits, name, {"n_resamples": count, "rng": rng, "workers": workers})
        bounds = self._unit.time, math.inf
        low, high = intervals.sided(limits, bounds, confidence_level, alternative)
        return Interval(float(low), float(high))

    def __repr__(self) -> str:
        stage, time, order, group = self._unit
        irregular = self._model is not None and _threshold.is_irregular(self._model)
        return (
            f"Failure {order} of the {group} withdrawn at failure {stage}, time {time:.6g}\n"
            f"model     {self._law}, {self._source}\n"
            f"median    {self.point():.6g}\n"
            f"interval  {'none' if irregular else self._choose('auto')} by default"
        )
