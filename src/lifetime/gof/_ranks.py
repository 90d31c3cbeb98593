"""The law of the ranks that the failures would have had among all n lifetimes."""

from functools import cached_property, partial
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _parallel
from .._data import Scheme, SchemeLike, as_scheme
from .._kernels.gof import rankings
from .._kernels.ranks import FixedWalk
from .._results import Counts, Floats, Frozen, read_only

MAX_CELLS = 5 * 10**7  # failures times ranks
MAX_WALK = 10**6  # ranks
MAX_STEPS = 10**10


def check_size(m: int, ranks: int, what: str, instead: str) -> None:
    """Refuse a table of failures by ranks that is too large."""
    if m * ranks > MAX_CELLS or ranks > MAX_WALK:
        raise ValueError(
            f"{what} needs {m} failures by {ranks} ranks, over the limit of {MAX_CELLS:.0e} in all "
            f"or {MAX_WALK:.0e} ranks; use {instead}"
        )


def _draw(at_risk: Counts, rows: int, rng: "np.random.Generator") -> Counts:
    return rankings.draw(at_risk, rng.random((rows, len(at_risk))))


class RankDistribution(Frozen):
    """The joint law of the ranks of the failures, as `rank_distribution` gives it.

    Attributes
    ----------
    marginals : ndarray of shape (m, n)
        Entry [i, r] is the chance that failure i + 1 has rank r + 1, or 0 below 1e-150.
    count : int
        The number of possible vectors of ranks.

    Examples
    --------
    >>> import lifetime as lt
    >>> ranks = lt.gof.rank_distribution([1, 1])
    >>> ranks.count
    2
    >>> ranks.marginals.round(3)
    array([[1.   , 0.   , 0.   , 0.   ],
           [0.   , 0.667, 0.333, 0.   ]])
    """

    _scheme: Scheme
    _top: int

    def __init__(self, scheme: Scheme) -> None:
        self.__dict__.update(_scheme=scheme, _top=scheme.n - int(scheme.removals[-1]))

    @cached_property
    def marginals(self) -> Floats:
        """The chance of each rank (columns) for each failure (rows)."""
        scheme = self._scheme
        check_size(scheme.m, scheme.n, "marginals", "mean and var")
        chances = FixedWalk(scheme.at_risk).matrix()
        return read_only(np.pad(chances, [(0, 0), (0, scheme.n - self._top)]))

    @cached_property
    def count(self) -> int:
        """The number of possible vectors of ranks."""
        scheme = self._scheme
        check_size(scheme.m, self._top - scheme.m + 1, "count", "a smaller scheme")
        ways = [1]  # by the number of withdrawn units that died before the latest failure
        for removed in scheme.removals[:-1].tolist():
            ways = list(accumulate(ways + [0] * removed))
        return sum(ways)

    def _check_walks(self, rows: int, what: str) -> None:
        if rows * self._top > MAX_STEPS or self._top - self._scheme.m > MAX_WALK:
            raise ValueError(
                f"{what} needs {rows} walks over {self._top} ranks, over the limit of "
                f"{MAX_STEPS:.0e} steps or {MAX_WALK:.0e} withdrawals before the last failure; use "
                "mean and var"
            )

    def pmf(self, ranks: ArrayLike) -> Any:
        """Return the chance of a vector of ranks, or of each along the last axis; 0 if impossible.

        Examples
        --------
        >>> import lifetime as lt
        >>> lt.gof.rank_distribution([0, 3, 0, 0, 2]).pmf([[1, 2, 3, 4, 5], [1, 3, 4, 5, 6]])
        array([0.17857143, 0.        ])
        """
        array, m = _checks.floats(ranks, "ranks"), self._scheme.m
        if array.shape[-1:] != (m,):
            raise ValueError(
                f"ranks must hold one rank for each of the {m} failures, got shape {array.shape}"
            )
        self._check_walks(array.size // m, "pmf")
        chances = rankings.chances(self._scheme.at_risk, array.reshape(-1, m))
        return chances.reshape(array.shape[:-1]) if array.ndim > 1 else float(chances[0])

    def mean(self) -> Floats:
        """Return the mean rank of each failure, which is Johnson's order number.

        Examples
        --------
        >>> import lifetime as lt
        >>> lt.gof.rank_distribution([0, 3, 0, 0, 2]).mean()
        array([1. , 2. , 3.5, 5. , 6.5])
        """
        return rankings.moments(self._scheme.at_risk)[0]

    def var(self) -> Floats:
        """Return the variance of the rank of each failure.

        Examples
        --------
        >>> import lifetime as lt
        >>> lt.gof.rank_distribution([1, 1]).var().round(4)
        array([0.    , 0.2222])
        """
        return rankings.moments(self._scheme.at_risk)[1]

    def rvs(
        self, size: int, *, rng: _parallel.Seed = None, workers: _parallel.Workers = 1
    ) -> Counts:
        """Draw vectors of ranks.

        Parameters
        ----------
        size : int
            The number of vectors.
        rng : int or numpy.random.Generator, optional
            As `numpy.random.default_rng` takes it.
        workers : int or concurrent.futures.Executor
            Threads, -1 for all cores, or an executor. It does not change the result.

        Returns
        -------
        ndarray of int, of shape (size, m)

        Examples
        --------
        >>> import lifetime as lt
        >>> lt.gof.rank_distribution([0, 3, 0, 0, 2]).rvs(100_000, rng=1).mean(axis=0).round(1)
        array([1. , 2. , 3.5, 5. , 6.5])
        """
        size, scheme = _checks.integer(size, "size", 0), self._scheme
        _checks.array_size(size, scheme.m, "size")
        self._check_walks(size, "rvs")
        width = max(scheme.m, self._top // 100)  # long walks make short chunks
        plan = _parallel.Simulation(size, rng, workers)
        blocks = _parallel.repeat(partial(_draw, scheme.at_risk), width, plan)
        return _parallel.stack(blocks, np.empty((size, scheme.m), np.int64))

    def __repr__(self) -> str:
        return f"<law of the ranks under {self._scheme}>"


def rank_distribution(scheme: SchemeLike) -> RankDistribution:
    """Return the law of the ranks that the failures would have had, had no unit been withdrawn.

    Parameters
    ----------
    scheme : Scheme or array_like
        The removals.

    Returns
    -------
    RankDistribution
        With `marginals`, `count`, `pmf`, `mean`, `var` and `rvs`. Ranks count from 1.

    See Also
    --------
    plotting_positions, correlation_test

    Notes
    -----
    The law is the same for all continuous lifetimes. While g units are on test, death number r
    among all n is one of them with chance g/(n - r + 1). Everything follows from that walk, in at
    most m n steps and without listing the vectors.

    Examples
    --------
    >>> import lifetime as lt
    >>> ranks = lt.gof.rank_distribution([1] * 20)
    >>> ranks.count
    6564120420
    >>> ranks.mean()[-3:].round()
    array([26., 29., 33.])
    """
    return RankDistribution(as_scheme(scheme))
