import numpy as np
from numpy.typing import NDArray

class Experiment:
    def __init__(
        self, n1: int, at_risk: NDArray[np.int64], ratio: float = 1, cdf_power: bool = False
    ) -> None: ...
