"""What the location-scale families share: the time, or its log, is mu + sigma Z."""

import math
from abc import abstractmethod
from typing import ClassVar

from ._base import Family, Params, Place
from ._moments import moment_from_cumulants


class LocationScaleFamily(Family):
    """A family in which mu and sigma are the parameters, unless a subclass says otherwise."""

    _spread: ClassVar[int] = 1  # the place of the parameter that sets sigma

    @property
    @abstractmethod
    def _line(self) -> "LineFamily":
        """The family of mu + sigma Z itself."""

    def _mu_sigma(self, params: Params) -> tuple[float, float]:
        return params[0], params[1]

    def _standard(self) -> Params:
        """Return the parameters at mu = 0 and sigma = 1."""
        return 0.0, 1.0


class LineFamily(LocationScaleFamily):
    """loc + scale Z, on the whole line."""

    @abstractmethod
    def _cumulant(self, n: int) -> float:
        """Return cumulant `n` of Z."""

    @property
    def _line(self) -> "LineFamily":
        return self

    def _place(self, params: Params) -> Place:
        return Place(*params)

    def _moment(self, params: Params, order: float) -> float:
        loc, scale = params
        return moment_from_cumulants(loc, scale, order, self._cumulant)

    def _std(self, params: Params) -> float:
        return float(params[1] * self._cumulant(2) ** 0.5)


class ShapeScaleFamily(LocationScaleFamily):
    """scale exp(Z/shape)."""

    _spread = 0

    def _mu_sigma(self, params: Params) -> tuple[float, float]:
        shape, scale = params
        return math.log(scale), 1 / shape

    def _standard(self) -> Params:
        return 1.0, 1.0

    def _place(self, params: Params) -> Place:
        shape, scale = params
        return Place(scale, b=shape)
