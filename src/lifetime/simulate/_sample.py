"""Drawing progressively censored samples."""

from functools import partial

import numpy as np

from .. import _checks, _parallel, _sampler
from .._data import SchemeLike, as_removal_rows, removal_block
from .._results import Floats
from ..families._foreign import as_drawable


def sample(
    distribution: object,
    scheme: SchemeLike,
    *,
    size: int | None = None,
    rng: _parallel.Seed = None,
    workers: _parallel.Workers = 1,
) -> Floats:
    """Draw the failure times of progressively Type-II censored life tests.

    Parameters
    ----------
    distribution : Distribution or frozen scipy.stats law
        The law of the lifetimes.
    scheme : Scheme or array_like
        The scheme, or an array of removals with a row for each sample, such as
        `RandomScheme.rvs` gives.
    size : int, optional
        The number of samples. With rows of removals it can only be their number.
    rng : int or numpy.random.Generator, optional
        As `numpy.random.default_rng` takes it.
    workers : int or concurrent.futures.Executor
        Threads, -1 for all cores, or an executor. It does not change the result.

    Returns
    -------
    ndarray
        Ascending times: of shape (size, m), or (m,) for one scheme and no `size`.

    See Also
    --------
    lifetime.fit_many : Fits every row of the result.

    Notes
    -----
    Between two failures the cumulative hazard grows by a standard exponential variable divided by
    the number of units at risk. So a sample costs m draws, however many units are on test.

    Examples
    --------
    >>> import lifetime as lt
    >>> life = lt.distribution("exponential", scale=100)
    >>> times = lt.simulate.sample(life, [5, 0, 2], size=100_000, rng=1)
    >>> times.mean(axis=0).round()
    array([10., 35., 68.])
    """
    law = as_drawable(distribution)
    removals = as_removal_rows(scheme)
    shared, m = removals.ndim == 1, removals.shape[-1]
    count = 1 if shared else len(removals)
    if size is not None:
        count = _checks.integer(size, "size", 0)
        if not shared and count != len(removals):
            raise ValueError(f"size={count} but scheme has {len(removals)} rows: they must match")
    _checks.array_size(count, m, "size")

    draws = (
        partial(_sampler.draw, law, removal_block(removals, rows), rows.stop - rows.start)
        for rows in _parallel.chunks(count, m)
    )
    blocks = _parallel.run_seeded(draws, rng, _parallel.check_workers(workers))
    times = _parallel.stack(blocks, np.empty((count, m)))
    return times.reshape(m) if shared and size is None else times
