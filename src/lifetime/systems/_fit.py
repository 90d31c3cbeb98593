"""Fitting the law of a component to the lifetimes of systems."""

from collections.abc import Mapping
from concurrent.futures import Executor
from functools import partial
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike

from .. import _parallel
from .._data import Sample, SampleLike, as_sample
from .._data.risk import risk_sets
from .._errors import NoEstimateError
from .._inference import likelihood
from .._kernels.likelihood import Status
from .._kernels.systems.estimator import Trouble
from .._results import Floats
from ..families._registry import FamilyLike, as_family
from . import _bootstrap
from ._options import DEFAULT_ALPHA, check_options
from ._problem import Problem, Rows, pose
from ._result import SystemFit, assess_sample
from ._signature import as_signature

_REASONS: dict[int, str] = {
    Status.NO_FAILURES: "the sample has no failures",
    Trouble.TOO_FEW: "the divergence needs as many distinct failure times as free parameters",
    Trouble.NO_BANDWIDTH: (
        "the default bandwidth needs the quartiles of the failures to differ; give a bandwidth"
    ),
    Trouble.WIDE_BANDWIDTH: "the bandwidth is far wider than the fitted law; give a smaller one",
    Trouble.NOT_INTEGRABLE: (
        "the divergence is infinite, as it is when a shape is too small for alpha, or when alpha "
        "is 0 and the kernel reaches where the density vanishes; try another alpha"
    ),
    Trouble.NO_MINIMUM: (
        "the divergence has no local minimum, and keeps falling as the law collapses onto one "
        "time or runs to an edge of the family; try a smaller alpha"
    ),
}


def _refuse(problem: Problem, status: int) -> NoReturn:
    if status == Status.GAVE_UP:
        raise likelihood._too_extreme(problem.family, problem.fixed)
    reason = (
        _REASONS.get(status) or {**likelihood._REASONS, **problem.family._edges}[Status(status)]
    )
    if status == Trouble.NO_MINIMUM and problem.options.censored != "model":
        reason += ", or target='system' with censored='model'"
    raise NoEstimateError(f"no {problem.family.name} estimate exists: {reason}")


def _estimate(problem: Problem, ages: Sample) -> tuple[Floats, Floats, int]:
    """Return the parameters, the root of their covariance if the kernel has it, and the cost."""
    if not problem.free:
        k = len(problem.names)
        return np.array([problem.fixed[name] for name in problem.names]), np.zeros((k, k)), 0
    if problem.options.method == "divergence" and len(risk_sets(ages).times) < problem.free:
        _refuse(problem, Trouble.TOO_FEW if ages.m else Status.NO_FAILURES)
    sandwich = problem.options.covariance == "sandwich"
    status, evaluations, found, _ = problem.fit_rows(Rows.of_sample(ages), sandwich=sandwich)
    if status[0] != Status.FOUND:
        _refuse(problem, int(status[0]))
    return found.params[0], found.root[0], int(evaluations[0])


def _given(root: Floats, trouble: str) -> tuple[Floats, str]:
    return root, trouble


def _checked(root: Floats, kind: str) -> tuple[Floats, str]:
    trouble = (
        f"the {kind} matrix is not positive definite at this estimate, so cov and se are NaN; use "
        "another covariance"
    )
    return root, trouble * bool(np.isnan(root).any())


def _resampled(
    problem: Problem, design: _bootstrap.Design, params: Floats, plan: _parallel.Simulation
) -> tuple[Floats, str]:
    root, count = _bootstrap.root(problem, design, params, plan)
    trouble = (
        f"only {count} of the {plan.size} bootstrap samples had an estimate, so cov and se "
        + ("describe those alone" if count > 1 else "are NaN")
    )
    return root, trouble * (count < 0.9 * plan.size)


