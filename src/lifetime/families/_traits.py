"""What a family declares by inheritance when it has an exact pivot or a sufficient statistic."""

from abc import abstractmethod
from typing import ClassVar, Literal

from .._results import Floats
from ._base import Family


class ScalePivotFamily(Family):
    """A positive family in which `scale` multiplies every life, whatever its other parameters."""


class ShapePivotFamily(Family):
    """A family whose cumulative hazard is a function of t**shape times a free factor.

    The function is t**shape itself ("power"), or log(1 + t**shape) ("log1p_power").
    """

    _shape: ClassVar[str]  # the name of that parameter
    _shape_form: ClassVar[Literal["power", "log1p_power"]]


class GammaMixtureFamily(Family):
    """A family whose density is proportional to exp(-rate t) times the sum of c_k t**k/k!.

    The c_k are known, so the total of a complete sample is sufficient for its one parameter.
    """

    _log_coefficients: Floats  # -inf for a zero, which the last is not

    @abstractmethod
    def _rate(self, parameter: Floats) -> Floats:
        """Return the rates at some values of the parameter."""

    @abstractmethod
    def _log_weights(self, rates: Floats) -> Floats:
        """Return the logs of the weights of the gamma shapes k + 1, in a row for each rate."""
