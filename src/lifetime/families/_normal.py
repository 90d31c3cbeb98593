"""The normal family."""

import math
from typing import Any

import numpy as np
from scipy import special

from .._kernels.em import NormalSweep
from .._kernels.location_scale import LocationScale
from .._results import Floats
from ._base import Params
from ._location_scale import LineFamily


class Normal(LineFamily):
    _sweep = NormalSweep()

    def _hidden_information(self, z: Floats) -> Floats:
        z = np.maximum(z, -40)
        hazard = math.sqrt(2 / math.pi) / special.erfcx(z / math.sqrt(2))
        variance = 1 - hazard * (hazard - z)
        mixed = hazard + z * (variance - 1)
        return np.array([[variance, mixed], [mixed, 2 + z * mixed]])

    def _cumulant(self, n: int) -> float:
        return 1.0 if n == 2 else 0.0

    def _hazard_ends(self, params: Params) -> tuple[float, float]:
        return 0.0, math.inf

    def _scipy(self, stats: Any, params: Params) -> Any:
        return stats.norm(*params)


normal = Normal("normal", ("loc", "scale"), LocationScale("normal", "plain"))
