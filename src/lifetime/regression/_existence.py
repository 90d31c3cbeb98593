"""Whether a design and its censoring determine the estimates of a regression."""

from collections.abc import Sequence

import numpy as np

from .. import _checks
from .._errors import NoEstimateError
from .._results import Floats

_DEPENDENT = 1e-10  # of a column's length: what is left of it beside the others is rounding


def _sizes(columns: Floats) -> Floats:
    sizes: Floats = np.maximum(columns.max(axis=0, initial=0), -columns.min(axis=0, initial=0))
    return sizes


def require_independent(design: Floats, names: Sequence[str], name: str = "X") -> Floats:
    """Raise if the columns are collinear. Otherwise return the R of design = QR.

    The design includes the column of the intercept, if there is one, and `names` its name.
    """
    rows, width = design.shape
    design = np.asfortranarray(design)
    sizes = _sizes(design)
    for i in np.flatnonzero(sizes == 0).tolist():
        raise ValueError(f"{name} is collinear: {names[i]!r} is zero for every unit")
    scaled, triangle = design / sizes, np.zeros((width, width))
    gram = scaled.T @ scaled
    if (
        np.linalg.eigvalsh(gram).min(initial=np.inf) > 1e-4 * gram.trace()
    ):  # then squaring loses little
        triangle[:] = np.linalg.cholesky(gram).T
    else:
        triangle[:rows] = np.linalg.qr(scaled, mode="r")
    lengths = np.linalg.norm(triangle, axis=0)
    for i in np.flatnonzero(np.abs(triangle.diagonal()) <= _DEPENDENT * lengths).tolist():
        shares = np.abs(np.linalg.solve(triangle[:i, :i], triangle[:i, i])) * lengths[:i]
        others = [names[j] for j in np.flatnonzero(shares > 1e-6 * shares.max()).tolist()]
        cause = "a multiple" if len(others) == 1 else "a linear combination"
        raise ValueError(
            f"{name} is collinear: {names[i]!r} is {cause} of {_checks.quote_all(others)}, so "
            "their effects cannot be told apart; leave it out"
        )
    with np.errstate(over="ignore"):
        return triangle * sizes


def _escape(level: Floats, falling: Floats) -> Floats | None:
    """Return a direction d with level d = 0 and falling d <= 0, not all zero, if there is one."""
    width = level.shape[1]
    triangle = np.zeros((width, width))
    if len(level):
        triangle[: len(level)] = np.linalg.qr(level, mode="r")
    _, singular, right = np.linalg.svd(triangle)
    basis = right[singular <= 1e-3 * _DEPENDENT * singular[0]].T
    if not basis.size:
        return None
    rows = falling @ basis
    lengths = np.linalg.norm(rows, axis=1)
    moving = lengths > _DEPENDENT * np.linalg.norm(falling, axis=1)
    if not moving.any():
        return np.array(basis[:, 0])
    from scipy.optimize import nnls  # slow to load, and seldom needed

    # By Stiemke's lemma there is none if a positive mix of the rows vanishes. If no mix does, the
    # residual of the best one is such a direction.
    rows = rows[moving] / lengths[moving, None]
    target = -rows.sum(axis=0)
    weights, size = nnls(rows.T, target, maxiter=100 * (len(rows) + width))
    if size < _DEPENDENT * (len(rows) + weights.sum()):
        return None
    direction: Floats = basis @ (target - weights @ rows)
    return direction


def require_maximum(
    design: Floats,
    low: Floats,
    high: Floats,
    names: Sequence[str],
    family: str,
    spread: str | None = "sigma",
) -> None:
    """Raise NoEstimateError if the likelihood of y = design @ beta + sigma Z has no maximum.

    The design has independent columns, the intercept's included, and a row for each interval
    (low, high] of y that holds a unit. `spread` names sigma, or is None if it is known.
    """
    start = f"no {family} estimate exists"
    if not (high < np.inf).any():
        raise NoEstimateError(f"{start}: the sample has no failures")
    exact = low == high
    # Failures of full rank leave no direction open, and a few of them usually show it.
    some = np.flatnonzero(exact)[:: max(1, len(low) // (50 * (design.shape[1] + 20)))]
    if len(some) > design.shape[1]:
        u = np.column_stack([design[some], low[some]])
        singular = np.linalg.svd(u / np.maximum(_sizes(u), 1e-300), compute_uv=False)
        if singular[-1] > 1e-8 * singular[0]:
            return
    below, above = ~exact & (low > -np.inf), ~exact & (high < np.inf)
    width, ends = design.shape[1], (low[exact], low[below], high[above])
    # A row is (-x, y), so that its residual moves by row @ d along a direction d.
    u = np.empty((sum(map(len, ends)), width + 1), order="F")
    for column, out in zip(design.T, u.T, strict=False):
        np.concatenate([column[exact], column[below], column[above]], out=out)
    u[:, :width] *= -1
    np.concatenate(ends, out=u[:, width])
    m = len(ends[0])
    u /= np.where((sizes := _sizes(u)) > 0, sizes, 1)
    constant = np.flatnonzero((u[:, :width] == u[0, :width]).all(axis=0))
    if len(constant):  # measured from one failure, columns that the failures share are exactly 0
        u -= np.where(np.arange(width + 1) == constant[0], 0, u[0])
    sizes = np.where((sizes := _sizes(u[:m])) > 1e-15, sizes, _sizes(u))
    u /= np.where(sizes > 0, sizes, 1)
    u[m + len(ends[1]) :] *= -1

    if len(constant) and not m and not below.any():
        raise NoEstimateError(f"{start}: no unit is known to have lived for any time")
    if spread is not None:
        with_spread = _escape(u[:m], np.vstack([u[m:], -np.eye(width + 1)[width]]))
        if with_spread is None:
            return
        if not m and _escape(u, u[:0]) is not None:
            raise NoEstimateError(
                f"{start}: {spread} cannot be told from the coefficients, because the covariates "
                "determine the time of inspection"
            )
    direction = _escape(u[:m, :width], u[m:, :width])
    if direction is not None:
        moved = np.abs(direction) > 1e-6 * np.abs(direction).max()
        if len(constant) and moved.sum() > 1:
            moved[constant[0]] = False
        which = [names[i] for i in np.flatnonzero(moved).tolist()]
        raise NoEstimateError(
            f"{start}: the coefficient{'s' * (len(which) > 1)} of {_checks.quote_all(which)} "
            f"diverge{'s' * (len(which) == 1)}, because the units that would settle "
            f"{'it' if len(which) == 1 else 'them'} are all censored on one side, as in a cell "
            "without failures"
        )
    if spread is not None:
        cause = "the failures are fitted exactly and no survivor lies above the fit"
        if not m or above.any():
            cause = "one fit passes through the interval of every unit"
        raise NoEstimateError(f"{start}: {spread} collapses, because {cause}")
