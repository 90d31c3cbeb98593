from enum import IntEnum
from typing import cast

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

class Merit(IntEnum):
    ROOT_DETERMINANT = cast(int, ...)
    PRECISION = cast(int, ...)
    LINEAR = cast(int, ...)

class Search:
    def __init__(
        self,
        m: int,
        gains: _Floats,
        kind: int,
        matrix: list[float],
        overruns: _Floats,
        reserve: int,
        tolerance: float,
        tables: int,
    ) -> None: ...
    def run(self, budget: float, price_unit: float) -> tuple[NDArray[np.int64], bool, float]: ...
