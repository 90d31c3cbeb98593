"""The smallest extreme value family: sf = exp(-exp((t - loc)/scale))."""

import math
from typing import Any

import numpy as np
from scipy import special

from .._kernels.em import EXPONENTIAL_NODES, EXPONENTIAL_WEIGHTS, ExtremeValueSweep
from .._kernels.location_scale import LocationScale
from .._results import Floats
from ._base import Params
from ._location_scale import LineFamily


class ExtremeValue(LineFamily):
    _sweep = ExtremeValueSweep()

    def _hidden_information(self, z: Floats) -> Floats:
        # Means of 1 + log(exp(z) + E) and of its square, with E standard exponential.
        start, first, second = np.exp(z), np.zeros_like(z), np.zeros_like(z)
        for node, weight in zip(EXPONENTIAL_NODES, EXPONENTIAL_WEIGHTS, strict=True):
            score = 1 + np.log(start + node)
            first += weight * score
            second += weight * score * score
        return np.array([[np.ones_like(z), first], [first, second]])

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