def fit(
    sample: SampleLike,
    signature: ArrayLike,
    family: FamilyLike,
    *,
    method: str = "mle",
    alpha: float = DEFAULT_ALPHA,
    target: str = "system",
    censored: str | None = None,
    bandwidth: float | None = None,
    fixed: Mapping[str, float] | None = None,
    covariance: str | None = None,
    n_resamples: int = 999,
    rng: _parallel.Seed = None,
    workers: _parallel.Workers = 1,
) -> SystemFit:
    """Estimate the law of a component's life from the lifetimes of whole systems.

    Parameters
    ----------
    sample : Sample or array_like
        The lifetimes of the systems, under any right censoring.
    signature : array_like
        As `signature` or `k_out_of_n` gives it, for up to 10,000 independent, identically
        distributed components. With ``[1]`` this is a robust fit to ordinary lifetimes.
    family : str or object
        The family of a component. One with a threshold needs its `loc` fixed.
    method : {"mle", "divergence"}
        Maximum likelihood, or minimum density power divergence, which resists outliers.
    alpha : float
        For "divergence": from 0, the most efficient, to 1, the most robust.
    target : {"system", "component", "kernel"}
        For "divergence": match the system's density to the data; the component's density to the
        component cdf that the data imply; or the system's density to the data smoothed by a
        Gaussian kernel.
    censored : {"model", "kaplan_meier"}, optional
        How "divergence" treats survivors. "model" completes each from the fitted law; it is the
        default for the target "system", and goes with no other. "kaplan_meier" uses that curve,
        with any mass left over on the last time, and is biased if there is much.
    bandwidth : float, optional
        The standard deviation of the kernel; by default 0.9 min(sd, IQR/1.34) r**(-1/5) of the
        r failure times.
    fixed : dict, optional
        Parameters with known values.
    covariance : {"information", "sandwich", "bootstrap"}, optional
        The inverse observed information is the default for "mle", and too small at a large alpha.
        The sandwich is the default for "divergence" with ``censored="model"``, and needs that or
        "mle". The bootstrap is the default otherwise. It draws from the fitted system under the
        sample's scheme or stop, or resamples the units if there is neither.
    n_resamples, rng, workers : optional
        For the bootstrap: its samples, their seed, and threads or an executor. It runs when an
        error or an interval is first used; with an executor, at once.

    Returns
    -------
    SystemFit
        A `lifetime.Fit` for the component, with the fitted law of the system as `system`.

    Raises
    ------
    NoEstimateError
        If the likelihood has no maximum, or the divergence no local minimum.

    Warns
    -----
    LifetimeWarning
        If "kaplan_meier" has over 10% of its mass left over, or over 10% of the bootstrap samples
        have no estimate.

    See Also
    --------
    contamination_study : What robustness costs and gains in a given test.

    Notes
    -----
    With p the density that is matched and G the data, the divergence is the integral of
    p**(1 + alpha) less (1 + 1/alpha) times that of p**alpha dG. It falls without bound as p
    collapses onto a point that holds enough mass, so the estimate is a local minimum.

    With ``censored="model"`` a survivor's term in the estimating equations is the mean of a
    failure's term beyond its time. That is consistent under any right censoring, and is maximum
    likelihood at ``alpha=0``.

    References
    ----------
    Zhu, Ng and Chan (2024), Robust Estimation of Component Reliability Based on System Lifetime
    Data with Known Signature.

    Examples
    --------
    One system in eleven lived far too long:

    >>> import lifetime as lt
    >>> years = [0.7, 1.0, 1.4, 1.6, 1.7, 1.8, 2.7, 3.0, 3.3, 3.8, 40.0]
    >>> s = lt.systems.signature(paths=[[1, 2], [1, 3], [1, 4]])
    >>> for method in "mle", "divergence":
    ...     fit = lt.systems.fit(years, s, "weibull", method=method)
    ...     print({name: round(value, 2) for name, value in fit.params.items()})
    {'shape': 0.61, 'scale': 5.63}
    {'shape': 1.74, 'scale': 2.76}
    """
    sample = as_sample(sample)
    options = check_options(method, alpha, target, censored, bandwidth, covariance, n_resamples)
    problem = pose(as_family(family), fixed, as_signature(signature), options)
    _parallel.check_simulation(rng, workers)
    if not sample._right_censored:
        raise ValueError(
            f"sample must be right-censored and without late entry; got {sample._describe()}"
        )
    ages = problem.ages(sample)
    params, root, n_iter = _estimate(problem, ages)
    if options.censored == "kaplan_meier" and problem.free:
        problem.warn_of_leftover(risk_sets(ages).survival()[-1])
    loglik, information = assess_sample(problem, ages, params)

    if options.covariance == "bootstrap" and problem.free:
        design = _bootstrap.design_of(problem, sample, ages)
        _bootstrap.check_refits(options.n_resamples, design.width, "n_resamples")
        plan = _bootstrap.plan_for_later(options.n_resamples, rng, workers)
        find_root = partial(_resampled, problem, design, params, plan)
    else:
        if options.covariance == "information" and options.method != "mle":
            root = information.root(problem.regular, problem.fixed)[0]
        find_root = partial(_checked, root, options.covariance)
    if isinstance(workers, Executor):  # it cannot be pickled, and may be shut down by then
        find_root = partial(_given, *find_root())
    return SystemFit(problem, sample, ages, params, loglik, n_iter, find_root)
