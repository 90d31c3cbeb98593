"""Samples from files."""

import csv
import math
import os
import re
from collections.abc import Iterator
from typing import TextIO

from .. import _checks
from .sample import Sample

MAX_LINE = 2**20  # characters; a file without line ends must not fill the memory

_COLUMNS = ("time", "removals")
# Narrower than float(), which also takes "nan", "1_000" and the digits of other scripts.
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)


def read_sample(path: str | os.PathLike[str]) -> Sample:
    r"""Read a progressively censored sample from a CSV file.

    The file is UTF-8 text. Its header names a ``time`` and a ``removals`` column, in any case and
    order, and each row is one failure, in order of time. A blank removal is 0. Empty rows and
    other columns are passed over; a ``time`` column with no other is a complete sample.

    Parameters
    ----------
    path : str or path-like
        The file.

    Returns
    -------
    Sample

    Raises
    ------
    ValueError
        If the file is not such a table. A bad cell is reported with its line, column and text.
    OSError
        If the file cannot be opened.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import lifetime as lt
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "test.csv")
    ...     _ = path.write_text("time,removals\n212.5,2\n480.25,0\n733,1\n")
    ...     lt.read_sample(path)
    <Sample: 6 units, 3 failures, progressive Type-II with removals [2, 0, 1]>
    """
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be a file name, got {_checks.show(path)}")
    with open(path, encoding="utf-8-sig", newline="") as file:
        try:
            return _read_table(file)
        except UnicodeDecodeError:
            cause = "the file is not UTF-8 text; save it as CSV UTF-8"
        except ValueError as error:
            cause = str(error)
    raise ValueError(f"{os.fspath(path)}: {cause}")


def _lines(file: TextIO) -> Iterator[str]:
    while line := file.readline(MAX_LINE):
        if len(line) == MAX_LINE or "\0" in line:
            raise ValueError("the file is not a UTF-8 text table; save it as CSV UTF-8")
        yield line


def _rows(file: TextIO) -> Iterator[tuple[int, list[str]]]:
    """Yield the line number and the cells of each row that is not empty."""
    reader = csv.reader(_lines(file), strict=True, skipinitialspace=True)
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells):
                yield reader.line_num, cells
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num} is not valid CSV ({error})") from None


def _find_columns(header: list[str]) -> dict[str, int]:
    names = [name.lower() for name in header]
    for name in _COLUMNS:
        if names.count(name) > 1:
            raise ValueError(f"the header has more than one {name!r} column")
        # Without removals, another column might mark survivors, who would be read as failures.
        if name not in names and [x for x in names if x] != ["time"]:
            raise ValueError(
                f"the header {_checks.show(header)} has no {name!r} column; expected "
                "'time,removals', separated by commas"
            )
    return {name: names.index(name) for name in _COLUMNS if name in names}


def _number(text: str, line: int, column: str) -> float:
    if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
        found = f"{_checks.show(text)} is not a finite number" if text else "the cell is empty"
        raise ValueError(f"line {line}, column {column!r}: {found}")
    return float(text)


def _removal(text: str, line: int) -> float:
    count = _number(text or "0", line, "removals")
    if not (0 <= count <= _checks.MAX_UNITS and count.is_integer()):
        raise ValueError(
            f"line {line}, column 'removals': {_checks.show(text)} is not a whole number from 0 "
            "to 2**53"
        )
    return count


def _read_table(file: TextIO) -> Sample:
    rows = _rows(file)
    _, header = next(rows, (0, []))
    if not header:
        raise ValueError("the file is empty")
    columns = _find_columns(header)
    width = max(i for i, name in enumerate(header) if name) + 1
    times: list[float] = []
    removals: list[float] = []
    for line, cells in rows:
        if any(cells[width:]):
            raise ValueError(
                f"line {line} has more cells than the header: {_checks.show(cells)}; write numbers "
                "with a decimal point and no thousands separator"
            )
        cells += [""] * (width - len(cells))
        times.append(_number(cells[columns["time"]], line, "time"))
        if "removals" in columns:
            removals.append(_removal(cells[columns["removals"]], line))
            if len(times) > 1 and times[-1] < times[-2]:
                raise ValueError(
                    f"line {line}, column 'time': {times[-1]} follows {times[-2]}, but times with "
                    "removals must ascend"
                )
    if not times:
        raise ValueError("the file has a header but no rows of data")
    return Sample(times, removals=removals or None)
