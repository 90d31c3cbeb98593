"""Progressive Type-II censoring schemes."""

from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks, _parallel
from .._results import Counts, Frozen, read_only

MAX_FAILURES = 10**8  # in a scheme that is built from its sizes: 800 MB of removals


class Scheme(Frozen):
    """A plan for withdrawing units from a life test at its failures.

    Of `n` units, ``removals[j]`` survivors are withdrawn at random at failure ``j + 1``, and the
    test ends at failure `m`. Schemes with the same removals are equal. Wherever a scheme is
    expected, a sequence of removals will do.

    Parameters
    ----------
    removals : array_like of int
        The units withdrawn at each failure; at least one entry, none negative.

    Attributes
    ----------
    n, m : int
        The units on test, and the failures observed.
    removals : ndarray
        The units withdrawn at each failure.

    See Also
    --------
    RandomScheme : Removals drawn at random.

    Examples
    --------
    >>> import lifetime as lt
    >>> scheme = lt.Scheme([0, 0, 3, 0, 3, 0, 0, 5])
    >>> scheme.n, scheme.m
    (19, 8)
    >>> scheme.at_risk.tolist()
    [19, 18, 17, 13, 12, 8, 7, 6]
    """

    n: int
    m: int
    removals: Counts

    def __init__(self, removals: ArrayLike) -> None:
        column = _checks.counts(removals, "removals")
        _checks.require_ndim(column, "removals", 1)
        m = len(column)
        if m == 0:
            raise ValueError("removals is empty: a scheme needs at least one failure")
        n = _checks.total_units(column, "removals", m)
        self.__dict__.update(n=n, m=m, removals=read_only(column))

    @classmethod
    def type2(cls, n: int, m: int) -> "Scheme":
        """Return the scheme that withdraws every survivor at failure `m`.

        Parameters
        ----------
        n, m : int
            The units on test, and the failures observed: ``1 <= m <= n``.

        Returns
        -------
        Scheme

        Examples
        --------
        >>> import lifetime as lt
        >>> lt.Scheme.type2(10, 4)
        Scheme([0, 0, 0, 6])
        """
        n, m = check_sizes(n, m)
        removals = np.zeros(m, np.int64)
        removals[-1] = n - m
        return cls(removals)

    @classmethod
    def complete(cls, n: int) -> "Scheme":
        """Return the scheme under which all `n` units run to failure.

        Parameters
        ----------
        n : int
            The units on test.

        Returns
        -------
        Scheme

        Examples
        --------
        >>> import lifetime as lt
        >>> lt.Scheme.complete(3)
        Scheme([0, 0, 0])
        """
        return cls.type2(_checks.integer(n, "n", 1, MAX_FAILURES), n)

    @cached_property
    def at_risk(self) -> Counts:
        """The units on test just before each failure."""
        return read_only(count_at_risk(self.removals))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Scheme):
            return NotImplemented
        return np.array_equal(self.removals, other.removals)

    def __hash__(self) -> int:
        return hash(self.removals.tobytes())

    def __repr__(self) -> str:
        return f"Scheme({show_removals(self)})"


SchemeLike: TypeAlias = Scheme | ArrayLike


def show_removals(scheme: Scheme) -> str:
    """Return the removals as a list, with the middle of a long one left out."""
    if scheme.m <= 30:
        return str(scheme.removals.tolist())
    ends = [*scheme.removals[:10], "...", *scheme.removals[-10:]]
    return f"[{', '.join(map(str, ends))}]"


def check_sizes(n: object, m: object) -> tuple[int, int]:
    """Return the units and the failures of a scheme."""
    units, failures = _checks.integer(n, "n", 1), _checks.integer(m, "m", 1, MAX_FAILURES)
    if failures > units:
        raise ValueError(f"m={failures} exceeds n={units}: there are more failures than units")
    return units, failures


def count_at_risk(removals: Counts) -> Counts:
    """Return the units on test before each failure, for schemes along the last axis."""
    return np.ascontiguousarray(np.cumsum(removals[..., ::-1] + 1, axis=-1)[..., ::-1])


def _refuse_random(scheme: object) -> None:
    if hasattr(scheme, "rvs"):
        raise ValueError(
            f"scheme={scheme} is random, and this takes a fixed scheme only; scheme.rvs(size) "
            "draws some"
        )


def as_scheme(scheme: SchemeLike, *, explain: bool = True) -> Scheme:
    """Return a Scheme, given one or its removals. An error can `explain` why it names those."""
    _refuse_random(scheme)
    try:
        return scheme if isinstance(scheme, Scheme) else Scheme(scheme)
    except ValueError as error:
        hint = " (a scheme that is not a Scheme is read as removals)" * explain
        raise ValueError(f"{error}{hint}") from None


def as_removal_rows(scheme: SchemeLike) -> NDArray[Any]:
    """Return the removals of one scheme (m,), or of one scheme in each row (rows, m).

    Rows are checked but not copied, so they keep their dtype; `removal_block` converts them.
    """
    if isinstance(scheme, Scheme):
        return scheme.removals
    _refuse_random(scheme)
    removals = _checks.numeric_array(scheme, "scheme")
    if removals.ndim != 2 or not removals.shape[1]:
        return as_scheme(removals).removals
    for rows in _parallel.chunks(*removals.shape):
        try:
            block = _checks.counts(removals[rows], "scheme")
        except ValueError:
            block = _checks.counts(removals, "scheme")  # raises again, with the row in the whole
        if np.any(block.sum(axis=1, dtype=float) + block.shape[1] > _checks.MAX_UNITS):
            raise ValueError("a row of scheme adds up to more than the limit of 2**53 units")
    return removals


def removal_block(removals: NDArray[Any], rows: slice) -> Counts:
    """Return the removals for some rows of samples: one row for all, or one for each."""
    return removals[None] if removals.ndim == 1 else np.array(removals[rows], np.int64, order="C")
