"""``lifetime fit``."""

import argparse
import json
import math

from .. import families
from .._data import read_sample
from .._fitting import Fit, fit
from .._results import Estimate, format_table

SUMMARY = "fit a lifetime law to a test"
DESCRIPTION = (
    "Fit a lifetime law by maximum likelihood. Prints the design, the estimates and the B10 life "
    "(the time by which 10% of units fail), with 95% confidence intervals."
)
LEVEL = 0.95

_Rows = dict[str, tuple[Estimate[float], str]]  # each with the name of its interval method


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument(
        "file", metavar="FILE", help="a CSV file with the columns time and removals"
    )
    parser.add_argument(
        "--family",
        default="weibull",
        metavar="NAME",
        help=f"one of {', '.join(families.__all__)} (default: weibull)",
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> str:
    """Return the report."""
    result = fit(read_sample(arguments.file), arguments.family)
    rows: _Rows = {}
    for name, value in result.params.items():
        low, high = result.interval(name, confidence_level=LEVEL)
        rows[name] = Estimate(value, result.se[name], low, high), result._auto_method(name)
    rows["B10 life"] = result.quantile(0.1, confidence_level=LEVEL), result._auto_method()
    return _as_json(result, arguments.family, rows) if arguments.json else _as_text(result, rows)


def _as_text(result: Fit, rows: _Rows) -> str:
    header = "", "estimate", "se", f"{LEVEL:.0%} low", f"{LEVEL:.0%} high", "interval"
    body = [(name, *estimate, method) for name, (estimate, method) in rows.items()]
    return f"{result._headline()}\n\n{format_table([header, *body])}"


def _number(x: float) -> float | None:
    return x if math.isfinite(x) else None  # JSON has no infinity


def _as_json(result: Fit, family: str, rows: _Rows) -> str:
    def limits(estimate: Estimate[float], method: str) -> dict[str, object]:
        return {"low": _number(estimate.low), "high": _number(estimate.high), "method": method}

    b10, scheme = rows["B10 life"], result.sample.scheme
    report = {
        "family": family,
        "method": result.method,
        "n": result.sample.n,
        "m": result.sample.m,
        "removals": None if scheme is None else scheme.removals.tolist(),
        "loglik": result.loglik,
        "params": result.params,
        "se": {name: _number(se) for name, se in result.se.items()},
        "confidence_level": LEVEL,
        "intervals": {name: limits(*rows[name]) for name in result.params},
        "b10": {"value": _number(b10[0].value), "se": _number(b10[0].se), **limits(*b10)},
    }
    return json.dumps(report, indent=2, allow_nan=False)
