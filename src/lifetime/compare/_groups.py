"""The groups of a comparison: checked, and laid side by side for the kernels."""

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np

from .. import _checks
from .._data import Sample, Scheme, as_sample, as_scheme
from .._results import Counts, Floats
from ..families._base import Family
from ..families._distribution import Frame

_Item = TypeVar("_Item")


def each_group(values: object, name: str, convert: Callable[[Any], _Item]) -> dict[str, _Item]:
    """Return one checked item for each of two or more groups, by its name in messages."""
    if (
        not isinstance(values, Iterable)
        or isinstance(values, str | bytes | Set)
        or getattr(values, "ndim", 1) == 0
        # A dict of arrays may as well be the columns of a table.
        or (isinstance(values, Mapping) and not all(isinstance(x, Sample) for x in values.values()))
    ):
        raise ValueError(
            f"{name} must be a list with an item for each group, got {_checks.show(values)}"
        )
    items = _checks.each(values, name, convert)
    if len(items) < 2:
        raise ValueError(f"{name} must hold at least two groups, got {len(items)}")
    return items


def as_samples(samples: object, *, late_entry: bool = False) -> dict[str, Sample]:
    """Return two or more right-censored samples, by their names in messages."""
    found = each_group(samples, "samples", as_sample)
    for label, sample in found.items():
        if sample._in_intervals or not (late_entry or sample.entry is None):
            rule = "" if late_entry else " without late entry"
            raise ValueError(
                f"{label} has {sample._describe()}; this test takes complete or right-censored "
                f"samples{rule}"
            )
    return found


class Plan(NamedTuple):
    """The sizes of one group. A censored group has its scheme, unless a time censored it."""

    n: int
    m: int
    scheme: Scheme | None = None
    timed: bool = False

    @classmethod
    def of_sample(cls, sample: Sample) -> Self:
        """Return the plan that gave a sample."""
        scheme = sample.scheme if sample.m < sample.n else None
        return cls(sample.n, sample.m, scheme, not sample._failure_censored)

    @classmethod
    def of_scheme(cls, value: Any) -> Self:
        """Return the plan for a scheme, its removals, or the size of a complete sample."""
        if isinstance(value, Real):
            n = _checks.integer(value, "n", 1)
            return cls(n, n)
        scheme = as_scheme(value)
        return cls(scheme.n, scheme.m, scheme)


class Layout(NamedTuple):
    """The columns of all groups in one row: the failures and units at each, and the groups."""

    failures: Floats
    units: Floats
    starts: Counts

    @classmethod
    def of(cls, failures: Sequence[Counts], units: Sequence[Counts]) -> Self:
        """Join the columns of the groups."""
        starts = np.cumsum([0, *map(len, units)], dtype=np.int64)
        return cls(
            np.concatenate(failures, dtype=float), np.concatenate(units, dtype=float), starts
        )

    def spread(self, by_group: Floats) -> Floats:
        """Repeat each group's value for its columns."""
        return np.repeat(by_group, np.diff(self.starts), axis=-1)

    def sums(self, by_column: Floats) -> Floats:
        """Add up the columns of each group."""
        return np.add.reduceat(by_column, self.starts[:-1], axis=-1)


class Design:
    """All that the null law can depend on, the parameters apart."""

    def __init__(self, family: Family, plans: Mapping[str, Plan]) -> None:
        self.family, self.k = family, len(plans)
        self.labels, self.plans = list(plans), list(plans.values())
        self.n = np.array([plan.n for plan in self.plans], float)
        self.m = np.array([plan.m for plan in self.plans], float)

    @cached_property
    def schemes(self) -> list[Scheme]:
        """The schemes, if no group was censored by time."""
        return [plan.scheme or Scheme.complete(plan.n) for plan in self.plans]

    @cached_property
    def layout(self) -> Layout:
        """The columns of a simulated experiment: one for each failure."""
        units = [scheme.removals + 1 for scheme in self.schemes]
        return Layout.of([np.ones_like(column) for column in units], units)


def columns(samples: Sequence[Sample], positive: bool) -> tuple[Floats, Layout]:
    """Return the times of all groups in one row, without those that say nothing."""
    times, failures, units = [], [], []
    for sample in samples:
        rows = (sample.counts > 0) & (sample.low > (0 if positive else -np.inf))
        times.append(sample.low[rows])
        units.append(sample.counts[rows])
        failures.append(units[-1] * (sample.high[rows] < np.inf))
    return np.concatenate(times), Layout.of(failures, units)


def log_frame(origin: float) -> Frame:
    """Return the frame of log(t/origin), which keeps its digits near 1 and cannot overflow."""
    return Frame(True, origin, 1.0, 0.0)


class Standardized(NamedTuple):
    """Times, or their logs, as distances from the last of their group."""

    y: Floats
    layout: Layout
    offsets: Floats  # of those last times, in `frame`
    frame: Frame


def standardize(samples: Sequence[Sample], logged: bool) -> Standardized:
    """Return the times in a form that does not depend on their unit."""
    times, layout = columns(samples, logged)
    groups = np.split(times, layout.starts[1:-1])
    tops = np.array([group.max() for group in groups])
    unit = 1.0
    if not logged:
        ranges = np.array([np.ptp(group) for group in groups])
        unit = float(np.sqrt(ranges.max()) * np.sqrt(ranges[ranges > 0].min()))
    frames = [Frame(logged, top, unit, 0.0) for top in tops]
    y = np.concatenate([frame.standardize(x) for frame, x in zip(frames, groups, strict=True)])
    return Standardized(y, layout, frames[0].standardize(tops), frames[0])
