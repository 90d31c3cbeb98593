"""Closeness among the failures of one test, or the records of one sequence.

Of two members the earlier is closer when the later passes its mirror image in the target. On the
scale s of the cumulative hazard, that asks for a gap which depends on s alone. So one quadrature
rule over s serves every pair.
"""

import math
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre

from .. import _checks
from .._data import SchemeLike, as_scheme
from .._errors import ConvergenceError
from .._panels import Flags, refine, roughness
from .._results import Counts, Floats, Frozen, format_table, read_only
from ..families._distribution import Distribution
from ..families._registry import DistributionLike
from ..order_statistics._ranks import MAX_RANKS
from ._logits import as_law, is_blurred, logit_of_hazard, time_at
from ._record import check_kind
from ._sequences import Failures, Records, Sequence

SHOWN = 10  # members in the text of a result
MAX_NODES = 100_000
_NODES, _WEIGHTS = legendre.leggauss(12)


def _rule(
    law: Distribution, sequence: Sequence, target: float, lower: bool
) -> tuple[Floats, Floats, Floats]:
    """Return ascending nodes s, the logs of their widths, and the gap at each."""
    first_rate, end = sequence.rates[0], sequence.end

    def hazard(x: Floats) -> Floats:
        return -(law._logcdf(x) if lower else law._logsf(x))

    turn = float(hazard(np.array([target]))[0])

    def gaps(s: Floats) -> Floats:
        result, before = np.zeros(s.shape), s < turn
        z = logit_of_hazard(s[before])
        x = time_at(law, -z if lower else z)
        result[before] = hazard(target + (target - x)) - s[before]
        return np.clip(result, 1e-20 / first_rate, end)

    def position(s: Floats) -> Floats:
        """Return a scale on which one panel can cover a length of 1."""
        return sequence.deviations(s) / 4 + np.log(s) / 2

    def examine(y: Floats, _: Counts) -> tuple[Floats, Flags, Flags]:
        s = np.exp(y)
        own, other = position(s[:, [0, -1]]), position(gaps(s) + 1 / first_rate)
        length = own[:, 1] - own[:, 0]
        mass = length * np.minimum(first_rate * s[:, -1], 1)  # about the most that a member has
        steep = (length > 1) | ((np.ptp(other, axis=1) > 1) & (mass > 1e-12))
        error = mass * roughness(other)
        return length, steep | (error > 1e-11), steep | (error > 1e-9)

    edges = np.linspace(math.log(1e-14 / first_rate), math.log(end), 28)
    if edges[0] < np.log(turn) < edges[-1]:
        edges = np.sort(np.append(edges, math.log(turn)))
    panels = refine(edges[:-1], edges[1:], np.zeros(len(edges) - 1, np.int64), examine)
    low, high = np.sort(panels.low)[:, None], np.sort(panels.high)[:, None]
    y = (low + (high - low) * (_NODES + 1) / 2).ravel()
    s = np.exp(y)
    gap = gaps(s)
    if len(s) > MAX_NODES or math.isnan(turn) or is_blurred(law) or np.isnan(gap).any():
        raise ConvergenceError(f"{law} is too extreme or too rough for closeness to be computed")
    return s, y + np.log((high - low) * _WEIGHTS).ravel(), gap


