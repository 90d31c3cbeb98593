"""The outcome of a life test, under any censoring."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks
from .._kernels import scans
from .._results import Counts, Floats, Frozen, read_only
from .scheme import Scheme, SchemeLike, as_scheme, show_removals

if TYPE_CHECKING:
    from scipy.stats import CensoredData

MAX_LISTED_FAILURES = 10**8  # `failures` and `scheme` spell out the counts


class Rows(NamedTuple):
    """A sample as the kernels take it. None stands for the plain case."""

    low: Floats
    high: Floats | None = None  # the same as low: every row is a failure
    counts: Counts | None = None  # one unit a row
    removals: Counts | None = None  # none withdrawn at the failures
    entry: Floats | None = None


class Sample(Frozen):
    """The failure and censoring times of the units in a life test.

    The constructor takes a complete or a progressively Type-II censored sample; the class methods
    take the other designs. Lists, numpy arrays and pandas or polars columns are all accepted, and
    are copied. A missing or masked value is an error.

    Parameters
    ----------
    times : array_like
        The failure times: in any order for a complete sample, ascending with `removals`.
    removals : array_like of int or Scheme, optional
        The survivors withdrawn at each failure.

    Attributes
    ----------
    n, m : int
        The units, and the failures at known times.
    stop : float or None
        The stopping time of a sample from `type1`.

    See Also
    --------
    Sample.type2, Sample.type1, Sample.right_censored, Sample.intervals, read_sample

    Notes
    -----
    A unit censored at the time of a failure is taken to have outlived that failure.

    Examples
    --------
    >>> import lifetime as lt
    >>> sample = lt.Sample([0.19, 0.78, 0.96, 1.31], removals=[0, 0, 3, 2])
    >>> sample
    <Sample: 9 units, 4 failures, progressive Type-II with removals [0, 0, 3, 2]>
    >>> sample.censored, sample.censored_counts
    (array([0.96, 1.31]), array([3, 2]))
    """

    n: int
    m: int
    stop: float | None = None
    _rows: Rows

    def __init__(self, times: ArrayLike, *, removals: SchemeLike | None = None) -> None:
        # A small fit takes less time than the checks in Python, so plain input skips them.
        fields, counts = self.__dict__, removals
        if type(removals) is Scheme:
            fields["scheme"], counts = removals, removals.removals
        plain = scans.plain_sample(times, counts, _checks.MAX_UNITS)
        column, withdrawn, fields["n"] = plain or _check_failures(times, removals)
        fields["m"] = len(column)
        fields["_rows"] = tuple.__new__(Rows, (column, None, None, withdrawn, None))

    @classmethod
    def type2(cls, times: ArrayLike, n: int) -> Self:
        """Return the sample of a test that stopped at its last failure.

        Parameters
        ----------
        times : array_like
            The failure times, in any order; at least one.
        n : int
            The units on test.

        Returns
        -------
        Sample

        Examples
        --------
        >>> import lifetime as lt
        >>> lt.Sample.type2([130, 410], 10_000)
        <Sample: 10000 units, 2 failures, Type-II>
        """
        column, n = _failures_among(times, n)
        if not len(column):
            raise ValueError(
                "times is empty: a Type-II test stops at a failure; use Sample.type1 for a test "
                "without any"
            )
        scheme = Scheme.type2(n, len(column))
        removals = np.zeros(len(column), np.int64)
        removals[column.argmax()] = n - len(column)
        return cls._of(n=n, m=scheme.m, scheme=scheme, _rows=Rows(column, None, None, removals))

    @classmethod
    def type1(cls, times: ArrayLike, n: int, *, stop: float) -> Self:
        """Return the sample of a test that stopped at a fixed time.

        Parameters
        ----------
        times : array_like
            The failure times, in any order; there may be none.
        n : int
            The units on test.
        stop : float
            The stopping time. No failure is later.

        Returns
        -------
        Sample

        Examples
        --------
        >>> import lifetime as lt
        >>> lt.Sample.type1([40, 75], 25, stop=100)
        <Sample: 25 units, 2 failures, Type-I stopped at 100>
        """
        column, n = _failures_among(times, n)
        stop, m = _checks.real(stop, "stop"), len(column)
        _checks.require(column <= stop, "times", column, f"no failure can follow stop={stop}")
        rows = _with_survivors(column, np.array([stop]), np.array([n - m]))
        return cls._of(n=n, m=m, stop=stop, scheme=None, _in_intervals=0, _rows=rows)

    @classmethod
    def right_censored(
        cls,
        times: ArrayLike,
        failed: ArrayLike,
        *,
        counts: ArrayLike | None = None,
        entry: ArrayLike | None = None,
    ) -> Self:
        """Return a sample in which each unit either failed or was still working at its time.

        Parameters
        ----------
        times : array_like
            The age of each unit when it failed or was last seen, in any order.
        failed : array_like of bool
            True or 1 for a failure, False or 0 for a survivor.
        counts : array_like of int, optional
            The units that share each row; one by default.
        entry : array_like, optional
            The age at which each unit came under observation. It is at risk on (entry, time].

        Returns
        -------
        Sample

        Examples
        --------
        >>> import lifetime as lt
        >>> lt.Sample.right_censored([14, 33, 60], [True, True, False], counts=[1, 2, 400])
        <Sample: 403 units, 3 failures, right-censored>
        """
        low = _checks.finite_column(times, "times")
        flags = _checks.numeric_array(failed, "failed", booleans=True)
        _require_length(flags, "failed", low, "times")
        if flags.dtype.kind != "b":
            cause = "use True or 1 for a failure, and False or 0 for a survivor"
            _checks.require((flags == 0) | (flags == 1), "failed", flags, cause)
        high = scans.upper_ends(low, flags.astype(bool, copy=False).view(np.uint8))
        return cls._of_rows(low, high, counts, entry, "times")

    @classmethod
    def intervals(
        cls,
        low: ArrayLike,
        high: ArrayLike,
        *,
        counts: ArrayLike | None = None,
        entry: ArrayLike | None = None,
    ) -> Self:
        """Return a sample in which each unit is known to have failed in (low, high].

        Parameters
        ----------
        low, high : array_like
            The ends of each interval. ``low == high`` is a failure at that time, ``high = inf``
            is right censoring, and ``low = -inf`` (or 0, in a positive family) is left censoring.
        counts : array_like of int, optional
            The units that share each row; one by default.
        entry : array_like, optional
            The age at which each unit came under observation, so that it failed after that.

        Returns
        -------
        Sample

        Examples
        --------
        >>> import numpy as np
        >>> import lifetime as lt
        >>> lt.Sample.intervals([0, 10, 20], [10, 20, np.inf], counts=[2, 5, 13])
        <Sample: 20 units, 7 failures, 7 of them known only to an interval>
        """
        lows, highs = _checks.floats(low, "low"), _checks.floats(high, "high")
        _checks.require_ndim(lows, "low", 1)
        _require_length(highs, "high", lows, "low")
        _checks.require(lows < np.inf, "low", lows, "only high can be inf")
        _checks.require(highs > -np.inf, "high", highs, "only low can be -inf")
        _checks.require(lows <= highs, "low", lows, "it is above high in the same row")
        return cls._of_rows(lows, highs, counts, entry, "low")

    @classmethod
    def from_scipy(cls, data: "CensoredData[Any, Any, Any, Any]") -> Self:
        """Return the sample in a `scipy.stats.CensoredData`.

        Parameters
        ----------
        data : scipy.stats.CensoredData
            Any mixture of uncensored, left-, right- and interval-censored values.

        Returns
        -------
        Sample
            With its rows in that order. It has a scheme only if nothing is censored.

        Examples
        --------
        >>> from scipy import stats
        >>> import lifetime as lt
        >>> lt.Sample.from_scipy(stats.CensoredData([14, 33], right=[60, 60, 90]))
        <Sample: 5 units, 2 failures, right-censored>
        """
        from scipy.stats import CensoredData

        if not isinstance(data, CensoredData):
            raise ValueError(f"data must be a scipy.stats.CensoredData, got {_checks.show(data)}")
        # scipy has no public way to the values.
        exact, left, right, ends = (
            vars(data)[name] for name in ("_uncensored", "_left", "_right", "_interval")
        )
        if not len(data):
            raise ValueError("data is empty: a sample needs at least one unit")
        return cls.intervals(
            np.concatenate([exact, np.full(len(left), -np.inf), right, ends[:, 0]]),
            np.concatenate([exact, left, np.full(len(right), np.inf), ends[:, 1]]),
        )

    def to_scipy(self) -> "CensoredData[Any, Any, Any, Any]":
        """Return the sample as a `scipy.stats.CensoredData`, with a value for each unit.

        The likelihood is the same, but the scheme or the stopping time is lost.

        Returns
        -------
        scipy.stats.CensoredData

        Raises
        ------
        ValueError
            With late entry or an interval open at both ends, which scipy cannot hold, or with
            more than 10**8 units.

        Examples
        --------
        >>> import lifetime as lt
        >>> print(lt.Sample.type2([130, 410], 5).to_scipy())
        CensoredData(5 values: 2 not censored, 3 right-censored)
        """
        from scipy.stats import CensoredData

        if self.entry is not None:
            raise ValueError("the sample has late entry, which CensoredData cannot hold")
        if self.n > MAX_LISTED_FAILURES:
            raise ValueError(
                f"to_scipy would list {self.n} units one by one, over the limit of "
                f"{MAX_LISTED_FAILURES}: use low, high and counts"
            )
        bounded = np.isfinite(self.low) | np.isfinite(self.high) | (self.counts == 0)
        _checks.require(bounded, "low", self.low, "CensoredData needs one finite end in each row")
        return CensoredData(interval=np.repeat(np.c_[self.low, self.high], self.counts, axis=0))

    @classmethod
    def _of(cls, **attributes: object) -> Self:
        sample = cls.__new__(cls)
        sample.__dict__.update(attributes)
        return sample

    @classmethod
    def _of_rows(
        cls, low: Floats, high: Floats, counts: ArrayLike | None, entry: ArrayLike | None, name: str
    ) -> Self:
        exact = low == high
        weights = ages = None
        if counts is None:
            n, m = len(low), int(np.count_nonzero(exact))
        else:
            weights = _checks.counts(counts, "counts")
            _require_length(weights, "counts", low, name)
            n, m = _checks.total_units(weights, "counts"), int(weights @ exact)
        if n == 0:
            what = "counts are all zero" if len(low) else f"{name} is empty"
            raise ValueError(f"{what}: a sample needs at least one unit")
        if entry is not None:
            ages = _checks.finite_column(entry, "entry")
            _require_length(ages, "entry", low, name)
            valid = np.where(high < np.inf, ages < high, (ages <= low) | (low == -np.inf))
            cause = "a unit must enter before it fails, and no later than it is last seen"
            _checks.require(valid, "entry", ages, cause)
        return cls._of(n=n, m=m, _rows=Rows(low, high, weights, None, ages))

    @cached_property
    def _table(self) -> tuple[Floats, Floats, Counts]:
        low, high, counts, removals, _ = self._rows
        if removals is not None:
            order = np.argsort(low, kind="stable")
            low, high, counts, _, _ = _with_survivors(low, low[order], removals[order])
        ones = np.ones(len(low), np.int64) if counts is None else counts
        return low, low if high is None else high, ones

    @property
    def low(self) -> Floats:
        """The lower end of each row, in the caller's order; withdrawals follow the failures."""
        return read_only(self._table[0])

    @property
    def high(self) -> Floats:
        """The upper end of each row: the same as `low` for a failure, inf for a survivor."""
        return read_only(self._table[1])

    @property
    def counts(self) -> Counts:
        """The units in each row."""
        return read_only(self._table[2])

    @property
    def entry(self) -> Floats | None:
        """The age at entry of each row, or None if the sample is not truncated."""
        return None if self._rows.entry is None else read_only(self._rows.entry)

    @cached_property
    def failures(self) -> Floats:
        """The known failure times, ascending, with repeats."""
        self._require_listable("failures")
        exact = self.low == self.high
        return read_only(np.sort(np.repeat(self.low[exact], self.counts[exact])))

    @cached_property
    def _survivors(self) -> tuple[Floats, Counts]:
        rows = (self.high == np.inf) & (self.counts > 0)
        times, groups = np.unique(self.low[rows], return_inverse=True)
        return times, np.bincount(groups, self.counts[rows], len(times)).astype(np.int64)

    @property
    def censored(self) -> Floats:
        """The distinct right-censoring times, ascending."""
        return read_only(self._survivors[0])

    @property
    def censored_counts(self) -> Counts:
        """The units censored at each of the times in `censored`."""
        return read_only(self._survivors[1])

    @cached_property
    def scheme(self) -> Scheme | None:
        """The scheme of a complete, Type-II or progressive sample, and None for any other."""
        if self._rows.removals is not None:
            return Scheme(self._rows.removals)
        if self.m < self.n or self.entry is not None:
            return None
        self._require_listable("scheme")
        return Scheme.complete(self.n)

    @cached_property
    def _in_intervals(self) -> int:
        """The number of left- and interval-censored units."""
        return int(self.counts @ ((self.low < self.high) & (self.high < np.inf)))

    @property
    def _right_censored(self) -> bool:
        """Whether every unit failed at a known time or survived one, and none entered late."""
        rows = self._rows
        return rows.entry is None and (rows.high is None or not self._in_intervals)

    @property
    def _failure_censored(self) -> bool:
        """Whether it has a scheme, without building a long one."""
        if self.m < self.n:
            return self.scheme is not None
        return self.stop is None and self._rows.entry is None

    def _require_listable(self, name: str) -> None:
        if self.m > MAX_LISTED_FAILURES:
            raise ValueError(
                f"{name} would list {self.m} failures one by one, over the limit of "
                f"{MAX_LISTED_FAILURES}: use low, high and counts"
            )

    def _describe(self) -> str:
        """Return the sizes and the design, in words."""
        failures = self.m + self._in_intervals
        if self._in_intervals:
            design = f"{self._in_intervals} of them known only to an interval"
        elif self.stop is not None:
            design = f"Type-I stopped at {self.stop:g}"
        elif self.m == self.n:
            design = "complete" if self.entry is None else "uncensored"
        elif self.scheme is None:
            design = "right-censored"
        elif self.scheme.removals[:-1].any():
            design = f"progressive Type-II with removals {show_removals(self.scheme)}"
        else:
            design = "Type-II"
        if self.entry is not None:
            design += ", late entry"
        units = f"{self.n} unit{'s' * (self.n != 1)}"
        return f"{units}, {failures} failure{'s' * (failures != 1)}, {design}"

    def __repr__(self) -> str:
        return f"<Sample: {self._describe()}>"


