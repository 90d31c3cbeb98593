"""Tables from xlsx workbooks. A sheet becomes tab-separated text, a line for each row."""

import contextlib
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from typing import Any

from ... import _checks
from .delimited import TextTable
from .header import HEAD_ROWS, find_header
from .options import Options
from .table import MAX_BYTES, Table, list_some, to_cell

MAX_UNPACKED = 2**28
MAX_CELLS = 20_000_000  # with the empty ones to the left of each
_MAX_SHEETS = 100  # that are searched for a table
_MAX_ROWS = 2**20  # those of a worksheet
_NO_RESULT = re.compile(rb"(?:</(?:\w+:)?f>|<f [^<>]*/>)\s*(?:<v ?/>|<v></v>|</(?:\w+:)?c>)")


class _RefusalError(ValueError):
    """One of our own messages, among the many errors that a damaged workbook can raise."""


def read_workbook(data: bytes, options: Options) -> Table:
    """Return the table in a workbook."""
    options.refuse(["separator", "encoding"], "a workbook")
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions
            title, text, width = _read_sheet(data, options)
    except _RefusalError as error:
        raise ValueError(str(error)) from None
    except MemoryError:
        raise
    except Exception as error:
        raise ValueError(
            f"the file is not a sound xlsx workbook ({type(error).__name__}: {str(error)[:100]}); "
            "save it again as xlsx or CSV"
        ) from error
    header = find_header(text, "\t", options)
    if header is None:
        raise ValueError(f"sheet {title!r} is empty")
    names = header.names + [""] * (width - len(header.names))
    return TextTable(text, header._replace(names=names), f"sheet {title!r}, row")


def _read_sheet(data: bytes, options: Options) -> tuple[str, bytes, int]:
    uncalculated = _inspect(data)
    with contextlib.ExitStack() as stack:
        book = stack.enter_context(_open(data, formulas=False))
        sheet = _choose(book.worksheets, options)
        if not uncalculated:
            return sheet.title, *_to_text(sheet.values)
        # A formula that was never calculated would pass for a blank, so show it as its text.
        formulas = stack.enter_context(_open(data, formulas=True))[sheet.title]
        rows = (
            [
                text if cell.value is None and cell.data_type == "n" else cell.value
                for cell, text in zip(*pair, strict=True)
            ]
            for pair in zip(sheet.rows, formulas.values, strict=True)
        )
        return sheet.title, *_to_text(rows)


def _inspect(data: bytes) -> bool:
    """Refuse an archive that unpacks to too much; return whether a formula may lack its result."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        size = sum(part.file_size for part in parts)
        # Real sheets pack some 10 or 20 to 1.
        if size > min(MAX_UNPACKED, 2**24 + 100 * len(data)):
            raise _RefusalError(
                f"the workbook unpacks to {size / 2**20:.0f} MiB, over the limit of "
                f"{MAX_UNPACKED >> 20} MiB or of 100 times its size; save the sheet as CSV"
            )
        found = False
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile("unknown compression")
            with archive.open(part) as file:
                # A bounded read, which fails its checksum if the part understates its size.
                content = file.read(part.file_size + 1)
            found = found or ("sheet" in part.filename and bool(_NO_RESULT.search(content)))
        return found


def _open(data: bytes, *, formulas: bool) -> contextlib.closing[Any]:
    try:
        import openpyxl  # type: ignore[import-untyped]
    except ImportError:
        raise _RefusalError(
            "reading a workbook needs openpyxl: pip install 'lifetime-inference[excel]', or save "
            "the sheet as CSV"
        ) from None
    book = openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=not formulas, keep_links=False
    )
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state too few rows, and the rest would be lost
    return contextlib.closing(book)


def _choose(sheets: list[Any], options: Options) -> Any:
    titles = [sheet.title for sheet in sheets]
    if options.sheet is not None:
        for keys in ([x.casefold() for x in titles], [str(i + 1) for i in range(len(titles))]):
            if (key := str(options.sheet).casefold()) in keys:
                return sheets[keys.index(key)]
        raise _RefusalError(
            f"sheet={_checks.show(options.sheet)} is not in the workbook, which has "
            f"{list_some(titles)}"
        )
    shown = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    if len(shown) == 1:
        return shown[0]
    if len(shown) > _MAX_SHEETS:
        raise _RefusalError(f"the workbook has over {_MAX_SHEETS} sheets: choose one with sheet=")
    ranks = []
    for sheet in shown:
        head, _ = _to_text(itertools.islice(sheet.values, HEAD_ROWS))
        header = find_header(head, "\t", options)
        ranks.append(0 if not header or not header.numbers else 1 + bool(header.roles))
    best = [sheet for sheet, rank in zip(shown, ranks, strict=True) if rank == max(ranks)]
    if len(best) > 1 and max(ranks):
        raise _RefusalError(
            f"the sheets {list_some(x.title for x in best)} all hold tables: choose one with sheet="
        )
    return best[0]


def _to_text(rows: Iterator[Sequence[object]]) -> tuple[bytes, int]:
    """Return the rows as text, and the cells in the widest."""
    lines: list[bytes] = []
    width = count = size = 0
    for row in rows:
        count += len(row)
        # Many cells can share one long text.
        size += sum(len(x) for x in row if isinstance(x, str))
        if count > MAX_CELLS or len(lines) == _MAX_ROWS or size > MAX_BYTES // 4:
            raise _RefusalError(
                f"the sheet is over the limit of {_MAX_ROWS} rows, {MAX_CELLS} cells or 256 MiB of "
                "text; save it as CSV"
            )
        lines.append(b"\t".join(map(to_cell, row)).rstrip(b"\t"))
        width = max(width, lines[-1].count(b"\t") + 1)
    return b"\n".join(lines), width
