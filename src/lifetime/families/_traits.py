"""What a family declares by inheritance when it has an exact pivot."""

from typing import ClassVar, Literal

from ._base import Family


class ScalePivotFamily(Family):
    """A positive family in which `scale` multiplies every life, whatever its other parameters."""

    _memoryless: ClassVar[bool] = False  # the hazard is constant


class ShapePivotFamily(Family):
    """A family whose cumulative hazard is a function of t**shape times a free factor.

    The function is t**shape itself ("power"), or log(1 + t**shape) ("log1p_power").
    """

    _shape: ClassVar[str]  # the name of that parameter
    _shape_form: ClassVar[Literal["power", "log1p_power"]]
