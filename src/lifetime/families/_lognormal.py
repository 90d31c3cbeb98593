"""The lognormal family: log t is normal with mean mu and standard deviation sigma."""

import math
from typing import Any

import numpy as np
from scipy import special

from .._kernels.location_scale import LocationScale
from ._base import Params
from ._location_scale import LocationScaleFamily
from ._normal import normal


class Lognormal(LocationScaleFamily):
    _line = normal

    def _moment(self, params: Params, order: float) -> float:
        mu, sigma = params
        return float(np.exp(order * (mu + 0.5 * order * sigma * sigma)))

    def _std(self, params: Params) -> float:
        mu, sigma = params
        variance = sigma * sigma
        return float(np.exp(mu + variance) * sigma * math.sqrt(special.exprel(-variance)))

    def _hazard_ends(self, params: Params) -> tuple[float, float]:
        return 0.0, 0.0

    def _scipy(self, stats: Any, params: Params) -> Any:
        mu, sigma = params
        return stats.lognorm(sigma, scale=np.exp(mu))


lognormal = Lognormal("lognormal", ("mu", "sigma"), LocationScale("normal", "log"))
