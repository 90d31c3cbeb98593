import numpy as np
from numpy.typing import NDArray

from .fitting import SampleLikelihood
from .law import Law

_Floats = NDArray[np.float64]

EXPONENTIAL_NODES: _Floats
EXPONENTIAL_WEIGHTS: _Floats

class Sweep:
    def start(self, source: SampleLikelihood) -> tuple[float, float]: ...
    def run(
        self, source: SampleLikelihood, b: float, v: float, top_b: float, top_v: float, most: int
    ) -> tuple[float, float, int]: ...
    def fixed_point(self, source: SampleLikelihood) -> tuple[tuple[float, float], int]: ...
    def fixed_points(self, law: Law, times: _Floats, removals: NDArray[np.int64]) -> _Floats: ...

class NormalSweep(Sweep): ...
class ExtremeValueSweep(Sweep): ...
