"""The normal family."""

import math
from typing import Any

from .._kernels.location_scale import LocationScale
from ._base import Params
from ._location_scale import LineFamily


class Normal(LineFamily):
    def _cumulant(self, n: int) -> float:
        return 1.0 if n == 2 else 0.0

    def _hazard_ends(self, params: Params) -> tuple[float, float]:
        return 0.0, math.inf

    def _scipy(self, stats: Any, params: Params) -> Any:
        return stats.norm(*params)


normal = Normal("normal", ("loc", "scale"), LocationScale("normal", "plain"))
