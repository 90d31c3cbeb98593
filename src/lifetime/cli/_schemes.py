"""``lifetime design evaluate`` and ``optimal-scheme``."""

import argparse
import math
import sys
from itertools import groupby
from typing import Any

from .._data import Scheme
from .._results import format_table
from ..families._distribution import Distribution
from ..families._location_scale import LocationScaleFamily
from ..families._registry import NAMES, as_family, distribution
from . import _arguments
from ._messages import CommandError
from ._output import Report, b_life

FLAGS = {
    "n": "--units",
    "m": "--failures",
    "p": "--quantile",
    "criterion": "--criterion",
    "max_duration": "--max-duration",
}
MAX_FAILURES = 10**6  # in a scheme that a few characters ask for


def configure(commands: _arguments.Commands) -> None:
    """Declare both commands."""
    parser = _arguments.add_command(
        commands,
        "evaluate",
        _evaluate,
        FLAGS,
        summary="the duration and the precision of a test",
        usage="(--scheme REMOVALS | --units N [--failures M]) --params NAME=VALUE,...",
        description="Say how long a test will run and how precise its estimates will be, given a "
        "guess at the law of the lives. The standard errors are large-sample figures.",
        examples=[
            "design evaluate --units 30 --failures 12 --params shape=2,scale=1000",
            'design evaluate --scheme "18,0*11" --params shape=2,scale=1000',
        ],
    )
    parser.add_argument(
        "--scheme",
        type=_removals,
        metavar="REMOVALS",
        help="the units to withdraw at each failure, such as 0,0,3; 0*5 is five zeros",
    )
    _arguments.add_units(parser, "the units of a test without early withdrawals")
    _add_shared(parser, required=False)

    parser = _arguments.add_command(
        commands,
        "optimal-scheme",
        _optimize,
        FLAGS,
        summary="the best failures at which to withdraw units",
        usage="--units N --failures M",
        description="Find the withdrawals that give the most precise estimates, and compare them "
        "with a Type-II test, the shortest. With --params, also give durations and standard "
        "errors.",
        examples=[
            "design optimal-scheme --units 30 --failures 12 --criterion quantile",
            "design optimal-scheme --units 30 --failures 12 \\\n"
            "      --params shape=2,scale=1000 --max-duration 1000",
        ],
    )
    _arguments.add_units(parser, "the units on test", required=True)
    _add_shared(parser, required=True)
    parser.add_argument(
        "--criterion",
        default="determinant",
        choices=["determinant", "trace", "information", "quantile"],
        help="the least determinant or trace of the covariance, the most information, or the "
        "least variance of --quantile (default: %(default)s)",
    )
    parser.add_argument(
        "--max-duration",
        type=_arguments.number,
        metavar="TIME",
        help="the longest mean duration; needs --params",
    )


def add_law(flags: _arguments.Flags, text: str) -> None:
    """Declare --family and --params."""
    flags.add_argument(
        "--family",
        default="weibull",
        choices=NAMES,
        metavar="NAME",
        help="the family of --params, as in lifetime fit (default: %(default)s)",
    )
    flags.add_argument(
        "--params",
        type=_arguments.listed(_arguments.pair),
        action="extend",
        metavar="NAME=VALUE,...",
        help=text,
    )


def law_of(arguments: argparse.Namespace) -> Distribution:
    """Return the law that --family and --params give."""
    params = _arguments.as_dict(arguments.params, "--params")
    names = as_family(arguments.family).parameters
    if params.keys() != set(names):
        form = ",".join(f"{name}=VALUE" for name in names)
        raise CommandError(f"give a guess at the {arguments.family} law, as --params {form}")
    return distribution(arguments.family, **params)


def _add_shared(parser: argparse.ArgumentParser, required: bool) -> None:
    parser.add_argument(
        "--failures",
        dest="m",
        type=_arguments.count,
        required=required,
        metavar="M",
        help="the failure at which the test stops",
    )
    add_law(parser, "a guess at the parameters, such as shape=2,scale=1000")
    parser.add_argument(
        "--quantile",
        type=_arguments.fraction,
        default=0.1,
        metavar="P",
        help="the fraction failed at the life of interest (default: %(default)s, the B10 life)",
    )


def _removals(text: str) -> list[int]:
    removals: list[int] = []
    for item in text.strip("[] ").split(","):
        value, star, repeats = item.partition("*")
        times = _arguments.count(repeats) if star else 1
        if len(removals) + times > MAX_FAILURES:
            raise argparse.ArgumentTypeError(f"the limit is {MAX_FAILURES:,} failures")
        removals += [_arguments.whole(value)] * times
    return removals


