"""Argument checks. Each returns a clean value, or raises a ValueError that names the argument."""

import math
import numbers
import reprlib
from collections.abc import Callable, Collection, Iterable, Mapping
from decimal import Decimal
from typing import Any, NoReturn, SupportsFloat, TypeGuard, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._kernels import scans
from ._results import Counts, Floats

MAX_UNITS = 2**53  # every count up to this is exact in a double
MAX_VALUES = 2**31  # in an array whose size comes from an argument: 16 GiB of doubles

_Item = TypeVar("_Item")


def show(value: object) -> str:
    """Return a short text for a value in a message."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, int) and value.bit_length() > 1000:
        return "an integer of hundreds of digits"
    text = reprlib.repr(value)
    # The two ends of a result that prints as a table say nothing.
    if "..." in text and type(value).__module__.startswith("lifetime.") and "\n" in repr(value):
        return f"<{type(value).__name__}>"
    return text


def quote_all(names: Iterable[object]) -> str:
    """Return a list of options as it appears in a message."""
    return ", ".join(map(repr, names))


def refuse_element(name: str, array: NDArray[Any], position: int, cause: str) -> NoReturn:
    """Raise for the element at a flat position of an array."""
    index = ", ".join(map(str, np.unravel_index(position, array.shape)))
    label = f"{name}[{index}]" if array.ndim else name
    raise ValueError(f"{label} is {show(array.flat[position])}: {cause}")


def require(valid: NDArray[np.bool_], name: str, array: NDArray[Any], cause: str) -> None:
    """Raise for the first element of an array that is not valid."""
    if not valid.all():
        refuse_element(name, array, int(valid.argmin()), cause)


def _holds(values: object, test: Callable[[object], bool]) -> bool:
    """Whether a value, or anything in nested lists but their floats and ints, passes a test."""
    if not isinstance(values, list | tuple):
        return test(values)
    return not {float, int}.issuperset(map(type, values)) and any(_holds(x, test) for x in values)


def _is_masked(value: object) -> bool:
    # Looking at the class's name spares the import of numpy.ma.
    return "Masked" in type(value).__name__ and bool(np.any(getattr(value, "mask", False)))


def _is_boolean(value: object) -> bool:
    return isinstance(value, bool | np.bool_)


def _is_number(value: object) -> TypeGuard[SupportsFloat]:
    # Booleans and numpy's durations, NaT included, would pass for integers.
    return isinstance(value, numbers.Real | Decimal) and not isinstance(
        value, bool | np.timedelta64
    )


def numeric_array(values: object, name: str, *, booleans: bool = False) -> NDArray[Any]:
    """Return an array of real numbers, of any dtype and layout, which may be the caller's own."""
    if type(values) is np.ndarray and values.dtype.kind in "fiu":
        return values
    try:
        masked = _holds(values, _is_masked)
        mixed = not booleans and _holds(values, _is_boolean)
        array = np.asarray(0 if masked else values, object if mixed else None)
    except MemoryError:
        raise
    except Exception as error:  # each library's columns refuse in a way of their own
        raise ValueError(
            f"{name} must be a rectangular array of numbers that numpy can hold, got {show(values)}"
        ) from error
    if masked:
        raise ValueError(f"{name} has masked values: remove those units or fill the values in")
    kind = array.dtype.kind
    if kind in "fiu" or (kind == "b" and booleans) or not array.size:
        return array if kind in "fiub" else np.empty(array.shape)
    if kind in "mM":
        raise ValueError(
            f"{name} holds dates or durations ({array.dtype}): convert them to numbers in the unit "
            "you want"
        )
    if kind != "O":
        raise ValueError(f"{name} must hold real numbers, got {show(values)}")
    for position, x in enumerate(array.flat):
        if not (booleans if _is_boolean(x) else _is_number(x)):
            refuse_element(name, array, position, "every value must be a number, and none missing")
    try:
        return array.astype(np.float64)
    except (OverflowError, ValueError):
        raise ValueError(f"{name} holds a number that does not fit in a double") from None


def require_ndim(array: NDArray[Any], name: str, ndim: int) -> None:
    """Raise unless the array has this many dimensions."""
    if array.ndim != ndim:
        word = {1: "one", 2: "two"}[ndim]
        raise ValueError(f"{name} must be {word}-dimensional, got shape {array.shape}")


