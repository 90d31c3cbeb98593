"""A status column as failures and survivors."""

import re

import numpy as np
from numpy.typing import NDArray

from . import words
from .table import Table, list_some

_MAX_CODES = 1000
_FLAGS = dict.fromkeys(words.TRUE, True) | dict.fromkeys(words.FALSE, False)
_WORDS = dict.fromkeys(words.FAILURE, True) | dict.fromkeys(words.SURVIVOR, False)
_LEGEND = re.compile(r"(\w+) ?(?:[=:]|\bif\b|\bfor\b) ?([a-z]+(?: [a-z]+)?|\d+)")


def read_status(
    table: Table, index: int, one_fails: bool | None, codes: dict[str, bool], named: bool
) -> NDArray[np.bool_]:
    """Return whether each row failed. `named` says that the caller chose `one_fails`."""
    column = table.column(index)
    levels, firsts = column.levels(_MAX_CODES)
    keys = [words.status_key(column.text(row)) for row in firsts[: _MAX_CODES + 1]]
    present = list(dict.fromkeys(keys))
    name, note = words.plain_name(table.names[index]), words.split_name(table.names[index])[1]
    if not codes and not named:
        codes = _legend(note)
        explains = "=" in note or any(x in _WORDS for x in re.findall(r"\w{2,}", note))
        if explains and not re.search(r"1 ?= ?(yes|true)|0 ?= ?(no|false)\b", note):
            one_fails = None  # the header explains its codes, perhaps against the custom
    if codes:
        meaning = _complete(codes, present)
    else:
        meaning = _customary(table.ref(index), name, present, one_fails, named)
    for key, row in zip(keys, firsts.tolist(), strict=False):
        if key not in meaning:
            ref = table.ref(index)
            advice = "list the values in failure_codes= and survivor_codes="
            if key.isdecimal():
                advice += f", or give counts={ref} or removals={ref} if the column counts units"
            elif not key:
                advice += ', where "" is a blank'
            if not (named or key.isdecimal()) and words.CODES.isdisjoint(present):
                advice += f", or give ignore={ref} if it is no status"
            table.refuse(row, index, f"is not a known status among {list_some(present)}: {advice}")
    if len(firsts) > _MAX_CODES:
        raise ValueError(f"column {table.ref(index)} has over {_MAX_CODES} spellings of a status")
    return np.array([meaning[key] for key in keys])[levels]


def _legend(note: str) -> dict[str, bool]:
    """Return the codes in a header such as 'Status (0 = failed)'."""
    pairs = [pair for x, y in _LEGEND.findall(note) for pair in ((x, y), (y, x))]
    return {code: _WORDS[word] for code, word in pairs if len(word) > 1 and word in _WORDS}


def _complete(codes: dict[str, bool], present: list[str]) -> dict[str, bool]:
    """Where the codes are all of one kind, give the other kind to what plainly is the rest."""
    kinds = set(codes.values())
    if len(kinds) == 2:
        return codes
    other = not kinds.pop()
    rest = [key for key in present if key not in codes]
    meaning = {key: other for key in rest if _WORDS.get(key) == other}
    # A word that never occurs may be mistyped.
    trusted = len(rest) < len(present) or all(map(str.isdecimal, [*rest, *codes]))
    if trusted and len(rest) == 1 and rest[0] not in words.MISSING | _WORDS.keys():
        meaning[rest[0]] = other
    return meaning | codes


def _customary(
    ref: str, name: str, present: list[str], one_fails: bool | None, named: bool
) -> dict[str, bool]:
    values = set(present)
    if "2" in values and values <= {"1", "2"}:
        raise ValueError(
            f"column {ref} holds a status of 1 and 2, which mean opposite things in different "
            "programs: give failure_codes=2 if 2 marks a failure, as in R, or failure_codes=1"
        )
    flags = _FLAGS
    # F is for false beside T, unless that is for terminated; alone it may be for failed.
    if values == {"t", "f"} and (named or "status" not in name):
        flags = _FLAGS | {"f": False}
    elif values == {"t", "f"} or (values == {"f"} and one_fails and "status" not in name):
        raise ValueError(
            f"in column {ref}, F may stand for failed or for false: give failure_codes='F' or "
            "survivor_codes='F'"
        )
    # Flags and words do not mix: beside N, an S is a Spanish yes.
    if len(values & flags.keys()) < len(values & _WORDS.keys()) or not values & flags.keys():
        return _WORDS
    if one_fails is None and name.startswith("cens") and not values & {"0", "1"}:
        one_fails = False
    if one_fails is None:
        raise ValueError(
            f"column {ref} holds {list_some(present)}, which mean opposite things in different "
            f"programs: give failed={ref} if 1 marks a failure, or censored={ref} if 1 marks a "
            "survivor"
        )
    return {key: flag == one_fails for key, flag in flags.items()}