class Closeness(Frozen):
    """Which of m dependent times falls nearest a target. Positions count from 0.

    Attributes
    ----------
    closest : ndarray of shape (m,)
        The chance that each is the nearest of all. These sum to 1.
    pairwise : ndarray of shape (m, m)
        At [i, j], the chance that i is nearer than j; 0 on the diagonal. Computed on first use.

    Notes
    -----
    Closeness is not transitive, so pick a winner by `closest`. Errors are absolute: about 1e-8
    or less.

    Examples
    --------
    >>> import lifetime as lt
    >>> result = lt.closeness.within_sample("normal", lt.Scheme.complete(3), 0)
    >>> result
    Closeness to 0
    failure  closest
    1           0.25
    2            0.5
    3           0.25
    >>> result.pairwise[1].round(6)
    array([0.75, 0.  , 0.75])
    """

    closest: Floats
    _target: float
    _sequence: Sequence
    _noun: str
    _nodes: tuple[Floats, Floats, Floats]

    def __init__(
        self, law: Distribution, sequence: Sequence, target: float, lower: bool, noun: str
    ) -> None:
        next_rates = np.append(sequence.rates[1:], 0)
        beats_next = np.empty(len(next_rates))
        with np.errstate(all="ignore"):
            s, log_width, gaps = nodes = _rule(law, sequence, target, lower)
            for members, near, weights in sequence.weights(s, log_width):
                passed = np.exp(-np.outer(next_rates[members], gaps[near]))
                beats_next[members] = np.sum(weights * passed, axis=1)
        # The distances fall and then rise, so whichever first beats the next is the closest.
        beats_next = np.minimum(np.maximum.accumulate(beats_next[:-1]), 1)
        closest = read_only(np.diff(beats_next, prepend=0, append=1))
        self.__dict__.update(closest=closest, _target=target)
        self.__dict__.update(_sequence=sequence, _nodes=nodes, _noun=noun)

    @cached_property
    def pairwise(self) -> Floats:
        """At [i, j], the chance that i is nearer than j."""
        self._sequence.check_pairs()
        s, log_width, gaps = self._nodes
        weights = np.zeros((len(self.closest), len(s)))
        with np.errstate(all="ignore"):
            for members, near, block in self._sequence.weights(s, log_width):
                weights[members, near] = block
            earlier = np.clip(self._sequence.beyond(weights, gaps), 0, 1)
        return read_only(np.triu(earlier, 1) + np.tril(1 - earlier.T, -1))

    def __repr__(self) -> str:
        m = len(self.closest)
        shown = np.sort(np.argsort(-self.closest, kind="stable")[:SHOWN])
        rows = [(str(i + 1), round(float(self.closest[i]), 6)) for i in shown]
        note = f": the likeliest {SHOWN} of {m}" if m > SHOWN else ""
        table = format_table([(self._noun, "closest"), *rows])
        return f"Closeness to {self._target:.6g}{note}\n{table}"


def within_sample(distribution: DistributionLike, scheme: SchemeLike, target: float) -> Closeness:
    """Return the chances that each failure of a progressive test falls nearest a target.

    Parameters
    ----------
    distribution : Distribution or str
        The law of the lifetimes.
    scheme : Scheme or array_like
        The removals. The last failure may have a rank among all units of up to 50,000; `pairwise`
        needs at most 2,000 failures and rank 10,000.
    target : float
        The time to be near. For a quantile, pass ``distribution.ppf(p)``.

    Returns
    -------
    Closeness
        With `closest` and `pairwise`.

    See Also
    --------
    within_records, pitman

    Notes
    -----
    Each failure is a mixture of ordinary order statistics with positive weights, so nothing cancels
    at any size.

    Examples
    --------
    Which failure is most often nearest the B30 life?

    >>> import lifetime as lt
    >>> life = lt.distribution("weibull", shape=2, scale=100)
    >>> result = lt.closeness.within_sample(life, [0, 0, 3, 0, 3, 0, 0, 5], life.ppf(0.3))
    >>> result.closest.round(3)
    array([0.002, 0.016, 0.064, 0.165, 0.269, 0.261, 0.146, 0.077])
    """
    law, failures = as_law(distribution, "distribution"), Failures(as_scheme(scheme))
    return Closeness(law, failures, _checks.real(target, "target"), False, "failure")


def within_records(
    distribution: DistributionLike, count: int, target: float, *, k: int = 1, lower: bool = False
) -> Closeness:
    """Return the chances that each of the first records of one sequence falls nearest a target.

    Parameters
    ----------
    distribution : Distribution or str
        The law of the lifetimes.
    count : int
        How many records: at most 50,000, and 2,000 for `pairwise`.
    target : float
        The time to be near.
    k, lower
        The kind of record, as in `record`.

    Returns
    -------
    Closeness
        With `closest` and `pairwise`.

    See Also
    --------
    within_sample, record

    Examples
    --------
    >>> import lifetime as lt
    >>> life = lt.distribution("exponential", scale=100)
    >>> lt.closeness.within_records(life, 3, life.ppf(0.9)).closest.round(4)
    array([0.19  , 0.2805, 0.5295])
    """
    law, (k, lower) = as_law(distribution, "distribution"), check_kind(k, lower)
    records = Records(_checks.integer(count, "count", 1, MAX_RANKS), k)
    return Closeness(law, records, _checks.real(target, "target"), lower, "record")
