"""``lifetime fit``."""

import argparse
from typing import Any

from .._data import Sample
from .._errors import ConvergenceError, NoEstimateError
from .._fitting import Fit, Ranking, fit, rank_families, weibayes
from ..families._registry import NAMES, as_family
from ..families._traits import ScalePivotFamily
from . import _arguments, _estimates, _goodness, _picture, _reading
from ._messages import CommandError, translated, with_flags
from ._output import Report, complain, printable, sample_fields

FLAGS = {
    "family": "--family",
    "fixed": "--fixed",
    "shape": "--shape",
    "method": "--interval",
    "n_resamples": "--resamples",
}


def configure(commands: _arguments.Commands) -> None:
    """Declare the command."""
    parser = _arguments.add_command(
        commands,
        "fit",
        run,
        FLAGS,
        summary="fit a lifetime law, and test the fit",
        usage="FILE",
        description="Fit a lifetime law by maximum likelihood. Prints the estimates and the B10 "
        "life (the time by which 10% of units fail) with confidence limits, and tests the fit "
        "where a test applies. With --group, each group is fitted on its own.\n\n"
        "If nothing failed, give the Weibull --shape to get lower bounds.",
        examples=[
            "fit examples/insulating_fluid.csv --plot fluid.png",
            "fit examples/generator_fans.csv --family auto",
            "fit examples/generator_fans.csv --bound lower --confidence 90%",
            "fit examples/generator_fans.csv --quantile 1% --reliability-at 8000",
            "fit examples/insulating_fluid_voltages.csv --group kV --shape 1",
        ],
    )
    parser.add_argument("file", metavar="FILE", help=_reading.FILE_HELP)
    parser.add_argument(
        "--plot", metavar="FILE", help="write a probability plot, as .png, .svg or .pdf"
    )

    add = parser.add_argument_group("model").add_argument
    add(
        "--family",
        default="weibull",
        choices=["auto", *NAMES],
        metavar="NAME",
        help=f"{', '.join(NAMES)}; or auto, for the best by AICc (default: %(default)s)",
    )
    add("--shape", type=_arguments.positive, metavar="VALUE", help="a known shape")
    add(
        "--fixed",
        type=_arguments.listed(_arguments.pair),
        action="extend",
        metavar="NAME=VALUE",
        help="any known parameter, such as sigma=0.5",
    )

    limits = parser.add_argument_group("estimates and limits")
    limits.add_argument(
        "--quantile",
        type=_arguments.listed(_arguments.fraction),
        action="extend",
        metavar="P",
        help="also the time by which a fraction fails, such as 0.5 or 1%%,5%%",
    )
    limits.add_argument(
        "--reliability-at",
        type=_arguments.number,
        action="append",
        metavar="TIME",
        help="also the chance of outliving a time; can be repeated",
    )
    _arguments.add_confidence(limits)
    limits.add_argument(
        "--bound",
        choices=list(_estimates.ALTERNATIVES),
        help="both limits (the default), or a one-sided bound",
    )
    limits.add_argument(
        "--interval",
        default="auto",
        metavar="METHOD",
        help="such as exact, rstar, lr or wald (default: auto, the most accurate)",
    )
    _arguments.add_resamples(limits)
    _reading.configure(parser)


def run(arguments: argparse.Namespace) -> Report:
    """Analyse the sample, or each group."""
    shape = [] if arguments.shape is None else [("shape", arguments.shape)]
    fixed = _arguments.as_dict([*shape, *(arguments.fixed or ())], "--fixed, with --shape,")
    if fixed and arguments.family == "auto":
        raise CommandError("--shape and --fixed belong to one family: name it with --family")
    if arguments.group:
        samples = _reading.groups(arguments.file, arguments)
    else:
        samples = {"": _reading.one_sample(arguments.file, arguments)}
    if arguments.plot is not None:
        _picture.check(arguments.plot, arguments.file, samples)

    fits, reports, refusals = {}, {}, {}
    for label, sample in samples.items():
        prefix = f"group {label!r}: " if label else ""
        with translated(FLAGS, prefix):
            try:
                if sample.m or sample._in_intervals:
                    fits[label], reports[label] = _fitted(sample, fixed, arguments)
                else:
                    reports[label] = _bounded(sample, fixed, arguments)
            except (NoEstimateError, ConvergenceError) as error:  # the others may have an answer
                reason = with_flags(str(error), FLAGS)
                reports[label] = _unanswered(sample, reason, arguments)
                refusals[label] = prefix + reason
    if len(refusals) == len(samples):
        raise CommandError(next(iter(refusals.values())))
    if arguments.plot is not None:
        _picture.write(arguments.plot, fits, arguments.confidence)
    for label in samples:
        if label in refusals:
            complain("warning", refusals[label])
        elif arguments.plot is not None and label not in fits:
            complain("warning", f"group {label!r} is not in the plot, as nothing in it failed")
    if not arguments.group:
        return reports[""]
    return Report(
        {"groups": [{"label": label, **x.data} for label, x in reports.items()]},
        "\n\n".join(f"== {printable(label)} ==\n{x.text}" for label, x in reports.items()),
    )


