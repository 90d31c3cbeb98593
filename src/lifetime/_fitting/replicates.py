"""Drawing samples and fitting them chunk by chunk, so that the samples are never all held."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from .. import _parallel, simulate
from .._data import Scheme
from .._inference import likelihood
from .._results import Counts, Floats
from ..families._member import Member


def _draw_and_fit(law: Member, removals: Counts, rows: int, rng: "np.random.Generator") -> Floats:
    times = simulate._draw(law, removals, rows, rng)
    found = likelihood.maximize_rows(times, removals, law.family, {}, ascending=True, first_row=0)
    return found.params[:, np.isfinite(found.loglik)]


def estimates(
    law: Member, scheme: Scheme, count: int, rng: _parallel.Seed, workers: _parallel.Workers
) -> Iterator[Floats]:
    """Yield blocks (k, rows) of the estimates from `count` samples, without those that lack one."""
    draws = (
        partial(_draw_and_fit, law, scheme.removals[None], rows.stop - rows.start)
        for rows in _parallel.chunks(count, scheme.m)
    )
    return _parallel.run_seeded(draws, rng, workers)
