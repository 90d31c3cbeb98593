import numpy as np
from numpy.typing import NDArray

from .law import Law

_Floats = NDArray[np.float64]

def rank_densities(
    n: float,
    first: int,
    t: _Floats,
    log_width: _Floats,
    tilt: _Floats,
    depth: float,
    out: _Floats,
    log_scale: _Floats,
) -> None: ...

class RankMixture(Law):
    def __init__(self, n: float, log_weights: _Floats) -> None: ...
    def coefficients(self) -> _Floats: ...
