import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Counts = NDArray[np.int64]

def reverse_kaplan_meier(
    times: _Floats, counts: _Counts, stops: _Floats, stop_counts: _Counts, n: int
) -> _Floats: ...
def legendre_sums(positions: _Floats, chances: _Floats, panels: int, order: int) -> _Floats: ...
