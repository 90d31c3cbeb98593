"""A frozen table of simulated figures, and how it is shown."""

import html
import math
from collections.abc import Iterable, Mapping, Sequence
from importlib import import_module
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from .. import _checks
from .._results import Frozen, format_table

MAX_PRINTED = 200  # rows of one block
# The columns that say what a row is about. The first three go above the table if they never vary.
LABELS = ("distribution", "scheme", "estimator", "target", "other", "interval", "confidence_level")


class Block(NamedTuple):
    """Rows to show: by heading, the columns of labels and of figures."""

    rows: NDArray[np.intp]
    columns: Mapping[str, str]
    marks: Mapping[str, str] = {}  # by column, the one that says where it gets a star


def _with_error(value: float, se: float) -> str:
    """Return a figure down to the second digit of its error."""
    if not (math.isfinite(value) and 0 < se < math.inf):
        return f"{value:.6g}"
    last = math.floor(math.log10(se)) - 1
    if -8 <= last <= 3 and abs(value) < 1e15:
        return f"{value:z.{max(-last, 0)}f} ({se:.{max(-last, 0)}f})"
    digits = math.floor(math.log10(abs(value) or se)) - last
    return f"{value:.{min(max(digits, 0), 16)}e} ({se:.1e})"


def _printable(text: str) -> str:
    return text if text.isprintable() else repr(text)[1:-1]


class Table(Frozen):
    """Figures from a simulation. Each column is an attribute: a read-only array.

    A column whose name ends in ``_se`` is the Monte Carlo standard error of its namesake.

    Attributes
    ----------
    columns : tuple of str
        The names of the columns.
    n_simulations : int
        The samples behind each row.

    Examples
    --------
    >>> import lifetime as lt
    >>> life = lt.distribution("normal", loc=0, scale=1)
    >>> table = lt.simulate.study(life, [10, 0, 0, 0, 0], rng=1).covariances
    >>> len(table), table.covariance.round(2)
    (3, array([0.17, 0.07, 0.04]))
    """

    columns: tuple[str, ...]
    n_simulations: int

    def __init__(self, columns: Mapping[str, NDArray[Any]], n_simulations: int) -> None:
        self.__setstate__({**columns, "columns": tuple(columns), "n_simulations": n_simulations})

    def __len__(self) -> int:
        return len(vars(self)[self.columns[0]])

    def to_dict(self) -> dict[str, NDArray[Any]]:
        """Return the columns by name.

        Examples
        --------
        >>> import lifetime as lt
        >>> life = lt.distribution("weibull", shape=2, scale=100)
        >>> lt.simulate.study(life, [5, 0, 2], rng=1).to_dict()["truth"]
        array([  2., 100.])
        """
        return {name: vars(self)[name] for name in self.columns}

    def _frame(self, library: str) -> Any:
        try:
            module = import_module(library)
        except ImportError as error:
            raise ImportError(f"to_{library} needs {library}: pip install {library}") from error
        return module.DataFrame({name: x.copy() for name, x in self.to_dict().items()})

    def to_pandas(self) -> Any:
        """Return the table as a ``pandas.DataFrame``.

        Examples
        --------
        >>> import lifetime as lt
        >>> life = lt.distribution("weibull", shape=2, scale=100)
        >>> lt.simulate.study(life, [5, 0, 2], rng=1).to_pandas()[["target", "truth"]]
          target  truth
        0  shape    2.0
        1  scale  100.0
        """
        return self._frame("pandas")

    def to_polars(self) -> Any:
        """Return the table as a ``polars.DataFrame``.

        Examples
        --------
        >>> import lifetime as lt
        >>> life = lt.distribution("weibull", shape=2, scale=100)
        >>> lt.simulate.study(life, [5, 0, 2], rng=1).to_polars()["target"].to_list()
        ['shape', 'scale']
        """
        return self._frame("polars")

    def select(self, **values: object) -> Self:
        """Return the rows in which columns have given values.

        Parameters
        ----------
        **values
            A value for each of some columns. It is a ValueError if no row has them all.

        Examples
        --------
        >>> import lifetime as lt
        >>> life = lt.distribution("weibull", shape=2, scale=100)
        >>> study = lt.simulate.study(life, [[5, 0, 2], [7, 0, 0]], rng=1)
        >>> study.select(target="scale").scheme.tolist()
        ['(5, 0, 2)', '(7, 2*0)']
        """
        columns, rows = self.to_dict(), np.ones(len(self), bool)
        for name, value in values.items():
            column = columns[_checks.option(name, "a keyword of select", columns)]
            held = list(dict.fromkeys(column[rows].tolist()))
            wanted = str(value) if column.dtype.kind == "U" else value
            if not np.isscalar(wanted) or wanted not in held:
                raise ValueError(
                    f"no row has {name}={_checks.show(value)}; use {_checks.quote_all(held[:20])}"
                )
            rows &= column == wanted
        chosen = object.__new__(type(self))
        chosen.__setstate__(vars(self) | {name: x[rows] for name, x in columns.items()})
        return chosen

    def _blocks(self) -> Iterable[Block]:
        figures = [x for x in self.columns if f"{x}_se" in self.columns]
        names = [x for x in self.columns if x in LABELS] + figures
        yield Block(np.arange(len(self)), {x.replace("_", " "): x for x in names})

    def _cell(self, name: str, row: int, marks: Mapping[str, str]) -> str:
        columns = vars(self)
        value = columns[name][row].item()
        if isinstance(value, str | int):
            return _printable(str(value))
        se = columns[f"{name}_se"][row].item() if f"{name}_se" in columns else math.nan
        return _with_error(value, se) + "*" * bool(name in marks and columns[marks[name]][row])

    def _layout(self) -> tuple[list[str], list[list[Sequence[str]]], list[str]]:
        """Return the lines above, the cells of each block, and the lines below."""
        same = [x for x in LABELS[:3] if len(set(vars(self)[x])) == 1]
        above = [f"{self.n_simulations} simulations; Monte Carlo standard errors in parentheses"]
        above += [f"{name}: {self._cell(name, 0, {})}" for name in same]
        blocks, marked = [], False
        for rows, columns, marks in self._blocks():
            shown = {heading: x for heading, x in columns.items() if x not in same}
            marked |= any(vars(self)[x][rows].any() for x in marks.values())
            cells: list[Sequence[str]] = [list(shown)]
            cells += [[self._cell(x, i, marks) for x in shown.values()] for i in rows[:MAX_PRINTED]]
            if len(rows) > MAX_PRINTED:
                cells.append([f"{len(rows) - MAX_PRINTED} more rows", *[""] * (len(shown) - 1)])
            blocks.append(cells)
        note = "* One sample sways this figure: the moment may be infinite, and its error misleads"
        return above, blocks, [note] * marked

    def __repr__(self) -> str:
        above, blocks, below = self._layout()
        return "\n".join([*above, "\n\n".join(map(format_table, blocks)), *below])

    def _repr_html_(self) -> str:
        def tagged(tag: str, texts: Iterable[str]) -> str:
            return "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts)

        above, blocks, below = self._layout()
        tables = "".join(
            f"<table><thead><tr>{tagged('th', head)}</tr></thead><tbody>"
            + "".join(f"<tr>{tagged('td', row)}</tr>" for row in rows)
            + "</tbody></table>"
            for head, *rows in blocks
        )
        # The classes keep a notebook from reading dollar signs in labels as mathematics.
        body = tagged("div", above) + tables + tagged("div", below)
        return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'
