"""The public functions of reading."""

from collections.abc import Sequence
from typing import Any

from ..sample import Sample
from .hints import Codes, Name, Source


def read_sample(
    source: Source,
    *,
    time: Name | None = None,
    failed: Name | None = None,
    censored: Name | None = None,
    counts: Name | None = None,
    removals: Name | None = None,
    entry: Name | None = None,
    low: Name | None = None,
    high: Name | None = None,
    ignore: Name | Sequence[Name] | bool = False,
    failure_codes: Codes | None = None,
    survivor_codes: Codes | None = None,
    censoring: str | None = None,
    n: int | None = None,
    stop: float | None = None,
    sheet: Name | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Sample:
    r"""Read a sample from a text file, a workbook, a data frame or a dict of columns.

    The table holds times alone, with ``1200+`` for a survivor; times with removals; times with a
    status; or the two ends of an interval. All but removals can have counts and entry times.
    Columns are found by their usual names, and the form of a file from its content. Where either
    is in doubt, the error names the keyword that settles it.

    Parameters
    ----------
    source : path, open file, pandas or polars DataFrame, or dict
        The table. A file is delimited text, or an xlsx workbook (with the extra ``excel``).
    time, counts, removals, entry, low, high : str or int, optional
        The columns of the times, the units in each row, the survivors withdrawn at each failure,
        the ages at entry, and the ends of the intervals: by name, or by number from 1.
    failed, censored : str or int, optional
        The status column: `failed` if 1, true or yes marks a failure, `censored` if it marks a
        survivor. Words such as F, S, "failed" and "suspended" mean the same under both.
    ignore : str, int, a sequence of them, or True, optional
        Columns to pass over, whatever they look like; True for all that are not recognised.
    failure_codes, survivor_codes : str, number or a sequence of them, optional
        The status values of failures and of survivors, in any case; "" is a blank cell. One of
        the two is enough for a column of two values.
    censoring : {"type1", "type2", "progressive"}, optional
        How the test was run, which the exact methods need and a status column does not tell. The
        rows are checked against it.
    n : int, optional
        The units on test, where only the failures are listed. It needs `censoring` or `stop`.
    stop : float, optional
        The stopping time of a Type-I test; by default that of the survivors.
    sheet : str or int, optional
        The sheet of a workbook, by name or by number from 1; by default the one with a table.
    separator : str, optional
        The character between cells; " " is any run of blanks.
    decimal : {".", ","}, optional
        The decimal mark. The other of the two may then group thousands.
    encoding : str, optional
        The encoding of a text file; by default UTF-8, UTF-16 or UTF-32, else Windows-1252.

    Returns
    -------
    Sample

    Raises
    ------
    ValueError
        If the table is ambiguous or too large, or has a bad cell, which is reported with its row
        in the file, its column and its text. Only empty rows and titles are ever passed over.
    OSError
        If the file cannot be opened.

    See Also
    --------
    read_samples, Sample

    Notes
    -----
    The limits are 1 GiB and 50 million lines of text, and 256 MiB of unpacked workbook. A workbook
    is read hundreds of times more slowly than the same table as text.

    Examples
    --------
    >>> import io
    >>> import lifetime as lt
    >>> lt.read_sample(io.StringIO("Life (h);Withdrawn\n212,5;2\n480,25;\n1.733,0;1\n"))
    <Sample: 6 units, 3 failures, progressive Type-II with removals [2, 0, 1]>
    >>> table = {"Cycles": [410, 520, 520], "Status": ["F", "F", "S"], "Qty": [1, 1, 8]}
    >>> lt.read_sample(table)
    <Sample: 10 units, 2 failures, right-censored>
    >>> lt.read_sample(table, censoring="type2")
    <Sample: 10 units, 2 failures, Type-II>
    """
    arguments = dict(locals())
    from .pipeline import read

    return read(group=(), **arguments)[()]


def read_samples(
    source: Source, *, group: Name | Sequence[Name], **options: Any
) -> dict[Any, Sample]:
    """Read a sample for each group in a table.

    Parameters
    ----------
    source : path, open file, pandas or polars DataFrame, or dict
        The table, as in `read_sample`.
    group : str, int or a sequence of them
        The column that labels the groups, or several columns.
    **options
        The keywords of `read_sample`. `censoring`, `n` and `stop` apply to each group.

    Returns
    -------
    dict
        The samples by label, in order of first appearance. A column of numbers gives numbers,
        which can serve as stresses; a sequence of columns gives tuples.

    See Also
    --------
    read_sample

    Examples
    --------
    >>> import lifetime as lt
    >>> table = {"kV": [38, 38, 30, 30], "Minutes": ["0.47", "1.4", "17.05", "20+"]}
    >>> lt.read_samples(table, group="kV")
    {38: <Sample: 2 units, 2 failures, complete>, 30: <Sample: 2 units, 1 failure, right-censored>}
    """
    from .pipeline import read

    columns: list[object] = list(group) if isinstance(group, list | tuple) else [group]
    if not columns:
        raise ValueError("group= is empty: name at least one column")
    samples = read(source, columns, **options)
    if isinstance(group, list | tuple):
        return samples
    return {label: sample for (label,), sample in samples.items()}
