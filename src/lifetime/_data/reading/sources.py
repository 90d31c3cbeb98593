"""Telling the kinds of source apart, and taking in a file of bounded size."""

import os
from collections.abc import Mapping
from typing import IO, Any, NoReturn

from ... import _checks
from .delimited import read_text
from .frames import FrameTable
from .options import Options
from .table import MAX_BYTES, Table

_CHUNK = 2**24


def name_of(source: object) -> str | None:
    """Return the name of a file, for messages."""
    if isinstance(source, str | os.PathLike):
        return os.fsdecode(source)
    name = getattr(source, "name", None) if _is_file(source) else None
    return name if isinstance(name, str) else None


def open_table(source: Any, options: Options) -> Table:
    """Return the table that a source holds."""
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as file:
            content = _content(file)
    elif _is_file(source):
        content = _content(source)
    elif hasattr(type(source), "collect"):
        raise ValueError("source is a lazy frame: pass source.collect()")
    elif isinstance(source, Mapping) or hasattr(type(source), "columns"):
        options.refuse(["sheet", "separator", "encoding"], "a frame or a dict")
        return FrameTable(source)
    else:
        raise ValueError(
            "source must be a file name, an open file, a data frame or a dict of columns, got "
            f"{_checks.show(source)}"
        )
    if isinstance(content, bytes) and content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        from .workbook import read_workbook

        return read_workbook(content, options)
    return read_text(content, options)


def _is_file(source: object) -> bool:
    # A frame shows its columns as attributes, and one may be named "read".
    return not hasattr(type(source), "columns") and callable(getattr(source, "read", None))


def _content(file: IO[Any]) -> bytes | str:
    """Read to the end, which a pipe may never reach."""
    if getattr(file, "closed", False):
        raise ValueError("source is a file that has been closed")
    try:
        expected = os.fstat(file.fileno()).st_size
    except (OSError, AttributeError):
        expected = 0
    if expected > MAX_BYTES:
        _refuse_size()
    chunks, size = [], 0
    try:
        while chunk := file.read(max(expected - size, _CHUNK)):
            chunks.append(chunk)
            size += len(chunk)
            if size > MAX_BYTES:
                _refuse_size()
    except UnicodeError:
        raise ValueError(
            "the file is open as text in the wrong encoding; pass its name, or open it with 'rb'"
        ) from None
    return "".join(chunks) if chunks and isinstance(chunks[0], str) else b"".join(chunks)


def _refuse_size() -> NoReturn:
    raise ValueError(
        "the file is over the limit of 1 GiB; drop the columns that are not needed, merge equal "
        "rows with a column of counts, or pass arrays to Sample"
    )
