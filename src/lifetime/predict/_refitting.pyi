import numpy as np
from numpy.typing import NDArray

from .._kernels.law import Law

def refitted_rises(
    law: Law,
    times: NDArray[np.float64],
    removals: NDArray[np.int64],
    index: int,
    value: float,
    stage: int,
    lives: NDArray[np.float64],
) -> NDArray[np.float64]: ...
