"""P-values, of one experiment or of many side by side."""

from contextlib import closing
from functools import partial

import numpy as np
from scipy import special

from .. import _monte_carlo, _parallel
from .._results import Floats
from ._model import Experiments, Outcome, Resampling, Test, Truth, defined

MAX_VALUES = 10**11  # simulated in one call
MAX_WIDTH = 10**7  # in one simulated experiment, which takes about 100 bytes for each


def check_work(test: Test, experiments: int, cause: str) -> None:
    """Refuse a simulation that is too large, before it starts."""
    if test.width > MAX_WIDTH:
        raise ValueError(
            f"one simulated experiment would take {test.width:.3g} values, over the limit of "
            f"{MAX_WIDTH:.0e}; at this size test with method='asymptotic'"
        )
    if experiments * test.width > MAX_VALUES:
        raise ValueError(
            f"{cause} would simulate {experiments * test.width:.3g} values, over the limit of "
            f"{MAX_VALUES:.0e}; ask for fewer, or use method='asymptotic'"
        )


def count_tails(draws: Floats, statistics: Floats) -> Floats:
    """Return the draws at or below each statistic, and those at or above it."""
    return np.array([np.sum(draws <= statistics, axis=1), np.sum(draws >= statistics, axis=1)])


def from_tails(sums: Floats, draws: int, statistics: Floats, alternative: str) -> Outcome:
    """Return the Monte Carlo p-values."""
    return Outcome(_monte_carlo.from_counts(sums[0], sums[1], draws, alternative))


def _sum_powers(draws: Floats, statistics: Floats) -> Floats:
    return np.array([draws.sum(axis=1), np.sum(draws * draws, axis=1)])


def _from_moments(sums: Floats, draws: int, statistics: Floats, alternative: str) -> Outcome:
    mean = sums[0] / draws
    scale = (sums[1] - sums[0] * mean) / (draws - 1) / (2 * mean)
    if not np.all((scale > 0) & (scale < np.inf)):
        raise ValueError(
            "the null draws have no finite, positive variance for method='scaled_chi2' to match; "
            "use 'monte_carlo'"
        )
    df = mean / scale
    return Outcome(never_zero(special.chdtrc(df, statistics / scale)), df, scale)


def never_zero(pvalues: Floats) -> Floats:
    """Return simulated p-values, with the smallest normal double for one that underflowed."""
    return np.maximum(pvalues, np.finfo(float).tiny)


_FROM_THE_NULL = {
    "monte_carlo": Resampling(lambda data: data.null(), Test.simulate, count_tails, from_tails),
    "scaled_chi2": Resampling(
        lambda data: data.null(), Test.simulate, _sum_powers, _from_moments, least=2
    ),
}


def resamplings(test: Test) -> dict[str, Resampling]:
    """Return the methods that simulate."""
    return {**_FROM_THE_NULL, **test.statistic.own_methods}


def _tally(
    test: Test,
    method: str,
    source: Truth,
    statistics: Floats,
    draws: int,
    rng: "np.random.Generator",
) -> Floats:
    """Return the sums over `draws` resamples of each experiment."""
    resampling, rows = resamplings(test)[method], len(statistics)
    if rows > 1:
        source = np.repeat(source, draws, axis=1)
    with np.errstate(all="ignore"):
        values = resampling.draw(test, source, rows * draws, rng)
        return resampling.tally(values.reshape(rows, draws), statistics[:, None])


def resample(
    test: Test, method: str, source: Truth, statistics: Floats, simulation: _parallel.Simulation
) -> Outcome:
    """Return the p-value of each experiment against resamples of its own."""
    task = partial(_tally, test, method, source, statistics)
    tallies = _parallel.repeat(task, test.width * len(statistics), simulation)
    with np.errstate(all="ignore"), closing(tallies):
        sums = np.asarray(sum(tallies))
        return resamplings(test)[method].finish(sums, simulation.size, statistics, test.alternative)


def outcome(
    test: Test, method: str, data: Experiments, statistics: Floats, simulation: _parallel.Simulation
) -> Outcome:
    """Return the p-values of experiments, by any method that the test offers."""
    if not test.kind.pivotal:  # a tiny shape can put an overflowed ratio in the body of its law
        lost = np.isinf(statistics) | ((statistics == 0) & test.statistic.sided)
        defined(np.where(lost, np.nan, statistics))
    if resampling := resamplings(test).get(method):
        return resample(test, method, resampling.source(data), statistics, simulation)
    entry = test.statistic
    large_sample = entry.asymptotic if method == "asymptotic" else None
    law = large_sample(data) if large_sample else entry.exact(test.design)
    assert law is not None
    df = None if law.df is None else np.full(len(statistics), law.df)
    return Outcome(law.pvalues(statistics, test.alternative, data), df)
