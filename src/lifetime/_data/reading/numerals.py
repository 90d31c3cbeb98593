"""Columns as numbers: finding the decimal mark, and reporting the cells that are none."""

import re
from collections.abc import Collection, Iterable

import numpy as np
from numpy.typing import NDArray

from ... import _checks
from ..._kernels.reading.cells import BLANK, EITHER, PLUS, PROOF, TEXT
from ..._results import Counts, Floats
from . import words
from .table import Kinds, Table

_DATE_OR_DURATION = re.compile(r"\d[-/.:]\d+[-/.:]\d|\d:\d\d|\d (\w*sec|nano|min|h|day)")
_INFINITY = ("inf", "infinity", "\u221e")
_OPEN = {
    "low": words.MISSING | {sign + x for x in _INFINITY for sign in "-\u2212"},
    "high": words.MISSING | {sign + x for x in _INFINITY for sign in ("", "+")},
}


def _has(kinds: Kinds, bits: int) -> NDArray[np.bool_]:
    return (kinds & bits).astype(bool)


class Numerals:
    """Reads the columns of a table as numbers. Those in `witnesses` share a decimal mark."""

    def __init__(self, table: Table, decimal: str | None, witnesses: Iterable[int]) -> None:
        self._table, self._decimal, self._witnesses = table, decimal, list(witnesses)

    def times(self, index: int) -> tuple[Floats, NDArray[np.bool_]]:
        """Return the times, and which of them have a plus."""
        values, kinds = self._scan(index)
        self._require_numbers(index, kinds, BLANK | TEXT)
        return values, _has(kinds, PLUS)

    def ages(self, index: int) -> Floats:
        """Return plain numbers."""
        values, kinds = self._scan(index)
        self._require_numbers(index, kinds, BLANK | TEXT | PLUS)
        return values

    def counts(self, index: int, *, blank_is_zero: bool) -> Counts:
        """Return whole numbers."""
        values, kinds = self._scan(index)
        if blank_is_zero:
            values[_has(kinds, BLANK)] = 0
        whole = (values >= 0) & (values <= _checks.MAX_UNITS) & (values == np.floor(values))
        cause = "is not a whole number from 0 to 2**53"
        self._table.require(whole & ~_has(kinds, PLUS), index, cause)
        return values.astype(np.int64)

    def ends(self, index: int, role: str) -> Floats:
        """Return the low or the high ends of intervals, infinite where they are open."""
        values, kinds = self._scan(index)
        self._excuse(index, kinds, _OPEN[role])
        self._require_numbers(index, kinds, TEXT | PLUS)
        values[np.isnan(values)] = np.inf if role == "high" else -np.inf
        return values

    def labels(self, index: int, rows: Counts) -> Floats | None:
        """Return some cells as numbers, or None unless all of them are numbers."""
        column = self._table.column(index).take(rows)
        if all(_has(column.numbers(mark)[1], BLANK | TEXT | PLUS).any() for mark in ".,"):
            return None
        return self.ages(index)[rows]

    def _require_numbers(self, index: int, kinds: Kinds, faults: int) -> None:
        bad = _has(kinds, faults)
        if bad.any():
            row = int(bad.argmax())
            cause, text = "is not a finite number", self._table.column(index).text(row)
            if _DATE_OR_DURATION.search(text):
                cause += "; convert dates and durations to plain numbers in one unit"
            elif text.startswith((">", "\u2265")) and words.is_number(text[1:].strip()):
                cause += "; in a column of times, a survivor is written as 1200+"
            elif kinds[row] & TEXT and words.is_number(text):
                source = f"decimal={self._decimal!r}" if self._decimal else "the other cells"
                cause = f"does not have the decimal mark of {source}"
            self._table.refuse(row, index, cause)

    def _excuse(self, index: int, kinds: Kinds, allowed: Collection[str]) -> None:
        """Turn the cells that hold certain words into blanks."""
        rows = np.flatnonzero(_has(kinds, TEXT))
        column = self._table.column(index).take(rows)
        codes, firsts = column.levels(len(rows))
        excused = np.zeros(len(firsts), bool)
        for code, row in enumerate(firsts):
            if words.fold(column.text(row)) not in allowed:
                break
            excused[code] = True
        kinds[rows[excused[codes]]] = BLANK

    def _scan(self, index: int) -> tuple[Floats, Kinds]:
        column = self._table.column(index)
        # The first rows spare a long column a pass with the wrong mark.
        commas = _has(column.take(np.arange(min(100, self._table.size))).numbers(",")[1], PROOF)
        first, second = ",." if commas.any() else ".,"
        values, kinds = column.numbers(self._decimal or first)
        found = int(np.bitwise_or.reduce(kinds))
        if self._decimal or not found & (TEXT | EITHER) or found & (TEXT | PROOF) == PROOF:
            return values, kinds
        readings = {first: (values, kinds), second: column.numbers(second)}
        proofs = {mark: np.count_nonzero(bits & PROOF) for mark, (_, bits) in readings.items()}
        if any(proofs.values()):
            return readings["," if proofs[","] > proofs["."] else "."]
        if not found & EITHER:
            return values, kinds
        return readings[self._witnessed(index) or self._customary(index, readings)]

    def _witnessed(self, index: int) -> str | None:
        """Return the decimal mark that the other columns prove."""
        others = [self._table.column(i) for i in self._witnesses if i != index]
        marks = [m for m in ".," if any(_has(x.numbers(m)[1], PROOF).any() for x in others)]
        return marks[0] if len(marks) == 1 else None

    def _customary(self, index: int, readings: dict[str, tuple[Floats, Kinds]]) -> str:
        """Return the decimal mark for cells that are all like 1.234, if custom leaves no doubt."""
        values, kinds = readings["."]
        either = _has(kinds, EITHER)
        by_point, by_comma = values[either], readings[","][0][either]
        written = {"." if smaller else "," for smaller in np.unique(abs(by_point) < abs(by_comma))}
        # Thousands stand beside whole hundreds, or are round; decimals seldom do either.
        large = np.maximum(abs(by_point), abs(by_comma))
        like_thousands = (abs(values[~either]) >= 100).any() or not (large % 10).any()
        separator = self._table.separator
        custom = "," if separator == ";" else "."
        if written == {custom} and (separator == "," or not like_thousands):
            return custom
        if written == {","} == {separator} and like_thousands:
            return custom
        return self._table.refuse(
            int(either.argmax()),
            index,
            f"is {by_point[0]:g} with decimal='.' but {by_comma[0]:g} with decimal=',': give one",
        )
