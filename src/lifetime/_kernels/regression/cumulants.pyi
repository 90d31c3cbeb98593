import numpy as np
from numpy.typing import NDArray

from .model import LinearModel

_Floats = NDArray[np.float64]

class Cumulants:
    def __init__(
        self,
        model: LinearModel,
        table: _Floats,
        start: float,
        step: float,
        nodes: _Floats,
        rows: _Floats,
        ends: NDArray[np.int64],
        stops: _Floats,
        constants: _Floats,
    ) -> None: ...
    def expected_information(self, eta: _Floats) -> _Floats: ...
