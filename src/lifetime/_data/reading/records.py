"""The checked rows of a table, whatever its layout."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._results import Counts, Floats
from .numerals import Numerals
from .options import Options
from .roles import Layout
from .status import read_status
from .table import Table


class Records(NamedTuple):
    """A value for each row of the table; None where it has no such column."""

    low: Floats
    high: Floats | None  # None where nothing marks survivors
    counts: Counts | None
    removals: Counts | None
    entry: Floats | None

    def take(self, rows: Counts) -> "Records":
        """Return some of the rows."""
        columns: list[Any] = [None if column is None else column[rows] for column in self]
        return Records(*columns)


def read_records(table: Table, layout: Layout, numerals: Numerals, options: Options) -> Records:
    """Read the columns in use, and report a row that contradicts itself."""
    columns = layout.columns
    high = counts = removals = entry = None
    if "time" in columns:
        low, plus = numerals.times(columns["time"])
        failed = _status(table, layout, options)
        if failed is not None:
            table.require(~(plus & failed), columns["time"], "is a survivor, but its status failed")
        elif "removals" in columns:
            table.require(~plus, columns["time"], "is a survivor, but removals follow failures")
        elif plus.any():
            failed = ~plus
        if failed is not None:
            high = np.where(failed, low, np.inf)
    else:
        low, high = _intervals(table, layout, numerals, options)
    if "removals" in columns:
        removals = numerals.counts(columns["removals"], blank_is_zero=True)
    if "counts" in columns:
        counts = numerals.counts(columns["counts"], blank_is_zero=removals is not None)
    if "entry" in columns:
        entry = numerals.ages(columns["entry"])
        end = low if high is None else high
        valid = np.where(end < np.inf, entry < end, entry <= low)
        cause = "is too late: a unit enters before it fails, and no later than it is last seen"
        table.require(valid, columns["entry"], cause)
    return Records(low, high, counts, removals, entry)


def _status(table: Table, layout: Layout, options: Options) -> NDArray[np.bool_] | None:
    if "status" not in layout.columns:
        return None
    named = bool(options.given & {"failed", "censored"})
    return read_status(table, layout.columns["status"], layout.one_fails, options.codes, named)


def _intervals(
    table: Table, layout: Layout, numerals: Numerals, options: Options
) -> tuple[Floats, Floats]:
    first, last = layout.columns["low"], layout.columns["high"]
    low, high = numerals.ends(first, "low"), numerals.ends(last, "high")
    table.require((low > -np.inf) | (high < np.inf), first, "leaves both ends of the interval open")
    table.require(low <= high, first, f"is above the end in column {table.ref(last)}")
    failed = _status(table, layout, options)
    if failed is None:
        return low, high
    table.require(~failed | (high < np.inf), last, "is an open end, but the status is a failure")
    # A survivor was last seen at the later of its times.
    return np.where(failed | (high == np.inf), low, high), np.where(failed, high, np.inf)
