import numpy as np
from numpy.typing import NDArray

from .law import Law

_Floats = NDArray[np.float64]
_Counts = NDArray[np.int64]

LATEST: int

def reverse_kaplan_meier(
    times: _Floats, counts: _Counts, stops: _Floats, stop_counts: _Counts, n: int
) -> _Floats: ...
def in_frame(
    times: _Floats, chances: _Floats, logged: bool, origin: float, unit: float
) -> _Floats: ...

class StopRule:
    def __init__(self, places: _Floats, integrals: _Floats) -> None: ...
    def nodes(self, stops: _Floats, chances: _Floats, refinement: int) -> _Floats: ...
    def points(
        self,
        law: Law,
        eta: _Floats,
        rows: _Floats,
        spans: _Counts,
        stops: _Floats,
        chances: _Floats,
    ) -> _Floats: ...
