from collections.abc import Callable
from enum import IntEnum
from typing import cast

import numpy as np
from numpy.typing import NDArray

from .law import Law

_Floats = NDArray[np.float64]

class Unknown(IntEnum):
    LOG_TAU = cast(int, ...)
    Y = cast(int, ...)
    MINUS_Z = cast(int, ...)

class Statistic(IntEnum):
    RSTAR = cast(int, ...)
    ADJUSTED_LR = cast(int, ...)
    CALLBACK = cast(int, ...)

def standard_terms(law: Law, z: _Floats) -> _Floats: ...

class Profile:
    def __init__(
        self, law: Law, data: _Floats, along: int, nodes: _Floats, eta: _Floats, cov: _Floats
    ) -> None: ...
    def limit(
        self,
        unknown: int,
        x: _Floats,
        known: float,
        statistic: int,
        zeta: float,
        reach: float,
        callback: Callable[[_Floats, _Floats, _Floats, float], float] | None = None,
    ) -> float: ...
