"""Where the table begins, below any titles, and what separates its cells."""

import re
from typing import NamedTuple

from ..._kernels.reading import cells
from . import words
from .options import Options
from .table import MAX_COLUMNS, to_text

HEAD_ROWS = 100  # the header is among these
_HEAD_BYTES = 2**20
_SEPARATORS = ("\t", ";", ",", "|", "", " ")  # "" is a single column
_HINT = re.compile(rb'"?sep=([\t;,| ])"?[\r\n]', re.IGNORECASE)  # as Excel reads it
_JOINED = re.compile(r"\w[,;|]\w")  # two names, as blanks cut them from "Run time,Unit state"
_UNIT = re.compile(r" ?[(\[][^)\]]*[)\]]?")  # blanks may have cut off its end
_TIME_ROLES = ("time", "low", "high")


class Header(NamedTuple):
    """The top of a table. A table without a header has blank names."""

    separator: str
    names: list[str]
    start: int  # the offset from which data follow
    roles: int  # the names that were recognised, if a time was among them
    numbers: int  # in the first row of data; 0 if none was found


class _Row(NamedTuple):
    cells: list[str]
    start: int
    end: int
    line: int


def code_of(separator: str) -> int:
    """Return a separator as the kernels take it."""
    return ord(separator or "\0")


def find_header(data: bytes, separator: str | None, options: Options) -> Header | None:
    """Return the header under the separator that makes most sense of it; None without rows."""
    head, start = data[:_HEAD_BYTES], 0
    if hint := _HINT.match(head):
        separator, start = separator or hint[1].decode(), hint.end()
    found = []
    for candidate in _SEPARATORS if separator is None else [separator]:
        if separator is None and candidate.encode() not in head:
            continue
        rows = _head(head, start, candidate)
        if len(data) > len(head) and all(row.end == len(head) for row in rows):
            raise ValueError("the file is not a table: no row ends in its first MiB")
        if not rows:
            return None
        header = _named(rows, candidate, options) or _unnamed(rows, candidate)
        if separator is not None or _fits(header, rows, options):
            found.append(header)
    # Blanks also part the words of a name, so they come last.
    return max(
        found,
        key=lambda h: (
            (True, h.numbers > 0, h.separator != " ", h.roles) if h.roles else (False, h.numbers)
        ),
    )


def _head(data: bytes, start: int, separator: str) -> list[_Row]:
    rows = []
    code = code_of(separator)
    for offset in cells.find_rows(data, start, code, len(data), HEAD_ROWS)[0].tolist():
        found, end = cells.row(data, offset, code, MAX_COLUMNS)
        line = cells.count_lines(data, offset)
        texts = [to_text(cell) for cell in found]
        rows.append(_Row(_rejoin(texts) if separator == " " else texts, offset, end, line))
    return rows


def _rejoin(parts: list[str]) -> list[str]:
    """Mend the names that blanks cut in two: "# time" and "time (h)"."""
    texts: list[str] = []
    for part in parts:
        if texts == ["#"] or (texts and part.startswith(("(", "["))):
            texts[-1] += f" {part}"
        else:
            texts.append(part)
    return texts


def _fits(header: Header, rows: list[_Row], options: Options) -> bool:
    """Whether a separator really is one, and not a part of names or of numbers."""
    if not header.separator:
        return True
    if len(header.names) == 1:
        return False
    first = next((row.cells for row in rows if row.start >= header.start), header.names)
    if header.separator == " " and not any(header.names):
        return all(len(row.cells) == len(first) for row in rows if row.start >= header.start)
    if header.separator == " ":
        if any(_JOINED.search(_UNIT.sub("", name)) for name in header.names):
            return False
        one_name = words.role_of(" ".join(header.names)) is not None
        return len(first) == len(header.names) or (header.roles > 1 and not one_name)
    return header.separator != options.decimal or any(header.names)


def _count_numbers(row: _Row) -> int:
    return sum(map(words.is_number, row.cells))


def _named(rows: list[_Row], separator: str, options: Options) -> Header | None:
    """Find the row with the most known names, a time among them, that has data below it."""
    asked = {words.fold(x): role for role, x in options.columns.items() if isinstance(x, str)}
    asked |= {words.fold(x): "group" for x in options.group if isinstance(x, str)}
    best: Header | None = None
    times: list[int] = []
    previous_end = -1
    for row in rows:
        numbers = _count_numbers(row)
        if best and any(words.is_number(x) for i in times for x in row.cells[i : i + 1]):
            return best._replace(numbers=numbers)
        roles = [
            None if words.is_number(x) else asked.get(words.fold(x)) or words.role_of(x)
            for x in row.cells
        ]
        known = len(roles) - roles.count(None)
        here = [i for i, role in enumerate(roles) if role in _TIME_ROLES]
        if best and best.start == previous_end and _is_units(row, best, times):
            best = best._replace(start=row.end)
        elif here and known > numbers and (not best or known >= best.roles):
            best, times, previous_end = (
                Header(separator, row.cells, row.end, known, 0),
                here,
                row.end,
            )
        elif not best and words.is_number(next(filter(None, row.cells), "")):
            return None  # data come first, and are no title
    return best


def _is_units(row: _Row, header: Header, times: list[int]) -> bool:
    under_times = [x for i in times for x in row.cells[i : i + 1]]
    spoken = any(c.isalpha() for x in under_times for c in x)
    return spoken and len(row.cells) <= len(header.names) and all(map(words.is_unit, row.cells))


def _unnamed(rows: list[_Row], separator: str) -> Header:
    """Take for the header the row above the first that could be data, even mistyped."""
    above = None
    for row in rows:
        filled = [x for x in row.cells if x]
        if re.match(r"#(\s|$)|```", row.cells[0]):
            continue
        outside = " ".join(word for x in filled for word in words.split_name(x)[0])
        mistyped = len(filled) == 1 and (
            re.search(r"\d", outside) or re.match(r"[#?]|[-+]?inf", filled[0], re.IGNORECASE)
        )
        missing = all(words.fold(x) in words.MISSING for x in filled)
        if _count_numbers(row) or mistyped or missing:
            if above is None:
                return Header(separator, [""] * len(row.cells), row.start, 0, _count_numbers(row))
            return Header(separator, above.cells, above.end, 0, _count_numbers(row))
        # Directly below a row as full as itself, it is a bad row rather than a header.
        if not above or row.line > above.line + 1 or len(filled) > sum(map(bool, above.cells)):
            above = row
        else:
            return Header(separator, above.cells, above.end, 0, 0)
    return Header(separator, rows[0].cells, rows[0].end, 0, 0)
