import numpy as np
from numpy.typing import NDArray

from .fitting import SampleLikelihood
from .law import Law

_Floats = NDArray[np.float64]

def of_sample(source: SampleLikelihood, params: _Floats) -> tuple[_Floats, _Floats, _Floats]: ...
def of_rows(
    law: Law, times: _Floats, removals: NDArray[np.int64], params: _Floats, nodes: _Floats
) -> tuple[_Floats, _Floats, _Floats]: ...
