"""Guards against what would be misread in silence: columns that matter, and rows of totals."""

import re
from collections import Counter

import numpy as np

from ..._results import Counts
from . import words
from .roles import Layout
from .table import Table, list_some

_PREVIEW_CELLS = 20_000
_MAX_CONSTANT = 50  # columns that each need a pass of their own
_MAX_CODES = 50
_CODES = words.CODES | {"+", "x"}
_SURVIVOR_PHRASE = re.compile(
    r"\b(suspen\w*|censored|surviv\w*|still \w+|run ?out|withdrawn|unfailed|(not?|didn.t) fail\w*"
    r"|end of test|test (end|stop)\w*)"
)


def preview_rows(table: Table) -> Counts:
    """Return all the rows of a small table; of a large one, both ends and some in between."""
    count = min(1000, max(30, _PREVIEW_CELLS // len(table.names)))
    if table.size <= count:
        return np.arange(table.size)
    between = np.linspace(10, table.size - 11, count - 20).astype(np.int64)
    return np.concatenate([np.arange(10), between, np.arange(table.size - 10, table.size)])


def refuse_totals(table: Table, rows: Counts, preview: list[list[str]], layout: Layout) -> None:
    """Refuse a row of totals, whose label stands in a column that is not read."""
    for index in layout.others + layout.groups:
        keys = [words.fold(text).rstrip(":") for text in preview[index]]
        for position, key in enumerate(keys):
            if key not in words.TOTALS:
                continue
            # "Average" in the body of a table is a word like any other.
            at_foot = keys.count(key) == 1 and words.TOTALS.issuperset(keys[position:])
            cause = "marks a summary: delete that row"
            if index in layout.others and (at_foot or key.endswith("total")):
                cause += f", or give ignore={table.ref(index)} if it is a unit"
            elif not at_foot:
                continue
            table.refuse(int(rows[position]), index, cause)


def refuse_suspects(table: Table, preview: list[list[str]], layout: Layout, marked: bool) -> None:
    """Refuse a column that is passed over but looks like a status or like counts.

    `marked` says that survivors are already told from failures.
    """
    passes = 0
    for index in layout.others:
        name, cells = table.names[index], Counter(preview[index])
        if (
            len(cells) == 1
            and len(preview[index]) < table.size
            and not (marked and "1" not in cells)
        ):
            passes += 1
            if passes > _MAX_CONSTANT:
                raise ValueError(
                    f"more than {_MAX_CONSTANT} other columns would have to be checked for a "
                    "status: give ignore=True if none holds one"
                )
            column = table.column(index)
            cells.update(column.text(row) for row in column.levels(_MAX_CODES)[1][1:_MAX_CODES])
        values: Counter[str] = Counter()
        for text, count in cells.items():
            values[words.status_key(text)] += count
        whole = _whole(values)
        if words.is_serial(name) and whole and whole[0] > 0 and _numbers_rows(whole, values):
            continue
        if not marked and _like_status(name, values):
            what, use = "tell survivors from failures", "failed=, censored=, removals= or counts="
        elif _like_censoring(name, values):
            what, use = "describe censoring", "removals=, entry= or censored="
        elif "counts" not in layout.columns and _like_counts(name, values):
            what, use = "count units", "counts="
        else:
            continue
        ref = table.ref(index)
        raise ValueError(
            f"column {ref} is not recognised, but with values {list_some(cells)} it may {what}: "
            f"name it with {use}, or give ignore={ref}"
        )


def _whole(values: Counter[str]) -> list[int]:
    """Return the distinct values that are not blank, if all are whole numbers."""
    filled = [x for x in values if x]
    whole = all(x.removeprefix("-").isdecimal() and len(x) < 17 for x in filled)
    return sorted(map(int, filled)) if whole else []


def _numbers_rows(whole: list[int], values: Counter[str]) -> bool:
    """Whether the values are those of an index, perhaps with gaps."""
    gaps = whole[-1] - whole[0] + 1 - len(whole)
    return len(whole) == values.total() and (gaps <= len(whole) // 3 or len(whole) > 20)


def _like_status(name: str, values: Counter[str]) -> bool:
    filled = values.keys() - {""}
    if not filled:
        return False
    if words.STATUS_STEMS.search(words.plain_name(name)) or any(
        map(_SURVIVOR_PHRASE.search, filled)
    ):
        return True
    if (
        re.search(r"\b(mode|cause|reason)\b", words.plain_name(name))
        and values.keys() & words.MISSING
    ):
        return True  # a unit without a cause of failure may not have failed
    coded = filled <= _CODES and not filled <= words.FAILURE | {"1"}
    mixed = len(filled) > 1 and bool(filled & {"failed", "fail", "failure", "dead", "died"})
    if words.is_label(name):
        return mixed or bool(coded and filled & words.FAILURE and filled & words.SURVIVOR)
    if coded or mixed or any(len(x) > 2 and x in words.SURVIVOR for x in filled):
        return True
    if whole := _whole(values):
        small = whole[0] <= 1 and len(values) > 1
        return whole == [0, 1] or (small and not _numbers_rows(whole, values))
    # Two words of a language that is not known here, or a mark beside some rows.
    return len(values) == 2 and values.total() > 3 and not any(map(words.is_number, filled))


def _like_censoring(name: str, values: Counter[str]) -> bool:
    named = words.CENSORING_STEMS.search(words.plain_name(name)) and not words.is_label(name)
    return bool(named) and any(words.is_number(x) and x != "0" for x in values)


def _like_counts(name: str, values: Counter[str]) -> bool:
    whole = _whole(values)
    if not whole or whole[0] < 0 or whole == [1]:
        return False
    if words.COUNT_STEMS.search(words.plain_name(name)) or words.role_of(name) == "failures":
        return True
    if words.is_label(name) or _numbers_rows(whole, values):
        return False
    if len(words.plain_name(name)) <= 2 and 1 <= whole[0] <= 5 and whole[-1] > 2:  # k, w, f
        return True
    # Counts are mostly 1; a code of 1 and 2 is more even.
    return whole[0] == 1 and values["1"] >= values.total() * (3 / 4 if whole[-1] == 2 else 1 / 2)
