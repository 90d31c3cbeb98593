import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Counts = NDArray[np.int64]

def extreme_value_scale(
    x: _Floats, failures: _Floats, units: _Floats, starts: _Counts, marginal: bool
) -> tuple[_Floats, _Floats, _Floats]: ...
def log_means(logs: _Floats, weights: _Floats, starts: _Counts) -> tuple[_Floats, _Floats]: ...
def gamma_shapes(gaps: _Floats) -> _Floats: ...
def inverse_gaussian_mean(
    means: _Floats, spreads: _Floats, n: _Floats
) -> tuple[_Floats, _Floats]: ...
