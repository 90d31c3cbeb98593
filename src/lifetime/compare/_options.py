"""The table of families and parameters, and what each test accepts."""

from collections.abc import Mapping

import numpy as np

from .. import _checks
from .._data import Sample
from .._errors import NoEstimateError
from .._inference.intervals import ALTERNATIVES
from ..families._base import Family
from . import _exponential, _extreme_value, _gamma, _inverse_gaussian
from ._groups import Design
from ._model import Experiments, Test, chi_square

KINDS: dict[str, dict[str, type[Experiments]]] = {
    "exponential": {"scale": _exponential.ExponentialScales},
    "exponential2": {"scale": _exponential.ThresholdScales},
    "weibull": {"scale": _extreme_value.WeibullScales, "shape": _extreme_value.WeibullShapes},
    "extreme_value": {"loc": _extreme_value.Locations, "scale": _extreme_value.Scales},
    "gamma": {"scale": _gamma.Scales, "shape": _gamma.Shapes},
    "inverse_gaussian": {"mean": _inverse_gaussian.Means, "shape": _inverse_gaussian.Shapes},
}


def find_kind(family: object, parameter: object) -> type[Experiments]:
    """Return the entry for a parameter of a family."""
    name = family.name if isinstance(family, Family) else family
    name = _checks.option(name, "family", KINDS, " for a homogeneity test")
    return KINDS[name][_checks.option(parameter, "parameter", KINDS[name], f" for {name}")]


def check_sizes(kind: type[Experiments], design: Design) -> None:
    """Raise unless the groups have failures enough."""
    for label, plan in zip(design.labels, design.plans, strict=True):
        if not kind.takes_censoring and (plan.m < plan.n or plan.timed):
            raise ValueError(
                f"{label} is censored{' by time' * plan.timed} ({plan.m} failures among "
                f"{plan.n} units), but the {design.family.name} tests take complete samples only"
            )
        if plan.m == 0:
            raise NoEstimateError(
                f"{label} has no failures, and so no estimate; logrank_test takes such a group"
            )
        if plan.m == 1 and kind.own_spread:
            raise NoEstimateError(
                f"{label} has one failure, but this test estimates the spread of each group "
                "and needs at least two"
            )


def check_times(kind: type[Experiments], family: Family, samples: Mapping[str, Sample]) -> None:
    """Raise unless the times lie in the support and have the spread that the test estimates."""
    any_spread = False
    for label, sample in samples.items():
        rows = (sample.counts > 0) & (sample.low > -np.inf)
        times = sample.low[rows]
        first = times[sample.high[rows] < np.inf].min()
        if family._positive_times and (first <= 0 or times.min() < 0):
            raise ValueError(
                f"{label} has the time {times.min()}, but {family.name} lifetimes are positive"
            )
        any_spread |= first < times.max()
        if kind.own_spread and first == times.max():
            raise NoEstimateError(
                f"{label} has no spread to estimate: every failure is at {first}, and no unit "
                "outlived it"
            )
    if kind.shares and not any_spread:
        raise NoEstimateError(
            f"the common {kind.shares} has no estimate: no group of samples has any spread, as "
            "the failures of each are all at its last time"
        )


def _timed(design: Design) -> str:
    """Return the words that narrow the options if a group has no scheme, else nothing."""
    for label, plan in zip(design.labels, design.plans, strict=True):
        if plan.timed:
            return f" for {label}, which is censored by time and has no scheme"
    return ""


def choose_test(
    kind: type[Experiments], design: Design, statistic: object, alternative: object
) -> Test:
    """Return the test that the options name."""
    timed = _timed(design)
    names = ["lr"] if timed else list(kind.statistics)
    where = timed or f" for this parameter of {design.family.name}"
    name = names[0] if statistic is None else _checks.option(statistic, "statistic", names, where)
    if not kind.statistics[name].sided:
        where = f" for statistic={name!r}, which has no direction"
        _checks.option(alternative, "alternative", ["two-sided"], where)
        return Test(kind, design, name, "greater")
    if design.k > 2:
        raise ValueError(
            f"statistic={name!r} compares two groups, got {design.k}; use 'extremal_ratio'"
        )
    return Test(kind, design, name, _checks.option(alternative, "alternative", ALTERNATIVES))


def choose_method(test: Test, method: object) -> str:
    """Return the method that the option names. "auto" is the first that applies."""
    entry, timed = test.statistic, _timed(test.design)
    offered = {
        "exact": not timed and entry.exact(test.design) is not None,
        "monte_carlo": not timed,
        "asymptotic": entry.asymptotic is not None,
        "scaled_chi2": not timed and entry.asymptotic is chi_square,
        **dict.fromkeys(entry.own_methods, True),
    }
    names = [name for name, applies in offered.items() if applies]
    where = f" for statistic={test.name!r} of {test.design.k} {test.design.family.name} groups"
    name = _checks.option(method, "method", ["auto", *names], timed or where)
    return names[0] if name == "auto" else name
