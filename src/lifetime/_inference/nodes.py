"""The design of a right-censored test as weighted nodes in the cumulative hazard t.

The mean of any sum over the units is a sum over nodes, with one weight for a failure there and
one for a survivor.
"""

import functools
import math

import numpy as np
from numpy.polynomial import legendre

from .._data import Sample, Scheme
from .._kernels.stops import legendre_sums, reverse_kaplan_meier
from .._results import Floats, read_only
from ..order_statistics._quadrature import Grid
from ..order_statistics._ranks import Ranks

LATEST = 60.0  # a later stop is as good as none

_ORDER = 12
_X, _W = legendre.leggauss(_ORDER)
# The integral from -1 of the polynomial that is 1 at each node, as a Legendre series; and to 1.
_INTEGRALS = np.vstack(
    [legendre.legint(np.linalg.inv(legendre.legvander(_X, _ORDER - 1)), lbnd=-1), _W]
)
_DEPTHS = np.cumsum([1, 1.5, 2.5, 4, 6, 9, 14])  # of the panels in log t, where failures thin out


def censoring_law(sample: Sample) -> tuple[Floats, Floats]:
    """Return the times at which a unit would be censored, and their chances.

    Unless the test had a stop, this is the reverse Kaplan-Meier law, with the rest at infinity.
    """
    if sample.stop is not None:
        return np.array([sample.stop]), np.ones(1)
    order = sample.low.argsort()
    times, chances = reverse_kaplan_meier(
        sample.low[order], sample.counts[order], sample.censored, sample.censored_counts, sample.n
    )
    return times, chances


def before_stops(stops: Floats, chances: Floats, refinement: int = 0) -> tuple[Floats, Floats]:
    """Return the nodes and weights of one unit's failure, if that precedes a random stop.

    Within a panel the integrand is a polynomial through the nodes. So a stop inside a panel needs
    no nodes of its own, and the cost is linear in the stops.
    """
    log_stops = np.log(np.minimum(np.maximum(stops, 1e-250), LATEST))
    end = float(log_stops.max())
    even = end - 0.7 * np.arange(max(1, math.ceil((end + 1.7) / 0.7)))
    edges = np.concatenate([even, even[-1] - _DEPTHS])[::-1]
    if refinement:
        places = np.arange(len(edges))
        edges = np.interp(np.arange(places[-1] * 2**refinement + 1) / 2**refinement, places, edges)
    half = (edges[1:] - edges[:-1])[:, None] / 2
    weights = _W if len(stops) == 1 else _partial_weights(edges, log_stops, chances)
    t = np.exp(edges[:-1, None] + half * (1 + _X))
    return t.ravel(), (weights * half * t * np.exp(-t)).ravel()


def _partial_weights(edges: Floats, log_stops: Floats, chances: Floats) -> Floats:
    panels = len(edges) - 1
    position = np.interp(log_stops, edges, np.arange(panels + 1.0))
    weights: Floats = legendre_sums(position, chances, panels, _ORDER) @ _INTEGRALS
    return weights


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
