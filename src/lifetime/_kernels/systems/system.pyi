import numpy as np
from numpy.typing import NDArray

from ..fitting import SampleLikelihood
from ..law import Law

_Floats = NDArray[np.float64]
_Counts = NDArray[np.int64]

class SystemLaw(Law):
    def __init__(self, component: Law, log_signature: _Floats) -> None: ...

def aim_at_peak(source: SampleLikelihood, index: int, value: float) -> None: ...
def observe(lives: _Floats, queues: _Counts, removals: _Counts) -> _Floats: ...
