"""Local influence. The matrix of curvatures, 2 Delta' G Delta, is only ever applied to a vector."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ... import _checks
from ..._errors import ConvergenceError
from ..._kernels.additive import response
from ..._results import Floats, Frozen, format_fields
from . import _posterior
from ._problem import Problem
from ._smoothing import Point
from ._splines import Sparse


class Influence(Frozen):
    """How sharply the likelihood displacement bends when the units are perturbed.

    Attributes
    ----------
    curvature : ndarray
        The normal curvature in the direction of each unit.
    max_curvature : float
        The largest in any direction.
    direction : ndarray
        That direction, of length 1, with its largest entry positive.

    Examples
    --------
    >>> import numpy as np
    >>> import lifetime as lt
    >>> z = np.linspace(0, 1, 40)
    >>> y = np.exp(np.sin(6 * z) + 0.2 * np.cos(100 * z))
    >>> y[7] *= 3
    >>> int(lt.regression.fit_additive(y, None, z).influence().direction.argmax())
    7
    """

    curvature: Floats
    max_curvature: float
    direction: Floats
    _perturbation: str
    _on: str

    def __init__(self, **fields: object) -> None:
        self.__setstate__(fields)

    def __repr__(self) -> str:
        title = f"Local influence (perturbation={self._perturbation}, on={self._on})"
        return f"{title}\n{format_fields(self)}"


class _Derivatives(NamedTuple):
    """Of each unit's log-likelihood, in m = log mu and t = tau."""

    m: Floats
    t: Floats
    mm: Floats
    mt: Floats
    tt: Floats


# The derivatives in the perturbation of the scores for m and t, given each sd(Y)/y.
_PERTURBATIONS: dict[str, Callable[[_Derivatives, Floats], tuple[Floats, Floats]]] = {
    "case_weight": lambda unit, shift: (unit.m, unit.t),
    "response": lambda unit, shift: (-shift * unit.mm, -shift * unit.mt),
    "precision": lambda unit, shift: (-unit.mt, -unit.tt),
}
_SUBSETS = "all", "coef", "smooth", "precision"
_DENSE_WORK = 1000  # for each unit: up to this, the cube of the coordinates beats passes over units


def _top(apply: Callable[[Floats], Floats], n: int, size: float) -> tuple[float, Floats]:
    """Return the largest eigenvalue of a positive semidefinite operator, and its vector.

    `size` is about that of the eigenvalue, or 0 if the operator is.
    """
    from scipy.sparse.linalg import LinearOperator, eigsh  # slow to load

    if not size:
        return 0.0, np.eye(1, n)[0]
    operator = LinearOperator((n, n), lambda v: apply(v.ravel()) / size, dtype=np.float64)
    start = np.random.default_rng(0).standard_normal(n)  # fixed, and orthogonal to no pattern
    try:
        values, vectors = eigsh(operator, 1, which="LA", v0=start, tol=1e-12, maxiter=1000)
    except RuntimeError as error:
        raise ConvergenceError("the direction of largest curvature was not found") from error
    return float(values[0]) * size, vectors[:, 0]


def _condense(matrix: Sparse, by_eta: Floats, dense: Floats) -> Floats:
    """Return a square R with R'R = A'A.

    A is `matrix` without its last column and with its rows times `by_eta`, and then `dense`.
    """
    scaled = matrix.copy()
    scaled.data *= np.repeat(by_eta, np.diff(matrix.indptr))
    own, mixed = (scaled.T @ scaled).toarray()[:-1, :-1], (scaled.T @ dense)[:-1]
    gram = np.block([[own, mixed], [mixed.T, dense.T @ dense]])
    sizes = np.sqrt(np.maximum(gram.diagonal(), 1e-300))
    values, vectors = np.linalg.eigh(gram / sizes / sizes[:, None])
    root: Floats = (vectors * np.sqrt(np.maximum(values, 0))).T * sizes
    return root


def _whiten(matrix: Floats, rows: Floats) -> Floats:
    """Return F with F' F = rows' matrix^-1 rows."""
    return np.linalg.solve(np.linalg.cholesky(matrix), rows)


