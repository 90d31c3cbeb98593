from enum import IntEnum

from .._kernels.fitting import _Columns, _Found
from .._results import Counts, Floats

class Outcome(IntEnum):
    PEAK = 0
    TIED = 1
    RISES = 2
    RECEDES = 3
    OUT_OF_RANGE = 4
    STOPPED = 5

class PeakSolver: ...

class Profile:
    frame: tuple[float, float]
    reach: tuple[float, float]
    position: float
    def __init__(self, n: int, shape: float, scale: float) -> None: ...
    def fit(self, columns: _Columns) -> tuple[int, _Found | None]: ...
    def fit_rows(self, times: Floats, removals: Counts) -> tuple[Floats, Floats, Floats]: ...
    def stride(self, s: float) -> float: ...
    def at(self, s: float) -> float: ...
