"""Drawing samples and fitting them chunk by chunk, so that the samples are never all held."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from .. import _parallel, _sampler
from .._data import Scheme
from .._kernels.location_scale import LocationScale
from .._results import Floats
from ..families._base import (
    Estimates,
    Family,
    MemorylessThresholdFamily,
    RowEstimator,
    ThresholdFamily,
)
from ..families._member import Member
from . import likelihood

MAX_RESAMPLES = 10**7
MAX_RESAMPLED_FAILURES = 10**10


def fits_quickly(family: Family, plain: bool = True) -> bool:
    """Whether a fit costs about as much as a draw, in vector lanes or in closed form.

    Lanes serve `plain` maximum likelihood. A location-scale law has no slow estimator of a batch.
    """
    if isinstance(family, ThresholdFamily):
        return isinstance(family, MemorylessThresholdFamily)
    return family._law.lanes if plain else isinstance(family._law, LocationScale)


def fit_width(family: Family, m: int, plain: bool) -> int:
    """Return the work of fitting m failures as `_parallel` counts it, so that chunks are short."""
    return m if fits_quickly(family, plain) else 8 * (m + 4)


def maximum_likelihood(
    times: Floats, scheme: Scheme, family: Family, fixed: Mapping[str, float]
) -> Estimates:
    """Return the maximum likelihood estimates from rows of times, as a `RowEstimator`."""
    removals = scheme.removals[None]
    found = likelihood.maximize_rows(times, removals, family, fixed, ascending=True, first_row=0)
    return Estimates(found.params)


def _draw(
    law: Member,
    scheme: Scheme,
    statistic: Callable[[Floats], Floats],
    rows: int,
    rng: "np.random.Generator",
) -> Floats:
    values = statistic(_sampler.draw(law, scheme.removals[None], rows, rng))
    return values[:, np.isfinite(values).all(axis=0)]


def statistics(
    law: Member, scheme: Scheme, statistic: Callable[[Floats], Floats], plan: _parallel.Simulation
) -> _parallel.Stream[Floats]:
    """Yield blocks (k, rows) of a statistic of simulated samples, without those that lack it."""
    return _parallel.repeat(partial(_draw, law, scheme, statistic), scheme.m, plan)


def _fit(
    solver: RowEstimator, law: Member, scheme: Scheme, fixed: Mapping[str, float], times: Floats
) -> Floats:
    # A draw that underflowed or overflowed is no sample.
    valid = np.isfinite(times[:, -1]) & (times[:, 0] > law._support()[0])
    return solver(times if valid.all() else times[valid], scheme, law.family, fixed).params


def estimates(
    law: Member,
    scheme: Scheme,
    plan: _parallel.Simulation,
    solver: RowEstimator = maximum_likelihood,
    fixed: Mapping[str, float] | None = None,
) -> _parallel.Stream[Floats]:
    """Yield blocks (k, rows) of the estimates from simulated samples."""
    task = partial(_draw, law, scheme, partial(_fit, solver, law, scheme, fixed or {}))
    plain = solver is maximum_likelihood and not fixed
    return _parallel.repeat(task, fit_width(law.family, scheme.m, plain), plan)


def check_resamples(count: int, scheme: Scheme) -> None:
    """Refuse more resampling than the limits allow."""
    if count > MAX_RESAMPLES or count * scheme.m > MAX_RESAMPLED_FAILURES:
        raise ValueError(
            f"n_resamples={count} samples of {scheme.m} failures is over the limit of "
            f"{MAX_RESAMPLES:.0e} samples or {MAX_RESAMPLED_FAILURES:.0e} failures; use fewer"
        )


def quantiles(draws: Floats, chances: Floats) -> Floats:
    """Return quantiles of draws that may be infinite, at the (count + 1) * chance-th smallest.

    Beyond the draws that is an infinity, since they cannot bound the tail any further.
    """
    ranks = np.round(chances * (len(draws) + 1), 6)
    places = np.where(chances < 0.5, np.floor(ranks), np.ceil(ranks)).astype(np.intp)
    padded: Floats = np.concatenate([[-np.inf], np.sort(draws), [np.inf]])
    return padded[places]
