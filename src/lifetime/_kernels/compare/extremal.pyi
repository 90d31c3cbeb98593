import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

def upper_tails(
    a: _Floats, w: _Floats, copies: _Floats, factors: _Floats, ratios: _Floats, max_terms: float
) -> _Floats: ...
