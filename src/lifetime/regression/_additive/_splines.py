"""Knots, and rows of the design in the raw coordinates of ``_kernels/additive/spline.pxd``."""

from itertools import accumulate
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._results import Floats, read_only

Sparse: TypeAlias = Any  # a scipy.sparse.csr_array

_CROWDED = 3e-6  # the information loses about the square of this to rounding
_LEAST_GAP = 1e-100  # of the range: closer knots are tied to any accuracy, and would underflow


class Spline(NamedTuple):
    """The knots of one term. Lengths are measured in the range of the covariate."""

    knots: Floats
    capped: bool  # whether some values are not knots

    @classmethod
    def through(cls, values: Floats, most: int | None) -> Self:
        """Return the spline with knots evenly spread over the distinct values."""
        distinct = np.unique(values)
        if most is None or len(distinct) <= most:
            return cls(read_only(distinct), False)
        return cls(read_only(distinct[np.arange(most) * (len(distinct) - 1) // (most - 1)]), True)

    @property
    def span(self) -> float:
        """The range of the covariate."""
        return float(self.knots[-1]) - float(self.knots[0])

    @property
    def crowded(self) -> bool:
        """Whether most knots are so close, beside the range, that rounding blurs a curve there."""
        quarter = (len(self.knots) - 1) // 4
        return bool(self.knots[-1 - quarter] - self.knots[quarter] < _CROWDED * self.span)

    @property
    def size(self) -> int:
        """The number of raw coordinates."""
        return 3 * len(self.knots) + 1

    def gaps(self) -> Floats:
        """Return the lengths of the intervals."""
        return np.maximum(np.diff(self.knots) / self.span, _LEAST_GAP)

    def locate(self, z: Floats, basis: Floats) -> NDArray[np.intp]:
        """Return the interval of each value, and fill `basis` with what multiplies its four."""
        knots = self.knots
        interval = np.clip(knots.searchsorted(z, "right") - 1, 0, len(knots) - 1)
        left, right = knots[interval], knots[np.minimum(interval + 1, len(knots) - 1)]
        inside = (left < z) & (z < right)  # beyond the ends the spline is straight
        with np.errstate(over="ignore"):
            offset = z - left
            basis[:, 1], basis[:, 2] = 1, offset / self.span
        share = np.divide(offset, right - left, out=np.zeros(len(z)), where=inside)
        square = np.where(inside, basis[:, 2], 0) ** 2
        basis[:, 0], basis[:, 3] = square * (3 - share) / 6, square * share / 6
        return interval


class Design(NamedTuple):
    """The map from covariates to rows. The linear ones are centred and made orthonormal."""

    splines: tuple[Spline, ...]
    centre: Floats
    rotation: Floats  # (X - centre) @ rotation is standardised

    @property
    def starts(self) -> list[int]:
        """The first raw coordinate of each spline, and then that of the slopes."""
        return list(accumulate((spline.size for spline in self.splines), initial=0))

    @property
    def size(self) -> int:
        """The number of raw coordinates; the last is tau, the log of the precision."""
        return self.starts[-1] + len(self.centre) + 1

    def rows(self, x: Floats, z: Floats) -> "Rows":
        """Return the rows at these covariates."""
        intervals, basis = np.empty(z.shape, np.intp), np.empty((*z.shape, 4))
        for k, spline in enumerate(self.splines):
            intervals[:, k] = spline.locate(np.ascontiguousarray(z[:, k]), basis[:, k])
        with np.errstate(over="ignore", invalid="ignore"):
            return Rows(
                self, intervals, basis, np.ascontiguousarray((x - self.centre) @ self.rotation)
            )

    def matrix(self, k: int, intervals: NDArray[np.intp], basis: Floats) -> Sparse:
        """Return the map from the raw coordinates to the values of spline k, before centring."""
        columns = (self.starts[k] + 3 * intervals)[:, None] + np.arange(4)
        return _sparse(basis, columns, self.size)


class Rows(NamedTuple):
    """Rows of a design, as the kernels take them."""

    design: Design
    intervals: NDArray[np.intp]  # (n, terms)
    basis: Floats  # (n, terms, 4)
    x: Floats  # (n, slopes)

    def term(self, k: int) -> Sparse:
        """Return the map from the raw coordinates to the values of spline k."""
        return self.design.matrix(k, self.intervals[:, k], self.basis[:, k])

    def matrix(self) -> Sparse:
        """Return the map from the raw coordinates to the linear predictors."""
        n, starts = len(self.x), self.design.starts
        splines = (np.array(starts[:-1]) + 3 * self.intervals)[:, :, None] + np.arange(4)
        slopes = np.broadcast_to(np.arange(starts[-1], self.design.size - 1), self.x.shape)
        width = 4 * self.intervals.shape[1]
        columns = np.hstack([splines.reshape(n, width), slopes])
        values = np.hstack([self.basis.reshape(n, width), self.x])
        return _sparse(values, columns, self.design.size)


def _sparse(values: Floats, columns: NDArray[np.intp], width: int) -> Sparse:
    """Return the matrix that has each row of values in that row of columns."""
    from scipy.sparse import csr_array  # slow to load

    n, entries = values.shape
    return csr_array((values.ravel(), columns.ravel(), np.arange(n + 1) * entries), (n, width))
