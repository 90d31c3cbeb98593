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


def format_table(rows: Sequence[Sequence[str | float]]) -> str:
    """Lay out rows in columns: the first to the left, the others to the right."""
    cells = [[x if isinstance(x, str) else f"{x:.6g}" for x in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in cells
    )
