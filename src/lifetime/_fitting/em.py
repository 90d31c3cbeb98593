"""Estimators that fill in the censored lives: EM, its Monte Carlo form, and modified moments."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import _parallel
from .._data import Sample, Scheme
from .._errors import NoEstimateError
from .._inference import likelihood
from .._results import Floats
from ..families._base import Estimates, Family
from ..families._fatigue import FatigueFamily
from ..families._location_scale import LocationScaleFamily

MAX_SWEEPS = 500  # after which Newton's method finishes
SIMULATED_SWEEPS, BURN_IN = 3000, 800
MAX_DRAWS = 10**6  # in one simulated sweep


def sweep_of(family: Family) -> Any:
    """Return the compiled sweep of a family, or None."""
    return (family._line if isinstance(family, LocationScaleFamily) else family)._sweep


def _column(params: tuple[float, ...]) -> Floats:
    return np.array(params)[:, None]


def estimate(
    sample: Sample, family: Family, fixed: Mapping[str, float], plan: _parallel.Simulation
) -> Estimates:
    """Return the maximum likelihood estimate by EM."""
    # EM cannot tell a slow approach from a likelihood without a maximum; Newton's method can.
    newton = likelihood.maximize(sample, family, fixed)
    source, sweep = likelihood.load(sample, family), sweep_of(family)
    b, v, count = sweep.run(source, *sweep.start(source), *source.top(-1, 0)[:2], MAX_SWEEPS)
    if count == MAX_SWEEPS:
        return Estimates(_column(newton.params), n_iter=count + newton.n_iter)
    return Estimates(_column(source.parameters(b, v)), n_iter=count)


def by_simulation(
    sample: Sample, family: Family, fixed: Mapping[str, float], plan: _parallel.Simulation
) -> Estimates:
    """Return the average of EM's iterates, with fresh draws in every E-step."""
    likelihood.maximize(sample, family, fixed)
    source, sweep = likelihood.load(sample, family), sweep_of(family)
    b, v = source.top(-1, 0)[:2]  # under heavy censoring no burn-in would get there from afar
    censored = np.count_nonzero(source.terms()[:, 2])
    if not censored:
        return estimate(sample, family, fixed, plan)
    if censored * plan.size > MAX_DRAWS:
        raise ValueError(
            f"n_resamples={plan.size} draws at each of {censored} censored rows is over the limit "
            f"of {MAX_DRAWS:.0e} a sweep; use fewer, or method='em'"
        )
    # Each sweep needs the last, so there is nothing for other workers to do.
    rng, total = _parallel.check_rng(plan.rng), np.zeros(2)
    for count in range(SIMULATED_SWEEPS):
        b, v = sweep.simulated(source, b, v, rng.standard_exponential((censored, plan.size)))
        if count >= BURN_IN:
            total += np.divide(source.parameters(b, v), SIMULATED_SWEEPS - BURN_IN)
    return Estimates(total[:, None], n_iter=SIMULATED_SWEEPS)


def modified_moments(
    sample: Sample, family: Family, fixed: Mapping[str, float], plan: _parallel.Simulation
) -> Estimates:
    """Match the means of the life and of its reciprocal, with the censored ones filled in."""
    assert isinstance(family, FatigueFamily)
    params, count = family._moment_sweep.fixed_point(likelihood.load(sample, family))
    if np.isnan(params).any():
        likelihood.maximize(sample, family, fixed)  # which usually has the same trouble
        raise NoEstimateError(
            f"no modified moment estimate of {family.name} exists: filling in the censored lives "
            "raises alpha without bound; use method='mle'"
        )
    found = family._with_modified_moment_errors(_column(params), sample.n, sample.m)
    return found._replace(n_iter=count)


def modified_moments_of_rows(
    times: Floats, scheme: Scheme, family: Family, fixed: Mapping[str, float]
) -> Estimates:
    """Return the same for rows of times."""
    assert isinstance(family, FatigueFamily)
    params = family._moment_sweep.fixed_points(family._law, times, scheme.removals)
    return family._with_modified_moment_errors(params, scheme.n, scheme.m)
