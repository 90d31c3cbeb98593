"""Fitting many samples at once."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks, _parallel, _progress
from .._data import SchemeLike, as_removal_rows, removal_block
from .._inference import intervals, likelihood, replicates, targets, wald
from .._results import Floats, Frozen, Interval, read_only
from ..families._base import Family, Solutions
from ..families._registry import FamilyLike, as_family
from . import arguments


class Fits(Frozen):
    """The fits of many samples, as `fit_many` returns them. Every array has a row for each.

    Attributes
    ----------
    cov : ndarray of shape (rows, k, k)
        The covariance matrices.
    loglik : ndarray
        The log-likelihoods.
    converged : ndarray of bool
        False where no estimate exists. Everything else is NaN in such a row.

    Examples
    --------
    >>> import lifetime as lt
    >>> fits = lt.fit_many([[1, 2, 4], [2, 2, 2]], [2, 0, 3], "weibull")
    >>> fits
    <Fits: weibull, 2 samples, 1 without an estimate>
    >>> fits.params["shape"].round(3)
    array([1.759,   nan])
    """

    cov: Floats
    loglik: Floats
    converged: NDArray[np.bool_]
    _family: Family
    _fixed: Mapping[str, float]
    _params: Floats
    _se: Floats

    def __init__(self, family: Family, fixed: Mapping[str, float], solutions: Solutions) -> None:
        params, se, cov, loglik = map(read_only, solutions)
        self.__dict__.update(_family=family, _fixed=fixed, _params=params, _se=se, cov=cov)
        self.__dict__.update(loglik=loglik, converged=read_only(~np.isnan(params[0])))

    @property
    def params(self) -> dict[str, Floats]:
        """The estimates, in the family's order."""
        return dict(zip(self._family.parameters, self._params, strict=True))

    @property
    def se(self) -> dict[str, Floats]:
        """The standard errors; 0 for a fixed parameter."""
        return dict(zip(self._family.parameters, self._se, strict=True))

    def interval(
        self,
        name: str,
        *,
        confidence_level: float = 0.95,
        method: str,
        alternative: str = "two-sided",
    ) -> Interval[Floats]:
        """Return Wald limits for a parameter, in every row.

        Parameters
        ----------
        name : str
            A parameter that was estimated.
        confidence_level : float
            Strictly between 0 and 1.
        method : {"wald", "log_wald", "reciprocal_wald"}
            As in `Fit.interval`. It has no default, since none of these is the one used there.
        alternative : {"two-sided", "greater", "less"}
            Equal tails, a lower bound, or an upper bound.

        Returns
        -------
        Interval
            Of two arrays.

        Examples
        --------
        >>> import lifetime as lt
        >>> fits = lt.fit_many([[1, 2, 4], [3, 4, 9]], [2, 0, 3], "weibull")
        >>> fits.interval("shape", method="log_wald").low.round(3)
        array([0.674, 0.75 ])
        """
        name = arguments.check_free(self._family, self._fixed, name)
        target = targets.parameter(self._family, name, self.params[name], self.se[name])
        _checks.option(method, "method", wald.available(target), f" for {name} in fit_many")
        limits = partial(wald.METHODS[method], target)
        start, end = (np.where(np.isnan(target.value), np.nan, x) for x in target.bounds)
        low, high = intervals.sided(limits, (start, end), confidence_level, alternative)
        return Interval(read_only(low), read_only(high))

    def __repr__(self) -> str:
        rows = len(self.converged)
        failed = rows - np.count_nonzero(self.converged)
        return f"<Fits: {self._family.name}, {rows} samples, {failed} without an estimate>"


def _fit_chunk(
    solve: "partial[Solutions]", times: NDArray[Any], removals: NDArray[Any]
) -> Solutions:
    ready = times.dtype == np.float64 and times.flags.c_contiguous and times.flags.aligned
    times = times if ready else _checks.to_doubles(times)
    return solve(times, removal_block(removals, slice(None)))


def _store(out: Solutions, rows: slice, block: Solutions) -> None:
    out.params[:, rows], out.se[:, rows], out.cov[rows], out.loglik[rows] = block


def _fit_in_place(
    task: Callable[[slice], Callable[[], Solutions]], out: Solutions, share: list[slice]
) -> None:
    for rows in share:
        _store(out, rows, task(rows)())


