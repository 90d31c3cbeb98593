"""The equation dy/dt + a y = b + c phi(t), fitted and solved for many orders at once."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from .._results import Floats
from ._accumulation import ACCUMULATIONS

_SERIES = 1 / special.factorial(np.arange(17, 1, -1))  # of (exp(z) - 1 - z)/z**2

# From a, the order and the time u since t = 1, to the solution that phi drives from y(1) = 0.
Response = Callable[[Floats, Floats, Floats], Floats]


def _exponential(a: Floats, rate: Floats | float, u: Floats) -> Floats:
    # With the larger exponent outside, nothing overflows unless the result does.
    larger = np.exp(rate + np.maximum(rate, -a) * u)
    response: Floats = u * larger * special.exprel(-np.abs(a + rate) * u)
    return response


def _linear(a: Floats, _: Floats, u: Floats) -> Floats:
    z = -a * u
    first = special.exprel(z)
    response: Floats = u * first + u * u * np.where(
        np.abs(z) < 0.5, np.polyval(_SERIES, z), (first - 1) / z
    )
    return response


class Forcing(NamedTuple):
    """A term phi: its integral from k - 1 to k at an order, and the response to it."""

    integral: Callable[[Floats, Floats], Floats]
    response: Response


FORCINGS: dict[str, Forcing | None] = {
    "constant": None,
    "decay": Forcing(
        lambda r, k: np.exp(-k) * (math.e - 1), lambda a, r, u: _exponential(a, -1, u)
    ),
    "linear": Forcing(lambda r, k: k - 0.5, _linear),
    "growth": Forcing(lambda r, k: np.exp(r * k) * special.exprel(-r), _exponential),
}


def _dot(x: Floats, y: Floats) -> Floats:
    sums: Floats = np.einsum("ok,ok->o", x, y)
    return sums


def _by_qr(columns: Floats, wanted: Floats) -> tuple[Floats, Floats]:
    """Return least-squares solutions by modified Gram-Schmidt, and the least pivot of each.

    LAPACK takes small problems one by one, which is many times slower than this across orders.
    """
    p, rest = len(columns), np.concatenate([columns, wanted[None]])
    triangle, pivots = np.zeros((p, p + 1, len(wanted))), []
    for i in range(p):
        pivots.append(_dot(rest[i], rest[i]))
        for j in range(i + 1, p + 1):
            triangle[i, j] = _dot(rest[i], rest[j]) / pivots[i]
            rest[j] -= triangle[i, j, :, None] * rest[i]
    solution = triangle[:, p]
    for i in range(p - 1, 0, -1):
        solution[:i] -= triangle[:i, i] * solution[i]
    return solution.T, np.sqrt(np.min(pivots, axis=0))


def _of_least_norm(design: Floats, wanted: Floats) -> Floats:
    left, singular, right = np.linalg.svd(design, full_matrices=False)
    kept = singular > singular[:, :1] * design.shape[1] * np.finfo(float).eps
    along = np.where(kept, np.einsum("okp,ok->op", left, wanted) / singular, 0)
    solution: Floats = np.einsum("opq,op->oq", right, along)
    return solution


def fit(x: Floats, orders: Floats, accumulation: str, forcing: str) -> Floats:
    """Return a row of a, b and perhaps c for each order, which is NaN where the fit overflows."""
    y = ACCUMULATIONS[accumulation](np.broadcast_to(x, (len(orders), len(x))), orders, False)
    terms = [-(y[:, 1:] + y[:, :-1]) / 2, np.ones(1)]
    if term := FORCINGS[forcing]:
        terms.append(term.integral(orders[:, None], np.arange(2.0, len(x) + 1)))
    # Scaled columns make the rank, and the solution of least norm, the same in any unit.
    columns, rises = np.array(np.broadcast_arrays(*terms)), np.diff(y)
    sizes = np.abs(columns).max(axis=2)
    columns /= sizes[:, :, None]
    params, pivot = _by_qr(columns, rises)
    collinear = ~(pivot > 1e-6) & np.isfinite(columns).all(axis=(0, 2))
    if collinear.any():
        params[collinear] = _of_least_norm(
            columns[:, collinear].transpose(1, 2, 0), rises[collinear]
        )
    scaled: Floats = params / sizes.T
    return scaled


def solve(
    first: float, params: Floats, orders: Floats, length: int, accumulation: str, forcing: str
) -> Floats:
    """Return the first `length` model values for each order. Nothing divides by a."""
    u, a = np.arange(float(length)), params[:, :1]
    y = first * np.exp(-a * u) + params[:, 1:2] * u * special.exprel(-a * u)
    if term := FORCINGS[forcing]:
        y += params[:, 2:] * term.response(a, orders[:, None], u)
    return ACCUMULATIONS[accumulation](y, orders, True)
