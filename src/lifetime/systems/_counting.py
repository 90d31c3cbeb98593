"""Counting, by size, the sets of components that contain none of some given sets.

Components are numbered from 0. The counts are exact, and in the worst case take exponential work.
"""

import heapq
from collections import defaultdict
from itertools import accumulate
from typing import NoReturn

import numpy as np

MAX_TABULATED = 24  # components, for a table of every subset
MAX_WORK = 5 * 10**6  # in operations on one set: a few seconds
MAX_BYTES = 2**28  # of the counts that are held at once
_MAX_COMPARISONS = 2000

Sets = list[tuple[int, ...]]


def _by_table(sets: Sets, n: int) -> list[int]:
    contains, sizes = np.zeros(2**n, bool), np.zeros(2**n, np.uint8)
    bits = [1 << i for i in range(n)]
    contains[[sum(map(bits.__getitem__, members)) for members in sets]] = True
    for i in range(n):
        halves = contains.reshape(-1, 2, 2**i)
        halves[:, 1] |= halves[:, 0]
        sizes[2**i : 2 ** (i + 1)] = sizes[: 2**i] + 1
    sizes = sizes[~contains]
    return [int(np.count_nonzero(sizes == size)) for size in range(n + 1)]


def _neighbourly_places(sets: Sets, n: int) -> list[int]:
    """Return places for the components that finish the sets already begun, nearest first."""
    holders = defaultdict(list)
    for number, members in enumerate(sets):
        for i in members:
            holders[i].append(number)
    places: dict[int, int] = {}
    left, begun = [len(members) for members in sets], [n] * len(sets)
    # A set whose components are in few others is at an end of the system.
    starts = sorted(range(len(sets)), key=lambda k: sum(len(holders[i]) for i in sets[k]))
    for start in starts:
        queue = [(left[start], 0, start)]
        while queue and len(places) < n:
            number = heapq.heappop(queue)[2]
            for i in sets[number] if left[number] else ():
                if i not in places:
                    places[i] = len(places)
                    for other in holders[i]:
                        left[other] -= 1
                        begun[other] = min(begun[other], places[i])
                        heapq.heappush(queue, (left[other], begun[other], other))
    return [places[i] for i in range(n)]


def _breadth(sets: Sets, n: int) -> int:
    """Return a bound on the states of `_by_pivoting`, from what is unfinished at each pivot."""
    open_sets, open_components, needed_until = [0] * n, [0] * n, list(range(n))
    for members in sets:
        last = max(members)
        open_sets[min(members)] += 1
        open_sets[last] -= 1
        for i in members:
            needed_until[i] = max(needed_until[i], last)
    for i, last in enumerate(needed_until):
        open_components[i] += 1
        open_components[last] -= 1
    widths = map(min, accumulate(open_sets), accumulate(open_components))
    return sum(1 << width for width in widths)


def _refuse(n: int, name: str) -> NoReturn:
    raise ValueError(
        f"the system is too large for its signature to be computed: the sets in {name} "
        f"tie its {n} components together too closely for the limit of {MAX_WORK:.0e} steps. "
        "List the other kind of set if there are fewer, or use k_out_of_n; any system of up to "
        f"{MAX_TABULATED} components can be done"
    )


def _add(states: dict[frozenset[int], int], sets: list[int], counts: int) -> None:
    state = frozenset(sets)
    # Adding to 0 would copy an integer of up to half a megabyte.
    states[state] = states[state] + counts if state in states else counts


def _by_pivoting(sets: Sets, n: int, name: str) -> list[int]:
    """Decide on one component after another, and merge the choices that leave the same sets.

    A state holds the rest of each set begun, as bits from the pivot on. Its counts by size are
    the digits of one integer, each of `digit` bytes.
    """
    beginning = defaultdict(set)
    for members in sets:
        first = min(members)
        beginning[first].add(sum(1 << (i - first) for i in members))
    states: dict[frozenset[int], int] = {frozenset(): 1}
    work, digit = 0, n // 8 + 1
    for pivot in range(n):
        fresh, size = beginning[pivot], pivot * digit
        work += sum(map(len, states)) + len(states) * (len(fresh) + 15 + size // 1000)
        if work > MAX_WORK or 2 * len(states) * size > MAX_BYTES:
            _refuse(n, name)
        following: dict[frozenset[int], int] = {}
        for state, counts in states.items():
            spared = [x >> 1 for x in state if not x & 1]
            _add(following, spared, counts)
            shrunk = [x >> 1 for x in (*state, *fresh) if x & 1]
            if 0 in shrunk:
                continue
            # Dropping supersets lets more states merge, but the counts do not depend on it.
            comparisons = len(shrunk) * len(spared)
            if 0 < comparisons <= _MAX_COMPARISONS:
                work += comparisons // 2
                if work > MAX_WORK:
                    _refuse(n, name)
                for x in shrunk:
                    spared = [y for y in spared if x & y != x]
            _add(following, shrunk + spared, counts << 8 * digit)
        states = following
    total = sum(states.values()).to_bytes((n + 1) * digit, "little")
    return [int.from_bytes(total[i : i + digit], "little") for i in range(0, len(total), digit)]


def count_avoiding(sets: Sets, n: int, name: str) -> list[int]:
    """Return how many sets of each size from 0 to n contain none of `sets`."""
    # With few sets there are few states: at most 2**len(sets).
    if n <= MAX_TABULATED and len(sets) > n // 2:
        return _by_table(sets, n)
    places = _neighbourly_places(sets, n)
    renumbered = [tuple(places[i] for i in members) for members in sets]
    return _by_pivoting(min(sets, renumbered, key=lambda x: _breadth(x, n)), n, name)
