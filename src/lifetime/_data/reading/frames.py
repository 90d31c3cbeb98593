"""Tables from data frames and dicts of columns, without importing pandas or polars."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import _checks
from ..._results import Counts
from .table import MAX_BYTES, Column, NumberColumn, Table, TextColumn, to_cell, to_text


class FrameTable(Table):
    """Columns in memory, each converted when it is first needed."""

    def __init__(self, source: Any) -> None:
        if isinstance(source, Mapping):
            names, self._given = list(source), list(source.values())
        elif hasattr(source, "iloc"):  # by position, since pandas lets names repeat
            names = list(source.columns)
            self._given = [source.iloc[:, i] for i in range(len(names))]
        else:
            names = list(getattr(source, "column_names", source.columns))
            self._given = [source[name] for name in names]
        if not names:
            raise ValueError("the table is empty: it has no columns")
        self.names = [str(name).strip() for name in names]
        self._columns: dict[int, Column] = {}
        for i, values in enumerate(self._given):
            ordered = isinstance(values, list | tuple | range) or hasattr(values, "__array__")
            if not ordered or len(getattr(values, "shape", (0,))) != 1:
                raise ValueError(
                    f"column {self.ref(i)} must be a list or a one-dimensional array, got "
                    f"{_checks.show(values)}"
                )
            if len(values) != len(self._given[0]):
                raise ValueError(
                    f"column {self.ref(i)} has {len(values)} values but column {self.ref(0)} has "
                    f"{len(self._given[0])}: they must match"
                )
        self.size = len(self._given[0])

    def column(self, index: int) -> Column:
        if index not in self._columns:
            self._columns[index] = _to_column(_to_array(self._given[index]))
        return self._columns[index]

    def texts(self, rows: Counts) -> list[list[str]]:
        return [[to_text(to_cell(x)) for x in _pick(values, rows)] for values in self._given]

    def place(self, row: int) -> str:
        return f"row {row} (counting from 0)"

    def labels(self, index: int, rows: Counts) -> list[Any]:
        picked = _pick(self._given[index], rows)
        return [x.item() if isinstance(x, np.generic) else x for x in picked]


def _pick(values: Any, rows: Counts) -> list[Any]:
    if hasattr(values, "iloc"):
        return list(values.iloc[rows])
    return [None if (x := values[row]) is np.ma.masked else x for row in rows.tolist()]


def _to_array(values: Any) -> NDArray[Any]:
    if isinstance(values, np.ma.MaskedArray):
        values = values.tolist()
    if not isinstance(values, list | tuple):
        return np.asarray(values)
    # numpy would turn True into 1.0, and numbers into text beside text.
    if set(map(type, values)) <= {int, float}:
        return np.array(values)
    return np.fromiter(values, object, len(values))


def _to_column(array: NDArray[Any]) -> Column:
    if array.dtype.kind in "fiub":
        return NumberColumn(array)
    if array.dtype.kind in "mM":  # as objects, some would become plain integers
        array = array.astype("U40")
    elif array.dtype.kind == "S":
        array = np.strings.decode(array, "utf-8", "replace")
    data = _to_lines(array.tolist())
    if len(data) > MAX_BYTES:
        raise ValueError("a column holds more text than the limit of 1 GiB")
    rows = np.zeros(len(array), np.uint32)
    rows[1:] = np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n")) + 1
    return TextColumn(data, rows, 0, 0)


def _to_lines(values: list[Any]) -> bytes:
    if set(map(type, values)) == {str}:  # plain words need no call for each
        text = "\n".join(values)
        if text.count("\n") < len(values) and not any(c in text for c in '"\r\0'):
            return text.encode(errors="replace")
    return b"\n".join(map(to_cell, values))
