"""``lifetime compare``."""

import argparse
from typing import Any, NamedTuple

from .._data import Sample
from .._data.reading.table import list_some
from .._results import SignificanceResult, format_table
from . import _arguments, _choice, _reading
from ._messages import CommandError, translated
from ._output import Report, printable, sample_fields

FLAGS = {
    **{x: f"--{x}" for x in ("family", "parameter", "statistic", "method", "alternative")},
    "r": "--at-failure",
    "n_resamples": "--resamples",
}
# The keys of a group and of the whole that only some tests fill.
_COLUMNS = ("expected", "estimate")
_DETAILS = ("df", "family", "parameter", "common", "at_failure", "stopping_group", "shorter")

_Groups = dict[str, Sample]


class _Outcome(NamedTuple):
    title: str
    statistic: str
    result: SignificanceResult
    columns: dict[str, list[float]]
    details: dict[str, Any]
    notes: list[str]


def configure(commands: _arguments.Commands) -> None:
    """Declare the command."""
    parser = _arguments.add_command(
        commands,
        "compare",
        run,
        FLAGS,
        summary="test whether groups last equally long",
        usage="(FILE --group COLUMN | FILE FILE ...)",
        description="Test whether groups last equally long, and say which test ran and why.\n\n"
        "Two small groups get the exact precedence test where their censoring allows it, and all "
        "others the log-rank test. Neither assumes a family. With --family, the homogeneity test "
        "compares one of its parameters.",
        examples=[
            "compare examples/insulating_fluid_voltages.csv --group kV",
            "compare examples/insulating_fluid_voltages.csv --group kV --family weibull",
            "compare old.csv new.csv --alternative less",
            "compare old.csv new.csv --at-failure 6",
        ],
    )
    parser.add_argument("files", nargs="+", metavar="FILE", help=_reading.FILE_HELP)
    test = parser.add_argument_group("test")
    add = test.add_argument
    add("--test", default="auto", choices=["auto", *_TESTS], help="(default: %(default)s)")
    add(
        "--alternative",
        default="two-sided",
        choices=["two-sided", "less", "greater"],
        help="less: the lives, or the parameter, of the first group are smaller "
        "(default: %(default)s)",
    )
    add(
        "--select",
        action="append",
        metavar="LABEL",
        help="a group to compare; repeat it for each, in order (default: all)",
    )
    add(
        "--at-failure",
        type=_arguments.count,
        metavar="R",
        help="precedence: the test was planned to stop at failure R of the second group",
    )
    add(
        "--family",
        type=_arguments.name,
        metavar="NAME",
        help="homogeneity: weibull (the default), exponential, exponential2, extreme_value, gamma "
        "or inverse_gaussian",
    )
    add(
        "--parameter",
        type=_arguments.name,
        metavar="NAME",
        help="homogeneity: the one to compare (default: the scale, loc or mean)",
    )
    for flag, text in (
        ("--statistic", "another statistic; a wrong name lists them"),
        ("--method", "another kind of p-value, such as asymptotic"),
    ):
        add(flag, type=_arguments.name, metavar="NAME", help=text)
    _arguments.add_resamples(test)
    _reading.configure(parser)


def run(arguments: argparse.Namespace) -> Report:
    """Read the groups, and compare them."""
    groups = _read(arguments)
    choice = _choice.choose(list(groups.values()), arguments)
    outcome = _TESTS[choice.test](groups, arguments)
    result = outcome.result
    rows: list[dict[str, Any]] = [
        {"label": label, **sample_fields(sample), **dict.fromkeys(_COLUMNS)}
        | {name: column[i] for name, column in outcome.columns.items()}
        for i, (label, sample) in enumerate(groups.items())
    ]
    data = {
        "test": choice.test,
        "reason": choice.reason,
        "alternative": arguments.alternative,
        "statistic_name": outcome.statistic,
        "statistic": result.statistic,
        "pvalue": result.pvalue,
        "method": result.method,
        **dict.fromkeys(_DETAILS),
        **outcome.details,
        "groups": rows,
        "notes": outcome.notes,
        "resamples": arguments.resamples,
        "seed": arguments.seed,
    }
    table = [
        [
            printable(row["label"]),
            str(row["n"]),
            str(row["m"]),
            *map(row.__getitem__, outcome.columns),
        ]
        for row in rows
    ]
    sides = {"two-sided": "two-sided"}.get(
        arguments.alternative, f"one-sided: {next(iter(groups))!r} is {arguments.alternative}"
    )
    lines = [
        outcome.title,
        f"Chosen because {choice.reason}.",
        "",
        format_table([["group", "units", "failures", *outcome.columns], *table]),
        "",
        f"statistic  {result.statistic:.6g} ({outcome.statistic})",
        printable(f"p-value    {result.pvalue:.3g} ({result.method}, {sides})"),
        *map(printable, outcome.notes),
    ]
    return Report(data, "\n".join(lines))


