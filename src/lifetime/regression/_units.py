"""The units of a regression, from one sample or from several, and their rows of covariates."""

from collections.abc import Iterable, Mapping, Sequence, ValuesView
from typing import NamedTuple

import numpy as np

from .. import _checks
from .._data import Sample, as_sample
from .._results import Counts, Floats

MAX_LISTED_UNITS = 10**8  # where counts have to be spelt out


class Units(NamedTuple):
    """The rows of a regression, in unit order. A row stands for `counts` units, perhaps none."""

    samples: tuple[Sample, ...]
    by_cell: bool  # whether the caller gives a row of covariates for each sample
    low: Floats
    high: Floats  # low for a failure, inf for a survivor
    counts: Counts
    entry: Floats | None  # -inf in a sample without late entry
    source: Counts  # the caller's row of covariates that belongs to each row
    labels: tuple[str, ...] = ("sample",)  # of the samples, in messages

    def match(self, values: Floats, name: str = "X") -> Floats:
        """Return the covariates of each row, given the caller's matrix."""
        _require_rows(self.samples, self.by_cell, len(values), name)
        return values[self.source] if self.by_cell else values

    def expanded(self) -> Counts:
        """Return the row of every unit."""
        _require_listable(sum(sample.n for sample in self.samples))
        return np.repeat(np.arange(len(self.counts)), self.counts)


def _require_listable(n: int) -> None:
    if n > MAX_LISTED_UNITS:
        raise ValueError(
            f"sample has {n} units, over the limit of {MAX_LISTED_UNITS} that can be listed one "
            "by one"
        )


def _has_counts(sample: Sample) -> bool:
    """Whether the caller wrote the counts, as opposed to a design that implies them."""
    return sample._rows.counts is not None and sample.stop is None


def _require_rows(samples: Sequence[Sample], by_cell: bool, rows: int, name: str) -> None:
    if by_cell:
        wanted, what = len(samples), "samples in the list"
    elif _has_counts(samples[0]):
        wanted, what = len(samples[0].low), "rows of the sample, whatever their counts"
    else:
        wanted, what = samples[0].n, "units, censored ones included"
    if rows != wanted:
        raise ValueError(
            f"{name} has {rows} row{'s' * (rows != 1)} but needs one for each of the "
            f"{wanted} {what}"
        )


def _is_cell(item: object) -> bool:
    return isinstance(item, Sample | list | tuple) or np.ndim(item) > 0  # type: ignore[arg-type]


def _cells(sample: object) -> dict[str, Sample] | None:
    """Return the samples of a list or a dict, by their names in messages; None for one sample."""
    if isinstance(sample, ValuesView):
        sample = list(sample)
    if isinstance(sample, Mapping):
        # A dict of arrays may as well be the columns of a table.
        if not sample or not all(isinstance(x, Sample) for x in sample.values()):
            raise ValueError(
                "sample is a dict, so it must hold a Sample for each cell, as from "
                f"lt.read_samples; got {_checks.show(sample)}"
            )
    elif not (isinstance(sample, list | tuple) and sample and _is_cell(sample[0])):
        return None
    return _checks.each(sample, "sample", as_sample)


def require_order(sample: object, table: object, name: str = "X") -> None:
    """Refuse a pandas table that is indexed by the keys of a dict of samples, in another order."""
    index = getattr(table, "index", None)
    if isinstance(sample, Mapping) and isinstance(index, Iterable):
        keys, rows = list(sample), list(index)
        numbered = rows == list(range(len(rows))) and getattr(index, "name", None) is None
        if rows != keys and set(rows) == set(keys) and not numbered:
            raise ValueError(
                f"{name} has its rows in the order {_checks.show(rows)} but sample has "
                f"{_checks.show(keys)}, and they pair by position: pass {name}.loc[list(sample)], "
                "or an array"
            )


def pair(sample: object, rows: int, name: str = "X") -> Units:
    """Return the units of one sample or of several, to go with `rows` rows of `name`."""
    if named := _cells(sample):
        cells = list(named.values())
        _require_rows(cells, True, rows, name)
        low, high, counts = (
            np.concatenate(column) for column in zip(*(x._table for x in cells), strict=True)
        )
        entry = None
        if any(x.entry is not None for x in cells):
            entry = np.concatenate(
                [np.full(len(x.low), -np.inf) if x.entry is None else x.entry for x in cells]
            )
        source = np.repeat(np.arange(rows), [len(x.low) for x in cells])
        return Units(tuple(cells), True, low, high, counts, entry, source, tuple(named))

    one = as_sample(sample)  # type: ignore[arg-type]
    _require_rows([one], False, rows, name)
    low, high, counts = one.low, one.high, one.counts
    if len(low) < rows:  # units withdrawn together each have covariates of their own
        low, high, counts = low.repeat(counts), high.repeat(counts), np.ones(rows, np.int64)
    return Units((one,), False, low, high, counts, one.entry, np.arange(rows))
