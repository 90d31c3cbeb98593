"""How an estimator fares when some of the systems on test are of another kind."""

import math
from contextlib import closing
from functools import cached_property, partial, reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _parallel, _progress
from .._data import Scheme, SchemeLike, as_scheme
from .._errors import NoEstimateError, warn
from .._inference import covariance
from .._inference.intervals import two_sided_deviate
from .._inference.summary import Summary
from .._kernels import assess
from .._kernels.systems.system import observe
from .._results import Floats, Frozen, format_table
from ..families._distribution import Distribution
from ..families._member import Member
from . import _bootstrap, _law
from ._options import Options, check_options
from ._problem import Found, Problem, Rows, pose
from ._signature import as_signature

MAX_SYSTEMS = 10**7


class _Experiment(NamedTuple):
    problem: Problem
    component: Member
    contaminant: Distribution
    contaminated: int
    scheme: Scheme
    truth: Floats  # the parameters of the ages, and then the mean age
    z: float


class _Outcome(NamedTuple):
    """Over the tests that have an estimate, for each quantity."""

    error: Summary
    # Where maximum likelihood has one too.
    paired_error: Summary
    likelihood_error: Summary
    # Where there is a standard error.
    covered: Summary
    width: Summary

    def merge(self, other: "_Outcome") -> "_Outcome":
        return _Outcome(*map(Summary.merge, self, other))


def _run_tests(experiment: _Experiment, rows: int, rng: "np.random.Generator") -> Floats:
    """Return the ages at the failures that are seen."""
    problem, component, contaminant, odd, scheme = experiment[:5]
    usual = _law.draw(component, problem.signature, (rows, scheme.n - odd), rng)
    lives = np.hstack([usual, _law.draw(contaminant, problem.signature, (rows, odd), rng)])
    lives.sort()
    if scheme.removals[:-1].any():
        queues = rng.permuted(np.tile(np.arange(scheme.n), (rows, 1)), axis=1)
        lives = observe(lives, queues, scheme.removals)
    return lives[:, : scheme.m] - problem.shift


def _roots(
    experiment: _Experiment, ages: Floats, found: Found, rng: "np.random.Generator"
) -> Floats:
    problem, scheme = experiment.problem, experiment.scheme
    options, roots = problem.options, found.root.copy()
    if options.covariance == "bootstrap":
        design = _bootstrap.design_of_scheme(scheme)
        plan = _parallel.Simulation(options.n_resamples, rng)
        for row in np.flatnonzero(~np.isnan(found.params[:, 0])):
            roots[row] = _bootstrap.root(problem, design, found.params[row], plan)[0]
    elif options.covariance == "information" and options.method != "mle":
        _, matrix, jacobian = assess.of_rows(
            problem.law(), ages, scheme.removals, found.params.copy(), np.empty((2, 0))
        )
        roots = covariance.Information(matrix, jacobian).root(problem.regular, problem.fixed)
    return roots


def _simulate(
    experiment: _Experiment, with_intervals: bool, rows: int, rng: "np.random.Generator"
) -> _Outcome:
    problem = experiment.problem
    with np.errstate(all="ignore"):
        ages = _run_tests(experiment, rows, rng)
        _, _, found, plain = problem.fit_rows(
            Rows.of(ages, 1, experiment.scheme.removals),
            sandwich=problem.options.covariance == "sandwich",
            means=True,
        )
        error, plain_error = (
            np.column_stack([x.params, x.mean]) - experiment.truth for x in (found, plain)
        )
        se = np.full_like(error, np.nan)
        if with_intervals:
            roots = _roots(experiment, ages, found, rng)
            se[:, :-1] = covariance.errors(problem.regular, found.params.T, roots)[0].T
            se[:, -1] = np.hypot.reduce((found.mean_gradient[:, None] @ roots)[:, 0], 1, initial=0)
            se[found.mean == math.inf, -1] = math.inf
        half = experiment.z * se
        fitted, known = ~np.isnan(found.params[:, :1]), ~np.isnan(half)
        paired, known = fitted & ~np.isnan(plain.params[:, :1]), fitted & known
        terms = [
            (error, fitted),
            (error, paired),
            (plain_error, paired),
            ((np.abs(error) <= half) & np.isfinite(error), known),
            (2 * half, known),
        ]
    return _Outcome(*(Summary.of(np.where(kept, values, np.nan).T) for values, kept in terms))


def _sum_up(experiment: _Experiment, plan: _parallel.Simulation, with_intervals: bool) -> _Outcome:
    task = partial(_simulate, experiment, with_intervals)
    width = _bootstrap.chunk_width(experiment.scheme.n)
    options = experiment.problem.options
    if options.covariance == "bootstrap":  # in both passes, which must draw the same tests
        width *= options.n_resamples
    with closing(_parallel.repeat(task, width, plan)) as outcomes:
        return reduce(_Outcome.merge, outcomes)


