"""Covariates, from a matrix or a frame: those of a fit, and new ones to predict at."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, cast

import numpy as np

from .. import _checks
from .._results import Floats


class Columns(NamedTuple):
    """What the columns of a covariate matrix are called."""

    names: tuple[str, ...]  # in results
    labels: tuple[str, ...]  # in the caller's frame; the names if there was none


def _named_columns(table: Any, name: str) -> dict[str, object] | None:
    """Return the columns of a frame, a mapping or a record array, and None for anything else."""
    labels = getattr(getattr(table, "dtype", None), "names", None)
    if isinstance(table, Mapping):
        labels = table
    elif labels is None and hasattr(type(table), "columns"):
        if "Lazy" in type(table).__name__:
            raise ValueError(f"{name} is a lazy frame: collect it first")
        labels = getattr(type(table), "column_names", None) and table.column_names
        labels = labels or table.columns
    if labels is None:
        return None
    columns = {str(label): table[label] for label in labels}
    if len(columns) < len(labels):
        raise ValueError(f"{name} has two columns of one name: {_checks.show(list(labels))}")
    return columns


def _finite(values: object, name: str) -> Floats:
    kind = str(getattr(values, "dtype", "")).lower()
    # Before version 3, pandas keeps text as objects.
    text = kind == "object" and any(isinstance(x, str) for x in np.asarray(values).flat)
    if text or kind.startswith(("categor", "enum", "str", "<u")):
        raise ValueError(
            f"{name} holds categories or text: give a column of 0 and 1 for each level but one"
        )
    array = _checks.to_doubles(_checks.numeric_array(values, name, booleans=True))
    _checks.require(np.isfinite(array), name, array, "a covariate must be finite, and not missing")
    return array


def _side_by_side(columns: Mapping[str, object], name: str) -> Floats:
    """Return a matrix of the columns, or a row if each is one number."""
    arrays = {f"{name}[{key!r}]": column for key, column in columns.items()}
    checked = {label: _finite(column, label) for label, column in arrays.items()}
    if not checked:
        raise ValueError(f"{name} has no columns")
    first, longest = max(checked.items(), key=lambda item: (item[1].ndim, item[1].size))
    for label, array in checked.items():
        if array.ndim:
            _checks.require_ndim(array, label, 1)
            if len(array) != len(longest):
                raise ValueError(
                    f"{label} has {len(array)} values but {first} has {len(longest)}: they must "
                    "match"
                )
    return np.stack(np.broadcast_arrays(*checked.values()), axis=-1)


def read(
    table: object,
    names: object = None,
    *,
    name: str = "X",
    prefix: str = "x",
    reserved: Iterable[str] = (),
) -> tuple[Floats, Columns]:
    """Return a new matrix of finite doubles, and the names of its columns.

    These are `names`, or those of a frame or a series, or the prefix with 1, 2, and so on. None
    may be among the `reserved` names of the other parameters.
    """
    columns = _named_columns(table, name)
    values = _finite(table, name) if columns is None else _side_by_side(columns, name)
    if values.ndim != 2 and (values.ndim != 1 or columns is not None):
        raise ValueError(
            f"{name} must be one column of numbers, or a table with a column for each covariate, "
            f"got {_checks.show(table)}"
        )
    title = getattr(table, "name", None)
    labels = tuple(columns or ([title] if isinstance(title, str) and title else []))
    values = values[:, None] if values.ndim == 1 else values
    width = values.shape[1]
    if names is None:
        chosen = labels or tuple(f"{prefix}{i + 1}" for i in range(width))
    else:
        listed = isinstance(names, Iterable) and not isinstance(names, str | set | frozenset)
        chosen = tuple(cast(Iterable[str], names if listed else [names]))
        if not all(isinstance(x, str) and x for x in chosen):
            raise ValueError(f"names must be a list of strings, got {_checks.show(names)}")
        if len(chosen) != width:
            raise ValueError(
                f"names has {len(chosen)} values but {name} has {width} "
                f"column{'s' * (width != 1)}: they must match"
            )
    taken = set(reserved)
    for x in chosen:
        if x in taken:
            raise ValueError(f"two parameters would be called {x!r}: give other names")
        taken.add(x)
    chosen = tuple(map(str, chosen))
    return values, Columns(chosen, labels or chosen)


def new_rows(rows: object, columns: Columns, name: str = "x") -> Floats:
    """Return covariates to predict at: shape (p,) for one row, and (k, p) for a table of them.

    A frame, a mapping or a labelled row is matched by name, and may hold other columns too. With
    one covariate, a number is a row and a longer flat list is a table.
    """
    width = len(columns.names)
    given = _named_columns(rows, name)
    if given is None and hasattr(rows, "keys") and hasattr(rows, "items"):
        series = dict(rows.items())  # a row of a pandas frame, if its index holds names
        if any(isinstance(key, str) for key in series) and (
            width > 1 or {*columns.names, *columns.labels} & series.keys()
        ):
            given = series
    if given is not None and width:
        keys = max(columns, key=lambda keys: sum(key in given for key in keys))
        missing = [key for key in keys if key not in given]
        if missing:
            raise ValueError(
                f"{name} lacks {_checks.quote_all(missing)}: it has {_checks.show(list(given))}"
            )
        return _side_by_side({key: given[key] for key in keys}, name)
    values = _finite(rows, name)
    if width == 1 and values.ndim < 2:
        return values.reshape(1) if values.size == 1 else values[:, None]
    if values.ndim not in (1, 2) or values.shape[-1] != width:
        raise ValueError(
            f"{name} has shape {values.shape} but a row needs {width} "
            f"value{'s' * (width != 1)}, for {_checks.show(list(columns.names))}, without a 1 for "
            "the intercept"
        )
    return values
