"""The design of a right-censored test as weighted nodes in the cumulative hazard t.

The mean of any sum over the units is a sum over nodes, with one weight for a failure there and
one for a survivor.
"""

import functools

import numpy as np
from numpy.polynomial import legendre

from .._data import Sample, Scheme
from .._kernels.stops import StopRule, reverse_kaplan_meier
from .._results import Floats, read_only
from ..order_statistics._quadrature import Grid
from ..order_statistics._ranks import Ranks

_ORDER = 12
_X, _W = legendre.leggauss(_ORDER)
# The integral from -1 of the polynomial that is 1 at each node, as a Legendre series; and to 1.
_INTEGRALS = np.vstack(
    [legendre.legint(np.linalg.inv(legendre.legvander(_X, _ORDER - 1)), lbnd=-1), _W]
)
PLACES = (1 + _X) / 2  # of the nodes in a panel from 0 to 1
BEFORE_STOPS = StopRule(PLACES, np.ascontiguousarray(_INTEGRALS))


def censoring_law(sample: Sample) -> tuple[Floats, Floats]:
    """Return the times at which a unit would be censored, and their chances.

    Unless the test had a stop, this is the reverse Kaplan-Meier law, with the rest at infinity.
    """
    if sample.stop is not None:
        return np.array([sample.stop]), np.ones(1)
    order = sample.low.argsort()
    law = reverse_kaplan_meier(
        sample.low[order], sample.counts[order], sample.censored, sample.censored_counts, sample.n
    )
    return law[0], law[1]


def running_integral(values: Floats) -> Floats:
    """Return the integral up to each node, given (panels, nodes, ...) on panels of width 1."""
    within = legendre.legvander(_X, _ORDER) @ _INTEGRALS[:-1] / 2
    before = np.zeros_like(values[:, 0])
    before[1:] = np.cumsum(_W / 2 @ values[:-1], axis=0)
    integrals: Floats = before[:, None] + within @ values
    return integrals


def scheme_grid(scheme: Scheme) -> Grid:
    """Return the grid on which `under_scheme` works by default."""
    if scheme.m == scheme.n:
        return Grid.covering(1, 1)
    return Grid.covering(scheme.n, Ranks(scheme).top)


@functools.lru_cache(maxsize=16)
def under_scheme(scheme: Scheme, grid: Grid) -> Floats:
    """Return three rows: the nodes, and the weights of failures and of survivors."""
    if scheme.m == scheme.n:
        of_ranks = np.array([[scheme.n], [0.0]])
    else:
        ranks = Ranks(scheme)
        of_ranks = np.array([ranks.observed(), ranks.observed(scheme.removals.astype(float))])
    t, _ = grid.nodes()
    weights, start = np.zeros((2, len(t))), 0
    for block, log_scale in grid.weights(1, of_ranks.shape[1], np.zeros(len(t))):
        weights += (of_ranks[:, start : start + len(block)] * np.exp(log_scale)) @ block
        start += len(block)
    return read_only(np.vstack([t, weights])[:, weights[0] > 0])
