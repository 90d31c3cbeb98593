"""The exponential family: sf = exp(-t/scale)."""

import math
from typing import Any

import numpy as np

from .._kernels.location_scale import LocationScale
from .._results import Floats, read_only
from ._base import Params
from ._moments import gamma_moment
from ._traits import GammaMixtureFamily, ScalePivotFamily


class Exponential(ScalePivotFamily, GammaMixtureFamily):
    _log_coefficients = read_only(np.zeros(1))

    def _rate(self, parameter: Floats) -> Floats:
        return 1 / parameter

    def _log_weights(self, rates: Floats) -> Floats:
        return np.zeros((len(rates), 1))

    def _moment(self, params: Params, order: float) -> float:
        return gamma_moment(1, params[0], order, order)

    def _std(self, params: Params) -> float:
        return params[0]

    def _tail_powers(self, params: Params) -> tuple[float, float]:
        return 1.0, math.inf

    def _hazard_ends(self, params: Params) -> tuple[float, float]:
        return 1 / params[0], 1 / params[0]

    def _scipy(self, stats: Any, params: Params) -> Any:
        return stats.expon(scale=params[0])


exponential = Exponential("exponential", ("scale",), LocationScale("extreme_value", "scale"))