class ContaminationStudy(Frozen):
    """The accuracy of an estimator in simulated tests, as `contamination_study` returns it.

    Each measure is a dict, keyed by the names of the parameters and by "mean", the mean life
    of a component.

    Attributes
    ----------
    n_simulations, n_failed : int
        The tests, and those of them without an estimate, which are left out.

    Examples
    --------
    >>> import lifetime as lt
    >>> life = lt.distribution("exponential", scale=3)
    >>> study = lt.systems.contamination_study(life, [0, 1], lt.Scheme.complete(20), rng=1)
    >>> study.efficiency, study.n_failed
    ({'scale': 1.0, 'mean': 1.0}, 0)
    """

    n_simulations: int
    n_failed: int
    _experiment: _Experiment
    _plan: _parallel.Simulation
    _measures: dict[str, dict[str, float]]

    def __init__(self, experiment: _Experiment, plan: _parallel.Simulation) -> None:
        waits = experiment.problem.options.covariance == "bootstrap"
        if not isinstance(plan.workers, int):  # an executor may be shut down by then
            waits = False
        self.__dict__.update(_experiment=experiment, _plan=plan, n_simulations=plan.size)
        sums = _sum_up(experiment, plan, False) if waits else self._interval_sums
        self.__dict__.update(n_failed=plan.size - int(sums.error.size[0]))
        if self.n_failed == plan.size:
            raise NoEstimateError(
                f"none of the {plan.size} simulated tests has an estimate; systems.fit on one such "
                "sample gives the reason"
            )
        with np.errstate(all="ignore"):
            missed, rmse = self._threshold_error, sums.error.root_mean_square().value
            own, plain = (x.root_mean_square().value for x in sums[1:3])
            equal = (own == plain) | (sums.paired_error.size == 0)
            ratio = np.where(equal, 1.0, (plain / own) ** 2)
            measures = {
                "bias": self._by_name(sums.error.mean().value, missed),
                "sd": self._by_name(sums.error.sd(ddof=0).value),
                "mse": self._by_name(rmse * rmse, missed * missed),
                "efficiency": self._by_name(ratio, 1.0),
            }
        self.__dict__.update(_measures=measures, _plan=plan if waits else plan._replace(workers=1))

    def _by_name(self, values: Floats, of_threshold: float = 0.0) -> dict[str, float]:
        problem = self._experiment.problem
        measures = dict.fromkeys(problem.family.parameters, of_threshold)
        measures.update(zip([*problem.names, "mean"], values.tolist(), strict=True))
        if math.isinf(self._experiment.truth[-1]):
            measures["mean"] = math.nan
        return measures

    @property
    def _threshold_error(self) -> float:
        return self._experiment.problem.shift - self._experiment.component._frame().shift

    @cached_property
    def _interval_sums(self) -> _Outcome:
        options, scheme = self._experiment.problem.options, self._experiment.scheme
        if options.covariance == "bootstrap":
            fits = self._plan.size * options.n_resamples
            _bootstrap.check_refits(fits, scheme.m, "n_simulations times n_resamples")
        return _sum_up(self._experiment, self._plan, True)

    @property
    def bias(self) -> dict[str, float]:
        """The mean error."""
        return dict(self._measures["bias"])

    @property
    def sd(self) -> dict[str, float]:
        """The standard deviation. The divisor is the number of fits."""
        return dict(self._measures["sd"])

    @property
    def mse(self) -> dict[str, float]:
        """The mean squared error, which is ``bias**2 + sd**2``."""
        return dict(self._measures["mse"])

    @property
    def efficiency(self) -> dict[str, float]:
        """The mean squared error of maximum likelihood over that of the estimator.

        It is taken in the tests where both have an estimate.
        """
        return dict(self._measures["efficiency"])

    @property
    def coverage(self) -> dict[str, float]:
        """How often the estimate plus or minus z standard errors holds the truth.

        Fits without a standard error are left out. With the bootstrap, each test takes
        `n_resamples` more fits, which run when this or `width` is first used.
        """
        covered = self._interval_sums.covered
        # Whole counts, so that equal coverages compare equal.
        with np.errstate(all="ignore"):
            share = np.round(covered.mean().value * covered.size) / covered.size
        return self._by_name(share, float(not self._threshold_error))

    @property
    def width(self) -> dict[str, float]:
        """The mean width of those intervals."""
        return self._by_name(self._interval_sums.width.mean().value)

    def __repr__(self) -> str:
        problem, component, _, odd, scheme = self._experiment[:5]
        columns = dict(self._measures)
        if "_interval_sums" in vars(self):
            columns.update(coverage=self.coverage, width=self.width)
        rows = [(name, *(f"{x[name]:.4g}" for x in columns.values())) for name in self.bias]
        return (
            f"{component} components fit by {problem.options.describe()}\n"
            f"{self.n_simulations} tests of {scheme.n} systems, {odd} contaminated, {scheme.m} "
            f"failures; {self.n_failed} without an estimate\n"
            + format_table([("", *columns), *rows])
        )


