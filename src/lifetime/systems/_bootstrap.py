"""The covariance of an estimate, from refits to samples like the one in hand."""

import math
from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import NamedTuple

import numpy as np

from .. import _parallel, _sampler
from .._data import Sample, Scheme
from .._inference import covariance
from .._results import Counts, Floats
from ..families._distribution import Distribution
from . import _law
from ._problem import Problem, Rows

MAX_REFITS = 10**7
MAX_REFITTED_ROWS = 10**9


class Design(NamedTuple):
    """How to draw samples of ages, given the fitted law of a system, and about their width."""

    draw: Callable[[Distribution, int, "np.random.Generator"], Rows]
    width: int


def chunk_width(width: int) -> int:
    """Return the work of a fit as `_parallel` counts it, so that chunks are short."""
    return 8 * (width + 64)


def plan_for_later(size: int, rng: _parallel.Seed, workers: object) -> _parallel.Simulation:
    """Return a plan with its seed drawn now, so that it does not matter when or where it runs."""
    seed = _parallel.check_rng(rng).integers(2**63, size=3).tolist()
    return _parallel.Simulation(size, seed, _parallel.check_workers(workers))


def check_refits(count: int, width: int, asked: str) -> None:
    """Refuse more fits than the limits allow."""
    if count > MAX_REFITS or count * width > MAX_REFITTED_ROWS:
        raise ValueError(
            f"{asked} asks for {count:.3g} fits of {width} times each, over the limit of "
            f"{MAX_REFITS:.0e} fits or {MAX_REFITTED_ROWS:.0e} times in all; use fewer"
        )


def _under_scheme(
    removals: Counts, system: Distribution, rows: int, rng: "np.random.Generator"
) -> Rows:
    return Rows.of(_sampler.draw(system, removals[None], rows, rng), 1, removals)


def _until_stop(
    n: int, stop: float, system: Distribution, rows: int, rng: "np.random.Generator"
) -> Rows:
    chance = system.cdf(stop)
    failures = rng.binomial(n, chance, (rows, 1))
    failed = np.arange(failures.max() + 1) < failures
    ages = np.full(failed.shape, stop)
    ages[failed] = np.minimum(system.ppf(chance * rng.random(failures.sum())), stop)
    ages.sort()
    survived = np.zeros(failed.shape, np.int64)
    survived[:, -1:] = n - failures
    return Rows(ages, failed.astype(np.int64), survived)


def _from_units(sample: Rows, system: Distribution, rows: int, rng: "np.random.Generator") -> Rows:
    counts = sample.failed[0] + sample.survived[0]
    drawn = rng.multinomial(counts.sum(), counts / counts.sum(), rows)
    return Rows.of(sample.ages, drawn * (sample.failed > 0), drawn * (sample.survived > 0))


def design_of_scheme(scheme: Scheme) -> Design:
    """Return the design of a test that stops at a failure."""
    return Design(partial(_under_scheme, scheme.removals), scheme.m)


def design_of(problem: Problem, sample: Sample, ages: Sample) -> Design:
    """Return the sample's scheme or its stop, or else the resampling of its units."""
    if sample.stop is not None:
        return Design(partial(_until_stop, sample.n, sample.stop - problem.shift), sample.m + 1)
    if sample.scheme is not None:
        return design_of_scheme(sample.scheme)
    return Design(partial(_from_units, Rows.of_sample(ages)), len(ages.low))


def _refit(
    problem: Problem, design: Design, params: Floats, rows: int, rng: "np.random.Generator"
) -> Floats:
    system = _law.distribution(problem.component(params), problem.signature)
    refits = problem.fit_rows(design.draw(system, rows, rng))[2].params
    return refits[~np.isnan(refits[:, 0])]


def root(
    problem: Problem, design: Design, params: Floats, plan: _parallel.Simulation
) -> tuple[Floats, int]:
    """Return the root of the covariance, as in `Solution`, and the refits that had an estimate."""
    task, k = partial(_refit, problem, design, params), len(params)
    slopes = covariance.slopes(problem.regular, params[:, None])
    # With a first column of ones, the rest of the triangular factor is that of the centred errors.
    factor, count = np.zeros((k + 1, k + 1)), 0
    blocks = _parallel.repeat(task, chunk_width(design.width), plan)
    with np.errstate(all="ignore"), closing(blocks):
        for refits in blocks:
            errors = np.column_stack([np.ones(len(refits)), (refits - params) / slopes])
            factor[:] = np.linalg.qr(np.vstack([factor, errors]), mode="r")
            count += len(refits)
    found = factor[1:, 1:].T / math.sqrt(count) if count > 1 else np.full((k, k), np.nan)
    found[[name in problem.fixed for name in problem.names]] = 0
    return found, count
