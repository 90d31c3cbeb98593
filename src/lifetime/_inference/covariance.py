"""From information matrices to covariances, for any number of estimates at once."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .._results import Floats
from ..families._base import Family


class Information(NamedTuple):
    """Information matrices (rows, k, k), in coordinates in which they are well conditioned."""

    matrix: Floats
    jacobian: Floats  # the gradients of the parameters (of the logs of positive ones), in rows

    def root(self, family: Family, fixed: Mapping[str, float]) -> Floats:
        """Return the inverses as `Solution.root` holds them; NaN unless positive definite."""
        free = [i for i, name in enumerate(family.parameters) if name not in fixed]
        root, jacobian, matrix = np.zeros_like(self.matrix), self.jacobian, self.matrix
        with np.errstate(all="ignore"):
            if len(free) == 1:
                direction = _invert(jacobian)[:, :, free[0]]
                size = np.abs(direction).max(axis=1)
                direction = direction / size[:, None]
                along = np.einsum("ri,rij,rj->r", direction, matrix, direction)
                root[:, free[0], 0] = 1 / np.sqrt(along) / size
            elif free:
                tilt = -matrix[:, 0, 1] / matrix[:, 1, 1]
                root[:, 0, 0] = 1 / np.sqrt(matrix[:, 0, 0] + tilt * matrix[:, 0, 1])
                root[:, 1, 0], root[:, 1, 1] = tilt * root[:, 0, 0], 1 / np.sqrt(matrix[:, 1, 1])
                root = jacobian @ root
        root[np.ix_(~np.isfinite(root).all(axis=(1, 2)), np.array(free, int))] = np.nan
        return root

    def in_parameters(self, family: Family, params: Floats) -> Floats:
        """Return the matrices in the parameters themselves, given those as (k, rows)."""
        with np.errstate(over="ignore", under="ignore"):
            inverse = _invert(self.jacobian)
        return transform(self.matrix, inverse, slopes(family, params))


def transform(matrix: Floats, columns: Floats, units: Floats) -> Floats:
    """Return C' matrix C, where C is each of the columns over its unit.

    The powers of two go in last, so that an entry overflows or underflows only as a whole.
    """
    with np.errstate(all="ignore"):
        rise, (rest, fall) = np.frexp(np.abs(columns).max(axis=-2))[1], np.frexp(units)
        scaled, powers = np.ldexp(columns, -rise[..., None, :]) / rest[..., None, :], rise - fall
        product = scaled.swapaxes(-1, -2) @ matrix @ scaled
        result: Floats = np.ldexp(product, powers[..., :, None] + powers[..., None, :])
    return result


def _invert(matrices: Floats) -> Floats:
    """Invert matrices of side 1 or 2, where a NaN spoils only its own."""
    if matrices.shape[1] == 1:
        return 1 / matrices
    size = np.abs(matrices).max(axis=2, keepdims=True)
    (a, b), (c, d) = (matrices / size).transpose(1, 2, 0)
    inverse: Floats = (np.array([[d, -b], [-c, a]]) / (a * d - b * c)).transpose(2, 0, 1)
    inverse /= size.swapaxes(1, 2)
    return inverse


def slopes(family: Family, params: Floats) -> Floats:
    """Return (rows, k): the derivatives of the parameters in their logs, or 1 for a location."""
    return np.where(family._positive, params.T, 1.0)


def errors(family: Family, params: Floats, root: Floats) -> tuple[Floats, Floats]:
    """Return the standard errors (k, rows) and the covariances (rows, k, k)."""
    with np.errstate(over="ignore", under="ignore", invalid="ignore"):
        slope = slopes(family, params)
        se = np.hypot.reduce(root, axis=2, initial=0.0) * slope
        cov = root @ root.swapaxes(1, 2) * slope[:, :, None] * slope[:, None, :]
    cov[(se == 0)[:, :, None] | (se == 0)[:, None, :]] = 0  # also beside a NaN
    return se.T, cov
