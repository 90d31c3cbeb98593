"""The smallest lot acceptance plan that meets two risks."""

import math
from collections.abc import Iterator, Mapping
from contextlib import closing
from typing import NamedTuple

import numpy as np
from scipy import special

from .. import _checks, _parallel, _progress
from .._data import Scheme
from .._inference import replicates
from ..families._member import Member
from ..families._registry import FamilyLike, as_location_scale
from ._plan import METHODS, SamplingPlan, asymptotic_sd, check_work, standard_law

MAX_UNITS = 10_000
MAX_SIMULATIONS = 10**7
MAX_SIMULATED_FAILURES = 10**8  # at one size of plan


def _check_shares(removals: object) -> dict[int, float]:
    if removals is None:
        return {}
    if not isinstance(removals, Mapping):
        raise ValueError(
            "removals must map failure numbers to shares of the units, as in {1: 0.2, -1: 0.3}; "
            f"got {_checks.show(removals)}"
        )
    shares = {}
    for key, value in removals.items():
        number = _checks.integer(key, "a failure number in removals", -MAX_UNITS, MAX_UNITS)
        shares[number] = _checks.real(value, f"removals[{number}]")
        if number == 0:
            raise ValueError("removals names failure 0: count from 1, or back from -1 for the last")
        if shares[number] < 0:
            raise ValueError(f"removals[{number}] is {value}: a share cannot be negative")
    total = math.fsum(shares.values())
    if total >= 1 - 1e-12:
        raise ValueError(f"removals add up to {total:g} of the units, which leaves none to fail")
    return shares


def _check_risk(value: object, name: str) -> float:
    risk = _checks.real(value, name)
    if not 0 < risk < 0.5:
        raise ValueError(f"{name} must lie strictly between 0 and 0.5, got {risk}")
    return risk


class _Sizes:
    """The candidate plans by their number of units, judged by the normal approximation.

    The load of a plan is the room that the two risks need over the room that there is, so 1 or
    less is enough. It falls as 1/sqrt(n), but rounding the removals makes it saw-toothed.
    """

    def __init__(
        self,
        law: Member,
        shares: dict[int, float],
        z: tuple[float, float],
        risks: tuple[float, float],
    ) -> None:
        self.law, self.shares, self.z, self.risks = law, shares, z, risks
        first, second = -special.ndtri(risks)
        self.constant = float(-(z[0] * second + z[1] * first) / (first + second))
        self.factor = float(first + second) / max(z[1] - z[0], 1e-100)
        # Enough failures to estimate sigma, and to keep the named ones apart.
        self.least_m = max(2, max([0, *shares]) - min([0, *shares]))
        self.loads: dict[int, float] = {}

    def scheme(self, n: int) -> Scheme | None:
        counts = [math.floor(n * share + 0.5 + 1e-9) for share in self.shares.values()]
        if n - sum(counts) < self.least_m:
            return None
        removals = np.zeros(n - sum(counts), np.int64)
        removals[[number - (number > 0) for number in self.shares]] = counts
        return Scheme(removals)

    def load(self, n: int) -> float:
        if n not in self.loads:
            scheme = self.scheme(n)
            sd = math.inf if scheme is None else asymptotic_sd(self.law, scheme, self.constant)
            self.loads[n] = self.factor * sd
        return self.loads[n]

    def _floor(self, level: float) -> int:
        """Return a size below which no load is at most `level`."""
        kept = 1 - sum(self.shares.values())

        def hopeless(n: int) -> bool:
            # Rounding moves each removal by half a unit, and so the load by far less than this.
            return self.load(n) > level * (1 + len(self.shares) / (n * kept))

        # Below `low` there are too few failures; at `sure` and above there are enough.
        low = max(2, math.floor((self.least_m - len(self.shares) / 2) / kept)) - 1
        sure = math.ceil((self.least_m + len(self.shares) / 2) / kept)
        high = sure
        while high <= MAX_UNITS and hopeless(high):
            low, high = high, 2 * high if high == MAX_UNITS else min(2 * high, MAX_UNITS)
        while low >= sure and low + 1 < high <= MAX_UNITS:
            middle = (low + high) // 2
            low, high = (middle, high) if hopeless(middle) else (low, middle)
        return low + 1

    def within(self, level: float, stop: int = MAX_UNITS + 1) -> Iterator[int]:
        """Yield the sizes below `stop` whose load is at most `level`, ascending."""
        return (n for n in range(self._floor(level), stop) if self.load(n) <= level)

    def smallest(self, level: float) -> int:
        for n in self.within(level):
            return n
        raise _too_large()


def _too_large() -> ValueError:
    return ValueError(
        f"no plan of up to {MAX_UNITS} units meets both risks: move acceptable and rejectable "
        "further apart, allow larger risks, or withdraw fewer units"
    )


class _Trial(NamedTuple):
    load: float
    constant: float


def _simulate(
    sizes: _Sizes, n: int, plan: _parallel.Simulation, advance: _progress.Advance
) -> _Trial:
    scheme = sizes.scheme(n)
    assert scheme is not None
    check_work(plan.size, scheme.m, MAX_SIMULATED_FAILURES)
    estimates = []
    with closing(replicates.estimates(sizes.law, scheme, plan)) as blocks:
        for block in blocks:
            estimates.append(block)
            advance(block.shape[1], f"trying {n} units")
    mu, sigma = np.hstack(estimates)
    most = float(np.quantile((mu - sizes.z[0]) / sigma, sizes.risks[0]))
    least = float(np.quantile((mu - sizes.z[1]) / sigma, 1 - sizes.risks[1]))
    return _Trial(1 - (most - least) / (sizes.z[1] - sizes.z[0]), (most + least) / 2)


