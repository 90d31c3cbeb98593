"""Columns of cells, in the one form that files, sheets and frames all take."""

import numbers
from abc import ABC, abstractmethod
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from ... import _checks
from ..._kernels.reading import cells
from ..._results import Counts, Floats

MAX_BYTES = 2**30  # even tripled by decoding, an offset fits in 32 bits
MAX_LINES = 50_000_000
MAX_COLUMNS = 16_384  # those of a worksheet

Kinds = NDArray[np.uint8]  # the bits of `cells`
Levels = tuple[NDArray[Any], Counts]  # the code of each row, and the first row of each code


class Column(ABC):
    """The cells under one name."""

    @abstractmethod
    def numbers(self, decimal: str) -> tuple[Floats, Kinds]:
        """Return new arrays of the numbers, NaN where there is none, and of the cells' kinds."""

    @abstractmethod
    def levels(self, most: int) -> Levels:
        """Number the distinct cells as they appear; past `most` of them it may give up."""

    @abstractmethod
    def text(self, row: int) -> str:
        """Return one cell as a person sees it."""

    @abstractmethod
    def take(self, rows: NDArray[Any]) -> "Column":
        """Return some of the rows."""


class TextColumn(Column):
    """One column of delimited text."""

    def __init__(self, data: bytes, rows: NDArray[np.uint32], separator: int, index: int) -> None:
        self.data, self.rows, self.separator, self.index = data, rows, separator, index

    def numbers(self, decimal: str) -> tuple[Floats, Kinds]:
        return cells.numbers(self.data, self.rows, self.separator, self.index, ord(decimal))

    def levels(self, most: int) -> Levels:
        return cells.levels(self.data, self.rows, self.separator, self.index, most)

    def text(self, row: int) -> str:
        found, _ = cells.row(self.data, int(self.rows[row]), self.separator, self.index + 1)
        return to_text(found[-1]) if len(found) > self.index else ""

    def take(self, rows: NDArray[Any]) -> Column:
        return TextColumn(self.data, self.rows[rows], self.separator, self.index)


class NumberColumn(Column):
    """An array of numbers or booleans, in which NaN is a blank."""

    def __init__(self, values: NDArray[Any]) -> None:
        self.values = values

    def numbers(self, decimal: str) -> tuple[Floats, Kinds]:
        values = _checks.to_doubles(self.values)
        kinds = np.zeros(len(values), np.uint8)
        kinds[np.isinf(values) | (self.values.dtype == bool)] = cells.TEXT
        kinds[np.isnan(values)] = cells.BLANK
        values[kinds > 0] = np.nan
        return values, kinds

    def levels(self, most: int) -> Levels:
        return by_appearance(self.values)

    def text(self, row: int) -> str:
        value = self.values[row]
        return str(value) if value == value else ""

    def take(self, rows: NDArray[Any]) -> Column:
        return NumberColumn(self.values[rows])


class Table(ABC):
    """Named columns of one length.

    Attributes
    ----------
    separator : str
        What parts the cells in a text file, which hints at the decimal mark; else "".
    guessed_encoding : bool
        Whether letters beyond ASCII may be the wrong ones.
    """

    names: list[str]
    size: int
    separator = ""
    guessed_encoding = False

    @abstractmethod
    def column(self, index: int) -> Column:
        """Return a column."""

    @abstractmethod
    def texts(self, rows: Counts) -> list[list[str]]:
        """Return the cells of a few rows, column by column."""

    @abstractmethod
    def place(self, row: int) -> str:
        """Return where the user finds a row."""

    def labels(self, index: int, rows: Counts) -> list[Any] | None:
        """Return cells as the caller's own objects, if the source has such."""
        return None

    def ref(self, index: int) -> str:
        """Return a column as a keyword would name it."""
        name = self.names[index]
        unique = name and len(name) < 80 and self.names.count(name) == 1
        return repr(name) if unique else str(index + 1)

    def refuse(self, row: int, index: int, cause: str) -> NoReturn:
        """Raise for a cell; the cause reads on from its text."""
        text = self.column(index).text(row)
        cell = _checks.show(text) if text else "the empty cell"
        raise ValueError(f"{self.place(row)}, column {self.ref(index)}: {cell} {cause}")

    def require(self, valid: NDArray[np.bool_], index: int, cause: str) -> None:
        """Raise for the first cell of a column that is not valid."""
        if not valid.all():
            self.refuse(int(valid.argmin()), index, cause)


def by_appearance(values: NDArray[Any]) -> Levels:
    """Number the distinct values of an array in the order in which they appear."""
    codes = np.searchsorted(distinct := np.unique(values), values)
    firsts = np.full(len(distinct), len(values))
    np.minimum.at(firsts, codes, np.arange(len(values)))
    order = np.argsort(firsts)
    return np.argsort(order)[codes], firsts[order]


def to_text(cell: bytes) -> str:
    """Return a cell of delimited text as a person sees it."""
    return cell.removeprefix(cells.STORED).decode(errors="replace").strip()


def to_cell(value: object) -> bytes:
    """Return a value as a cell of tab-separated text, on one line.

    A number is marked as one, so that no decimal mark applies to it.
    """
    if not isinstance(value, str):
        if value is None or type(value).__name__ in ("NAType", "NaTType"):
            return b""
        if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
            text = (
                _checks.show(value) if isinstance(value, int) and abs(value) > 1e300 else str(value)
            )
            return b"" if text.lower() == "nan" else cells.STORED + text.encode()
        value = str(value)
    if not value.isprintable():
        value = " ".join(value.replace("\0", "\ufffd").split())
    if '"' in value:
        value = '"' + value.replace('"', '""') + '"'
    return value.encode(errors="replace")


def list_some(items: Iterable[Any]) -> str:
    """Return the first few of some values, for a message."""
    listed = list(items)
    return ", ".join(map(_checks.show, listed[:12])) + ", ..." * (len(listed) > 12)
