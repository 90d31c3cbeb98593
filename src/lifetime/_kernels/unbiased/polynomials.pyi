import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

def multiply(a: _Floats, b: _Floats) -> _Floats: ...
def ladder(coefficients: _Floats, first: int, steps: range, log_s: _Floats) -> _Floats: ...
