"""The power of a test, by simulation or to first order."""

import math
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from .. import _checks, _monte_carlo, _parallel
from .._data import SchemeLike
from .._results import CriticalValues, Floats, Power
from ..families._distribution import Distribution
from ..families._foreign import Drawable, ScipyLaw, as_drawable
from ..families._registry import FamilyLike
from . import _delta, _draws, _laws
from ._model import Model
from ._problem import Problem


class _AsData(NamedTuple):
    """Draws that are checked, and logged, as the data of a test are."""

    law: Drawable
    model: Model

    def _time_at(self, cumulative: Floats) -> Floats:
        times = self.law._time_at(cumulative)
        self.model.check_support(times.min(), "distribution gave a failure at")
        return np.log(times) if self.model.logged else times


class _Standardized(NamedTuple):
    """Draws without the law's own location and scale, which may be extreme."""

    law: Distribution
    exponentiate: bool

    def _time_at(self, cumulative: Floats) -> Floats:
        y = self.law._standard_at(cumulative)
        return np.exp(y) if self.exponentiate else y


def _source(problem: Problem, law: Distribution | ScipyLaw) -> Drawable:
    """Return what draws the values that the statistic reads."""
    if isinstance(law, ScipyLaw):  # which need not be smooth enough for a table
        return _AsData(law, problem.model)
    frame, logged = law._frame(), problem.model.logged
    if (frame.logged and not frame.shift) or (problem.model.located and not logged):
        return _draws.Tabulated(_Standardized(law, frame.logged and not logged))
    return _AsData(_draws.Tabulated(law), problem.model)


def _by_ratio(samples: list[_delta.FirstOrder], terms: list[int], c: float) -> float:
    mean = float(np.average([sample.mean for sample in samples], weights=terms))
    return (c - mean) / _delta.pooled_sd(samples, terms)


def _by_linear_form(samples: list[_delta.FirstOrder], terms: list[int], c: float) -> float:
    (sample,) = samples
    return (c - sample.mean) / sample.spread(c) if math.isfinite(c) else c


# Each gives the normal deviate of P(T <= c).
APPROXIMATIONS = {"linear": _by_linear_form, "ratio": _by_ratio}


def _check_approximation(problem: Problem, approximation: object) -> str:
    if not problem.test.linear:
        raise ValueError(
            f"approximation={_checks.show(approximation)} is for the spacings test only; leave it "
            "as None to simulate"
        )
    if len(problem.schemes) > 1:
        return _checks.option(approximation, "approximation", ["ratio"], " for several samples")
    return _checks.option(approximation, "approximation", APPROXIMATIONS)


def _level(problem: Problem, method: str, region: CriticalValues) -> float:
    """Return the size of a region. That of a normal one is known where the exact law is."""
    if method != "asymptotic" or not problem.model.memoryless:
        return region.level
    return float(_laws.UniformMean(problem).cdf(np.array([region.low, 1 - region.high])).sum())


def _count_rejections(
    experiment: _draws.Experiment, low: float, high: float, rows: int, rng: "np.random.Generator"
) -> int:
    values = experiment.draw(rows, rng)
    return int(np.count_nonzero((values <= low) | (values >= high)))


def power(
    test: str,
    distribution: object,
    scheme: SchemeLike | Sequence[SchemeLike],
    family: FamilyLike = "exponential",
    *,
    alpha: float = 0.05,
    alternative: str | None = None,
    method: str = "auto",
    approximation: str | None = None,
    n_simulations: int = 10_000,
    n_resamples: int = 99_999,
    rng: _parallel.Seed = None,
    workers: _parallel.Workers = 1,
    progress: bool = False,
    **options: Any,
) -> Power:
    """Return the chance that a test rejects a family when the data come from a given law.

    Parameters
    ----------
    test : {"spacings", "edf", "shapiro_wilk", "correlation"}
        The test.
    distribution : Distribution or frozen scipy.stats law
        The true law. Its draws go to the test as data would: "weibull" takes their logs, and
        "extreme_value" does not.
    scheme : Scheme or array_like
        The removals. For "spacings", also a list of schemes, one for each sample.
    family : str or object
        The family under test, as in `spacings_test`.
    alpha : float
        The level of the test, strictly between 0 and 1.
    alternative : str, optional
        As in the test, whose default it is if not given.
    method : {"auto", "exact", "monte_carlo", "asymptotic"}
        Where the critical values come from, as in `null_distribution`.
    approximation : {None, "linear", "ratio"}
        None simulates. For "spacings" only, "ratio" takes T as normal, and "linear" (one sample)
        the linear form whose sign says if T is beyond a critical value. Both can be far out.
    n_simulations : int
        The number of experiments drawn from `distribution`.
    n_resamples : int
        The number drawn from the family, where the critical values are simulated. It must be
        enough for a p-value to reach `alpha`.
    rng : int or numpy.random.Generator, optional
        As `numpy.random.default_rng` takes it.
    workers : int or concurrent.futures.Executor
        Threads, -1 for all cores, or an executor. It does not change the result.
    progress : bool
        Whether to show a bar on standard error for each simulation. It needs tqdm.
    **options
        The test's own: `fixed`, `moments`, `statistic`, `transform` or `ranks`.

    Returns
    -------
    Power
        `se` is binomial, and leaves out the error of simulated critical values; it is 0 for an
        approximation. `level` is `alpha`, except for "asymptotic" in an exponential family, where
        it is the exact size of that test.

    See Also
    --------
    null_distribution

    Notes
    -----
    "linear" and "ratio" are App(L) and App(W) of Ng (2002), whose tables use
    ``method="asymptotic"`` and ``moments="approximate"``.

    Examples
    --------
    Will 8 failures among 20 units show wear-out with a Weibull shape of 2?

    >>> import lifetime as lt
    >>> life = lt.distribution("weibull", shape=2, scale=100)
    >>> round(lt.gof.power("spacings", life, [12] + [0] * 7, alpha=0.1, rng=1).value, 1)
    0.8
    """
    problem, law = Problem(test, family, options), as_drawable(distribution)
    if alternative is None:
        alternative = problem.test.alternatives[0]
    method, side = problem.method(method), problem.alternative(alternative)
    alpha = _checks.fraction(alpha, "alpha")
    # One generator, so that the null draws and the experiments are independent.
    plan = _laws.check_plan(n_resamples, _parallel.check_rng(rng), workers, progress)
    problem.take_schemes(scheme)
    count = _checks.integer(n_simulations, "n_simulations", 1)
    if approximation is None:
        problem.check_draws(count, "n_simulations")
    else:
        approximation = _check_approximation(problem, approximation)

    if method not in _laws.FORMULAS:
        _monte_carlo.require_enough(plan.size, alpha, side)
    null = _laws.null_law(problem, method, plan._replace(label="null law"))
    region = null.critical_values(alpha, side)
    low, high, level = region.low, region.high, _level(problem, method, region)
    if approximation is not None:
        samples, deviate = _delta.under(problem, law), APPROXIMATIONS[approximation]
        below, above = (deviate(samples, problem.terms, c) for c in (low, high))
        return Power(min(1.0, float(special.ndtr(below) + special.ndtr(-above))), 0.0, level)
    experiment = _draws.under(problem, _source(problem, law), "distribution")
    task = partial(_count_rejections, experiment, low, high)
    plan = plan._replace(size=count, label="power")
    with closing(_parallel.repeat(task, experiment.width, plan)) as rejections:
        return _monte_carlo.power(rejections, count, level)
