import numpy as np
from numpy.typing import NDArray

from .._kernels.law import Law

def solve(
    law: Law,
    origin: float,
    b: float,
    v: float,
    times: NDArray[np.float64],
    at_risk: NDArray[np.int64],
    target: float,
) -> NDArray[np.float64]: ...
