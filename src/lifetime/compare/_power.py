"""Rejection regions, and the chance of falling in them."""

import math
from collections.abc import Iterable
from contextlib import closing
from functools import partial
from typing import Any

import numpy as np

from .. import _checks, _monte_carlo, _parallel, _progress
from .._data import SchemeLike
from .._results import CriticalValues, Power
from ..families._distribution import Distribution
from ..families._member import Member
from . import _options, _resampling
from ._groups import Design, Plan, each_group
from ._laws import ChiSquare
from ._model import Test, Truth

SHARED_DRAWS = 99_999  # for a region that serves every experiment
OWN_DRAWS = 499  # for the bootstrap of each experiment
MAX_KEPT = 10**8  # null draws that are sorted for a region


def _as_member(law: object) -> Member:
    if not isinstance(law, Member):
        raise ValueError(f"distributions must come from lt.distribution, got {_checks.show(law)}")
    return law


def _study(
    distributions: object, schemes: object, parameter: str, statistic: object, alternative: object
) -> tuple[Test, list[Member]]:
    """Return the test, and the distribution of each group."""
    plans = each_group(schemes, "schemes", Plan.of_scheme)
    if isinstance(distributions, Iterable) and not isinstance(distributions, str):
        laws = list(each_group(distributions, "distributions", _as_member).values())
    else:
        laws = [_as_member(distributions)] * len(plans)
    if len(laws) != len(plans):
        raise ValueError(
            f"distributions has {len(laws)} groups but schemes has {len(plans)}: they must match"
        )
    family = laws[0].family
    for i, law in enumerate(laws):
        if law.family is not family:
            raise ValueError(
                f"distributions[{i}] is {law}, but the first is {laws[0]}: all must be of the one "
                "family that is tested"
            )
    kind, design = _options.find_kind(family, parameter), Design(family, plans)
    _options.check_sizes(kind, design)
    if kind.shares and design.m.max() < 2:
        raise ValueError(
            f"schemes give every group one failure, so the common {kind.shares} has no estimate"
        )
    return _options.choose_test(kind, design, statistic, alternative), laws


def _truth(test: Test, laws: list[Member]) -> Truth:
    with np.errstate(all="ignore"):
        return test.kind.truth(test.design, laws)


def _simulated_region(
    test: Test, null: Truth, alpha: float, simulation: _parallel.Simulation
) -> CriticalValues:
    size = _checks.integer(simulation.size, "n_resamples", 1, MAX_KEPT)
    blocks = _parallel.repeat(partial(test.simulate, null), test.width, simulation)
    draws = _parallel.stack(blocks, np.empty(size))
    draws.sort()
    return _monte_carlo.critical_values(draws, alpha, test.alternative)


