"""Adaptive quadrature on panels that are halved, all of a round in one array.

The nodes are Chebyshev points. They include the ends of a panel, so no jump can hide between two
panels, and the last Chebyshev coefficients say how well the panel is resolved.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from ._errors import ConvergenceError
from ._results import Counts, Floats

NODES = chebyshev.chebpts2(17)
TO_SERIES = np.linalg.inv(chebyshev.chebvander(NODES, len(NODES) - 1)).T
TO_INTEGRAL = chebyshev.chebint(TO_SERIES, lbnd=-1, axis=1)  # the series of the integral from -1
WEIGHTS = TO_INTEGRAL.sum(axis=1)

# Panel ends for a mean over a logit, which leave out less than 2e-15 on each side.
LOGITS = np.array([-34.0, -24, -16, -11, -7, -4, -2, 0, 2, 4, 7, 11, 16, 24, 34])
CROWD = 64  # more unresolved panels than this in one place are taken for rounding noise
MAX_PANELS = 400_000
TOLERANCE = 1e-11  # of a panel's polynomial, whose integral has many more digits
NOISE = 1e-7  # the most that is put down to rounding in an integrand

Flags: TypeAlias = NDArray[np.bool_]
# From the nodes and owners of panels to their values, which of them should be halved, and which
# must be halved even in a crowd.
Examiner: TypeAlias = Callable[[Floats, Counts], tuple[Floats, Flags, Flags]]


class Panels(NamedTuple):
    """Panels in no order, each with the owner of the one it was cut from, and its values."""

    low: Floats
    high: Floats
    owner: Counts
    values: Floats


def roughness(values: Floats) -> Floats:
    """Return the error of the polynomials through values at the nodes, along the last axis."""
    error: Floats = np.abs(values @ TO_SERIES[:, -2:]).sum(axis=-1)
    return error


def refine(low: Floats, high: Floats, owner: Counts, examine: Examiner) -> Panels:
    """Halve panels until `examine` is content or the doubles run out."""
    done, count = [], 0
    while len(low):
        count += len(low)
        if count > MAX_PANELS:
            raise ConvergenceError(
                f"the quadrature did not settle in {MAX_PANELS} panels: a weight is too rough, or "
                "a law too narrow for the doubles around it"
            )
        middle, half = (low + high) / 2, (high - low) / 2
        nodes = middle[:, None] + half[:, None] * NODES
        nodes[:, 0], nodes[:, -1] = low, high
        values, wanted, needed = examine(nodes, owner)
        crowded = np.bincount(owner, wanted)[owner] > CROWD
        cut = wanted & (needed | ~crowded) & (half > 2e-15 * np.maximum(np.abs(middle), 1))
        done.append((low[~cut], high[~cut], owner[~cut], values[~cut]))
        low, high = np.append(low[cut], middle[cut]), np.append(middle[cut], high[cut])
        owner = np.tile(owner[cut], 2)
    return Panels(*map(np.concatenate, zip(*done, strict=True)))


def integrate(function: Callable[[Floats], Floats], edges: Floats) -> Floats:
    """Return the integrals of the columns of a function, each relative to its own size."""
    largest = np.array(1e-295)

    def examine(x: Floats, _: Counts) -> tuple[Floats, Flags, Flags]:
        nonlocal largest
        values = function(x.ravel()).reshape(*x.shape, -1).swapaxes(1, 2)
        values = values * ((x[:, -1] - x[:, 0]) / 2)[:, None, None]
        largest = np.maximum(largest, (np.abs(values) @ WEIGHTS).max(axis=0))
        errors = roughness(values)
        rough = (errors > TOLERANCE * largest).any(axis=1)
        return np.stack([values @ WEIGHTS, errors], axis=1), rough, np.zeros_like(rough)

    panels = refine(edges[:-1], edges[1:], np.arange(len(edges) - 1), examine).values
    total: Floats = panels[:, 0].sum(axis=0)
    if not np.all(np.hypot.reduce(panels[:, 1]) <= NOISE * np.maximum(largest, np.abs(total))):
        raise ConvergenceError("the quadrature did not settle: the distributions are too extreme")
    return total


def logistic_density(z: Floats) -> Floats:
    """Return the density of the logit of a uniform variable."""
    density: Floats = 0.5 / (1 + np.cosh(z))
    return density


def logit_means(
    function: Callable[[Floats, Counts], Floats],
    low: Floats,
    high: Floats,
    tolerance: float,
    *,
    relative: bool = False,
    grid: Floats = LOGITS,
) -> Floats:
    """Integrate functions times the logistic density, over one range of logits for each row.

    `function` takes nodes and the row of each line of nodes. It returns the values of one or more
    functions, along a new second axis. The result has a row for each range and a column for each
    function. A relative tolerance refers to the largest panel of the row. `grid` holds the first
    panel ends, and nothing outside it counts.
    """
    edges = np.clip(grid, low[:, None], high[:, None]).clip(grid[0], grid[-1])
    row, place = np.nonzero(edges[:, 1:] > edges[:, :-1])
    scale = np.full(len(low), 1e-290 if relative else 1.0)

    def examine(z: Floats, row: Counts) -> tuple[Floats, Flags, Flags]:
        spacing = logistic_density(z) * (z[:, -1:] - z[:, :1]) / 2
        values = function(z, row) * spacing[:, None]
        sums = values @ WEIGHTS
        if relative:
            np.maximum.at(scale, row, sums.max(axis=1))
        error = roughness(values).max(axis=1) / scale[row]
        return sums, error > tolerance, error > 30 * tolerance

    panels = refine(edges[row, place], edges[row, place + 1], row, examine)
    return np.column_stack([np.bincount(panels.owner, x, len(low)) for x in panels.values.T])
