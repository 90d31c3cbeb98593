"""Gauss-Legendre rules on fixed panels."""

import functools

import numpy as np
from scipy import special

from .._results import Floats, read_only

NODES = 12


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


def projection(nodes: Floats) -> Floats:
    """Return what takes weighted values at any nodes in (0, 1) to a polynomial's own nodes.

    The polynomial is the nearest in the mean square, and its values go along a new last axis.
    """
    degrees = np.arange(NODES)
    basis = special.eval_sh_legendre(degrees[:, None], unit_rule(NODES)[0])
    matrix: Floats = special.eval_sh_legendre(degrees, nodes[..., None]) * (2 * degrees + 1) @ basis
    return matrix
