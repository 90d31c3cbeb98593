"""The smallest extreme value family: sf = exp(-exp((t - loc)/scale))."""

import math
from typing import Any

import numpy as np
from scipy import special

from .._kernels.location_scale import LocationScale
from ._base import Params
from ._location_scale import LineFamily


class ExtremeValue(LineFamily):
    def _cumulant(self, n: int) -> float:
        if n == 1:
            return -np.euler_gamma
        return float((-1) ** n * math.factorial(n - 1) * float(special.zeta(n)))

    def _hazard_ends(self, params: Params) -> tuple[float, float]:
        return 0.0, math.inf

    def _scipy(self, stats: Any, params: Params) -> Any:
        return stats.gumbel_l(*params)


extreme_value = ExtremeValue(
    "extreme_value", ("loc", "scale"), LocationScale("extreme_value", "plain")
)