def scheme_text(scheme: Scheme) -> str:
    """Return all the removals, as --scheme takes them."""
    runs = [(value, len(list(run))) for value, run in groupby(scheme.removals.tolist())]
    return ",".join(f"{x}*{k}" if k > 3 else ",".join([str(x)] * k) for x, k in runs)


def _outlook(law: Distribution | None, scheme: Scheme, p: float) -> dict[str, Any]:
    """Return what to expect of a scheme. Without a law, that is only the scheme."""
    from .. import design, order_statistics

    fields = {"n": scheme.n, "m": scheme.m, "removals": scheme.removals.tolist()}
    if law is None:
        return fields | dict.fromkeys(["duration", "se", "quantile"])
    information = design.information(law, scheme)
    variances = information.cov.diagonal()
    if not all(sys.float_info.min <= x < math.inf for x in variances):
        raise CommandError(
            f"--params: the variances under {law} are beyond the range of floating-point numbers; "
            "if the times are very large or small, use another unit"
        )
    last, errors = order_statistics.distribution(law, scheme, -1), map(math.sqrt, variances)
    life, error = law.ppf(p), math.sqrt(design.evaluate(law, scheme, criterion="quantile", p=p))
    assert law.family is not None
    return fields | {
        "duration": {"mean": last.mean(), "sd": last.std(), "q95": last.ppf(0.95)},
        "se": dict(zip(information.parameters, errors, strict=True)),
        # In a positive family the criterion is the variance of the log.
        "quantile": {
            "p": p,
            "value": life,
            "se": error * (life if law.family._positive_times else 1),
        },
    }


def _figures(outlook: dict[str, Any]) -> dict[str, float]:
    if outlook["duration"] is None:
        return {}
    duration, quantile = outlook["duration"], outlook["quantile"]
    return {
        "mean duration": duration["mean"],
        "sd of the duration": duration["sd"],
        "95% of tests end by": duration["q95"],
        **{f"se of {name}": se for name, se in outlook["se"].items()},
        f"se of {b_life(quantile['p'])} ({quantile['value']:.6g})": quantile["se"],
    }


def _evaluate(arguments: argparse.Namespace) -> Report:
    if arguments.scheme is not None and arguments.n is None and arguments.m is None:
        scheme = Scheme(arguments.scheme)
    elif arguments.scheme is None and arguments.n is not None:
        m = arguments.m or arguments.n
        if m > MAX_FAILURES:
            raise CommandError(f"a test can have at most {MAX_FAILURES:,} --failures, not {m:,}")
        scheme = Scheme.type2(arguments.n, m)
    else:
        raise CommandError("give either --scheme, or --units with or without --failures")
    law = law_of(arguments)
    outlook = _outlook(law, scheme, arguments.quantile)
    lines = [
        f"{scheme.m} failures among {scheme.n} units of {law}",
        f"removals {scheme_text(scheme)}",
        "",
        format_table(list(_figures(outlook).items())),
    ]
    return Report({"family": arguments.family, "params": law.params, **outlook}, "\n".join(lines))


def _optimize(arguments: argparse.Namespace) -> Report:
    from .. import design

    # The best scheme of a location-scale family is the same for all of its members.
    free = isinstance(as_family(arguments.family), LocationScaleFamily)
    needed = arguments.params or arguments.max_duration is not None or not free
    law = law_of(arguments) if needed else None
    model, n, m, criterion = law or arguments.family, arguments.n, arguments.m, arguments.criterion
    p = arguments.quantile if criterion == "quantile" else None
    best = design.optimal_scheme(
        model, n, m, criterion=criterion, p=p, max_duration=arguments.max_duration
    )
    optimal, type2 = (
        _outlook(law, scheme, arguments.quantile)
        | {"value": design.evaluate(model, scheme, criterion=criterion, p=p)}
        for scheme in (best.scheme, Scheme.type2(n, m))
    )
    data = {
        "family": arguments.family,
        "params": None if law is None else law.params,
        "criterion": criterion,
        "p": p,
        "max_duration": arguments.max_duration,
        "proven": best.proven,
        "efficiency": best.efficiency,
        **optimal,
        "type2": type2,
    }
    title = f"{criterion} criterion" if p is None else f"{b_life(p)} criterion"
    first, second = ({title: x["value"], **_figures(x)} for x in (optimal, type2))
    proof = "proved the best" if best.proven else f"efficiency at least {best.efficiency:.6g}"
    lines = [
        f"best scheme for {m} failures among {n} units of {model}",
        f"removals {scheme_text(best.scheme)} ({proof})",
        "",
        format_table([("", "best", "Type-II"), *((x, first[x], second[x]) for x in first)]),
    ]
    return Report(data, "\n".join(lines))
