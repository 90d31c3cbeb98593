"""What a regression estimates: each quantity with its standard error and its constraint on eta."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._inference import targets
from .._inference.linear import Question
from .._inference.targets import Target
from .._kernels.higher_order import Unknown
from .._kernels.limits import TargetKind
from .._results import Floats
from ._maximum import Solution

_LINE, _POSITIVE = (-math.inf, math.inf), (0.0, math.inf)


class Constrained(NamedTuple):
    """Targets as constraints at rows of x. `answer` turns their unknowns into their values."""

    target: Target
    question: Question
    x: Floats
    answer: Callable[[Floats], Floats]


def _errors(root: Floats, x: Floats, y: Floats) -> Floats:
    """Return the standard errors of the residuals at (x, y)."""
    u = np.column_stack([x, y])[:, : len(root)]
    se: Floats = np.hypot.reduce(u @ root, axis=1, initial=0.0)
    return se


def _level(solution: Solution, root: Floats, x: Floats, z: Floats) -> tuple[Floats, Floats]:
    """Return the y, above the plane, at which the residual is z, and its standard error."""
    eta = solution.top.eta
    y = (z - x @ eta[:-1]) / eta[-1]
    return y, _errors(root, x, y) / eta[-1]


def coefficient(solution: Solution, root: Floats, place: int, name: str) -> Constrained:
    """Return the target for a coefficient."""
    frame, row = solution.frame, solution.basis.coefficients()[place]
    size, z = np.abs(row).max(), np.zeros(1)
    x, origin = row[None] / size, 0.0
    if place == 0 and solution.basis.intercept:
        origin = math.log(frame.origin) if frame.logged else frame.origin

    def answer(y: Floats) -> Floats:
        values: Floats = origin + (y + x @ solution.plane) * frame.unit * size
        return values

    y, se = _level(solution, root, x, z)
    target = Target(TargetKind.PARAMETER, name, z, answer(y), se * frame.unit * size, _LINE)
    return Constrained(target, Question(Unknown.Y, z), x, answer)


def sigma(solution: Solution, root: Floats) -> Constrained:
    """Return the target for the spread."""
    eta, unit, zero = solution.top.eta, solution.frame.unit, np.zeros(1)
    value = unit / eta[-1:]
    se = value * (np.linalg.norm(root[-1]) / eta[-1])
    target = Target(TargetKind.PARAMETER, "sigma", zero, value, se, _POSITIVE)
    question, x = Question(Unknown.LOG_TAU, zero, -1), np.zeros((1, len(eta) - 1))
    return Constrained(target, question, x, lambda log_tau: unit * np.exp(-log_tau))


def quantile(solution: Solution, root: Floats, p: Floats, x: Floats) -> Constrained:
    """Return the target for a quantile at each row of x."""
    frame, offsets, z = solution.frame, x @ solution.plane, solution.top.law._time_at(-np.log1p(-p))
    y, se = _level(solution, root, x, z)
    value, se = frame.restore(y + offsets), se * frame.stretch(y + offsets)
    bounds = _POSITIVE if frame.logged else _LINE
    target = Target(TargetKind.QUANTILE, "a quantile", p, value, se, bounds)
    return Constrained(target, Question(Unknown.Y, z), x, lambda y: frame.restore(y + offsets))


def reliability(solution: Solution, root: Floats, t: Floats, x: Floats) -> Constrained:
    """Return the target for the reliability at a time for each row of x."""
    eta, y = solution.top.eta, solution.frame.standardize(t) - x @ solution.plane
    z = x @ eta[:-1] + eta[-1] * y
    inside, log_cumulative, spread = np.isfinite(z), z.copy(), np.zeros(len(z))
    log_cumulative[inside], _, slope = solution.top.law._sensitivity(z[inside])
    spread[inside] = slope * _errors(root, x[inside], y[inside])
    spread[~np.isfinite(log_cumulative + spread)] = 0

    def answer(minus_z: Floats) -> Floats:
        return np.exp(solution.top.law._logsf(-minus_z.ravel())).reshape(minus_z.shape)

    target = targets.from_log_hazard(t, log_cumulative, spread)
    return Constrained(target, Question(Unknown.MINUS_Z, y), x, answer)