def critical_values(
    distributions: Distribution | Iterable[Distribution],
    schemes: Iterable[SchemeLike | int],
    parameter: str,
    *,
    statistic: str | None = None,
    alternative: str = "two-sided",
    alpha: float = 0.05,
    n_resamples: int = SHARED_DRAWS,
    rng: _parallel.Seed = None,
    workers: _parallel.Workers = 1,
    progress: bool = False,
) -> CriticalValues:
    """Return the rejection region of `homogeneity_test` under given distributions.

    Parameters
    ----------
    distributions : Distribution or list of Distribution
        One for all groups or one for each, of the family that is tested. They must share
        `parameter`, and any other that the test takes to be common.
    schemes : list
        For each group a Scheme, a list of removals, or the size of a complete sample.
    parameter, statistic, alternative
        As in `homogeneity_test`.
    alpha : float
        The level of the test, strictly between 0 and 1.
    n_resamples : int
        The number of null draws, if the law has to be simulated.
    rng : int or numpy.random.Generator, optional
        As `numpy.random.default_rng` takes it.
    workers : int or concurrent.futures.Executor
        Threads, -1 for all cores, or an executor. It does not change the result.
    progress : bool
        Whether a simulation shows a bar on standard error. It needs tqdm.

    Returns
    -------
    CriticalValues
        `low` is -inf unless the statistic is "ratio", which has alpha/2 in each tail if it is
        two-sided. `level` is `alpha`.

    See Also
    --------
    power

    Notes
    -----
    The region is exact wherever the test has method "exact", and for the two ratios of gamma
    scales, whose shape is given here. The values of the parameters matter only for gamma groups
    and inverse Gaussian means.

    Examples
    --------
    >>> import lifetime as lt
    >>> life = lt.distribution("exponential2", loc=0, scale=1)
    >>> round(lt.compare.critical_values(life, [5] * 5, "scale").high, 4)
    9.951
    """
    test, laws = _study(distributions, schemes, parameter, statistic, alternative)
    for name in filter(None, [parameter, test.kind.shares]):
        for i, law in enumerate(laws):
            if not math.isclose(law.params[name], laws[0].params[name], rel_tol=1e-14):
                raise ValueError(
                    f"distributions[{i}] has {name}={law.params[name]} and the first has "
                    f"{laws[0].params[name]}, but under the null hypothesis they are equal"
                )
    alpha = _checks.fraction(alpha, "alpha")
    draws = _checks.integer(n_resamples, "n_resamples", 1)
    _parallel.check_simulation(rng, workers, progress)
    entry, null = test.statistic, _truth(test, laws)
    known = entry.given(test.design, null) if entry.given else entry.exact(test.design)
    if known:
        return known.region(alpha, test.alternative)
    _resampling.check_work(test, draws, f"n_resamples={draws}")
    _monte_carlo.require_enough(draws, alpha, test.alternative)
    simulation = _parallel.Simulation(draws, rng, _parallel.check_workers(workers), progress)
    return _simulated_region(test, null, alpha, simulation)


def _as_region(region: Any, alpha: float) -> CriticalValues:
    if isinstance(region, CriticalValues):
        region, alpha = region[:2], region.level
    ends = _checks.floats(region, "critical_values")
    if ends.shape != (2,) or not ends[0] < ends[1]:
        raise ValueError(
            "critical_values must be a CriticalValues or a pair (low, high) with low < high, got "
            f"{_checks.show(region)}"
        )
    return CriticalValues(float(ends[0]), float(ends[1]), alpha)


def _shared_region(
    test: Test, method: str, null: Truth, alpha: float, simulation: _parallel.Simulation
) -> CriticalValues | None:
    """Return the region in which the p-value is at most alpha, if one serves all experiments."""
    if method == "exact" and (law := test.statistic.exact(test.design)):
        return law.region(alpha, test.alternative)
    if method == "asymptotic" or not test.kind.pivotal:
        return None
    _resampling.check_work(test, simulation.size, f"n_resamples={simulation.size}")
    if method == "monte_carlo":
        return _simulated_region(test, null, alpha, simulation)
    _, df, scale = _resampling.resample(test, method, null, np.zeros(1), simulation)
    assert df is not None
    assert scale is not None
    return ChiSquare(df[0], scale[0]).region(alpha, test.alternative)


def _count_in_region(
    test: Test, truth: Truth, region: CriticalValues, rows: int, rng: "np.random.Generator"
) -> int:
    values = test.simulate(truth, rows, rng)
    above = (values >= region.high) & (region.high < math.inf)
    return int(np.count_nonzero((values <= region.low) | above))


def _count_small_pvalues(
    test: Test,
    truth: Truth,
    method: str,
    draws: int,
    alpha: float,
    rows: int,
    rng: "np.random.Generator",
) -> int:
    with np.errstate(all="ignore"):
        data = test.kind.draw(test.design, truth, rows, rng)
        inner = _parallel.Simulation(draws, rng)
        pvalues = _resampling.outcome(test, method, data, test.evaluate(data), inner).pvalues
    return int(np.count_nonzero(pvalues <= alpha))


