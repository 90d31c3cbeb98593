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
PLACES = (1 + _X) / 2  # of the nodes in a panel from 0 to 1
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
    no nodes of its own, and the cost is linear in the stops. Rows of stops give rows of nodes.
    """
    log_stops = np.log(np.minimum(np.maximum(stops, 1e-250), LATEST))
    end = log_stops.max(axis=-1, keepdims=True)
    edges, half, places = _panels(max(1, math.ceil((end.max() + 1.7) / 0.7)), refinement)
    weights = _W if stops.shape[-1] == 1 else _partial_weights(edges, log_stops - end, chances)
    t = np.exp(end[..., None] + places)
    shape = (*stops.shape[:-1], -1)
    return t.reshape(shape), (weights * half * t * np.exp(-t)).reshape(shape)


@functools.lru_cache(maxsize=16)
def _panels(even: int, refinement: int) -> tuple[Floats, Floats, Floats]:
    """Return the edges, half widths and nodes of panels in log t that end at 0."""
    edges = -0.7 * np.arange(even)
    edges = np.concatenate([edges, edges[-1] - _DEPTHS])[::-1]
    places = np.arange(len(edges))
    edges = np.interp(np.arange(places[-1] * 2**refinement + 1) / 2**refinement, places, edges)
    half = np.diff(edges)[:, None] / 2
    return edges, half, edges[:-1, None] + half * (1 + _X)


def _partial_weights(edges: Floats, log_stops: Floats, chances: Floats) -> Floats:
    # The rows lie end to end, each with a spare panel that holds its last stop and no more.
    stride, rows = len(edges), log_stops.size // log_stops.shape[-1]
    position = np.interp(log_stops, edges, np.arange(float(stride))).reshape(rows, -1)
    if rows > 1:
        position += stride * np.arange(rows)[:, None]
        chances = np.broadcast_to(chances, position.shape).flatten()
    sums = legendre_sums(position.ravel(), chances.ravel(), rows * stride, _ORDER)
    sums = sums.reshape(rows, stride, -1)
    if rows > 1:  # a later stop counts only in its own row
        sums[:, :-1, -1] = np.cumsum(sums[:, :0:-1, 0], axis=1)[:, ::-1]
    weights: Floats = sums[:, :-1] @ _INTEGRALS
    return weights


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