SampleLike: TypeAlias = Sample | ArrayLike

_NEAR_SAMPLES = {
    "Dataset": "pass its .sample, or its .samples where several are taken",
    "CensoredData": "convert it with lt.Sample.from_scipy",
    "DataFrame": "read it with lt.read_sample, or pass one column",
    "dict": "pass one of its values if they are samples, or read its columns with lt.read_sample",
}


def as_sample(sample: SampleLike) -> Sample:
    """Return a Sample, given one or the times of a complete one."""
    if isinstance(sample, Sample):
        return sample
    # By name, since neither class may be imported here.
    if advice := _NEAR_SAMPLES.get(type(sample).__name__):
        raise ValueError(f"sample is a {type(sample).__name__}: {advice}")
    try:
        return Sample(sample)
    except ValueError as error:
        raise ValueError(f"{error} (a sample that is not a Sample is read as times)") from None


def _require_length(column: NDArray[Any], name: str, first: Floats, first_name: str) -> None:
    _checks.require_ndim(column, name, 1)
    if len(column) != len(first):
        raise ValueError(
            f"{name} has {len(column)} values but {first_name} has {len(first)}: they must match"
        )


def _check_failures(
    times: ArrayLike, removals: SchemeLike | None
) -> tuple[Floats, Counts | None, int]:
    """Return the times, the removals and the units of a complete or a progressive sample."""
    column = _checks.finite_column(times, "times")
    if removals is None:
        if not len(column):
            raise ValueError("times is empty: a sample needs at least one unit")
        return column, None, len(column)
    scheme = as_scheme(removals, explain=False)
    _require_length(scheme.removals, "removals", column, "times")
    position = scans.first_descent(column)
    if position >= 0:
        cause = f"times with removals must ascend, but it follows {column[position - 1]}"
        _checks.refuse_element("times", column, position, cause)
    return column, scheme.removals, scheme.n


def _failures_among(times: ArrayLike, n: object) -> tuple[Floats, int]:
    column, units = _checks.finite_column(times, "times"), _checks.integer(n, "n", 1)
    if len(column) > units:
        raise ValueError(f"n={units} is less than the {len(column)} failures in times")
    return column, units


def _with_survivors(failures: Floats, times: Floats, counts: Counts) -> Rows:
    """Return the failures, followed by the groups of survivors that are not empty."""
    times, counts = times[counts > 0], counts[counts > 0]
    return Rows(
        np.concatenate([failures, times]),
        np.concatenate([failures, np.full(len(times), np.inf)]),
        np.concatenate([np.ones(len(failures), np.int64), counts]),
    )
