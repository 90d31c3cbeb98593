"""Power by simulation, under any pair of laws."""

from contextlib import closing
from functools import partial
from typing import NamedTuple

import numpy as np

from .. import _checks, _monte_carlo, _parallel, _sampler
from .._errors import ConvergenceError
from .._results import Counts, Power
from ..families._distribution import Distribution
from ..families._foreign import ScipyLaw, as_drawable
from ._critical import Region
from ._design import Design

MAX_DRAWS = 10**10  # failures of Y in one call


class Lives(NamedTuple):
    """The laws of X and Y, and what is added to each life of Y."""

    x: Distribution | ScipyLaw
    y: Distribution | ScipyLaw
    shift: float


def check_lives(distribution: object, shift: float) -> Lives:
    """Return the laws, given one for both kinds or a pair."""
    if not isinstance(distribution, tuple | list):
        law = as_drawable(distribution)
        return Lives(law, law, shift)
    if len(distribution) != 2:
        raise ValueError(
            f"distribution must be one law or a pair for X and Y, got {_checks.show(distribution)}"
        )
    x, y = distribution
    return Lives(as_drawable(x, "distribution[0]"), as_drawable(y, "distribution[1]"), shift)


def check_draws(design: Design, n_simulations: int) -> None:
    """Refuse a simulation that would run for hours."""
    draws = n_simulations * design.scheme.m
    if draws > MAX_DRAWS:
        raise ValueError(
            f"n_simulations={n_simulations} with r={design.scheme.m} asks for {draws:.3g} draws, "
            f"over the limit of {MAX_DRAWS:.3g}: ask for fewer"
        )


def _draw_runs(design: Design, lives: Lives, rows: int, rng: "np.random.Generator") -> Counts:
    """Return the runs of X failures in `rows` experiments.

    Given the failures of Y the runs are multinomial, so no life of X is drawn.
    """
    log_sf = np.zeros((rows, design.scheme.m + 1))
    with np.errstate(all="ignore"):
        times = _sampler.draw(lives.y, design.scheme.removals[None], rows, rng) + lives.shift
        log_sf[:, 1:] = lives.x._logsf(times.ravel()).reshape(times.shape)
        if np.isnan(log_sf).any():
            raise ConvergenceError("the parameters of the law of X are too extreme to compute with")
        # No step may be negative, by rounding, or undefined, past the end of the support.
        log_sf = np.maximum(np.minimum.accumulate(log_sf, axis=1), -1e300)
        chances = np.exp(log_sf)
        chances[:, :-1] *= -np.expm1(np.diff(log_sf))
    return rng.multinomial(design.n1, chances)[:, :-1]


def _count_rejections(
    design: Design, region: Region, lives: Lives, rows: int, rng: "np.random.Generator"
) -> int:
    weighted = _draw_runs(design, lives, rows, rng) * design.weights
    scores = weighted.sum(axis=1) if design.linear else weighted.max(axis=1)
    low = -1 if region.low is None else region.low
    high = design.top + 1 if region.high is None else region.high
    return int(np.count_nonzero((scores <= low) | (scores >= high)))


def simulated_power(
    design: Design, region: Region, lives: Lives, plan: _parallel.Simulation
) -> Power:
    """Return the share of simulated experiments whose score falls in the region."""
    task = partial(_count_rejections, design, region, lives)
    with closing(_parallel.repeat(task, design.scheme.m, plan)) as rejections:
        return _monte_carlo.power(rejections, plan.size, region.level)
