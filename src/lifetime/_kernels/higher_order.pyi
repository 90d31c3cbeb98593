from enum import IntEnum
from typing import cast

import numpy as np
from numpy.typing import NDArray

from .law import Law
from .regression.cumulants import Cumulants
from .regression.model import LinearModel

_Floats = NDArray[np.float64]

class Unknown(IntEnum):
    LOG_TAU = cast(int, ...)
    Y = cast(int, ...)
    MINUS_Z = cast(int, ...)

class Statistic(IntEnum):
    LR = cast(int, ...)
    RSTAR = cast(int, ...)
    ADJUSTED_LR = cast(int, ...)
    CORRECTED_SCORE = cast(int, ...)

def standard_terms(law: Law, z: _Floats) -> _Floats: ...

class Profile:
    @property
    def top_jacobian(self) -> _Floats: ...
    @property
    def turned_back(self) -> bool: ...
    def __init__(
        self,
        statistic: int,
        model: LinearModel,
        eta: _Floats,
        cov: _Floats,
        along: LinearModel | None = None,
        nodes: _Floats | None = None,
        cumulants: Cumulants | None = None,
    ) -> None: ...
    def limit(self, unknown: int, x: _Floats, known: float, zeta: float) -> float: ...
