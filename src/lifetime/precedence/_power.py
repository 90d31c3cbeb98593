"""The power of a test."""

import numpy as np

from .. import _checks, _parallel
from .._data import SchemeLike
from .._results import Power
from ._budget import Budget, use_edgeworth
from ._critical import Criterion, check_criterion, find_region
from ._design import Design
from ._law import Lehmann
from ._methods import exact_law
from ._simulated import check_draws, check_lives, simulated_power


def the_one_given(**arguments: object) -> str:
    """Return the name of the only argument that is not None."""
    given = [name for name, value in arguments.items() if value is not None]
    if len(given) != 1:
        raise ValueError(
            f"give exactly one of {', '.join(arguments)}; got {' and '.join(given) or 'none'}"
        )
    return given[0]


def check_lehmann(hazard_ratio: object, cdf_power: object) -> Lehmann:
    """Return the exact alternative that one of the two arguments states."""
    if the_one_given(hazard_ratio=hazard_ratio, cdf_power=cdf_power) == "hazard_ratio":
        return Lehmann(_checks.positive(hazard_ratio, "hazard_ratio"))
    return Lehmann(_checks.positive(cdf_power, "cdf_power"), cdf_power=True)


def exact_power(design: Design, criterion: Criterion, hypothesis: Lehmann, budget: Budget) -> Power:
    """Return the probability of the rejection region under a Lehmann alternative."""
    law = exact_law(design, hypothesis)
    budget.require(law.typical_cost().times(criterion.sides))  # before the region is paid for
    low, high, level = find_region(design, criterion, budget)
    lower = 0.0 if low is None else law.tails(np.array([low]), budget)[0][0]
    upper = 0.0 if high is None else law.tails(np.array([high]), budget)[1][0]
    return Power(min(1.0, float(lower + upper)), 0.0, level)


def power(
    n1: int,
    scheme: SchemeLike,
    *,
    statistic: str = "rank_sum_expected",
    alpha: float = 0.05,
    alternative: str = "less",
    rule: str = "conservative",
    hazard_ratio: float | None = None,
    cdf_power: float | None = None,
    distribution: object = None,
    shift: float = 0.0,
    n_simulations: int = 10_000,
    rng: _parallel.Seed = None,
    workers: _parallel.Workers = 1,
    progress: bool = False,
) -> Power:
    """Return the power of a precedence test.

    Give exactly one of `hazard_ratio`, `cdf_power` and `distribution`.

    Parameters
    ----------
    n1 : int
        The X units on test.
    scheme : Scheme or array_like
        The scheme of Y.
    statistic, alpha, alternative, rule
        As in `critical_values`.
    hazard_ratio : float, optional
        The hazard of X over that of Y, so that ``S_X = S_Y**hazard_ratio``. The power is exact.
    cdf_power : float, optional
        The Lehmann alternative ``F_Y = F_X**cdf_power``. The power is exact.
    distribution : Distribution, frozen scipy.stats law, or a pair of them, optional
        The law of both kinds, or those of X and of Y. The power is simulated.
    shift : float
        With `distribution`, a time that is added to each life of Y.
    n_simulations : int
        The experiments to simulate.
    rng : int or numpy.random.Generator, optional
        As `numpy.random.default_rng` takes it.
    workers : int or concurrent.futures.Executor
        Threads, -1 for all cores, or an executor. It does not change the result.
    progress : bool
        Whether a simulation shows a bar on standard error. It needs tqdm.

    Returns
    -------
    Power
        The power, its standard error, and the attained size. The critical values are always exact.

    See Also
    --------
    sample_size, critical_values

    Notes
    -----
    X fails sooner if `hazard_ratio` or `cdf_power` is above 1, or `shift` above 0. Weibull lives
    of a common shape k have the hazard ratio ``(scale_Y / scale_X)**k``. A `cdf_power` of the same
    size separates the early failures much more.

    Examples
    --------
    >>> import lifetime as lt
    >>> scheme = lt.Scheme.type2(20, 10)
    >>> round(lt.precedence.power(20, scheme, hazard_ratio=3).value, 2)
    0.82

    The same alternative, simulated:

    >>> lives = [lt.distribution("exponential", scale=scale) for scale in (100, 300)]
    >>> found = lt.precedence.power(20, scheme, distribution=lives, n_simulations=50_000, rng=1)
    >>> round(found.value, 2), round(found.se, 3)
    (0.82, 0.002)
    """
    design, criterion = Design(n1, scheme, statistic), check_criterion(alpha, alternative, rule)
    given = the_one_given(hazard_ratio=hazard_ratio, cdf_power=cdf_power, distribution=distribution)
    shift = _checks.real(shift, "shift")
    n_simulations = _checks.integer(n_simulations, "n_simulations", 1)
    _parallel.check_simulation(rng, workers, progress)
    advice = f"to analyse so large a test, {use_edgeworth(design, 'precedence_test')}"
    if given == "distribution":
        lives = check_lives(distribution, shift)
        check_draws(design, n_simulations)
        region = find_region(design, criterion, Budget(design, advice))
        plan = _parallel.Simulation(n_simulations, rng, workers, progress)
        return simulated_power(design, region, lives, plan)
    if shift:
        raise ValueError(f"shift={shift} needs distribution: it does not apply to {given}")
    if given == "cdf_power":
        advice = f"simulate the power by giving distribution; {advice}"
    hypothesis = check_lehmann(hazard_ratio, cdf_power)
    return exact_power(design, criterion, hypothesis, Budget(design, advice))
