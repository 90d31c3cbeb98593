from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from .response import Kind
from .system import System

_Floats = NDArray[np.float64]

class Outcome(IntEnum):
    FOUND = 0
    EXACT = 1
    INTERPOLATES = 2
    SPREADS = 3
    STALLED = 4

class Solver:
    system: System
    loglik: float
    steps: int
    most_df: float
    def __init__(
        self,
        system: System,
        kind: Kind,
        power: float,
        log_y: _Floats,
        failed: NDArray[np.uint8],
        known_tau: float,
    ) -> None: ...
    def restart(self, smoothing: _Floats, tolerance: float) -> Outcome: ...
    def resume(self, smoothing: _Floats, tolerance: float) -> Outcome: ...
    def position(self) -> _Floats: ...
    def move(self, theta: _Floats) -> None: ...
    def inform(self, smoothing: _Floats, expected: bool) -> float: ...
    def refit(self, smoothing: _Floats, tolerance: float, rows: _Floats) -> _Floats: ...
