import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Counts = NDArray[np.int64]

def log_gaps(times: _Floats) -> _Floats: ...
def growth(
    logs: _Floats, gaps: _Floats, at_risk: _Counts, split: int, softened: bool, c: float
) -> _Floats: ...
def solve(
    logs: _Floats,
    gaps: _Floats,
    at_risk: _Counts,
    split: int,
    softened: bool,
    start: float,
    target: float,
) -> float: ...
