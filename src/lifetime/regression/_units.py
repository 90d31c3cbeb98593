"""The input of a regression: units, their covariates, and whether they determine the estimates.

`pair` lists the units, `covariates` checks a matrix or a frame, and `Units.match` gives each row
of units its covariates. `require_independent` and `require_maximum` then vet the design.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from .. import _checks
from .._data import Sample, as_sample
from .._errors import NoEstimateError
from .._results import Counts, Floats

MAX_LISTED_UNITS = 10**8  # where counts have to be spelt out
_DEPENDENT = 1e-10  # of a column's length: what is left of it beside the others is rounding


class Units(NamedTuple):
    """The rows of a regression, in unit order. A row stands for `counts` units, perhaps none."""

    samples: tuple[Sample, ...]
    by_cell: bool  # whether the caller gives a row of covariates for each sample
    low: Floats
    high: Floats  # low for a failure, inf for a survivor
    counts: Counts
    entry: Floats | None  # -inf in a sample without late entry
    source: Counts  # the caller's row of covariates that belongs to each row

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


def pair(sample: object, rows: int, name: str = "X") -> Units:
    """Return the units of a sample or a list of samples, to go with `rows` rows of `name`."""
    if isinstance(sample, list | tuple) and sample and _is_cell(sample[0]):
        cells = []
        for i, cell in enumerate(sample):
            try:
                cells.append(as_sample(cell))
            except ValueError as error:
                raise ValueError(f"sample[{i}] is not a sample: {error}") from None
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
        return Units(tuple(cells), True, low, high, counts, entry, source)

    one = as_sample(sample)  # type: ignore[arg-type]
    _require_rows([one], False, rows, name)
    low, high, counts = one.low, one.high, one.counts
    if len(low) < rows:  # units withdrawn together each have covariates of their own
        low, high, counts = low.repeat(counts), high.repeat(counts), np.ones(rows, np.int64)
    return Units((one,), False, low, high, counts, one.entry, np.arange(rows))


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
    if str(getattr(values, "dtype", "")).lower().startswith(("categor", "enum", "str", "<u")):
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


def covariates(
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


def _sizes(columns: Floats) -> Floats:
    sizes: Floats = np.maximum(columns.max(axis=0, initial=0), -columns.min(axis=0, initial=0))
    return sizes


def require_independent(design: Floats, names: Sequence[str], name: str = "X") -> Floats:
    """Raise if the columns are collinear. Otherwise return the R of design = QR.

    The design includes the column of the intercept, if there is one, and `names` its name.
    """
    rows, width = design.shape
    design = np.asfortranarray(design)
    sizes = _sizes(design)
    for i in np.flatnonzero(sizes == 0).tolist():
        raise ValueError(f"{name} is collinear: {names[i]!r} is zero for every unit")
    scaled, triangle = design / sizes, np.zeros((width, width))
    gram = scaled.T @ scaled
    if (
        np.linalg.eigvalsh(gram).min(initial=np.inf) > 1e-4 * gram.trace()
    ):  # then squaring loses little
        triangle[:] = np.linalg.cholesky(gram).T
    else:
        triangle[:rows] = np.linalg.qr(scaled, mode="r")
    lengths = np.linalg.norm(triangle, axis=0)
    for i in np.flatnonzero(np.abs(triangle.diagonal()) <= _DEPENDENT * lengths).tolist():
        shares = np.abs(np.linalg.solve(triangle[:i, :i], triangle[:i, i])) * lengths[:i]
        others = [names[j] for j in np.flatnonzero(shares > 1e-6 * shares.max()).tolist()]
        cause = "a multiple" if len(others) == 1 else "a linear combination"
        raise ValueError(
            f"{name} is collinear: {names[i]!r} is {cause} of {_checks.quote_all(others)}, so "
            "their effects cannot be told apart; leave it out"
        )
    with np.errstate(over="ignore"):
        return triangle * sizes


def _escape(level: Floats, falling: Floats) -> Floats | None:
    """Return a direction d with level d = 0 and falling d <= 0, not all zero, if there is one."""
    width = level.shape[1]
    triangle = np.zeros((width, width))
    if len(level):
        triangle[: len(level)] = np.linalg.qr(level, mode="r")
    _, singular, right = np.linalg.svd(triangle)
    basis = right[singular <= 1e-3 * _DEPENDENT * singular[0]].T
    if not basis.size:
        return None
    rows = falling @ basis
    lengths = np.linalg.norm(rows, axis=1)
    moving = lengths > _DEPENDENT * np.linalg.norm(falling, axis=1)
    if not moving.any():
        return np.array(basis[:, 0])
    from scipy.optimize import nnls  # slow to load, and seldom needed

    # By Stiemke's lemma there is none if a positive mix of the rows vanishes. If no mix does, the
    # residual of the best one is such a direction.
    rows = rows[moving] / lengths[moving, None]
    target = -rows.sum(axis=0)
    weights, size = nnls(rows.T, target, maxiter=100 * (len(rows) + width))
    if size < _DEPENDENT * (len(rows) + weights.sum()):
        return None
    direction: Floats = basis @ (target - weights @ rows)
    return direction


def require_maximum(
    design: Floats,
    low: Floats,
    high: Floats,
    names: Sequence[str],
    family: str,
    spread: str | None = "sigma",
) -> None:
    """Raise NoEstimateError if the likelihood of y = design @ beta + sigma Z has no maximum.

    The design has independent columns, the intercept's included, and a row for each interval
    (low, high] of y that holds a unit. `spread` names sigma, or is None if it is known.
    """
    start = f"no {family} estimate exists"
    if not (high < np.inf).any():
        raise NoEstimateError(f"{start}: the sample has no failures")
    exact = low == high
    # Failures of full rank leave no direction open, and a few of them usually show it.
    some = np.flatnonzero(exact)[:: max(1, len(low) // (50 * (design.shape[1] + 20)))]
    if len(some) > design.shape[1]:
        u = np.column_stack([design[some], low[some]])
        singular = np.linalg.svd(u / np.maximum(_sizes(u), 1e-300), compute_uv=False)
        if singular[-1] > 1e-8 * singular[0]:
            return
    below, above = ~exact & (low > -np.inf), ~exact & (high < np.inf)
    width, ends = design.shape[1], (low[exact], low[below], high[above])
    # A row is (-x, y), so that its residual moves by row @ d along a direction d.
    u = np.empty((sum(map(len, ends)), width + 1), order="F")
    for column, out in zip(design.T, u.T, strict=False):
        np.concatenate([column[exact], column[below], column[above]], out=out)
    u[:, :width] *= -1
    np.concatenate(ends, out=u[:, width])
    m = len(ends[0])
    u /= np.where((sizes := _sizes(u)) > 0, sizes, 1)
    constant = np.flatnonzero((u[:, :width] == u[0, :width]).all(axis=0))
    if len(constant):  # measured from one failure, columns that the failures share are exactly 0
        u -= np.where(np.arange(width + 1) == constant[0], 0, u[0])
    sizes = np.where((sizes := _sizes(u[:m])) > 1e-15, sizes, _sizes(u))
    u /= np.where(sizes > 0, sizes, 1)
    u[m + len(ends[1]) :] *= -1

    if len(constant) and not m and not below.any():
        raise NoEstimateError(f"{start}: no unit is known to have lived for any time")
    if spread is not None:
        with_spread = _escape(u[:m], np.vstack([u[m:], -np.eye(width + 1)[width]]))
        if with_spread is None:
            return
        if not m and _escape(u, u[:0]) is not None:
            raise NoEstimateError(
                f"{start}: {spread} cannot be told from the coefficients, because the covariates "
                "determine the time of inspection"
            )
    direction = _escape(u[:m, :width], u[m:, :width])
    if direction is not None:
        moved = np.abs(direction) > 1e-6 * np.abs(direction).max()
        if len(constant) and moved.sum() > 1:
            moved[constant[0]] = False
        which = [names[i] for i in np.flatnonzero(moved).tolist()]
        raise NoEstimateError(
            f"{start}: the coefficient{'s' * (len(which) > 1)} of {_checks.quote_all(which)} "
            f"diverge{'s' * (len(which) == 1)}, because the units that would settle "
            f"{'it' if len(which) == 1 else 'them'} are all censored on one side, as in a cell "
            "without failures"
        )
    if spread is not None:
        cause = "the failures are fitted exactly and no survivor lies above the fit"
        if not m or above.any():
            cause = "one fit passes through the interval of every unit"
        raise NoEstimateError(f"{start}: {spread} collapses, because {cause}")
