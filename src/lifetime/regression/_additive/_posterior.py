"""The covariance of an additive fit, in a form whose size is linear in the first term's knots."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ... import _parallel
from ..._kernels.additive.system import System
from ..._results import Floats
from ._splines import Design, Rows, Sparse

_UPPER = np.triu_indices(4)
_TWICE = np.where(_UPPER[0] == _UPPER[1], 1.0, 2.0)


class Errors(NamedTuple):
    """The errors of linear predictors, split into two independent parts."""

    own: Floats  # the standard deviation if tau were known
    shared: Floats  # the move that goes with one standard deviation of tau
    tau: float  # that standard deviation

    def of(self, by_eta: Floats, by_tau: Floats | float) -> Floats:
        """Return the standard errors of functions with these derivatives."""
        return np.hypot(by_eta * self.own, by_eta * self.shared + by_tau * self.tau)


class Covariance(NamedTuple):
    """Of the raw coordinates: root @ root.T, plus a part for the first spline."""

    root: Floats
    bands: Floats  # of that part, only the blocks within an interval

    @classmethod
    def of(cls, system: System, free: bool) -> Self:
        """Return the inverse of the information that the system has just factored."""
        return cls(system.root(free), system.bands())

    def banded(self, intervals: NDArray[np.intp], basis: Floats) -> Floats:
        """Return the first spline's part of the variances of its values."""
        products = basis[:, _UPPER[0]] * basis[:, _UPPER[1]]
        variances: Floats = (products * self.bands[intervals]) @ _TWICE
        return variances

    def errors(self, matrix: Sparse, first: tuple[NDArray[np.intp], Floats] | None) -> Errors:
        """Return the errors of matrix @ theta, given the first spline's part in it, if any."""
        n = matrix.shape[0]
        own, shared = np.empty(n), np.empty(n)
        for part in _parallel.chunks(n, self.root.shape[1]):
            block = matrix[part] @ self.root
            own[part], shared[part] = np.vecdot(block[:, :-1], block[:, :-1]), block[:, -1]
            if first:
                own[part] += self.banded(first[0][part], first[1][part])
        return Errors(np.sqrt(np.maximum(own, 0)), shared, float(self.root[-1, -1]))

    def at(self, rows: Rows) -> Errors:
        """Return the errors of the linear predictors."""
        return self.errors(rows.matrix(), (rows.intervals[:, 0], rows.basis[:, 0]))


def averages(rows: Rows) -> list[Floats]:
    """Return for each spline the vector that gives its mean over the rows."""
    share = np.full(len(rows.x), 1 / len(rows.x))
    return [share @ rows.term(k) for k in range(len(rows.design.splines))]


def parameters(design: Design, means: list[Floats]) -> Floats:
    """Return the rows that give the level at the centre, the standardised slopes, and tau."""
    tail = len(design.centre) + 1
    rows = np.zeros((1 + tail, design.size))
    rows[0], rows[1:, -tail:] = sum(means), np.eye(tail)
    return rows


class Term(NamedTuple):
    """A spline less its mean over the units."""

    k: int
    level: float  # that mean
    variance: float  # of the mean
    covariances: Floats  # of the mean with the raw coordinates

    def at(
        self, design: Design, theta: Floats, covariance: Covariance, z: Floats
    ) -> tuple[Floats, Floats]:
        """Return the values and their standard errors."""
        basis = np.empty((len(z), 4))
        intervals = design.splines[self.k].locate(z, basis)
        matrix = design.matrix(self.k, intervals, basis)
        own, shared, _ = covariance.errors(matrix, None if self.k else (intervals, basis))
        variance = own**2 + shared**2 - 2 * (matrix @ self.covariances) + self.variance
        return matrix @ theta - self.level, np.sqrt(np.maximum(variance, 0))
