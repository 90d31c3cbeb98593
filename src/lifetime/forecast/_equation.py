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


def fit(x: Floats, orders: Floats, accumulation: str, forcing: str) -> Floats:
    """Return a row of a, b and perhaps c for each order, which is NaN where the fit overflows."""
    y = ACCUMULATIONS[accumulation](np.broadcast_to(x, (len(orders), len(x))), orders, False)
    columns = [-(y[:, 1:] + y[:, :-1]) / 2, np.ones(1)]
    if term := FORCINGS[forcing]:
        columns.append(term.integral(orders[:, None], np.arange(2.0, len(x) + 1)))
    design = np.stack(np.broadcast_arrays(*columns), axis=-1)
    sizes = np.abs(design).max(axis=1)
    sound = np.isfinite(sizes).all(axis=1)
    # Scaled columns make the rank, and the solution of least norm, the same in any unit.
    left, singular, right = np.linalg.svd(design[sound] / sizes[sound, None], full_matrices=False)
    kept = singular > singular[:, :1] * len(x) * np.finfo(float).eps
    along = np.where(kept, np.einsum("okp,ok->op", left, np.diff(y[sound])) / singular, 0)
    params = np.full(sizes.shape, math.nan)
    params[sound] = np.einsum("opq,op->oq", right, along) / sizes[sound]
    return params


def solve(
    first: float, params: Floats, orders: Floats, length: int, accumulation: str, forcing: str
) -> Floats:
    """Return the first `length` model values for each order. Nothing divides by a."""
    u, a = np.arange(float(length)), params[:, :1]
    y = first * np.exp(-a * u) + params[:, 1:2] * u * special.exprel(-a * u)
    if term := FORCINGS[forcing]:
        y += params[:, 2:] * term.response(a, orders[:, None], u)
    return ACCUMULATIONS[accumulation](y, orders, True)