def contamination_study(
    component: Distribution,
    signature: ArrayLike,
    scheme: SchemeLike,
    *,
    contaminant: Distribution | None = None,
    fraction: float = 0.0,
    n_simulations: int = 1000,
    confidence_level: float = 0.95,
    rng: _parallel.Seed = None,
    workers: _parallel.Workers = 1,
    progress: bool = False,
    **fit_options: Any,
) -> ContaminationStudy:
    """Simulate tests in which some systems are built of other components, and fit each.

    Parameters
    ----------
    component : Distribution
        The true law of a component, a member of the family that is fitted.
    signature : array_like
        The signature of every system.
    scheme : Scheme or array_like
        The systems on test, and their withdrawals.
    contaminant : Distribution, optional
        The law of the components in a contaminated system.
    fraction : float
        From 0 to 1. In every test exactly ``floor(fraction * scheme.n)`` systems are contaminated.
        They are mixed with the rest before any is withdrawn.
    n_simulations : int
        The tests.
    confidence_level : float
        That of the intervals behind `coverage` and `width`.
    rng : int or numpy.random.Generator, optional
        As `numpy.random.default_rng` takes it.
    workers : int or concurrent.futures.Executor
        Threads, -1 for all cores, or an executor. It does not change the result.
    progress : bool
        Whether to show a bar on standard error. It needs tqdm.
    **fit_options
        `method`, `alpha`, `target`, `censored`, `bandwidth`, `fixed`, `covariance` and
        `n_resamples`, as in `fit`.

    Returns
    -------
    ContaminationStudy

    Warns
    -----
    LifetimeWarning
        As `fit` does of "kaplan_meier"; and if a component has no finite mean, when the entries
        for "mean" are NaN.

    Examples
    --------
    Seven of 50 systems have components that last three times as long:

    >>> import lifetime as lt
    >>> study = lt.systems.contamination_study(
    ...     lt.distribution("weibull", shape=2, scale=3),
    ...     [0.25, 0.25, 0.5, 0],
    ...     lt.Scheme.complete(50),
    ...     contaminant=lt.distribution("weibull", shape=2, scale=9),
    ...     fraction=0.15,
    ...     method="divergence",
    ...     n_simulations=200,
    ...     rng=1,
    ... )
    >>> study.efficiency["mean"] > 5
    True
    """
    if not isinstance(component, Member):
        raise ValueError(
            "component must be a member of a family, as lt.distribution(...) gives, got "
            f"{_checks.show(component)}"
        )
    allowed = [*Options._fields, "fixed"]
    for name in fit_options.keys() - allowed:
        raise ValueError(f"{name} is not an option of the fit; use {_checks.quote_all(allowed)}")
    fixed = fit_options.pop("fixed", None)
    problem = pose(component.family, fixed, as_signature(signature), check_options(**fit_options))
    if not problem.free:
        raise ValueError("fixed holds every parameter, which leaves nothing to estimate")
    scheme = as_scheme(scheme)
    count = _checks.integer(n_simulations, "n_simulations", 1)
    if scheme.n > MAX_SYSTEMS:
        raise ValueError(f"scheme has {scheme.n} systems, over the limit of {MAX_SYSTEMS:.0e}")
    _bootstrap.check_refits(count, scheme.n, "n_simulations")
    z = two_sided_deviate(confidence_level)
    other, odd = _contamination(problem, component, contaminant, fraction, scheme.n)
    plan = _bootstrap.plan_for_later(count, rng, workers)._replace(
        progress=_progress.check(progress)
    )

    at_risk = scheme.at_risk
    problem.warn_of_leftover(float(np.prod((at_risk - 1) / at_risk)))
    truth = np.array(
        [*(component.params[x] for x in problem.names), component.mean() - problem.shift]
    )
    if math.isinf(truth[-1]):
        message = f"{component} has no finite mean, so the entries for 'mean' are NaN"
        warn(message)
    return ContaminationStudy(_Experiment(problem, component, other, odd, scheme, truth, z), plan)


def _contamination(
    problem: Problem, component: Member, contaminant: object, fraction: object, n: int
) -> tuple[Distribution, int]:
    """Return the law of the contaminated components, and the number of systems built of them."""
    share = _checks.real(fraction, "fraction")
    if not 0 <= share <= 1:
        raise ValueError(f"fraction must lie from 0 to 1, got {_checks.show(fraction)}")
    if contaminant is None and share:
        raise ValueError(f"fraction={share} needs a contaminant")
    if not isinstance(contaminant, Distribution | None):
        raise ValueError(f"contaminant must be a distribution, got {_checks.show(contaminant)}")
    other = component if contaminant is None else contaminant
    for name, law in ("component", component), ("contaminant", other):
        if problem.regular._positive_times and law._support()[0] < problem.shift:
            raise ValueError(
                f"{name}={law} gives lives before {problem.shift:g}, which the fitted "
                f"{problem.family.name} law cannot"
            )
    return other, math.floor(share * n * (1 + 1e-12))  # 0.29 * 100 is just below 29
