"""The table of estimates and limits, from a fit or from a test in which nothing failed."""

import argparse
import math
from typing import Any, NamedTuple

from .._fitting import Fit, WeibayesBounds
from .._results import Estimate, format_table
from ._output import b_life, percent

ALTERNATIVES = {"both": "two-sided", "lower": "greater", "upper": "less"}
B10 = 0.1
KEYS = (  # of `Table.fields`
    *("params", "se", "fixed", "confidence_level", "bound"),
    *("intervals", "b10", "quantiles", "reliabilities"),
)


class Row(NamedTuple):
    """An estimate, NaN if there is none, with its limits and their method."""

    value: float
    se: float
    low: float
    high: float
    method: str


class Table(NamedTuple):
    """The rows by parameter, by fraction failed and by time. A fixed parameter is a float."""

    params: dict[str, Row | float]
    quantiles: dict[float, Row]
    reliabilities: dict[float, Row]
    level: float
    bound: str

    def fields(self) -> dict[str, Any]:
        """Return the keys of the JSON."""
        free = {name: row for name, row in self.params.items() if isinstance(row, Row)}
        return {
            "params": {x: free[x].value if x in free else row for x, row in self.params.items()},
            "se": {x: free[x].se if x in free else 0.0 for x in self.params},
            "fixed": [x for x in self.params if x not in free],
            "confidence_level": self.level,
            "bound": self.bound,
            "intervals": {
                name: {"low": row.low, "high": row.high, "method": row.method}
                for name, row in free.items()
            },
            "b10": self.quantiles[B10]._asdict(),
            "quantiles": [{"p": p, **row._asdict()} for p, row in self.quantiles.items()],
            "reliabilities": [{"time": t, **r._asdict()} for t, r in self.reliabilities.items()],
        }

    def text(self, estimated: bool) -> str:
        """Lay out the rows, without the open end of a bound."""
        level = percent(self.level)
        titles = {"value": "estimate", "se": "se"} if estimated else {}
        if self.bound == "both":
            titles |= {"low": f"{level} low", "high": f"{level} high"}
        else:
            titles["low" if self.bound == "lower" else "high"] = f"{level} {self.bound} bound"
        titles["method"] = "interval"
        rows = [
            *self.params.items(),
            *((b_life(p), row) for p, row in self.quantiles.items()),
            *((f"reliability at {t:.12g}", row) for t, row in self.reliabilities.items()),
        ]
        lines: list[list[str | float]] = [["", *titles.values()]]
        for name, row in rows:
            if isinstance(row, Row):
                lines.append([name, *(getattr(row, field) for field in titles)])
            elif estimated:
                lines.append([name, row, "fixed", *[""] * (len(titles) - 2)])
        return format_table(lines)


def _wanted(arguments: argparse.Namespace) -> tuple[list[float], list[float]]:
    return sorted({B10, *(arguments.quantile or ())}), sorted(set(arguments.reliability_at or ()))


def of_fit(fit: Fit, fixed: dict[str, float], arguments: argparse.Namespace) -> Table:
    """Return the estimates that the flags ask for."""
    bound = arguments.bound or "both"
    options = {
        "confidence_level": arguments.confidence,
        "alternative": ALTERNATIVES[bound],
        "method": arguments.interval,
        "n_resamples": arguments.resamples,
        "rng": arguments.seed,
    }

    def row(estimate: Estimate[float], name: str | None = None) -> Row:
        automatic = arguments.interval == "auto"
        return Row(*estimate, fit._auto_method(name) if automatic else arguments.interval)

    def parameter(name: str) -> Row:
        return row(Estimate(fit.params[name], fit.se[name], *fit.interval(name, **options)), name)

    fractions, times = _wanted(arguments)
    return Table(
        {name: fixed[name] if name in fixed else parameter(name) for name in fit.params},
        {p: row(fit.quantile(p, **options)) for p in fractions},
        {t: row(fit.reliability(t, **options)) for t in times},
        arguments.confidence,
        bound,
    )


def of_bounds(
    bounds: WeibayesBounds, fixed: dict[str, float], arguments: argparse.Namespace
) -> Table:
    """Return the lower bounds that the flags ask for."""

    def row(low: float, high: float = math.inf) -> Row:
        return Row(math.nan, math.nan, low, high, "weibayes")

    fractions, times = _wanted(arguments)
    return Table(
        {**fixed, "scale": row(bounds.scale)},
        {p: row(bounds.quantile(p)) for p in fractions},
        {t: row(bounds.reliability(t), 1.0) for t in times},
        arguments.confidence,
        "lower",
    )
