import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

UNIT: int
MINUS_INFINITIES: int
PLUS_INFINITIES: int

def summarize(values: _Floats, pairs: NDArray[np.int64]) -> tuple[_Floats, _Floats]: ...
def merge(
    pairs: NDArray[np.int64], frames_a: _Floats, sums_a: _Floats, frames_b: _Floats, sums_b: _Floats
) -> tuple[_Floats, _Floats]: ...
