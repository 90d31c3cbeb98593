"""Which column plays which part."""

from typing import NamedTuple

from ... import _checks
from . import words
from .hints import Name
from .options import Options
from .table import Table, list_some

_STATUS_ROLES = ("failed", "censored", "status")
_KEYWORDS = {
    "status": "failed= or censored=, or give counts= and removals= if they count units",
    "survivors": "removals=",
    "failures": "counts=",
}
_NOUNS = {"time": "times", "low": "starts of intervals", "high": "ends of intervals"}
_INTERVALS = (
    "for failures between inspections, use the columns Start, End and Count, with a blank End for "
    "the survivors"
)


class Layout(NamedTuple):
    """The columns in use, by position."""

    columns: dict[str, int]  # by the keywords' names, but with one "status"
    one_fails: bool | None  # whether a status of 1 is a failure; None if the name does not say
    groups: list[int]
    others: list[int]  # neither used nor set aside by the caller


def find_layout(table: Table, preview: list[list[str]], options: Options) -> Layout:
    """Give each column its role, by the keywords first and then by name."""
    named = {role: _locate(table, name, role) for role, name in options.columns.items()}
    groups = [_locate(table, name, "group") for name in options.group]
    taken = [*named.values(), *groups, *(_locate(table, x, "ignore") for x in options.ignore)]
    for index in taken:
        if taken.count(index) > 1:
            raise ValueError(f"column {table.ref(index)} is given twice among the keywords")
    free = [i for i in range(len(table.names)) if i not in taken]
    suggested = {i: role for i in free if (role := words.role_of(table.names[i]))}

    if not named.keys() & {"counts", "removals", *_STATUS_ROLES} and not options.codes:
        suggested |= _bare_tallies(table, preview, suggested)

    one_fails = None
    for role in named.keys() & _STATUS_ROLES:
        named["status"], one_fails = named.pop(role), role == "failed"
    outranked = set(named)
    if "time" in named:
        outranked.add("high")
    if named.keys() & {"low", "high"}:
        outranked.add("time")

    candidates = _candidates(table, preview, suggested, "time" in named)
    columns = dict(named)
    for role, indices in candidates.items():
        if role in outranked:
            free = sorted(set(free).difference(indices))
        else:
            columns[role] = _only(table, role, indices)
    if "status" in columns and one_fails is None:
        one_fails = {"failed": True, "censored": False}.get(suggested[columns["status"]])

    tally = _settle_tallies(table, preview, columns, named)
    _settle_ends(table, columns, named)
    others = [i for i in free if i not in columns.values()]
    if not columns.keys() & {"time", "low"}:
        columns["time"] = _lone_numbers(table, preview, columns, others)
        others.remove(columns["time"])
    if tally in others:
        _settle_lone_tally(table, preview, columns, tally, options)
        others = [i for i in others if i not in columns.values()]
    if "time" in columns and "time" not in named:
        _refuse_inspections(table, columns["time"])
    _require_one_layout(table, columns, options)
    if "counts" in columns and "counts" not in named:
        _refuse_row_numbers(table, columns["counts"], preview[columns["counts"]])
    return Layout(columns, one_fails, groups, others)


def _locate(table: Table, name: Name, keyword: str) -> int:
    for spell in (str.strip, words.fold, words.plain_name):
        wanted = spell(str(name))
        matches = [i for i, x in enumerate(table.names) if wanted and spell(x) == wanted]
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise ValueError(
                f"{keyword}={_checks.show(name)} fits columns {list_some(i + 1 for i in matches)}: "
                "give the number of one"
            )
    numbers = [str(i + 1) for i in range(len(table.names))]
    if str(name) in numbers:
        return numbers.index(str(name))
    raise ValueError(f"{keyword}={_checks.show(name)} is not a column; {_inventory(table)}")


def _inventory(table: Table) -> str:
    if not any(table.names):
        return f"there is no header, and the columns count from 1 to {len(table.names)}"
    hint = " (if letters are wrong, give encoding=)" * table.guessed_encoding
    return f"the header is {list_some(table.names)}{hint}"


