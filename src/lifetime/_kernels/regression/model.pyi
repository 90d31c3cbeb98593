import numpy as np
from numpy.typing import NDArray

from ..law import Law

_Floats = NDArray[np.float64]

class LinearModel:
    @property
    def truncated(self) -> bool: ...
    @property
    def one_sided(self) -> bool: ...
    def __init__(
        self, law: Law, k: int, points: _Floats, intervals: _Floats | None = None
    ) -> None: ...
    def maximize(self, eta: _Floats) -> tuple[bool, float, _Floats]: ...
