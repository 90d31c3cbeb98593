"""The steps from a source to its samples."""

from collections.abc import Sequence
from typing import Any

from ..._kernels import scans
from ..._results import Counts
from ..sample import Sample
from .designs import to_sample
from .groups import split_groups
from .numerals import Numerals
from .options import Options
from .records import Records, read_records
from .roles import find_layout
from .sources import name_of, open_table
from .suspects import preview_rows, refuse_suspects, refuse_totals
from .table import Table, list_some


def read(source: object, group: Sequence[object], **keywords: Any) -> dict[tuple[Any, ...], Sample]:
    """Return the samples by their labels; without `group`, one under the empty tuple."""
    options = Options(group, **keywords)
    try:
        return _samples(open_table(source, options), options)
    except ValueError as error:
        if (name := name_of(source)) is None:
            raise
        raise ValueError(f"{name}: {error}") from error.__cause__


def _samples(table: Table, options: Options) -> dict[tuple[Any, ...], Sample]:
    if not table.size:
        if options.n is not None and options.stop is not None and not options.group:
            return {(): Sample.type1([], options.n, stop=options.stop)}  # a list of no failures
        hint = "; if nothing failed, give n= and stop=" * (not options.group)
        raise ValueError(f"the table has a header but no rows of data{hint}")
    previewed = preview_rows(table)
    preview = table.texts(previewed)
    layout = find_layout(table, preview, options)
    refuse_totals(table, previewed, preview, layout)
    numerals = Numerals(table, options.decimal, layout.columns.values())
    records = read_records(table, layout, numerals, options)
    if not options.ignore_others:
        marked = records.high is not None or records.removals is not None
        refuse_suspects(table, preview, layout, marked)

    def sample(part: Records, rows: Counts | range) -> Sample:
        if part.removals is not None and part.counts is None:
            position = scans.first_descent(part.low)
            if position >= 0:
                cause = f"follows {part.low[position - 1]}, but times with removals must ascend"
                table.refuse(int(rows[position]), layout.columns["time"], cause)
        return to_sample(part, options)

    if not layout.groups:
        return {(): sample(records, range(table.size))}
    samples = {}
    for labels, rows in split_groups(table, layout.groups, numerals).items():
        try:
            samples[labels] = sample(records.take(rows), rows)
        except ValueError as error:
            raise ValueError(f"group {list_some(labels)}: {error}") from None
    return samples
