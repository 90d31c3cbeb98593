from enum import IntEnum
from typing import cast

import numpy as np
from numpy.typing import NDArray

from .system import SystemLaw

_Floats = NDArray[np.float64]
_Counts = NDArray[np.int64]

class Target(IntEnum):
    LIKELIHOOD = cast(int, ...)
    MODEL = cast(int, ...)
    SYSTEM = cast(int, ...)
    COMPONENT = cast(int, ...)
    KERNEL = cast(int, ...)

class Trouble(IntEnum):
    TOO_FEW = cast(int, ...)
    NO_BANDWIDTH = cast(int, ...)
    WIDE_BANDWIDTH = cast(int, ...)
    NOT_INTEGRABLE = cast(int, ...)
    NO_MINIMUM = cast(int, ...)

class Estimator:
    def __init__(
        self,
        system: SystemLaw,
        single: SystemLaw,
        target: Target,
        alpha: float,
        bandwidth: float,
        index: int,
        value: float,
        sandwich: bool,
        width: int,
    ) -> None: ...
    def fit_rows(
        self, times: _Floats, failed: _Counts, survived: _Counts, means: bool
    ) -> tuple[_Counts, _Counts, _Floats]: ...
    def survey(
        self, times: _Floats, failed: _Counts, survived: _Counts, windows: _Floats
    ) -> _Floats: ...
