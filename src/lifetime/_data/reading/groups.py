"""The rows of each group, and its label."""

import re
import unicodedata
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._results import Counts
from . import words
from .numerals import Numerals
from .table import Table, by_appearance

MAX_GROUPS = 100_000
_NO_LABEL = ("", "n/a", "#n/a", "nan")  # "NA" and "None" can be names


def split_groups(
    table: Table, indices: list[int], numerals: Numerals
) -> dict[tuple[Any, ...], Counts]:
    """Return the rows of each combination of labels, in order of first appearance."""
    columns = [_labels(table, index, numerals) for index in indices]
    codes = np.zeros(table.size, np.int64)
    for levels, labels in columns:
        codes, firsts = by_appearance(codes * len(labels) + levels)
        _require_few(len(firsts))
    # The narrow type gets a radix sort.
    order = np.argsort(codes.astype(np.min_scalar_type(len(firsts))), kind="stable")
    parts = np.split(order, np.bincount(codes).cumsum()[:-1])
    return {tuple(labels[levels[rows[0]]] for levels, labels in columns): rows for rows in parts}


def _require_few(count: int) -> None:
    if count > MAX_GROUPS:
        raise ValueError(f"group= gives more than the limit of {MAX_GROUPS} groups")


def _labels(table: Table, index: int, numerals: Numerals) -> tuple[NDArray[Any], list[Any]]:
    """Return the code of each row, and the distinct labels."""
    column = table.column(index)
    codes, firsts = column.levels(MAX_GROUPS)
    _require_few(len(firsts))
    texts = [column.text(row) for row in firsts]
    numeric = any(map(words.is_number, texts))
    for row, text in zip(firsts.tolist(), texts, strict=True):
        key = text.casefold()
        if key in _NO_LABEL or text == "NaT" or (numeric and key in ("na", "null", "#div/0!")):
            table.refuse(row, index, "names no group")
        if not words.is_number(text) and words.is_number(unicodedata.normalize("NFKC", text)):
            table.refuse(row, index, "is a number in other digits than 0 to 9")
        # Western text has its accents one or two at a time.
        if table.guessed_encoding and re.search(r"[^\0-\x7f]{3}", text):
            table.refuse(row, index, "is in an unknown code page: give encoding=, such as 'cp1251'")
    labels = table.labels(index, firsts) or _numbers(texts, index, firsts, numerals) or texts
    labels = [_tidy(x) if isinstance(x, str) else x for x in labels]
    distinct: dict[Any, int] = {}
    try:
        merged = [distinct.setdefault(label, len(distinct)) for label in labels]
    except TypeError:
        raise ValueError(f"column {table.ref(index)} holds values that cannot be labels") from None
    return np.array(merged, np.int32)[codes], list(distinct)


def _tidy(label: str) -> str:
    return " ".join(unicodedata.normalize("NFC", label).split())


def _numbers(texts: list[str], index: int, rows: Counts, numerals: Numerals) -> list[Any] | None:
    """Return the labels as numbers, unless that would lose a leading zero or a last digit."""
    if any(re.match(r"0\d|\d{16}", text) for text in texts):
        return None
    values = numerals.labels(index, rows)
    if values is None:
        return None
    floats: list[float] = values.tolist()
    whole = all(x.is_integer() and abs(x) < 2**53 for x in floats)
    return [int(x) for x in floats] if whole else floats
