"""The design of a right-censored test as weighted nodes in the cumulative hazard t.

The mean of any sum over the units is a sum over nodes, with one weight for a failure there and
one for a survivor.
"""

import functools
import math

import numpy as np
from numpy.polynomial import legendre

from .._data import Sample, Scheme
from .._results import Floats, read_only
from ..order_statistics._quadrature import Grid
from ..order_statistics._ranks import Ranks

LATEST = 60.0  # a later stop is as good as none

_ORDER = 12
_X, _W = legendre.leggauss(_ORDER)
# The integral from -1 of the polynomial that is 1 at each node, as a Legendre series.
_INTEGRALS = legendre.legint(np.linalg.inv(legendre.legvander(_X, _ORDER - 1)), lbnd=-1)
_DEPTHS = np.cumsum([1, 1.5, 2.5, 4, 6, 9, 14])  # of the panels in log t, where failures thin out


def censoring_law(sample: Sample) -> tuple[Floats, Floats]:
    """Return the times at which a unit would be censored, and their chances.

    Unless the test had a stop, this is the reverse Kaplan-Meier law, with the rest at infinity.
    """
    if sample.stop is not None:
        return np.array([sample.stop]), np.ones(1)
    order = np.argsort(sample.low)
    gone = np.cumsum(sample.counts[order])
    later = sample.n - gone[np.searchsorted(sample.low[order], sample.censored, "right") - 1]
    at_risk = later + sample.censored_counts
    left = np.append(1.0, np.cumprod(later / at_risk))
    chances = np.append(left[:-1] * sample.censored_counts / at_risk, left[-1])
    return np.append(sample.censored, math.inf)[chances > 0], chances[chances > 0]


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
    panel = np.minimum(position.astype(np.intp), panels - 1)
    local = 2 * (position - panel) - 1
    # The chance-weighted Legendre polynomials at the stops of each panel.
    sums, before, value = np.empty((panels, _ORDER + 1)), np.zeros(len(local)), chances
    for degree in range(_ORDER + 1):
        sums[:, degree] = np.bincount(panel, value, panels)
        before, value = value, ((2 * degree + 1) * local * value - degree * before) / (degree + 1)
    beyond = np.append(np.cumsum(sums[::-1, 0])[-2::-1], 0)
    weights: Floats = sums @ _INTEGRALS + np.outer(beyond, _W)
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