def _candidates(
    table: Table, preview: list[list[str]], suggested: dict[int, str], timed: bool
) -> dict[str, list[int]]:
    """Return the columns for each role, less those whose cells belie their name."""
    timed = timed or "time" in suggested.values()
    candidates: dict[str, list[int]] = {}
    for index, role in suggested.items():
        textual = any(preview[index]) and not any(map(words.is_number, preview[index]))
        dates = timed and role in ("low", "high")
        if not (textual and (dates or (role == "counts" and _is_weak(table.names[index])))):
            candidates.setdefault("status" if role in _STATUS_ROLES else role, []).append(index)
    # Beside a status, "Failure type" holds something else.
    coded = [
        index
        for index in candidates.get("status", [])
        if any(
            words.status_key(x) in words.CODES or words.is_number(x) for x in set(preview[index])
        )
    ]
    return candidates | ({"status": coded} if coded else {})


def _is_weak(name: str) -> bool:
    return words.plain_name(name) in words.WEAK


def _only(table: Table, role: str, indices: list[int]) -> int:
    strong = [i for i in indices if not _is_weak(table.names[i])] or indices
    if len(strong) > 1:
        raise ValueError(
            f"columns {table.ref(strong[0])} and {table.ref(strong[1])} could both hold the "
            f"{_NOUNS.get(role, role)}: choose one with {_KEYWORDS.get(role, role + '=')}"
        )
    return strong[0]


def _tally(cells: list[str]) -> list[int]:
    """Return the cells as numbers of units, a blank as 0; or nothing if they are not such."""
    keys = [words.status_key(x) or "0" for x in cells]
    return list(map(int, keys)) if all(x.isdecimal() and len(x) < 17 for x in keys) else []


def _bare_tallies(
    table: Table, preview: list[list[str]], suggested: dict[int, str]
) -> dict[int, str]:
    """Return the roles of 'Failed' beside 'Suspended', if they can only count units."""
    pair = [i for i, role in suggested.items() if role in _STATUS_ROLES]
    pair.sort(key=lambda i: suggested[i] != "failed")
    names = [words.plain_name(table.names[i]) for i in pair]
    if names not in (["failed", "suspended"], ["failed", "censored"]) or (
        {"counts", "removals", "low", "entry"} & set(suggested.values())
    ):
        return {}
    failed, left = (_tally(preview[i]) for i in pair)
    seen = {*failed, *left}
    if failed and left and max(seen) > 1 and not seen <= {1, 2}:
        return {pair[0]: "failures", pair[1]: "survivors"}
    return {}


def _settle_tallies(
    table: Table, preview: list[list[str]], columns: dict[str, int], named: dict[str, int]
) -> int | None:
    """Take a tally of failures beside one of survivors for counts and removals.

    Returns a tally of failures that stands alone.
    """
    failures, survivors = columns.pop("failures", None), columns.pop("survivors", None)
    if failures is not None and "counts" not in columns and "status" not in columns:
        if survivors is not None and "removals" not in columns:
            _refuse_running_total(table, survivors, _tally(preview[survivors]))
            columns["removals"] = survivors
        if "removals" not in columns:
            return failures
        columns["counts"] = failures
    elif {"counts", "removals"} <= columns.keys() and "counts" not in named:
        ref = table.ref(columns["counts"])
        raise ValueError(
            f"beside removals, column {ref} may or may not count failures: give counts={ref} if it "
            f"does, or else ignore={ref}"
        )
    return None


def _refuse_running_total(table: Table, index: int, tally: list[int]) -> None:
    falls = len(tally) > 1 and tally == sorted(tally, reverse=True) and tally[-2] > 0
    if falls and "survivors" in words.plain_name(table.names[index]):
        ref = table.ref(index)
        raise ValueError(
            f"column {ref} may count the units that leave at each time, or all that still run: "
            f"give removals={ref} if they leave, or else list only those that do"
        )


def _settle_lone_tally(
    table: Table, preview: list[list[str]], columns: dict[str, int], index: int, options: Options
) -> None:
    """Take 'Number failed' for counts where the table says when those units failed."""
    tally = _tally(preview[index])
    if not tally:
        return
    # A 0 may mark a survivor, and numbers that only rise may be a running total.
    rising = len(tally) > 2 and tally == sorted(set(tally))
    if "low" in columns:
        if max(tally) > 1 and "fail" in words.plain_name(table.names[index]):
            columns["counts"] = index
    elif words.is_life(table.names[columns["time"]]) and min(tally) > 0 and not rising:
        columns["counts"] = index
    elif not options.ignore_others:
        ref, time = table.ref(index), table.ref(columns["time"])
        flag = f"failed={ref} if 0 marks a survivor, or " * (set(tally) == {0, 1})
        raise ValueError(
            f"column {ref} counts failures, but the table does not say whether they came at the "
            f"times in column {time} or before them, nor how many units survived: give {flag}"
            f"time={time} and counts={ref} if each row's units failed at its time, or "
            f"ignore={ref}; {_INTERVALS}"
        )


