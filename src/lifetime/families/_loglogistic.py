"""The loglogistic family: sf = 1/(1 + (t/scale)**shape)."""

import math
from typing import Any

from .._kernels.location_scale import LocationScale
from ._base import Params
from ._location_scale import ShapeScaleFamily
from ._logistic import logistic
from ._moments import log_gamma_bend, power_at_zero, scaled_power, std_from_bend
from ._traits import ScalePivotFamily


class Loglogistic(ShapeScaleFamily, ScalePivotFamily):
    _line = logistic

    def _moment(self, params: Params, order: float) -> float:
        shape, scale = params
        x = abs(order) / shape
        if x >= 1:
            return math.inf
        factor = math.pi * x / math.sin(math.pi * min(x, 1 - x)) if x else 1.0
        return scaled_power(scale, order, factor, math.log(factor))

    def _std(self, params: Params) -> float:
        shape = params[0]
        if shape <= 2:
            return math.inf
        bend = log_gamma_bend(1, 1 / shape) + log_gamma_bend(1, -1 / shape)
        return std_from_bend(self._moment(params, 1), bend)

    def _tail_powers(self, params: Params) -> tuple[float, float]:
        return params[0], params[0]

    def _hazard_ends(self, params: Params) -> tuple[float, float]:
        shape, scale = params
        return power_at_zero(shape - 1, 1 / scale), 0.0

    def _scipy(self, stats: Any, params: Params) -> Any:
        shape, scale = params
        return stats.fisk(shape, scale=scale)


loglogistic = Loglogistic(
    "loglogistic", ("shape", "scale"), LocationScale("logistic", "shape_scale")
)
