from typing import Literal

from .law import Law

class LocationScale(Law):
    def __init__(
        self,
        standard: Literal["extreme_value", "normal", "logistic"],
        form: Literal["plain", "log", "shape_scale", "scale"],
    ) -> None: ...