def _fitted(
    sample: Sample, fixed: dict[str, float], arguments: argparse.Namespace
) -> tuple[Fit, Report]:
    ranking = rank_families(sample) if arguments.family == "auto" else None
    result = fit(sample, arguments.family, fixed=fixed) if ranking is None else ranking.best
    family = arguments.family if ranking is None else next(iter(ranking.fits))
    table = _estimates.of_fit(result, fixed, arguments)
    goodness = _goodness.check(sample, family, fixed, arguments.resamples, arguments.seed)
    parts = [result._headline(), table.text(estimated=True), goodness.text]
    if ranking is not None:
        caveat = "The limits and p-values below take the first family as given."
        parts.insert(0, f"{ranking}\nA difference below about 2 decides nothing.\n{caveat}")
    data = _fields(family, result, sample, table, goodness, ranking, arguments)
    return result, Report(data, "\n\n".join(parts))


def _bounded(sample: Sample, fixed: dict[str, float], arguments: argparse.Namespace) -> Report:
    """Answer for a sample without failures."""
    family = None if arguments.family == "auto" else as_family(arguments.family)
    if isinstance(family, ScalePivotFamily) and family._law.memoryless and not fixed:
        shape = 1.0
    elif family is as_family("weibull") and list(fixed) == ["shape"]:
        shape = fixed["shape"]
    else:
        raise NoEstimateError(
            f"nothing failed ({sample._describe()}), so no law can be fitted; for lower bounds, "
            "give the weibull family a known --shape: 1 for a constant failure rate, more for "
            "wear-out"
        )
    if arguments.bound not in (None, "lower") or arguments.interval != "auto":
        raise NoEstimateError(
            "nothing failed, so there are only lower bounds, by one method: leave out --bound and "
            "--interval"
        )
    bounds = weibayes(sample, shape, confidence_level=arguments.confidence)
    table = _estimates.of_bounds(bounds, fixed, arguments)
    goodness = _goodness.untested("nothing failed, so the bounds rest on the assumed shape")
    headline = f"lower bounds for a Weibull shape of {shape:.6g}\n{sample._describe()}"
    return Report(
        _fields(arguments.family, None, sample, table, goodness, None, arguments),
        "\n\n".join([headline, table.text(estimated=False), goodness.text]),
    )


def _unanswered(sample: Sample, reason: str, arguments: argparse.Namespace) -> Report:
    """Report a group that has no estimate, with the keys of the others."""
    data = {
        "family": None if arguments.family == "auto" else arguments.family,
        "method": None,
        **sample_fields(sample),
        **dict.fromkeys(["loglik", *_estimates.KEYS, "goodness_of_fit", "ranking"]),
        "confidence_level": arguments.confidence,
        "reason": reason,
        "resamples": arguments.resamples,
        "seed": arguments.seed,
    }
    return Report(data, f"{sample._describe()}\nNo estimate: {reason}.")


def _fields(
    family: str,
    result: Fit | None,
    sample: Sample,
    table: _estimates.Table,
    goodness: Report,
    ranking: Ranking | None,
    arguments: argparse.Namespace,
) -> dict[str, Any]:
    return {
        "family": family,
        "method": "weibayes" if result is None else result.method,
        **sample_fields(sample),
        "loglik": None if result is None else result.loglik,
        **table.fields(),
        "goodness_of_fit": goodness.data,
        "ranking": None if ranking is None else _ranking_fields(ranking),
        "reason": None,
        "resamples": arguments.resamples,
        "seed": arguments.seed,
    }


def _ranking_fields(ranking: Ranking) -> dict[str, Any]:
    aicc, weights = ranking.aicc, ranking.weights
    ranked = [
        {"family": name, "loglik": found.loglik, "aicc": aicc[name], "weight": weights[name]}
        for name, found in ranking.fits.items()
    ]
    return {"families": ranked, "excluded": ranking.excluded}
