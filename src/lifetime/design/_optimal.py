"""The best scheme for a number of units and failures."""

import math
from dataclasses import dataclass

import numpy as np

from .. import _checks
from .._data import Scheme
from .._data.scheme import check_sizes
from .._inference import expected
from .._kernels.scheme_search import Merit, Search
from .._results import Floats
from ..families._member import Member
from ..families._registry import DistributionLike, as_distribution
from ..order_statistics._moments import rank_moments
from ..order_statistics._ranks import MAX_RANKS, Ranks, check_top
from . import _criteria

MAX_TABLE = 8e7  # doubles in the table of the bound, which admits any m up to n = 1,000
BUDGET = 3e9  # multiply-adds. Work is counted, not time, so that results repeat.
ALWAYS_PROVED = 10**7  # schemes, up to which there is no budget
TIE = 1e-10


@dataclass(frozen=True)
class OptimalScheme:
    """The outcome of `optimal_scheme`.

    Attributes
    ----------
    scheme : Scheme
        The best scheme found.
    value : float
        Its criterion, as `evaluate` gives it.
    proven : bool
        Whether the search ruled out every other scheme.
    efficiency : float
        1 if proven. Otherwise a guaranteed lower bound on how good the scheme is relative to the
        best; for "determinant" with two parameters, on the scale of its square root.

    Examples
    --------
    >>> import lifetime as lt
    >>> best = lt.design.optimal_scheme("weibull", 13, 5, criterion="trace")
    >>> best.scheme, best.proven, best.efficiency
    (Scheme([7, 1, 0, 0, 0]), True, 1.0)
    """

    scheme: Scheme
    value: float
    proven: bool
    efficiency: float


def _overruns(law: Member, n: int, m: int, top: int, deadline: float) -> tuple[Floats, int]:
    """Return each rank's mean time less the deadline, and the removals that the end needs."""
    origin = 0.0
    if not law.family._positive_times:  # a far location would take the digits of the means
        origin, law = law._values[0], Member(law.family, (0.0, law._values[1]))
    finite, means = rank_moments(law, n, top, 1)
    shortest = origin + means[m - 1] if m in finite else math.inf
    # A deadline that is a scheme's own mean duration admits that scheme, whatever the rounding.
    slack = 1e-14 * abs(origin) + 1e-11 * abs(deadline - origin)
    with np.errstate(over="ignore"):
        overruns = np.minimum(means - (deadline - origin) - slack, 1e300)
    if m not in finite or overruns[m - 1] > 0:
        raise ValueError(
            f"no scheme meets max_duration={deadline}: the shortest test with {m} failures of {n}, "
            f"Type-II, has a mean duration of {shortest:.6g}; use more units or fewer failures"
        )
    overruns[finite[-1] :] = overruns[finite[-1] - 1]  # the reserve rules these ranks out
    return overruns, n - finite[-1]


def _room_for_tables(n: int, m: int) -> int:
    """Return how many tables of bounds fit within the limit, which is at least one."""
    cells = (m - 1) * (n - m + 1) * (n - m + 2) / 2
    if cells > MAX_TABLE or n > MAX_RANKS:
        raise ValueError(
            f"n={n} and m={m} need a table of {cells:.2g} bounds, over the limit of "
            f"{MAX_TABLE:.2g} bounds or {MAX_RANKS} units; solve a smaller test in the same "
            "proportions, or compare schemes of your own with lt.design.evaluate"
        )
    return int(MAX_TABLE / cells)


def _search(
    law: Member, n: int, m: int, criterion: _criteria.Criterion, deadline: float | None
) -> tuple[Scheme, bool, float]:
    tables = _room_for_tables(n, m)
    overruns, reserve, price_unit = np.zeros(n), 0, 0.0
    if deadline is not None:
        overruns, reserve = _overruns(law, n, m, n, deadline)
        price_unit = 1 / max(overruns[min(2 * m, n) - 1] - overruns[0], 1e-300)
    gains = expected.of_ranks(law, n, n).reshape(n, -1)
    if gains.shape[1] == 1:  # every criterion then asks for the most information
        gains, merit, matrix = np.tile(gains, 4), Merit.LINEAR, np.diag([1.0, 0.0])
    else:
        weights = criterion.weights / np.abs(criterion.weights).max()
        merit, matrix = criterion.merit, weights.T @ weights
    search = Search(
        m,
        np.ascontiguousarray(gains[:, [0, 1, 3]].T),
        merit,
        matrix.ravel()[[0, 1, 3]].tolist(),
        overruns,
        reserve,
        TIE / 2 if merit == Merit.ROOT_DETERMINANT else TIE,
        min(tables, 2) if deadline is None else tables,
    )
    budget = math.inf if math.comb(n - 1, m - 1) <= ALWAYS_PROVED else BUDGET
    removals, proven, efficiency = search.run(budget, price_unit)
    return Scheme(removals), proven, efficiency


def optimal_scheme(
    distribution: DistributionLike,
    n: int,
    m: int,
    *,
    criterion: str = "determinant",
    p: float | None = None,
    max_duration: float | None = None,
) -> OptimalScheme:
    """Find when to withdraw units so that a test is most precise.

    Parameters
    ----------
    distribution : Distribution or str
        The law of the lifetimes, of any family without a threshold. A location-scale family
        stands for its standard member.
    n, m : int
        The units on test, and the failures observed. Any `m` will do up to ``n=1000``.
    criterion : {"determinant", "trace", "information", "quantile"}
        As in `evaluate`. The best scheme by "determinant" does not depend on the
        parameterisation.
    p : float, optional
        The fraction failed, for "quantile" only.
    max_duration : float, optional
        Admit only schemes whose mean duration is at most this.

    Returns
    -------
    OptimalScheme
        It says whether the optimum is proved, and otherwise how near it is guaranteed to be.

    Raises
    ------
    ValueError
        If not even Type-II censoring, the shortest test, meets `max_duration`.

    Notes
    -----
    The search is a branch and bound over all C(n - 1, m - 1) schemes. It gives up the proof after
    a fixed amount of work, a few seconds' worth, but never when there are at most 1e7 schemes.
    Criteria within a relative 1e-10 tie, and the tie goes to the least sum of 1/at_risk, which is
    the shortest test on the scale of the cumulative hazard.

    Examples
    --------
    >>> import lifetime as lt
    >>> life = lt.distribution("weibull", shape=2, scale=100)
    >>> lt.design.optimal_scheme(life, 19, 8).scheme
    Scheme([0, 11, 0, 0, 0, 0, 0, 0])
    >>> lt.design.optimal_scheme(life, 19, 8, max_duration=110).scheme
    Scheme([0, 0, 9, 0, 0, 0, 0, 2])
    """
    law, (n, m) = expected.as_regular(as_distribution(distribution)), check_sizes(n, m)
    chosen = _criteria.choose(law, criterion, p)
    deadline = None if max_duration is None else _checks.real(max_duration, "max_duration")
    # If the first and the last of two lives tell the same, so does every failure: all schemes tie.
    first, last = expected.of_ranks(law, 2, 2)
    if 1 < m < n and not np.allclose(first, last, rtol=TIE, atol=0):
        scheme, proven, efficiency = _search(law, n, m, chosen, deadline)
    else:
        if deadline is not None:
            check_top(m, f"a scheme with m={m}")
            _overruns(law, n, m, m, deadline)
        scheme, proven, efficiency = Scheme.type2(n, m), True, 1.0
    value = chosen.value(expected.of_scheme(law, Ranks(scheme)))
    return OptimalScheme(scheme, value, proven, efficiency)
