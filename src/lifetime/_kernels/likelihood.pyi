from enum import IntEnum
from typing import cast

class Status(IntEnum):
    FOUND = cast(int, ...)
    OUTSIDE_SUPPORT = cast(int, ...)
    NO_FAILURES = cast(int, ...)
    NO_SURVIVAL = cast(int, ...)
    ONE_POINT = cast(int, ...)
    SPREADS = cast(int, ...)
    CONCENTRATES = cast(int, ...)
    LENGTHENS = cast(int, ...)
    SHORTENS = cast(int, ...)
    NO_PEAK = cast(int, ...)
    OUT_OF_RANGE = cast(int, ...)
    GAVE_UP = cast(int, ...)
    STOPPED = cast(int, ...)
