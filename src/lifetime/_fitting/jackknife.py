"""The delete-one jackknife of any estimator, in linear time for most.

If an estimator treats the times alike, its value without one of them is a smooth function of that
time. So a few refits give the others by interpolation, which further refits check.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from .. import _parallel
from .._inference import covariance
from .._results import Counts, Floats
from ..families._base import Family

NODES = 14
DIRECT = 48  # distinct times, up to which each is simply left out
MAX_WORK = 1e9  # refits times units, if each time is left out in turn
MAX_REFITS = 2000  # beyond that; interpolation needs far fewer, where it works
TOLERANCE = 2e-13  # relative; the correction multiplies an error by n


def _refit(solve: Callable[[Floats], Floats], times: Floats, places: Counts) -> Floats:
    """Return (k, places): the estimates from one sample without the time at each place."""
    kept = np.arange(len(times) - 1)
    return np.hstack(
        [
            solve(times[kept + (kept >= places[rows, None])])
            for rows in _parallel.chunks(len(places), len(times))
        ]
    )


def _interpolate(x: Floats, refit: Callable[[Counts], Floats], size: Floats) -> Floats | None:
    """Return the estimates at all x from those near its Chebyshev points, unless a check fails."""
    u = 2 * (x - x[0]) / (x[-1] - x[0]) - 1
    wanted = -np.cos(np.pi * np.arange(NODES) / (NODES - 1))
    places = np.unique(np.minimum(np.searchsorted(u, wanted), len(u) - 1))
    if len(places) < NODES or np.abs(u[places] - wanted).max() > 0.03:
        return None
    checks = np.setdiff1d(np.linspace(1, len(u) - 2, 5).astype(np.intp), places)
    known = refit(np.concatenate([places, checks]))
    if np.isnan(known).any() or not len(checks):
        return None
    base = known[:, :1]
    series = np.polynomial.chebyshev.chebfit(u[places], (known[:, :NODES] - base).T, NODES - 1)
    values: Floats = base + np.polynomial.chebyshev.chebval(u, series)
    return values if np.all(np.abs(values[:, checks] - known[:, NODES:]) <= size) else None


def _leave_each_out(
    solve: Callable[[Floats], Floats], times: Floats, family: Family, params: Floats, by_rank: bool
) -> Floats:
    """Return (k, n): the estimates from one ascending sample without each of its times."""
    distinct, first, counts = np.unique(times, return_index=True, return_counts=True)
    x = np.log(distinct) if family._positive_times else distinct / np.abs(distinct).max()
    spread = np.ptp(np.log(times) if family._positive_times else times)
    size = TOLERANCE * (np.abs(params) + np.where(family._positive, 0, spread))[:, None]
    values, pending, refits = np.empty((len(params), len(x))), [(0, len(x))], 0

    def refit(candidates: Counts, chosen: Counts | slice) -> Floats:
        nonlocal refits
        places = candidates[chosen]
        refits += len(places)
        if (by_rank or refits > MAX_REFITS) and len(x) * len(times) > MAX_WORK:
            raise ValueError(
                f"the jackknife of this estimator needs a refit for each of {len(times)} units, "
                f"which is over the limit of {MAX_WORK:.0e} steps; use method='mle', or "
                "bias_correction='bootstrap'"
            )
        return _refit(solve, times, places)

    while pending:
        start, stop = pending.pop()
        if stop - start <= DIRECT or x[start] == x[stop - 1]:
            values[:, start:stop] = refit(first, slice(start, stop))
            continue
        found = _interpolate(x[start:stop], partial(refit, first[start:stop]), size)
        if found is None:
            middle = start + int(np.searchsorted(x[start:stop], (x[start] + x[stop - 1]) / 2))
            pending += [(start, max(middle, start + 1)), (max(middle, start + 1), stop)]
        else:
            values[:, start:stop] = found
    return np.repeat(values, counts, axis=1)


def correct(
    solve: Callable[[Floats], Floats], times: Floats, family: Family, params: Floats, by_rank: bool
) -> tuple[Floats, Floats]:
    """Return the corrected parameters of rows of complete samples, and the covariance roots.

    `solve` gives the parameters of rows with one time fewer. A row is NaN if a refit has no
    estimate, or if a positive parameter does not stay so. An estimator that weights the times
    `by_rank` is not smooth in them, so too long a sample is refused at once.
    """
    rows, n = times.shape
    if n <= DIRECT or rows > n:
        refits = np.stack([solve(np.delete(times, j, axis=1)) for j in range(n)], axis=2)
    else:
        refits = np.full((len(params), rows, n), np.nan)
        for i in np.flatnonzero(np.isfinite(params[0])):
            refits[:, i] = _leave_each_out(solve, times[i], family, params[:, i], by_rank)
    changes = refits - params[:, :, None]
    mean = changes.mean(axis=2)
    corrected = params - (n - 1) * mean
    valid = np.isfinite(corrected) & ((corrected > 0) | ~np.array(family._positive)[:, None])
    corrected[:, ~valid.all(axis=0)] = np.nan

    slopes = covariance.slopes(family, corrected)
    centred = (changes - mean[:, :, None]).transpose(1, 2, 0) / slopes[:, None, :]
    root = np.linalg.qr(np.nan_to_num(centred)).R.swapaxes(1, 2) * np.sqrt((n - 1) / n)
    return corrected, root
