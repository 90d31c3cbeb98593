"""Covariances of the failure times."""

import math

import numpy as np

from .._data import Scheme, SchemeLike, as_scheme
from .._errors import ConvergenceError
from .._kernels.ranks import FixedWalk, average_increments
from .._results import Floats
from ..families._distribution import Distribution
from ..families._registry import DistributionLike, as_distribution
from ._moments import finite_ranks
from ._quadrature import Grid, rank_means

MAX_FAILURES = 2000
MAX_RANKS = 10_000
MAX_NODES = 6000  # a square of this side is held
MAX_DEPTH = 700  # weights below exp(-700) underflow


class _Rescaled:
    """The times less a constant, in a unit of their own, and damped by exp(-growth t).

    A tail that falls as a power makes the time grow exponentially in the cumulative hazard t.
    That growth is moved into the quadrature weights, which fall faster still.
    """

    def __init__(self, law: Distribution, typical: float) -> None:
        self.law, self.frame = law, law._frame()
        self.centre, lower, upper = law._standard_at(np.array([typical, 0.3, 1.4]))
        self.tight = upper - lower < 0.3
        self.growth = 1 / law._tail_powers()[1]
        self.unit = float(self.frame.stretch(np.array(self.centre)))

    def __call__(self, t: Floats) -> Floats:
        y: Floats = self.law._standard_at(t.copy()) - self.centre
        if not self.frame.logged:
            return y
        damping = np.exp(-self.growth * t)
        damped: Floats = np.exp(y - self.growth * t)
        # Subtracting the centre saves the digits of a tight law, and loses those of a wide one.
        return np.where(y < 1, np.expm1(y) * damping, damped - damping) if self.tight else damped

    def refine(self, grid: Grid, top: int, order: int) -> Grid:
        """Return a grid that is good for a moment of the ranks up to `top`."""

        def integrand(t: Floats) -> tuple[Floats, Floats]:
            x = self(t)
            return order * (self.growth * t + np.log(np.abs(x))), np.sign(x)[:, None] ** order

        return rank_means(grid, 1, top, integrand).grid


def _weights(grid: Grid, top: int, tilt: Floats, depth: float) -> Floats:
    blocks = grid.weights(1, top, tilt, depth)
    return np.vstack([block * np.exp(scale)[:, None] for block, scale in blocks])


def _finite_block(law: Distribution, scheme: Scheme, rows: int, columns: int) -> Floats:
    """Return the upper triangle for the failures with a variance against those with a mean."""
    n, at_risk = scheme.n, scheme.at_risk[:columns]
    top, row_top = (n + 1 - int(at_risk[j - 1]) for j in (columns, rows))
    x = _Rescaled(law, float(np.sum(1 / at_risk[: rows // 2 + 1])))
    grid = x.refine(x.refine(Grid.covering(n, top), top, 1), row_top, 2)
    t, _ = grid.nodes()
    values = x(t)
    # A weight counts as long as the square of a value can make up for it.
    squares = 2 * np.log1p(np.abs(values))
    depth = min(60 + squares.max(), MAX_DEPTH)
    too_extreme = ConvergenceError(f"{law} is too extreme for its covariances to be computed")
    if len(t) > MAX_NODES or not np.isfinite(squares).all():
        raise too_extreme

    ranks = FixedWalk(at_risk[:rows]).matrix()
    once = _weights(grid, top, x.growth * t, depth)
    twice = _weights(grid, row_top, 2 * x.growth * t, depth) if x.growth else once[:row_top]
    centred = values - np.outer(ranks @ (once[:row_top] @ values), np.exp(-x.growth * t))
    weighted = (ranks @ twice) * centred

    # The cumulative hazard from failure i to a later one is independent of failure i, and is a
    # mixture of order statistics too. So one table of the time at t + t' serves every pair.
    table, upper = np.empty((len(t), len(t))), np.triu_indices(len(t))
    table[upper] = table.T[upper] = x(t[upper[0]] + t[upper[1]])
    if depth == MAX_DEPTH and not x.growth:
        table[t[:, None] + t > depth + math.log(n)] = 0  # without weight, but apt to overflow
    block = np.zeros((rows, columns))
    average_increments(at_risk, weighted @ table @ once.T, block)
    np.fill_diagonal(block, np.sum(weighted * centred, axis=1))
    # No rank has a density above n exp(-t), which bounds the terms that were cut off.
    lost = np.max(squares + np.minimum(-depth, math.log(n) - (1 - 2 * x.growth) * t))
    if not np.isfinite(block).all() or lost > np.log1p(block.diagonal().max()) - 30:
        raise too_extreme
    return block * x.unit * x.unit


def cov(distribution: DistributionLike, scheme: SchemeLike) -> Floats:
    """Return the covariance matrix of the failure times of a progressive test.

    Parameters
    ----------
    distribution : Distribution or str
        The law of the lifetimes. A location-scale family stands for its standard member.
    scheme : Scheme or array_like
        The removals, for at most 2,000 failures.

    Returns
    -------
    ndarray of shape (m, m)
        An entry that does not exist is inf, and leaves the others unharmed.

    See Also
    --------
    mean, distribution

    Examples
    --------
    >>> import lifetime as lt
    >>> life = lt.distribution("exponential", scale=100)
    >>> lt.order_statistics.cov(life, [5, 3]).round(6)
    array([[100., 100.],
           [100., 725.]])
    """
    law = as_distribution(distribution)
    scheme = as_scheme(scheme)
    top = scheme.n - int(scheme.removals[-1])
    if scheme.m > MAX_FAILURES or top > MAX_RANKS:
        raise ValueError(
            f"scheme has {scheme.m} failures and can reach rank {top}, over the limit of "
            f"{MAX_FAILURES} failures or rank {MAX_RANKS} for cov; at this size use np.cov on "
            "lt.simulate.sample"
        )
    highest = scheme.n + 1 - scheme.at_risk
    rows, columns = (int(np.sum(highest < finite_ranks(law, scheme.n, q).stop)) for q in (2, 1))
    matrix = np.full((scheme.m, scheme.m), math.inf)
    if rows:
        with np.errstate(all="ignore"):
            matrix[:rows, :columns] = _finite_block(law, scheme, rows, columns)
    return np.where(np.tri(scheme.m, dtype=bool), matrix.T, matrix)
