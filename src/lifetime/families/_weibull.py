"""The Weibull family: sf = exp(-(t/scale)**shape)."""

import math
from typing import Any

from .._kernels.location_scale import LocationScale
from ._base import Params
from ._extreme_value import extreme_value
from ._location_scale import ShapeScaleFamily
from ._moments import gamma_moment, log_gamma_bend, power_at_zero, std_from_bend
from ._traits import ScalePivotFamily, ShapePivotFamily


class Weibull(ShapeScaleFamily, ScalePivotFamily, ShapePivotFamily):
    _line = extreme_value
    _shape = "shape"
    _shape_form = "power"

    def _moment(self, params: Params, order: float) -> float:
        shape, scale = params
        return gamma_moment(1, scale, order, order / shape)

    def _std(self, params: Params) -> float:
        return std_from_bend(self._moment(params, 1), log_gamma_bend(1, 1 / params[0]))

    def _tail_powers(self, params: Params) -> tuple[float, float]:
        return params[0], math.inf

    def _hazard_ends(self, params: Params) -> tuple[float, float]:
        shape, scale = params
        return power_at_zero(shape - 1, 1 / scale), power_at_zero(1 - shape, 1 / scale)

    def _scipy(self, stats: Any, params: Params) -> Any:
        shape, scale = params
        return stats.weibull_min(shape, scale=scale)


weibull = Weibull("weibull", ("shape", "scale"), LocationScale("extreme_value", "shape_scale"))
