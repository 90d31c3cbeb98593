"""Tables from delimited text."""

from ... import _checks
from ..._kernels.reading import cells
from ..._results import Counts
from .decoding import to_utf8
from .header import Header, code_of, find_header
from .options import Options
from .table import MAX_COLUMNS, MAX_LINES, Column, Table, TextColumn, to_text


class TextTable(Table):
    """The rows below a header. `noun` is what its source calls them."""

    def __init__(self, data: bytes, header: Header, noun: str) -> None:
        self._data, self._code, self._noun = data, code_of(header.separator), noun
        self.names = header.names
        lines = cells.count_lines(data, len(data) - 1)  # a last line end starts no line
        if lines > MAX_LINES:
            raise ValueError(
                f"the file has {lines} lines, over the limit of {MAX_LINES}; merge equal rows with "
                "a column of counts"
            )
        width = len(self.names)
        if header.separator == "," and any(self.names):
            # A cell under no name may be the rest of a number that a comma cut in two.
            width = max(i for i, name in enumerate(self.names, 1) if name)
        self._rows, too_wide = cells.find_rows(data, header.start, self._code, width, lines)
        self.size = len(self._rows)
        if too_wide and width == MAX_COLUMNS:
            raise ValueError(f"the file is over the limit of {MAX_COLUMNS} columns")
        if too_wide:
            row = _checks.show(self._row(self.size - 1, MAX_COLUMNS))
            raise ValueError(
                f"{self.place(self.size - 1)} has more cells than the "
                f"{'header' if any(self.names) else 'first row'}: {row}; name every column, quote "
                "a cell that holds the separator, or give separator="
            )

    def _row(self, row: int, most: int) -> list[str]:
        found, _ = cells.row(self._data, int(self._rows[row]), self._code, most)
        return [to_text(cell) for cell in found]

    def column(self, index: int) -> Column:
        return TextColumn(self._data, self._rows, self._code, index)

    def texts(self, rows: Counts) -> list[list[str]]:
        width = len(self.names)
        found = [self._row(row, width) for row in rows.tolist()]
        return [[row[i] if i < len(row) else "" for row in found] for i in range(width)]

    def place(self, row: int) -> str:
        return f"{self._noun} {cells.count_lines(self._data, int(self._rows[row]))}"


def read_text(content: bytes | str, options: Options) -> Table:
    """Return the table in the content of a text file."""
    options.refuse(["sheet"], "a text file")
    if isinstance(content, str):
        options.refuse(["encoding"], "a file that is open as text")
        data, guessed = to_utf8(content.encode(errors="replace"), "utf-8")
    else:
        data, guessed = to_utf8(content, options.encoding)
    header = find_header(data, options.separator, options)
    if header is None:
        raise ValueError("the file is empty")
    table = TextTable(data, header, "line")
    table.separator, table.guessed_encoding = header.separator, guessed
    return table
