import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

def tails(order: float, rest: float, x: _Floats, upper: bool) -> _Floats: ...
def quantiles(order: float, rest: float, zetas: _Floats) -> _Floats: ...
