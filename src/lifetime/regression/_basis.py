"""The coordinates in which a regression is well conditioned, whatever the units of its data."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from .._results import Floats
from ._existence import require_independent


class Basis(NamedTuple):
    """Orthogonal columns x of mean square 1, which span those of a design matrix."""

    intercept: bool
    centre: Floats  # taken from the covariates first, which loses no digits to a far origin
    inverse: Floats  # x = centred design @ inverse
    triangle: Floats  # design = x @ triangle

    @classmethod
    def of(cls, design: Floats, intercept: bool, names: Sequence[str]) -> Self:
        """Return the basis of a design matrix, or raise if its columns are collinear."""
        triangle = require_independent(design, names) / np.sqrt(len(design))
        centre, centred = np.zeros(design.shape[1]), triangle.copy()
        with np.errstate(all="ignore"):
            if intercept:
                centre[1:], centred[0, 1:] = triangle[0, 1:] / triangle[0, 0], 0
            sizes = np.abs(centred).max(axis=0)
        for i in np.flatnonzero(~((sizes > 1e-290) & (sizes < 1e290))).tolist():
            raise ValueError(f"X is too large or too small in {names[i]!r}: change its unit")
        return cls(intercept, centre, np.linalg.inv(centred / sizes) / sizes[:, None], triangle)

    def rows(self, covariates: Floats) -> Floats:
        """Return the x of rows of covariates."""
        return self.convert(with_intercept(covariates, self.intercept))

    def convert(self, design: Floats) -> Floats:
        """Return the x of a design matrix, which is overwritten."""
        design -= self.centre
        return (self.inverse.T @ design.T).T  # column by column in memory, like the design

    def coefficients(self) -> Floats:
        """Return for each coefficient the x at which the linear predictor equals it."""
        rows = self.inverse.copy()
        rows[0] -= self.centre @ self.inverse
        return rows


def with_intercept(covariates: Floats, intercept: bool) -> Floats:
    """Return a new design matrix, column by column in memory."""
    design = np.ones((len(covariates), intercept + covariates.shape[1]), order="F")
    design[:, intercept:] = covariates
    return design
