from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

class Kind(IntEnum):
    BIRNBAUM_SAUNDERS = 0
    LOGNORMAL = 1
    WEIBULL = 2

def derivatives(kind: Kind, tau: float, r: _Floats, failed: NDArray[np.uint8]) -> _Floats: ...
def quantiles(kind: Kind, tau: float, hazards: _Floats) -> _Floats: ...
def log_odds(kind: Kind, tau: float, r: _Floats) -> _Floats: ...
def normal_scores(kind: Kind, tau: _Floats, r: _Floats) -> _Floats: ...