def _read(arguments: argparse.Namespace) -> _Groups:
    files = arguments.files
    if bool(arguments.group) == (len(files) > 1):
        raise CommandError("give one file with --group COLUMN, or a file for each group without it")
    if arguments.group:
        groups = _reading.groups(files[0], arguments)
    elif files.count("-") > 1:
        raise CommandError("standard input can hold only one of the files")
    else:
        groups = _reading.by_label((x, _reading.one_sample(x, arguments)) for x in files)
    if arguments.select:
        for label in arguments.select:
            if label not in groups:
                raise CommandError(f"--select: {label!r} is none of the groups {list_some(groups)}")
        groups = _reading.by_label((label, groups[label]) for label in arguments.select)
    if len(groups) < 2:
        raise CommandError(f"there is only one group, {list_some(groups)}, and a test needs two")
    return groups


def _precedence(groups: _Groups, arguments: argparse.Namespace) -> _Outcome:
    from ..precedence import precedence_test

    if len(groups) > 2:
        raise CommandError(
            f"the precedence test takes two groups, not {len(groups)}: choose them with --select"
        )
    (x, first), (y, second) = groups.items()
    alternative = arguments.alternative
    # The test stops at a failure of y, which is the second group unless only the first can be.
    if arguments.at_failure is None and _must_swap(first, second):
        x, y = y, x
        alternative = {"less": "greater", "greater": "less"}.get(alternative, alternative)
    statistic = arguments.statistic or "rank_sum_expected"
    options = {
        "statistic": statistic,
        "r": arguments.at_failure,
        "method": arguments.method or "exact",
    }
    if arguments.at_failure is None and not groups[y]._failure_censored:
        raise CommandError(
            f"the precedence test stops at a failure that was chosen in advance: give --at-failure "
            f"with its number in group {y!r}"
        )
    with translated(FLAGS, f"precedence test of x = {x!r} and y = {y!r}: "):
        result = precedence_test(groups[x], groups[y], alternative=alternative, **options)
        shorter = None
        if alternative == "two-sided" and result.pvalue < 1:
            less = precedence_test(groups[x], groups[y], alternative="less", **options)
            shorter = x if less.pvalue < 0.5 else y
    notes = []
    if shorter is not None:
        notes.append(f"In these data, group {shorter!r} fails sooner.")
    if result.scheme.m < result.scheme.n:
        notes.append(f"The test ends at failure {result.scheme.m} of group {y!r}.")
    if result.tied:
        notes.append("Ties between the groups were put in the order with the largest p-value.")
    details = {"at_failure": result.scheme.m, "stopping_group": y, "shorter": shorter}
    return _Outcome("precedence test of equal lives", statistic, result, {}, details, notes)


def _must_swap(first: Sample, second: Sample) -> bool:
    if _choice.ends_in_time(first, second) or not first._failure_censored:
        return False
    if _choice.ends_in_time(second, first) or not second._failure_censored:
        return True
    return bool(first.censored[0] < second.failures[-1])  # both are censored


def _logrank(groups: _Groups, arguments: argparse.Namespace) -> _Outcome:
    from ..compare import logrank_test

    result = logrank_test(groups)
    notes = ["A group with more failures than expected fails sooner."]
    if result.expected.min() < 5:
        notes.append("A group expects under 5 failures, so this p-value is rough.")
    columns = {"expected": result.expected.tolist()}
    title = "log-rank test of equal hazards"
    return _Outcome(title, "chi_square", result, columns, {"df": result.df}, notes)


def _homogeneity(groups: _Groups, arguments: argparse.Namespace) -> _Outcome:
    from ..compare import _options, homogeneity_test

    family = arguments.family or "weibull"
    parameter = arguments.parameter or next(iter(_options.KINDS.get(family, [""])))
    kind = _options.find_kind(family, parameter)
    statistic = arguments.statistic
    if statistic is None and arguments.alternative != "two-sided":
        statistic = next((name for name, x in kind.statistics.items() if x.sided), None)
        if statistic is None:
            raise CommandError(f"the test of the {family} {parameter} has no one-sided form")
    result = homogeneity_test(
        groups,
        family,
        parameter,
        statistic=statistic,
        method=arguments.method or "auto",
        alternative=arguments.alternative,
        n_resamples=arguments.resamples,
        rng=arguments.seed,
    )
    notes = [f"If the groups share one {parameter}, its estimate is {result.common:.6g}."]
    if kind.shares:
        notes.append(f"A common {kind.shares} is assumed: test it with --parameter {kind.shares}.")
    details = {"df": result.df, "family": family, "parameter": parameter, "common": result.common}
    title = f"homogeneity test of the {family} {parameter}"
    columns = {"estimate": result.estimates.tolist()}
    return _Outcome(title, result._name, result, columns, details, notes)


_TESTS = {"precedence": _precedence, "logrank": _logrank, "homogeneity": _homogeneity}
