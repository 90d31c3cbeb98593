"""Means of a function of ordinary order statistics, by the trapezoid rule.

The cumulative hazard is t = exp(u - exp(-u) - 2)/n, so that the integrands die off
double-exponentially at both ends of u. The nodes are even in a smooth function of u that makes
them dense only where the ranks are narrow. The error then falls exponentially with the step, and a
rule is refined until it agrees with every second node of itself.
"""

import functools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from .._errors import ConvergenceError
from .._kernels.order import rank_densities
from .._results import Floats, read_only

BLOCK_VALUES = 2**16
MAX_WORK = 2e9  # ranks times nodes
MAX_NODES = 200_000
MAX_HAZARD = 1e12  # further out, rounding t leaves exp(-t) too few digits
# Halving the step squares the error, or better, so this leaves under 1e-10.
COARSE_TOLERANCE = 1e-5
END_TOLERANCE = 1e-15

# From cumulative hazards to a function, as a tilt and columns: exp(tilt) * values. The tilt holds
# what grows, so that nothing overflows before the weights have damped it.
Integrand: TypeAlias = Callable[[Floats], tuple[Floats, Floats]]


class Grid(NamedTuple):
    """The nodes from u = `low` to `high`, a `step` apart in `_position`."""

    n: int
    step: float
    low: float
    high: float

    @classmethod
    def covering(cls, n: int, top: int) -> "Grid":
        """Return the grid that suits smooth functions of the ranks up to `top`."""
        alive = n - top + 1
        end = math.log(n / alive) + 45 / alive + 12 * math.sqrt(top / (n * alive))
        return cls(n, 1.0, -4, math.log(n * end) + 2)

    def _position(self, u: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the position, its derivative in u, and t.

        Its three terms give 6 nodes to a unit of u; 1.6 to a standard deviation of any rank, which
        is even in arcsin sqrt(F); and 3 to a unit of t around the last of n, near t = log n.
        """
        t = np.exp(u - np.exp(-u) - 2 - math.log(self.n))
        sine, cosine = np.sqrt(-np.expm1(-t)), np.exp(-t / 2)
        ranks, last = 3.2 * math.sqrt(self.n), math.log(self.n) + 1
        position = 6 * u + ranks * np.arctan2(sine, cosine) + 6 * last * np.log1p(t / last)
        by_log_t = ranks * t * cosine / (2 * sine) + 6 * last * t / (last + t)
        return position, 6 + by_log_t * (1 + np.exp(-u)), t

    def nodes(self) -> tuple[Floats, Floats]:
        """Return the cumulative hazards, and the logs of their spacings in steps."""
        return _nodes(self)

    def weights(
        self, first: int, top: int, tilt: Floats, depth: float = 60
    ) -> Iterator[tuple[Floats, Floats]]:
        """Yield blocks of the weights of the ranks times exp(tilt), with the log of their scale."""
        t, log_width = self.nodes()
        count = max(1, BLOCK_VALUES // len(t))
        for rank in range(first, top + 1, count):
            block = np.empty((min(count, top + 1 - rank), len(t)))
            log_scale = np.empty(len(block))
            rank_densities(self.n, rank, t, log_width, tilt, depth, block, log_scale)
            yield block, log_scale


@functools.lru_cache(maxsize=8)
def _nodes(grid: Grid) -> tuple[Floats, Floats]:
    u = np.linspace(grid.low, grid.high, 400)
    known = grid._position(u)[0]
    wanted = np.arange(known[0], known[-1], grid.step)
    u = np.interp(wanted, known, u)
    for _ in range(4):  # Newton's method; the last pass only evaluates
        position, slope, t = grid._position(u)
        log_width = np.log(t) + np.log((1 + np.exp(-u)) / slope)
        u = u + (wanted - position) / slope
    return read_only(t), read_only(log_width)


class Means(NamedTuple):
    """The mean of each column at each rank, as exp(log_scale) * values, and the grid used."""

    log_scale: Floats
    values: Floats
    grid: Grid

    def plain(self) -> Floats:
        """Return the means, with inf where they overflow."""
        with np.errstate(over="ignore", under="ignore"):
            half = np.exp(np.minimum(self.log_scale, 1400) / 2)[:, None]
            return self.values * half * half


def rank_means(grid: Grid, first: int, top: int, integrand: Integrand) -> Means:
    """Return the means of a function at the ranks `first` to `top`, refining `grid` as needed."""
    if len(grid.nodes()[0]) * (top - first + 1) > MAX_WORK:
        raise ValueError(
            f"the moments of {top - first + 1} ranks are over the limit of {MAX_WORK:.0e} steps; "
            "use quantiles, or simulate"
        )
    while True:
        t, _ = grid.nodes()
        with np.errstate(all="ignore"):
            tilt, values = integrand(t)
        sound = np.all(tilt < np.inf) and np.isfinite(values).all()
        if not sound or len(t) > min(MAX_NODES, MAX_WORK / (top - first + 1)):
            break
        # Beside the sums: how far they are from the coarse rule, their sizes, and their end terms.
        size = np.abs(values).sum(axis=1, keepdims=True)
        ends = np.zeros((len(t), 2))
        ends[[0, -1], [0, 1]] = size[[0, -1], 0] / grid.step
        columns = np.hstack([values, values * (-1.0) ** np.arange(len(t))[:, None], size, ends])
        blocks = [(block @ columns, scale) for block, scale in grid.weights(first, top, tilt)]
        sums, log_scale = map(np.concatenate, zip(*blocks, strict=True))
        k = values.shape[1]
        coarse, size, ends = np.abs(sums[:, k : 2 * k]), sums[:, [2 * k]], sums[:, -2:]
        short_low, short_high = np.any(ends > END_TOLERANCE * size, axis=0)
        if short_high and t[-1] > MAX_HAZARD:
            break
        if short_high:
            grid = grid._replace(high=grid.high + 1)
        elif short_low and grid.low > -6.1:  # further down t underflows
            grid = grid._replace(low=grid.low - 0.5)
        elif short_low:
            break
        elif np.any(coarse > COARSE_TOLERANCE * size):
            grid = grid._replace(step=grid.step / 2)
        else:
            return Means(log_scale, sums[:, :k], grid)
    raise ConvergenceError(
        "the quadrature did not settle: the distribution is too extreme, or the moment too close "
        "to being infinite"
    )
