"""The signature of a system: which failure of a component is the one that stops it."""

import contextlib
import math
from collections.abc import Hashable, Iterable, Mapping
from itertools import chain, islice
from typing import Any, NoReturn

import numpy as np

from .. import _checks
from .._results import Floats, read_only
from ._counting import Sets, count_avoiding

MAX_LISTED_COMPONENTS = 2000
MAX_LISTED_SETS = 200_000
MAX_LISTED_LABELS = 2 * 10**6  # in all the sets together
MAX_COMPONENTS = 10**6


def as_signature(signature: object) -> Floats:
    """Return a checked signature, scaled to sum to 1."""
    chances = _checks.floats(signature, "signature")
    _checks.require_ndim(chances, "signature", 1)
    if not 1 <= len(chances) <= MAX_COMPONENTS:
        raise ValueError(
            f"signature has {len(chances)} entries, but needs one for each of 1 to "
            f"{MAX_COMPONENTS} components"
        )
    valid = (chances >= 0) & (chances <= 1 + 1e-8)
    _checks.require(valid, "signature", chances, "a probability must lie from 0 to 1")
    total = float(chances.sum())
    if abs(total - 1) > 1e-8:
        raise ValueError(f"signature must sum to 1, but its entries add up to {total:.10g}")
    return read_only(chances / total)


def _collection(value: object, name: str, of: str) -> Iterable[Any]:
    if not isinstance(value, str | bytes | Mapping):
        with contextlib.suppress(TypeError):
            return iter(value)  # type: ignore[call-overload, no-any-return]
    raise ValueError(f"{name} must be a list or set of {of}, got {_checks.show(value)}")


def _refuse(name: str, limit: str) -> NoReturn:
    raise ValueError(
        f"the system is too large for its signature to be computed: {name} may hold {limit}; "
        "k_out_of_n takes larger series, parallel and voting systems"
    )


def _number_sets(listed: object, name: str) -> tuple[Sets, int]:
    """Return the distinct sets with their components numbered from 0, and how many there are."""
    sets: dict[frozenset[Any], None] = {}
    room = MAX_LISTED_LABELS
    limit = f"{MAX_LISTED_SETS:,} sets with {MAX_LISTED_LABELS:,} labels in all"
    if isinstance(listed, list | tuple | set) and len(listed) > MAX_LISTED_SETS:
        _refuse(name, limit)
    for place, labels in enumerate(_collection(listed, name, "sets of components")):
        members = list(
            islice(_collection(labels, f"{name}[{place}]", "component labels"), room + 1)
        )
        room -= len(members)
        if room < 0 or place >= MAX_LISTED_SETS:
            _refuse(name, limit)
        if not members:
            raise ValueError(f"{name}[{place}] is empty: a set needs at least one component")
        try:
            sets[frozenset(members)] = None
        except TypeError:
            raise ValueError(
                f"{name}[{place}] is {_checks.show(members)}: a label must be hashable"
            ) from None
    if not sets:
        raise ValueError(f"{name} is empty: a system needs at least one set")
    order = list(dict.fromkeys(chain.from_iterable(sets)))
    if len(order) > MAX_LISTED_COMPONENTS:
        _refuse(name, f"{MAX_LISTED_COMPONENTS:,} components")
    if any(isinstance(label, float | np.floating) and math.isnan(label) for label in order):
        raise ValueError(f"{name} holds nan: a label cannot be missing")
    # Labels that can be sorted mostly follow the layout, which keeps the counting short.
    with contextlib.suppress(TypeError):
        order = sorted(order)
    numbers = {label: number for number, label in enumerate(order)}
    return [tuple(map(numbers.__getitem__, members)) for members in sets], len(order)


def signature(
    *,
    paths: Iterable[Iterable[Hashable]] | None = None,
    cuts: Iterable[Iterable[Hashable]] | None = None,
) -> Floats:
    """Return the signature of a system, from its path sets or from its cut sets.

    Give exactly one of the two. Any hashable values label the components, and each label counts
    as one. The sets need not be minimal.

    Parameters
    ----------
    paths : iterable of iterables, optional
        The system works while every component of some set works.
    cuts : iterable of iterables, optional
        The system fails once every component of some set has failed.

    Returns
    -------
    ndarray
        For each i from 1 to n, the chance that the i-th failure among n independent, identically
        distributed components stops the system.

    Raises
    ------
    ValueError
        If the system is too large: over 2,000 components, 200,000 sets or 2,000,000 labels in
        all, or more than a few seconds of counting. Up to 24 components the counting
        always ends.

    See Also
    --------
    k_out_of_n, distribution, fit

    Notes
    -----
    With a_j the number of sets of j failed components that leave the system working,
    s_j = a_(j-1)/C(n, j-1) - a_j/C(n, j). The a_j are exact integers, from a decision diagram, so
    each s_j is correctly rounded. The work depends on how entangled the sets are, and hardly on n.

    Examples
    --------
    A bridge of five components:

    >>> import lifetime as lt
    >>> lt.systems.signature(paths=[[1, 4], [2, 5], [1, 3, 5], [2, 3, 4]])
    array([0. , 0.2, 0.6, 0.2, 0. ])
    """
    if (paths is None) == (cuts is None):
        raise ValueError(
            f"give exactly one of paths and cuts, got {'neither' if paths is None else 'both'}"
        )
    name = "cuts" if paths is None else "paths"
    sets, n = _number_sets(cuts if paths is None else paths, name)
    working = count_avoiding(sets, n, name)
    chances, ways = [], 1
    for j in range(1, n + 1):
        ways = ways * (n - j + 1) // j
        chances.append((working[j - 1] * (n - j + 1) - working[j] * j) / (j * ways))
    # The system with these paths is the dual of that with these cuts.
    return np.array(chances if paths is None else chances[::-1])


def k_out_of_n(k: int, n: int) -> Floats:
    """Return the signature of a system that works while at least k of its n components do.

    Parameters
    ----------
    k : int
        From 1, a parallel system, to n, a series system.
    n : int
        The components, up to a million.

    Returns
    -------
    ndarray
        All the mass is on failure n - k + 1.

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.systems.k_out_of_n(2, 5)
    array([0., 0., 0., 1., 0.])
    """
    n = _checks.integer(n, "n", 1, MAX_COMPONENTS)
    chances = np.zeros(n)
    chances[n - _checks.integer(k, "k", 1, n)] = 1
    return chances
