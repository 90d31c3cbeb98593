"""The logistic family: sf = 1/(1 + exp((t - loc)/scale))."""

import math
from typing import Any

from scipy import special

from .._kernels.location_scale import LocationScale
from ._base import Params
from ._location_scale import LineFamily


class Logistic(LineFamily):
    def _cumulant(self, n: int) -> float:
        return 0.0 if n % 2 else 2 * math.factorial(n - 1) * float(special.zeta(n))

    def _hazard_ends(self, params: Params) -> tuple[float, float]:
        return 0.0, 1 / params[1]

    def _scipy(self, stats: Any, params: Params) -> Any:
        return stats.logistic(*params)


logistic = Logistic("logistic", ("loc", "scale"), LocationScale("logistic", "plain"))