def to_doubles(array: NDArray[Any]) -> Floats:
    """Return a new C-ordered array of doubles."""
    if array.itemsize <= 8:
        return array.astype(np.float64, order="C")
    with np.errstate(over="ignore"):  # a long double may become inf, which callers refuse
        return array.astype(np.float64, order="C")


def floats(values: object, name: str) -> Floats:
    """Return a new array of doubles of any shape, without NaN."""
    array = to_doubles(numeric_array(values, name))
    require(array == array, name, array, "a value cannot be missing")
    return array


def finite_column(values: object, name: str) -> Floats:
    """Return a new one-dimensional array of finite doubles."""
    array = to_doubles(numeric_array(values, name))
    require_ndim(array, name, 1)
    position = scans.first_not_finite(array)
    if position >= 0:
        refuse_element(name, array, position, "a time must be finite, and cannot be missing")
    return array


def counts(values: object, name: str) -> Counts:
    """Return a new array of whole numbers >= 0, of any shape."""
    array = numeric_array(values, name)
    if array.dtype.kind == "i":
        result = array.astype(np.int64, order="C")
        if scans.bounded_total(result.ravel(), MAX_UNITS) >= 0:
            return result
    exact = to_doubles(array)
    valid = (exact >= 0) & (exact <= MAX_UNITS) & (exact == np.floor(exact))
    require(valid, name, array, "a count must be a whole number from 0 to 2**53")
    return array.astype(np.int64, order="C")


def total_units(column: Counts, name: str, others: int = 0) -> int:
    """Return the sum of a column of counts and of `others`."""
    total = scans.bounded_total(column, MAX_UNITS - others)
    if total < 0:
        raise ValueError(f"{name} add up to more than the limit of 2**53 units")
    return total + others


def real(value: object, name: str) -> float:
    """Return a finite float."""
    if isinstance(value, np.ndarray) and value.ndim == 0 and not _is_masked(value):
        value = value.item()
    if _is_number(value):
        try:
            if math.isfinite(value):
                return float(value)
        except (OverflowError, ValueError):
            pass
    raise ValueError(f"{name} must be a finite number, got {show(value)}")


def positive(value: object, name: str) -> float:
    """Return a finite float above zero."""
    number = real(value, name)
    if number <= 0:
        raise ValueError(f"{name} must be positive, got {show(value)}")
    return number


def fraction(value: object, name: str) -> float:
    """Return a float strictly between 0 and 1."""
    number = real(value, name)
    if not 0 < number < 1:
        raise ValueError(f"{name} must lie strictly between 0 and 1, got {show(value)}")
    return number


def fractions(values: object, name: str) -> Floats:
    """Return a new array of doubles strictly between 0 and 1, of any shape."""
    array = floats(values, name)
    require((array > 0) & (array < 1), name, array, "it must lie strictly between 0 and 1")
    return array


def integer(value: object, name: str, least: int, most: int = MAX_UNITS) -> int:
    """Return a whole number within bounds."""
    number = value if type(value) is int else real(value, name)
    if number != int(number):
        raise ValueError(f"{name} must be a whole number, got {show(value)}")
    if not least <= number <= most:
        bound = f"at least {least}" if number < least else f"at most {most}"
        raise ValueError(f"{name} must be {bound}, got {show(value)}")
    return int(number)


def flag(value: object, name: str) -> bool:
    """Return True or False. Nothing else is read as either, since "no" would count as True."""
    if not _is_boolean(value):
        raise ValueError(f"{name} must be True or False, got {show(value)}")
    return bool(value)


def option(value: object, name: str, choices: Collection[str], where: str = "") -> str:
    """Return one of the choices; `where` says what narrowed them."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name}={show(value)} is not available{where}; use {quote_all(choices)}")
    return value


def each(values: Iterable[Any], name: str, convert: Callable[[Any], _Item]) -> dict[str, _Item]:
    """Return the checked items of a list or a mapping, by the name that each has in messages."""
    items = {}
    for key, value in values.items() if isinstance(values, Mapping) else enumerate(values):
        label = f"{name}[{key!r}]"
        try:
            items[label] = convert(value)
        except ValueError as error:
            raise ValueError(f"{label}: {error}") from None
    return items


def array_size(rows: int, columns: int, name: str) -> None:
    """Refuse a result that is too large to hold."""
    if rows * columns > MAX_VALUES:
        raise ValueError(
            f"{name}={rows} asks for {rows * columns:.3g} values at once, over the limit of "
            f"{MAX_VALUES:.3g}: work in several calls"
        )