def _shares(parts: list[slice], threads: int, most: int) -> Iterator[list[slice]]:
    """Group chunks so that threads seldom need the GIL, and singly at last so they end together."""
    start = 0
    while start < len(parts):
        count = max(1, min(most, (len(parts) - start) // (2 * threads)))
        yield parts[start : start + count]
        start += count


def _row_width(
    family: Family, m: int, plain: bool, information: object, bias_correction: object
) -> int:
    """Return the work of a row as `_parallel` counts it: a chunk takes up to about 0.2 s."""
    width, quick = replicates.fit_width(family, m, plain), replicates.fits_quickly(family, plain)
    if bias_correction == "jackknife" and not quick:
        width *= 1 + min(m, 48) // 4
    if information == "expected":
        width += 16 if quick else 512
    return width


def fit_many(
    times: ArrayLike,
    scheme: SchemeLike,
    family: FamilyLike,
    *,
    method: str = "mle",
    fixed: Mapping[str, float] | None = None,
    information: str | None = None,
    bias_correction: str | None = None,
    workers: _parallel.Workers = 1,
    progress: bool = False,
) -> Fits:
    """Fit a family to each row of an array of progressively censored samples.

    Parameters
    ----------
    times : array_like of shape (rows, m)
        The failure times of one sample in each row: ascending, unless the scheme is complete.
    scheme : Scheme or array_like
        The scheme of all the samples, or an array of removals with a row for each.
    family : str or object
        A family of `lifetime.families`, or its name.
    method, fixed, information, bias_correction : optional
        As in `fit`, but without EM and the bootstrap, and only the defaults with a row of removals
        for each sample. A parameter must be free.
    workers : int or concurrent.futures.Executor
        Threads, -1 for all cores, or an executor. It does not change the result.
    progress : bool
        Whether to show a bar on standard error. It needs tqdm.

    Returns
    -------
    Fits
        A row without an estimate is NaN and not converged; it never stops the batch.

    Raises
    ------
    ValueError
        If a row is not a sample that `fit` would take. The message names the element.

    See Also
    --------
    lifetime.simulate.sample : Draws such an array.

    Notes
    -----
    Beyond its results the call needs only a block of rows for each thread, whatever the dtype and
    layout of `times`.

    Examples
    --------
    With 5 failures among 20 units the shape is usually overestimated:

    >>> import lifetime as lt
    >>> scheme = lt.Scheme.type2(20, 5)
    >>> life = lt.distribution("weibull", shape=2, scale=100)
    >>> times = lt.simulate.sample(life, scheme, size=100_000, rng=1)
    >>> shapes = lt.fit_many(times, scheme, "weibull").params["shape"]
    >>> print((shapes > 2).mean().round(1))
    0.7
    """
    array, removals = _checks.numeric_array(times, "times"), as_removal_rows(scheme)
    _checks.require_ndim(array, "times", 2)
    if removals.shape != array.shape[-removals.ndim :]:
        raise ValueError(
            f"times has shape {array.shape} but scheme has {removals.shape}: there must be one "
            "removal for each failure"
        )
    family = as_family(family)
    known = arguments.check_fixed(family, fixed)
    if len(known) == len(family.parameters):
        raise ValueError(f"fixed={known} leaves no parameter of {family.name} to estimate")
    workers, progress = _parallel.check_workers(workers), _progress.check(progress)

    solver: Callable[..., Solutions] = likelihood.maximize_rows
    plain = arguments.is_plain(method, information, bias_correction)
    if not plain:
        from . import general, options

        kind = options.FAILURE_CENSORED if removals.any() else options.COMPLETE
        chosen = options.choose(
            family, known, kind, method, information, bias_correction, batch=True
        )
        if removals.ndim == 2:
            raise ValueError(
                "a scheme for each row goes with method='mle' only, with the observed information "
                "and no bias_correction"
            )
        solver = partial(general.solve_rows, options=chosen)
    solve = partial(solver, family=family, fixed=known, ascending=bool(removals.any()))
    size, m = array.shape
    width = _row_width(family, m, plain and not known, information, bias_correction)
    parts = list(_parallel.chunks(size, width))
    out = likelihood.empty_solutions(size, len(family.parameters))

    def task(rows: slice) -> Callable[[], Solutions]:
        own = removals if removals.ndim == 1 else removals[rows]
        return partial(_fit_chunk, partial(solve, first_row=rows.start), array[rows], own)

    blocks: _parallel.Stream[Solutions | None]
    if isinstance(workers, int):
        # Threads store their own results, so that no copying is left to one of them.
        in_lanes = plain and width == m and removals.ndim == 1 and m <= 1000
        shares = list(_shares(parts, workers, 8 if in_lanes else 1))
        parts = [slice(share[0].start, share[-1].stop) for share in shares]
        tasks = (partial(_fit_in_place, task, out, share) for share in shares)
        blocks = _parallel.run(tasks, workers)
    else:
        blocks = _parallel.run(map(task, parts), workers, carry_data=True)
    with closing(blocks), _progress.bar(progress, size) as advance:
        for rows, block in zip(parts, blocks, strict=True):
            if block is not None:
                _store(out, rows, block)
            advance(rows.stop - rows.start, None)
    return Fits(family, known, out)
