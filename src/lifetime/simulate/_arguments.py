"""From the arguments of `study` to its experiments. What can never work is refused here."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .. import _checks
from .._data import RandomScheme, as_scheme
from .._data.scheme import show_removals
from .._fitting import arguments, options
from .._inference import intervals
from .._kernels.limits import TargetKind
from ..families._base import Family
from ..families._foreign import ScipyLaw
from ..families._member import Member
from ..families._registry import as_family
from . import _cost, _statistic
from ._estimator import Estimator, Intervals
from ._experiment import AnyScheme, Experiment, Law
from ._statistic import Function, Statistic
from ._targets import Quantity

_Item = TypeVar("_Item")

FIT_OPTIONS = ("family", "method", "fixed", "information", "bias_correction", "n_resamples")
TRIALS = 1000  # at most, in search of a sample with an estimate


def _is_list(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _require_distinct(items: Iterable[object], name: str, hint: str = "") -> None:
    for item, count in Counter(items).items():
        if count > 1:
            raise ValueError(f"{name} has {item!r} more than once{hint}")


def listed(value: Any, name: str, convert: Callable[[Any], _Item]) -> list[_Item]:
    """Return one item or several, checked and distinct."""
    if value is None or not _is_list(value):
        return [] if value is None else [convert(value)]
    items = list(map(convert, value))
    _require_distinct(items, name)
    return items


def labelled(
    values: Any, name: str, convert: Callable[[Any], _Item], describe: Callable[[_Item], str]
) -> dict[str, _Item]:
    """Return one item, a list or a mapping, checked and by label."""
    if not isinstance(values, Mapping) and not _is_list(values):
        item = convert(values)
        return {describe(item): item}
    items = list(_checks.each(values, name, convert).values())
    labels = list(map(str, values) if isinstance(values, Mapping) else map(describe, items))
    if not items:
        raise ValueError(f"{name} is empty: give at least one")
    _require_distinct(labels, name, "; a dict can give each a label of its own")
    return dict(zip(labels, items, strict=True))


def describe_law(law: Law) -> str:
    """Return the label of a law."""
    if not isinstance(law, ScipyLaw):
        return repr(law)
    frozen = law.frozen
    values = [*map(str, frozen.args), *(f"{name}={x}" for name, x in frozen.kwds.items())]
    return f"{frozen.dist.name}({', '.join(values)})"


def _describe_scheme(scheme: AnyScheme) -> str:
    if isinstance(scheme, RandomScheme):
        return repr(scheme)
    starts = np.flatnonzero(np.diff(scheme.removals, prepend=-1))
    if len(starts) > 30:
        return show_removals(scheme)
    runs = zip(np.diff(starts, append=scheme.m), scheme.removals[starts], strict=True)
    return f"({', '.join(f'{count}*{x}' if count > 1 else str(x) for count, x in runs)})"


def check_schemes(schemes: Any) -> dict[str, AnyScheme]:
    """Return the schemes by label. A flat list of numbers is the removals of one."""
    if _is_list(schemes):
        schemes = list(schemes)
        if schemes and np.isscalar(schemes[0]):
            schemes = as_scheme(schemes)
    return labelled(
        schemes,
        "schemes",
        lambda x: x if isinstance(x, RandomScheme) else as_scheme(x),
        _describe_scheme,
    )


def _fit_options(estimator: object) -> dict[str, Any]:
    if isinstance(estimator, str):
        return {"method": estimator}
    if not isinstance(estimator, Mapping):
        hint = "; a function of your own goes in statistic" * callable(estimator)
        raise ValueError(
            "an estimator must be a method of lt.fit or a dict of its options, got "
            f"{_checks.show(estimator)}{hint}"
        )
    for name in estimator:
        if name not in FIT_OPTIONS:
            raise ValueError(
                f"{_checks.show(name)} is not an option of an estimator; use "
                f"{_checks.quote_all(FIT_OPTIONS)}"
            )
    given = {name: x for name, x in estimator.items() if x is not None}
    if "family" in given:
        given["family"] = as_family(given["family"])
    if isinstance(given.get("fixed"), str) or _is_list(given.get("fixed")):
        given["fixed"] = listed(given["fixed"], "fixed", str)
    return {"method": "mle", **given}


def _describe_estimator(given: Mapping[str, Any]) -> str:
    words = [given["family"].name] if "family" in given else []
    words += [str(given[x]) for x in ("method", "information", "bias_correction") if x in given]
    words += [f"({given['n_resamples']})"] if "n_resamples" in given else []
    fixed = given.get("fixed")
    if isinstance(fixed, Mapping):
        words += [f"{name}={value}" for name, value in fixed.items()]
    elif isinstance(fixed, list):
        words += [f"known {name}" for name in fixed]
    return " ".join(words)


def check_estimators(estimators: Any) -> dict[str, dict[str, Any]]:
    """Return the options of each estimator, by label. A dict of options is one estimator."""
    if isinstance(estimators, Mapping) and any(x in FIT_OPTIONS for x in estimators):
        estimators = [estimators]
    return labelled(estimators, "estimators", _fit_options, _describe_estimator)


def check_intervals(methods: Any, levels: Any, alternative: Any, count: int | None) -> Intervals:
    """Return the intervals. Whether a method applies shows in the trial of each estimator."""

    def name(method: object) -> str:
        if not isinstance(method, str):
            raise ValueError(f"intervals must name interval methods, got {_checks.show(method)}")
        return method

    chosen = listed(levels, "confidence_level", lambda x: _checks.fraction(x, "confidence_level"))
    if not chosen:
        raise ValueError(f"confidence_level={_checks.show(levels)} gives no level")
    sides = _checks.option(alternative, "alternative", intervals.ALTERNATIVES)
    kinds = tuple(itertools.product(listed(methods, "intervals", name), chosen))
    if not kinds and (chosen, sides) != ([0.95], "two-sided"):
        raise ValueError(
            "confidence_level and alternative do not apply without intervals; name a method there, "
            "such as 'wald' or 'auto'"
        )
    return Intervals(kinds, sides, count or 9999)


def check_points(quantiles: Any, reliabilities: Any) -> list[Quantity]:
    """Return the quantiles and the reliabilities."""
    chances = listed(quantiles, "quantiles", lambda x: _checks.fraction(x, "quantiles"))
    times = listed(reliabilities, "reliabilities", lambda x: _checks.real(x, "reliabilities"))
    points = [(TargetKind.QUANTILE, p) for p in chances]
    points += [(TargetKind.RELIABILITY, t) for t in times]
    return [Quantity(f"{x.name.lower()}({str(at).removesuffix('.0')})", x, at) for x, at in points]


class Request(NamedTuple):
    """What is asked of every law and scheme."""

    family: Family | None
    estimators: Mapping[str, Mapping[str, Any]]
    parameters: Sequence[str] | None
    points: Sequence[Quantity]
    intervals: Intervals
    n_resamples: int | None
    statistic: Function | None
    truth: Any

    def experiment(self, law: Law, scheme: AnyScheme, where: str) -> Experiment:
        """Return the experiment, once each part of it has run on a trial sample."""
        bare = Experiment(law, scheme)
        source = law.frozen if isinstance(law, ScipyLaw) else law
        given = self.truth(source) if callable(self.truth) else self.truth
        known = {x.name: x.true_value(law) for x in self.points}
        statistic = None
        names: tuple[str, ...] = ()
        if self.statistic is not None:
            # With more rows than failures or fewer, a sum along the wrong axis shows.
            times, removals = bare.trial(4 if scheme.m == 3 else 3)
            names, _ = _statistic.evaluate(self.statistic, times, bare.for_statistic(removals))
        stated = _stated(given, names)
        if self.statistic is not None:
            values = {**(law.params if isinstance(law, Member) else {}), **known, **stated}
            truth = tuple(values.get(x, math.nan) for x in names)
            statistic = Statistic(self.statistic, names, truth)
        estimators = []
        for label, chosen in self.estimators.items():
            try:
                estimators.append(self._estimator(bare, chosen, known | stated))
            except ValueError as error:
                raise type(error)(f"estimator {label!r} on {where}: {error}") from None
        targets = dict.fromkeys(
            itertools.chain(*(x.family.parameters for x in estimators), known, names)
        )
        for name in stated:
            _checks.option(name, "a key of truth", targets, f" on {where}")
        return Experiment(law, scheme, tuple(estimators), statistic)

    def _estimator(
        self, experiment: Experiment, given: Mapping[str, Any], known: Mapping[str, float]
    ) -> Estimator:
        law, scheme = experiment[:2]
        family = given.get("family") or self.family or getattr(law, "family", None)
        if family is None:
            raise ValueError("the law is no member of a family, so give the family to fit")
        if isinstance(law, Member) and law.family == family:
            known = {**law.params, **known}
        fixed = _fixed(family, given.get("fixed"), known)
        kind = options.COMPLETE if scheme.m == scheme.n else options.FAILURE_CENSORED
        how = given["method"], given.get("information"), given.get("bias_correction")
        chosen = options.choose(family, fixed, kind, *how)
        shared = self.n_resamples if chosen.count(None) else None
        count = chosen.count(given.get("n_resamples", shared))

        names = [x for x in family.parameters if x not in fixed]
        if self.parameters is not None:
            where = f" as a free parameter of {family.name}"
            names = [_checks.option(x, "parameters", names, where) for x in self.parameters]
        quantities = (*map(Quantity, names), *self.points)
        if not quantities:
            raise ValueError("parameters is empty, and there are no quantiles or reliabilities")
        truth = tuple(known.get(x.name, math.nan) for x in quantities)
        estimator = Estimator(family, fixed, chosen, count, quantities, truth, self.intervals)
        cost = _cost.of_drawing(law, scheme.m) + scheme.m
        trials = int(np.clip(10 * _cost.TASK / cost, 10, TRIALS))
        samples = (experiment.trial(1, number) for number in range(trials))
        return estimator.after_trial(samples, experiment.random)


def _fixed(family: Family, fixed: object, known: Mapping[str, float]) -> dict[str, float]:
    """Return the fixed values. A list names parameters that are held at the truth."""
    if isinstance(fixed, list):
        for name in fixed:
            if _checks.option(name, "fixed", family.parameters, f" in {family.name}") not in known:
                raise ValueError(f"fixed names {name!r}, whose true value is not known: give truth")
        fixed = {name: known[name] for name in fixed}
    values = arguments.check_fixed(family, fixed)
    if len(values) == len(family.parameters):
        raise ValueError(f"fixed={values} leaves no parameter of {family.name} to estimate")
    return values


def _stated(truth: Any, names: Sequence[str]) -> dict[str, float]:
    """Return the true values by name. Bare numbers are those of the statistic."""
    if truth is None:
        return {}
    if not isinstance(truth, Mapping):
        values = list(truth) if _is_list(truth) else [truth]
        if len(values) != len(names):
            raise ValueError(
                f"truth={_checks.show(truth)} must be a dict by target, or hold a number for each "
                f"of the {len(names)} values of statistic"
            )
        truth = dict(zip(names, values, strict=True))
    return {str(name): _checks.real(x, f"truth[{name!r}]") for name, x in truth.items()}