def assess(problem: Problem, point: Point, perturbation: object, on: object) -> Influence:
    """Return the curvatures, from the observed information."""
    scheme = _checks.option(perturbation, "perturbation", _PERTURBATIONS)
    subsets, where = (_SUBSETS, "") if problem.free else (_SUBSETS[:3], " with a fixed precision")
    subset = _checks.option(on, "on", subsets, where)
    solver, rows, free, tau = problem.solver(), problem.rows, problem.free, point.theta[-1]
    solver.move(point.theta)
    solver.inform(point.smoothing, False)
    system, matrix = solver.system, rows.matrix()

    eta = matrix @ point.theta
    log_ratio, slope = problem.log_y - problem.link.log_mean(eta), problem.link.slope(eta)
    unit = _Derivatives(
        *response.derivatives(problem.law.kind, tau, log_ratio, problem.failed).T[1:]
    )
    with np.errstate(over="ignore", invalid="ignore"):
        shift = problem.law.variation(math.exp(tau)) * np.exp(np.minimum(-log_ratio, 600))
        by_mean, by_tau = _PERTURBATIONS[scheme](unit, shift)
        by_eta = by_mean * slope
        if not math.isfinite(by_eta @ by_eta + by_tau @ by_tau):
            raise ValueError(
                f"perturbation={scheme!r} overflows: the fitted standard deviation is too many "
                "times the smallest response"
            )

    def scores(moves: Floats) -> Floats:  # Delta' times a vector
        result: Floats = by_eta * (matrix @ moves) + by_tau * moves[-1]
        return result

    def pulls(weights: Floats) -> Floats:  # Delta times a vector
        gradient: Floats = (by_eta * weights) @ matrix
        gradient[-1] = by_tau @ weights
        return gradient

    if subset in ("coef", "precision"):
        # For the parameters L theta, G is H^-1 L' (L H^-1 L')^-1 L H^-1.
        chosen = _posterior.parameters(rows.design, _posterior.averages(rows))
        chosen = chosen[:-1] if subset == "coef" else chosen[-1:]
        moves = np.array([system.solve(row, free) for row in chosen])
        factor = _whiten(moves @ chosen.T, np.array([scores(move) for move in moves]))
        diagonal = np.vecdot(factor.T, factor.T)
        _, singular, right = np.linalg.svd(factor, full_matrices=False)
        top, direction = float(singular[0]) ** 2, right[0]
    else:
        others = np.empty((0, len(eta)))
        if subset == "smooth":
            straight = np.vstack([slope, rows.x.T * slope])
            bend = unit.m / problem.link.power if problem.link.power else 0.0
            block = (straight * (bend - unit.mm)) @ straight.T
            pulled = straight * by_mean
            if free:
                mixed = -(straight @ unit.mt)[:, None]
                block = np.block([[block, mixed], [mixed.T, -unit.tt.sum()]])
                pulled = np.vstack([pulled, by_tau])
            others = _whiten(block, pulled)
        errors = _posterior.Covariance.of(system, free).at(rows)
        diagonal = np.maximum(errors.of(by_eta, by_tau) ** 2 - np.vecdot(others.T, others.T), 0)
        width, size = matrix.shape[1], float(diagonal.max())
        if size and width**3 < _DENSE_WORK * len(eta):
            # Many units have close eigenvalues, and would need ever more passes.
            root = _condense(matrix, by_eta, np.column_stack([by_tau, others.T]))

            def weigh(v: Floats) -> Floats:
                return np.append(system.solve(v @ root[:, :width], free), -v @ root[:, width:])

            top, short = _top(lambda v: root @ weigh(v), len(root), size)
            moves = weigh(short) / top
            direction = scores(moves[:width]) + moves[width:] @ others
            direction /= np.linalg.norm(direction)
        else:
            top, direction = _top(
                lambda v: scores(system.solve(pulls(v), free)) - others @ v @ others, len(eta), size
            )
    return Influence(
        curvature=problem.unsorted(2 * diagonal),
        max_curvature=2 * top,
        direction=problem.unsorted(direction * np.sign(direction[np.abs(direction).argmax()])),
        _perturbation=scheme,
        _on=subset,
    )
