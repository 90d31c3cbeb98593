import numpy as np
from numpy.typing import NDArray

from .._kernels.law import Law

_Floats = NDArray[np.float64]

def solve(
    law: Law,
    b: float,
    v: float,
    start: _Floats,
    rate: _Floats,
    weights: _Floats,
    order: float,
    rest: float,
    least: float,
    most: float,
    upper: bool,
    tail: float,
    guess: float,
) -> tuple[float, float]: ...
def log_likelihoods(
    law: Law, b: float, v: float, y: _Floats, removals: _Floats, rate: _Floats, offset: _Floats
) -> _Floats: ...
def rises(law: Law, params: _Floats, withdrawals: _Floats, lives: _Floats) -> _Floats: ...
