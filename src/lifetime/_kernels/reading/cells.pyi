import numpy as np
from numpy.typing import NDArray

_Offsets = NDArray[np.uint32]

BLANK: int
TEXT: int
PLUS: int
EITHER: int
PROOF: int
STORED: bytes

def count_lines(text: bytes, stop: int) -> int: ...
def row(text: bytes, offset: int, separator: int, most: int) -> tuple[list[bytes], int]: ...
def find_rows(
    text: bytes, start: int, separator: int, width: int, most: int
) -> tuple[_Offsets, bool]: ...
def numbers(
    text: bytes, rows: _Offsets, separator: int, column: int, decimal: int
) -> tuple[NDArray[np.float64], NDArray[np.uint8]]: ...
def is_number(text: bytes) -> bool: ...
def levels(
    text: bytes, rows: _Offsets, separator: int, column: int, most: int
) -> tuple[NDArray[np.int32], NDArray[np.int64]]: ...
