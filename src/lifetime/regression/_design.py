"""The design of a regression: its distinct rows of covariates, and how each was censored."""

import numpy as np

from .._inference import higher_order
from .._inference.design import Design
from .._results import Counts, Floats
from ._maximum import Solution
from ._units import Units


def _groups(covariates: Floats) -> Counts:
    """Number the distinct rows. Where they are too many for it to matter, every row is its own."""
    codes = np.zeros(len(covariates), np.int64)
    for column in covariates.T:
        levels, places = np.unique(column, return_inverse=True)
        distinct, codes = np.unique(codes * len(levels) + places, return_inverse=True)
        if len(distinct) > higher_order.MAX_ROWS:
            return np.arange(len(covariates))
    return codes


def design_of(units: Units, covariates: Floats, solution: Solution) -> Design:
    """Return the design of right-censored units, whose points are then the rows that were kept."""
    samples, points = list(units.samples), solution.top.points
    if units.by_cell:
        cells, source = np.unique(units.source[solution.kept], return_inverse=True)
        samples = [samples[i] for i in cells]
    else:
        source = _groups(covariates[solution.kept])
    rows = np.empty((source.max() + 1, points.shape[1] - 1))
    rows[source, :-2] = points[:, :-3]
    rows[:, -2] = rows[:, :-2] @ solution.plane
    rows[:, -1] = np.bincount(source, points[:, -2] + points[:, -1])
    return Design(samples, rows, source, solution.top.law, solution.frame)
