import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

PIECE_BITS: int
COEFFICIENTS: int

def uniform_mean(k: int, x: _Floats, inverse: bool) -> None: ...
def look_up(table: _Floats, start: float, x: _Floats) -> NDArray[np.intp]: ...