def _by_simulation(
    sizes: _Sizes, plan: _parallel.Simulation, advance: _progress.Advance
) -> tuple[int, float]:
    """Return the smallest size whose simulated load is at most 1, and its constant.

    The true load over the approximate one is smooth in 1/n, and tends to 1. So the trials so far
    say which sizes have a chance, and only those are simulated.
    """
    count, n, kept = plan.size, sizes.smallest(1), 1 - sum(sizes.shares.values())
    check_work(count, math.floor(n * kept), MAX_SIMULATED_FAILURES)
    trial = _simulate(sizes, n, plan._replace(size=max(count // 4, min(count, 5000))), advance)
    trials: dict[int, _Trial] = {}
    ratios, best = {0.0: 1.0}, MAX_UNITS + 1
    noise = 0.1 / math.sqrt(count * min(sizes.risks))

    def slack(size: int) -> float:
        """Allow for the error of a trial, and for the jumps of the ratio with few failures."""
        return noise + min(8 / (size * kept) ** 2, 0.2)

    def has_chance(size: int) -> bool:
        ratio = np.interp(1 / size, sorted(ratios), [ratios[x] for x in sorted(ratios)])
        return size not in trials and bool(sizes.load(size) * ratio <= 1 + slack(size))

    while n:
        ratios[1 / n] = min(max(trial.load / sizes.load(n), 0.5), 3)
        level = (1 + slack(sizes.smallest(1))) / min(ratios.values())
        n = next(filter(has_chance, sizes.within(level, best)), 0)
        if n:
            trial = trials[n] = _simulate(sizes, n, plan, advance)
            best = n if trial.load <= 1 else best
    if best not in trials:
        raise _too_large()
    return best, trials[best].constant


def sampling_plan(
    family: FamilyLike,
    *,
    acceptable: float,
    rejectable: float,
    producer_risk: float = 0.05,
    consumer_risk: float = 0.10,
    removals: Mapping[int, float] | None = None,
    method: str = "monte_carlo",
    n_simulations: int = 100_000,
    rng: _parallel.Seed = None,
    workers: _parallel.Workers = 1,
    progress: bool = False,
) -> SamplingPlan:
    """Find the smallest life test that tells good lots from bad ones.

    Parameters
    ----------
    family : str or object
        "weibull", "lognormal", "loglogistic", "extreme_value", "normal" or "logistic".
    acceptable, rejectable : float
        The fractions defective in a good lot and in a bad one.
    producer_risk, consumer_risk : float
        The most that a good lot may be rejected, and a bad one accepted; each below 0.5.
    removals : dict, optional
        The share of the units to withdraw at a failure, by its number: ``{3: 0.2, -1: 0.3}`` is
        20% at the third and 30% at the last. Counts are rounded. By default none are withdrawn.
    method : {"monte_carlo", "asymptotic"}
        Simulation meets both risks, but for its own error. The normal approximation gives smaller
        plans that often miss the consumer's.
    n_simulations : int
        The simulated tests at each size tried.
    rng : int or numpy.random.Generator, optional
        As `numpy.random.default_rng` takes it.
    workers : int or concurrent.futures.Executor
        Threads, -1 for all cores, or an executor. It does not change the result.
    progress : bool
        Whether to show the size on trial and the samples so far on standard error. It needs tqdm.

    Returns
    -------
    SamplingPlan
        Of at most 10,000 units.

    Notes
    -----
    Each risk bounds the acceptance constant from one side. A size is enough if the bounds leave
    room, and the simulated plan takes their midpoint.

    Examples
    --------
    >>> import lifetime as lt
    >>> plan = lt.design.sampling_plan(
    ...     "weibull", acceptable=0.01, rejectable=0.15, removals={-1: 0.5}, rng=1
    ... )
    >>> plan.n, plan.scheme.m
    (15, 7)
    """
    family = as_location_scale(family, "family")
    good, bad = (
        _checks.fraction(acceptable, "acceptable"),
        _checks.fraction(rejectable, "rejectable"),
    )
    if good >= bad:
        raise ValueError(f"acceptable={good} must be less than rejectable={bad}")
    risks = _check_risk(producer_risk, "producer_risk"), _check_risk(consumer_risk, "consumer_risk")
    law = standard_law(family)
    sizes = _Sizes(law, _check_shares(removals), (law.ppf(good), law.ppf(bad)), risks)
    count = _checks.integer(n_simulations, "n_simulations", 1, MAX_SIMULATIONS)
    plan = _parallel.Simulation(count, _parallel.check_rng(rng), _parallel.check_workers(workers))
    progress = _progress.check(progress)
    if _checks.option(method, "method", METHODS) == "asymptotic":
        n, constant = sizes.smallest(1), sizes.constant
    elif count * min(risks) < 5:
        raise ValueError(
            f"n_simulations={count} is too few to see a risk of {min(risks)}: use at least "
            f"{5 / min(risks):.3g}, or method='asymptotic'"
        )
    else:
        with _progress.bar(progress, None) as advance:
            n, constant = _by_simulation(sizes, plan, advance)
    scheme = sizes.scheme(n)
    assert scheme is not None
    return SamplingPlan(family, scheme, constant)
