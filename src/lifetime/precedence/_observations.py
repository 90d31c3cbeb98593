"""What two samples show when the experiment stops."""

from typing import NamedTuple

import numpy as np

from .. import _checks
from .._data import Sample, SampleLike, Scheme
from .._results import Counts, Floats


class Observations(NamedTuple):
    """The design, and the X failures before each Y failure: without and with those tied to it."""

    n1: int
    scheme: Scheme
    low: Counts
    high: Counts


def observe(x: SampleLike, y: SampleLike, n1: object, r: object) -> Observations:
    """Check the samples, and read them up to failure `r` of y."""
    y_times, scheme = _read_y(y, r)
    x_times, units = _read_x(x, n1, y_times)
    low, high = np.searchsorted(x_times, y_times), np.searchsorted(x_times, y_times, "right")
    return Observations(units, scheme, low.astype(np.int64), high.astype(np.int64))


def _read_y(y: SampleLike, r: object) -> tuple[Floats, Scheme]:
    if not isinstance(y, Sample):
        times = _checks.finite_column(y, "y")
        if not len(times):
            raise ValueError("y is empty: the test stops at a failure of y, so it needs one")
        y = Sample(times)
    _require_known_times(y, "y")
    if y.m == 0:
        raise ValueError("y has no failures: the test stops at a failure of y, so it needs one")
    if r is None:
        if y.scheme is None:
            raise ValueError(
                f"r must be given for y={y}: its number of failures is random, and the test must "
                "stop at a failure that was chosen in advance"
            )
        return y.failures, y.scheme
    count = _checks.integer(r, "r", 1)
    if count > y.m:
        raise ValueError(f"r={count} exceeds the number of failures in y, which is {y.m}")
    times = y.failures[:count]
    if y.scheme is None:
        _require_none_left(y, "y", times)
        return times, Scheme.type2(y.n, count)
    return times, Scheme(np.append(y.scheme.removals[: count - 1], y.scheme.at_risk[count - 1] - 1))


def _read_x(x: SampleLike, n1: object, y_times: Floats) -> tuple[Floats, int]:
    units = None if n1 is None else _checks.integer(n1, "n1", 1)
    if isinstance(x, Sample):
        if units not in (None, x.n):
            raise ValueError(f"n1={units} contradicts x={x}: leave n1 out")
        _require_known_times(x, "x")
        _require_none_left(x, "x", y_times)
        return x.failures, x.n
    times = np.sort(_checks.finite_column(x, "x"))
    if units is None and not len(times):
        raise ValueError("x is empty: give n1, the number of X units on test")
    if units is not None and units < len(times):
        raise ValueError(f"n1={units} is less than the {len(times)} failures in x")
    return times, units or len(times)


def _require_known_times(sample: Sample, name: str) -> None:
    if sample.entry is not None:
        raise ValueError(f"{name} has late entry, but the test needs all units to start together")
    if sample._in_intervals:
        raise ValueError(
            f"{name} has failures known only to an interval, but the test needs their order"
        )


def _require_none_left(sample: Sample, name: str, y_times: Floats) -> None:
    """Refuse a sample that lost a unit before the experiment stopped."""
    if sample.m < sample.n and sample.censored[0] < y_times[-1]:
        allowed = "no X unit may leave" if name == "x" else "a Y unit may leave only by a scheme"
        raise ValueError(
            f"{name} has a unit censored at {sample.censored[0]}, before failure r={len(y_times)} "
            f"of y at {y_times[-1]}: until then {allowed}"
        )
