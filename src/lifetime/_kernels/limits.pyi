from enum import IntEnum
from typing import cast

class TargetKind(IntEnum):
    PARAMETER = cast(int, ...)
    QUANTILE = cast(int, ...)
    RELIABILITY = cast(int, ...)
