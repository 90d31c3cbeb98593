"""Result types that several topics share, and what keeps results frozen and readable."""

from collections.abc import Sequence
from typing import Any, Generic, NamedTuple, NoReturn, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Counts = NDArray[np.int64]

_Value = TypeVar("_Value", float, Floats)
_Array = TypeVar("_Array", bound=NDArray[Any])


class Interval(NamedTuple, Generic[_Value]):
    """Confidence limits, as floats or as arrays.

    Attributes
    ----------
    low, high : float or ndarray
        The limits. An open end is the end of the range: 0, 1 or an infinity.

    Examples
    --------
    >>> import lifetime as lt
    >>> low, high = lt.fit([1.0, 2.0, 4.0], "exponential").interval("scale", method="lr")
    >>> round(low, 2), round(high, 2)
    (0.9, 9.38)
    """

    low: _Value
    high: _Value


class Estimate(NamedTuple, Generic[_Value]):
    """An estimate with its standard error and confidence limits, as floats or as arrays.

    Attributes
    ----------
    value : float or ndarray
        The estimate.
    se : float or ndarray
        Its standard error, whichever method gave the limits.
    low, high : float or ndarray
        The limits, as in `Interval`.

    Examples
    --------
    >>> import lifetime as lt
    >>> median = lt.fit([1.0, 2.0, 4.0], "lognormal").quantile(0.5)
    >>> round(median.value, 2), round(median.se, 2)
    (2.0, 0.65)
    """

    value: _Value
    se: _Value
    low: _Value
    high: _Value


class Power(NamedTuple):
    """The chance that a test rejects.

    Attributes
    ----------
    value : float
        The power.
    se : float
        Its Monte Carlo standard error; 0.0 when nothing was simulated.
    level : float
        The attained size of the test where it is known, and otherwise its `alpha`.

    Examples
    --------
    >>> import lifetime as lt
    >>> value, se, level = lt.precedence.power(20, lt.Scheme.type2(20, 10), hazard_ratio=3)
    >>> round(value, 3), se, round(level, 4)
    (0.825, 0.0, 0.0495)
    """

    value: float
    se: float
    level: float


class CriticalValues(NamedTuple):
    """A rejection region: reject when the statistic is at most `low` or at least `high`.

    Attributes
    ----------
    low, high : float
        The critical values. A side that is not used is -inf or inf.
    level : float
        The attained size of the test where it is known, and otherwise its `alpha`.

    Examples
    --------
    >>> import lifetime as lt
    >>> low, high, level = lt.precedence.critical_values(3, lt.Scheme.complete(3))
    >>> low, high, round(level, 6)
    (6.0, inf, 0.05)
    """

    low: float
    high: float
    level: float


def read_only(array: _Array) -> _Array:
    """Lock an array that the package owns, and return it."""
    array.setflags(write=False)
    return array


class Frozen:
    """A base for objects that fill their ``__dict__`` once and never change.

    A frozen dataclass takes longer to build than a small sample takes to fit.
    """

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"cannot set {name!r}: a {type(self).__name__} is immutable")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"cannot delete {name!r}: a {type(self).__name__} is immutable")

    def __setstate__(self, state: dict[str, object]) -> None:
        # Pickling and copying unlock arrays.
        for value in state.values():
            if isinstance(value, np.ndarray):
                read_only(value)
        self.__dict__.update(state)


class SignificanceResult(Frozen):
    """The outcome of a significance test. Each test adds fields of its own.

    Attributes
    ----------
    statistic : float
        The observed value of the test's statistic.
    pvalue : float
        The chance, under the null hypothesis, of a value at least as extreme.
    method : str
        How the p-value was computed; never "auto".

    Examples
    --------
    >>> import lifetime as lt
    >>> result = lt.precedence.precedence_test([1, 2, 3], [4, 5, 6])
    >>> isinstance(result, lt.SignificanceResult)
    True
    >>> result.statistic, round(result.pvalue, 6), result.method
    (6.0, 0.05, 'exact')
    """

    statistic: float
    pvalue: float
    method: str

    def __init__(self, statistic: float, pvalue: float, method: str, **fields: object) -> None:
        self.__setstate__({"statistic": statistic, "pvalue": pvalue, "method": method, **fields})

    def __repr__(self) -> str:
        return format_fields(self)


def format_fields(result: Frozen) -> str:
    """Lay out the public fields of a result, one on each line."""

    def text(value: object) -> str:
        if isinstance(value, np.ndarray):
            return np.array2string(value, 200, precision=6, separator=", ", threshold=30)
        if isinstance(value, float):
            # A rank statistic keeps every digit, down to its half.
            return f"{value:.16g}" if (2 * value).is_integer() else f"{value:.6g}"
        return str(value)

    fields = {name: value for name, value in vars(result).items() if not name.startswith("_")}
    width = max(map(len, fields))
    return "\n".join(f"{name:{width}}  {text(value)}" for name, value in fields.items())


def format_table(rows: Sequence[Sequence[str | float]]) -> str:
    """Lay out rows in columns: the first to the left, the others to the right."""
    cells = [[x if isinstance(x, str) else f"{x:.6g}" for x in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in cells
    )
