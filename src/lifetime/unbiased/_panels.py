"""Gauss-Legendre quadrature on panels, for integrands that take an array."""

import functools
from collections.abc import Callable

import numpy as np
from scipy import special

from .._errors import ConvergenceError
from .._results import Floats, read_only

NODES = 12
# Halving a panel gains many more digits than the change that it makes, which is what these bound.
TOLERANCE = 1e-11
NOISE = 1e-7  # the most that is put down to rounding in the integrand, once halving stops helping
MAX_HALVINGS = 60
MAX_PANELS = 2000


@functools.cache
def unit_rule(count: int) -> tuple[Floats, Floats]:
    """Return nodes and weights on (0, 1)."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return read_only((1 + nodes) / 2), read_only(weights / 2)


def rule(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """Return nodes and weights, with a row for each panel."""
    nodes, weights = unit_rule(NODES)
    width = (high - low)[:, None]
    return low[:, None] + width * nodes, width * weights


def integrate(function: Callable[[Floats], Floats], edges: Floats) -> Floats:
    """Return the integrals of the columns of a function, halving the panels that need it.

    The error of each is relative to the integral of its absolute value.
    """

    def sums(low: Floats, high: Floats) -> tuple[Floats, Floats]:
        nodes, weights = rule(low, high)
        terms = function(nodes.ravel()).reshape(*nodes.shape, -1) * weights[:, :, None]
        return terms.sum(axis=1), np.abs(terms).sum(axis=1)

    low, high = edges[:-1], edges[1:]
    coarse, _ = sums(low, high)
    total, size = np.zeros(coarse.shape[1]), np.full(coarse.shape[1], 1e-295)
    for halvings in range(MAX_HALVINGS + 1):
        middle = (low + high) / 2
        low, high = np.concatenate([low, middle]), np.concatenate([middle, high])
        halves, sizes = sums(low, high)
        change = np.abs(halves.reshape(2, *coarse.shape).sum(axis=0) - coarse)
        error = (change / (size + sizes.sum(axis=0))).max(axis=1)
        rough = np.tile(error > TOLERANCE, 2)
        if not rough.any() or rough.sum() > MAX_PANELS or halvings == MAX_HALVINGS:
            break
        total += halves[~rough].sum(axis=0)
        size += sizes[~rough].sum(axis=0)
        low, high, coarse = low[rough], high[rough], halves[rough]
    total += halves.sum(axis=0)
    if not (np.hypot.reduce(error) < NOISE and np.isfinite(total).all()):
        raise ConvergenceError("the quadrature did not settle: the distributions are too extreme")
    return total


def projection(nodes: Floats) -> Floats:
    """Return what takes weighted values at any nodes in (0, 1) to a polynomial's own nodes.

    The polynomial is the nearest in the mean square, and its values go along a new last axis.
    """
    degrees = np.arange(NODES)
    basis = special.eval_sh_legendre(degrees[:, None], unit_rule(NODES)[0])
    matrix: Floats = special.eval_sh_legendre(degrees, nodes[..., None]) * (2 * degrees + 1) @ basis
    return matrix
