"""Prediction limits calibrated by a parametric bootstrap.

The plug-in cdf at a life is a rising function of the fitted rise. So the quantiles are taken of the
rise, which does not round to 1 in the upper tail as the cdf does.
"""

import math
from collections.abc import Mapping
from functools import partial

import numpy as np
from scipy import special

from .. import _parallel, _sampler
from .._data import Scheme
from .._errors import ConvergenceError, NoEstimateError
from .._inference import replicates
from .._inference.targets import Model
from .._pivots.samples import failures_and_scheme
from .._results import Floats
from ..families._member import Member
from . import _averaging
from ._unit import Unit

MAX_OUT_OF_RANGE = 0.01  # the share of samples that may underflow or overflow, and so have no fit


def _draw_rises(
    law: Member,
    fixed: Mapping[str, float],
    scheme: Scheme,
    unit: Unit,
    rows: int,
    rng: "np.random.Generator",
) -> Floats:
    """Return the rise of a simulated unit in each of `rows` samples, under its fit or else NaN."""
    times = _sampler.draw(law, scheme.removals[None], rows, rng)
    in_range = (times[:, 0] > law._support()[0]) & (times[:, -1] < math.inf)
    if np.count_nonzero(~in_range) > math.ceil(MAX_OUT_OF_RANGE * (rows - 1)):
        raise ConvergenceError(f"samples from {law} leave the range of floating-point numbers")
    times = times[in_range]
    params = replicates.maximum_likelihood(times, scheme, law.family, fixed).params.T
    fitted = np.isfinite(params).all(axis=1)
    withdrawals, count = times[fitted, unit.stage - 1], np.count_nonzero(fitted)
    true = np.log1p(rng.standard_gamma(unit.order, count) / rng.standard_gamma(unit.rest, count))
    with np.errstate(all="ignore"):
        lives = law._time_at(true - law._logsf(withdrawals.copy()))
    rises = _averaging.rises(law.family._law, params[fitted].copy(), withdrawals, lives)
    return np.append(rises, np.full(rows - count, np.nan))


def limits(
    model: Model,
    unit: Unit,
    zetas: Floats,
    *,
    n_resamples: int,
    rng: _parallel.Seed,
    workers: _parallel.Workers,
) -> Floats:
    """Return the plug-in limits at the levels that make their coverage Phi(zeta) under the fit."""
    law = Member(model.family, model.solution.params)
    scheme = failures_and_scheme(model.sample, None)[1]
    replicates.check_resamples(n_resamples, scheme)
    draw = partial(_draw_rises, law, model.fixed, scheme, unit)
    # A fit costs far more than a draw, so smaller chunks keep several workers busy.
    blocks = _parallel.repeat(draw, 16 * scheme.m, _parallel.Simulation(n_resamples, rng, workers))
    rises = _parallel.stack(blocks, np.empty(n_resamples))
    # The observed sample has an estimate, so it is compared with the resamples that have one.
    rises = rises[~np.isnan(rises)]
    if not len(rises):
        raise NoEstimateError(f"none of the {n_resamples} samples drawn from {law} has an estimate")
    return unit.time_at(law, np.maximum(replicates.quantiles(rises, special.ndtr(zetas)), 0))