def power(
    distributions: Distribution | Iterable[Distribution],
    schemes: Iterable[SchemeLike | int],
    parameter: str,
    *,
    statistic: str | None = None,
    method: str = "auto",
    alternative: str = "two-sided",
    alpha: float = 0.05,
    critical_values: CriticalValues | tuple[float, float] | None = None,
    n_simulations: int = 10_000,
    n_resamples: int | None = None,
    rng: _parallel.Seed = None,
    workers: _parallel.Workers = 1,
    progress: bool = False,
) -> Power:
    """Simulate the chance that `homogeneity_test` rejects: its power, or its real size.

    Parameters
    ----------
    distributions : Distribution or list of Distribution
        The truth: one for all groups or one for each, of the family that is tested.
    schemes : list
        For each group a Scheme, a list of removals, or the size of a complete sample.
    parameter, statistic, method, alternative
        As in `homogeneity_test`.
    alpha : float
        The test rejects at a p-value of at most this.
    critical_values : CriticalValues or (low, high), optional
        Reject instead when the statistic is at most `low` or at least `high`. No p-value is
        computed then, so `method` must be left alone.
    n_simulations : int
        The number of experiments. Memory does not grow with it.
    n_resamples : int, optional
        The null draws of a method that simulates: by default 99,999 that all experiments share,
        or 499 for each where the test is a bootstrap (gamma groups, inverse Gaussian means).
        They must be enough for a p-value to reach `alpha`.
    rng : int or numpy.random.Generator, optional
        As `numpy.random.default_rng` takes it.
    workers : int or concurrent.futures.Executor
        Threads, -1 for all cores, or an executor. It does not change the result.
    progress : bool
        Whether to show a bar on standard error for each simulation. It needs tqdm.

    Returns
    -------
    Power
        `se` is the binomial error, which leaves out that of a shared, simulated region. `level`
        is `alpha`, or that of the CriticalValues given.

    See Also
    --------
    critical_values

    Examples
    --------
    >>> import lifetime as lt
    >>> lives = [lt.distribution("weibull", shape=2, scale=scale) for scale in (100, 200)]
    >>> schemes = [lt.Scheme.type2(20, 10)] * 2
    >>> round(lt.compare.power(lives, schemes, "scale", rng=1).value, 1)
    0.8
    """
    test, laws = _study(distributions, schemes, parameter, statistic, alternative)
    if critical_values is not None:
        _checks.option(method, "method", ["auto"], " with critical_values, which replace it")
    method = _options.choose_method(test, method)
    alpha = _checks.fraction(alpha, "alpha")
    count = _checks.integer(n_simulations, "n_simulations", 1)
    _resampling.check_work(test, count, f"n_simulations={count}")
    resampling = _resampling.resamplings(test).get(method)
    draws = SHARED_DRAWS if test.kind.pivotal else OWN_DRAWS
    if n_resamples is not None:
        draws = _checks.integer(n_resamples, "n_resamples", resampling.least if resampling else 1)
    # One generator, so that the null draws and the experiments get different streams.
    generator, workers = _parallel.check_rng(rng), _parallel.check_workers(workers)
    study = _parallel.Simulation(count, generator, workers, _progress.check(progress), "power")

    region: CriticalValues | None
    if critical_values is None:
        if resampling and resampling.finish is _resampling.from_tails:
            _monte_carlo.require_enough(draws, alpha, test.alternative)
        null = _truth(test, [laws[0]] * len(laws))
        region = _shared_region(
            test, method, null, alpha, study._replace(size=draws, label="null law")
        )
    else:
        region = _as_region(critical_values, alpha)
    truth, width = _truth(test, laws), test.width
    if region:
        task, alpha = partial(_count_in_region, test, truth, region), region.level
    else:
        task = partial(_count_small_pvalues, test, truth, method, draws, alpha)
        if resampling:
            cause = f"n_simulations={count} with n_resamples={draws}"
            _resampling.check_work(test, count * draws, cause)
            width *= draws
    with closing(_parallel.repeat(task, width, study)) as rejections:
        return _monte_carlo.power(rejections, count, alpha)