def _refuse_inspections(table: Table, index: int) -> None:
    name = table.names[index]
    if words.INSPECTION_STEMS.search(words.plain_name(name)) and not words.is_label(name):
        ref = table.ref(index)
        raise ValueError(
            f"column {ref} holds times of inspection, and a unit found failed did so earlier: give "
            f"time={ref} to take them for times of failure; {_INTERVALS}"
        )


def _settle_ends(table: Table, columns: dict[str, int], named: dict[str, int]) -> None:
    """Tell the ends of an interval from the entry and exit of a unit."""
    said = {
        role: set() if role in named else set(words.split_name(table.names[columns[role]])[0])
        for role in ("low", "high")
        if role in columns
    }
    refs = {role: table.ref(columns[role]) for role in said}
    starts = bool(said.get("low", set()) & {"start", "tstart", "begin", "from", "time1"})
    if "time" in columns:
        for role, ref in refs.items():
            use = "entry" if role == "low" else "time"
            raise ValueError(
                f"column {ref} stands beside the times in column {table.ref(columns['time'])}: "
                f"give {use}={ref}, or low= and high= for intervals, or ignore={ref}"
            )
    elif len(said) == 2 and starts and "status" in columns and "entry" not in columns:
        if not said["high"] & {"stop", "tstop"}:
            raise ValueError(
                f"beside a status, columns {refs['low']} and {refs['high']} can mean two things: "
                f"give entry={refs['low']} and time={refs['high']} if units were watched between "
                f"them, or low={refs['low']} and high={refs['high']} if they failed between them"
            )
        columns["entry"], columns["time"] = columns.pop("low"), columns.pop("high")
    elif "low" not in said and said.get("high", set()) & {"end", "stop", "tstop"}:
        columns["time"] = columns.pop("high")
    elif len(said) == 1:
        ((role, ref),) = refs.items()
        other = "high" if role == "low" else "low"
        raise ValueError(
            f"column {ref} is one end of an interval: name the other with {other}=, or give time=; "
            f"{_inventory(table)}"
        )


def _lone_numbers(
    table: Table, preview: list[list[str]], columns: dict[str, int], others: list[int]
) -> int:
    """Return the only column that could hold the times."""
    numeric = [i for i in others if any(map(words.is_number, preview[i]))]
    if len(table.names) == len(others) == 1:
        numeric = others  # its bad cells are then reported as such
    elif len(numeric) == 1 and words.is_label(table.names[numeric[0]]):
        numeric = []
    elif "status" in columns:  # "Time to failure or suspension"
        lives = [i for i in numeric if words.is_either_time(table.names[i])]
        if len(lives) == 1:
            return lives[0]
    # In a fatigue test, N is the life.
    rival = "counts" in columns and _is_weak(table.names[columns["counts"]])
    names = [words.plain_name(table.names[i]) for i in numeric]
    if len(names) == 1 and not rival and not words.CENSORING_STEMS.search(names[0]):
        return numeric[0]
    for index in numeric[:1]:
        _refuse_inspections(table, index)
    hint = ", or give decimal=',' for one column of decimal commas"
    raise ValueError(
        f"no column of times was recognised: {_inventory(table)}; name it with time="
        + hint * (table.separator == "," and not any(table.names))
    )


def _require_one_layout(table: Table, columns: dict[str, int], options: Options) -> None:
    if options.codes and "status" not in columns:
        raise ValueError(
            f"no status column was recognised for the codes: name it with failed=; "
            f"{_inventory(table)}"
        )
    for role in ("status", "low", "entry"):
        if role in columns and "removals" in columns:
            ref, removals = table.ref(columns[role]), table.ref(columns["removals"])
            tally = f"; if it counts failures, give counts={ref}" * (role == "status")
            raise ValueError(
                f"the removals in column {removals} do not go with column {ref}: set one aside "
                f"with ignore={tally}"
            )


def _refuse_row_numbers(table: Table, index: int, cells: list[str]) -> None:
    """Refuse a column such as 'Number' where it may name the units instead of counting them."""
    name = words.plain_name(table.names[index])
    if name not in words.WEAK or len(cells) < 3 or len(set(cells)) < len(cells):
        return
    if name in ("number", "num") or {"1", "2", "3"} <= set(map(words.status_key, cells)):
        ref = table.ref(index)
        raise ValueError(
            f"column {ref} may count the units in each row, or only number the rows: give "
            f"counts={ref} or ignore={ref}"
        )
