"""The bytes of a text file, as UTF-8."""

import codecs

from ..._kernels.reading import cells

_MARKS = {  # UTF-32 first, since its mark begins with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old xls workbook, or one with a password; save it as xlsx or CSV",
    b"\x1f\x8b": "compressed; unpack it, or pass it opened by gzip.open",
    b"%PDF": "a PDF; save the table as xlsx or CSV",
    b"PAR1": "Parquet; load it as a data frame and pass that",
}


def to_utf8(data: bytes, encoding: str | None) -> tuple[bytes, bool]:
    """Return the text as UTF-8, and whether its code page was assumed."""
    for signature, what in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise ValueError(f"the file is {what}")
    known = encoding or _marked_encoding(data)
    guessed = False
    if known == "utf-8":
        data = data.removeprefix(codecs.BOM_UTF8)  # the rest is mostly ASCII, and needs no work
    try:
        if not ((known or "utf-8") == "utf-8" and data.isascii()):
            data = data.decode(known or "utf-8").encode(errors="replace")
    except UnicodeError as error:
        if known:
            before = data[: getattr(error, "start", 0)].decode(known, errors="ignore")
            line = cells.count_lines(before.encode(errors="replace"), 4 * len(before))
            raise ValueError(
                f"line {line} is not {known} text; name the right encoding with encoding="
            ) from None
        # Digits and separators are the same in every Windows code page.
        guessed = True
        try:
            data = data.decode("cp1252").encode()
        except UnicodeError:
            data = data.decode("latin-1").encode()
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")  # DOS ends a file with that
    if (nul := data.find(b"\0")) >= 0:
        raise ValueError(
            f"line {cells.count_lines(data, nul)} holds a NUL byte, so the file is not a text "
            "table; save it as CSV or xlsx, or give its encoding="
        )
    return data, guessed


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte of each digit.
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 + min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
