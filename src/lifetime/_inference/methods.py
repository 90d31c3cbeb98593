"""The table of interval methods. "auto" takes the first entry that applies."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from .._kernels.higher_order import Statistic
from .._results import Floats
from . import (
    conditional,
    cube_root,
    higher_order,
    likelihood_ratio,
    normal_pivot,
    pivots,
    simulated,
    threshold,
    wald,
)
from .targets import Model, Target

_Applies = Callable[[Model, Target], bool]
_Limits = Callable[[Model, Target, Floats], Floats]


class Method(NamedTuple):
    """An interval method. `limits` gives a row for each normal deviate, negative for a lower."""

    name: str
    applies: _Applies
    limits: _Limits
    by_name: bool = True  # otherwise only "auto" reaches it


def _failure_censored(applies: _Applies) -> _Applies:
    return lambda model, target: model.sample._failure_censored and applies(model, target)


def _of_excesses(name: str, limits: _Limits, applies: _Applies = threshold.is_scale) -> Method:
    return Method(name, applies, partial(threshold.through_excesses, limits))


def _higher_order(name: str, statistic: Statistic) -> list[Method]:
    limits = partial(higher_order.limits, statistic)
    return [Method(name, higher_order.applies, limits), _of_excesses(name, limits)]


def _wald(name: str) -> Method:
    return Method(
        name,
        lambda _, target: name in wald.available(target),
        lambda _, target, zetas: wald.METHODS[name](target, zetas),
    )


METHODS = [
    Method("exact", conditional.applies, conditional.limits),
    _of_excesses("exact", conditional.limits, _failure_censored(threshold.is_scale)),
    Method("exact", _failure_censored(threshold.is_other), threshold.limits),
    Method("exact", pivots.scale_applies, pivots.scale_limits),
    Method("exact", pivots.shape_applies, pivots.shape_limits),
    Method("exact", normal_pivot.is_exact, normal_pivot.exact_limits),
    Method("approximate_pivot", threshold.is_other, threshold.limits, by_name=False),
    *_higher_order("rstar", Statistic.RSTAR),
    Method("lr", likelihood_ratio.applies, likelihood_ratio.limits),
    *_higher_order("adjusted_lr", Statistic.ADJUSTED_LR),
    *_higher_order("corrected_score", Statistic.CORRECTED_SCORE),
    Method("pivotal", simulated.applies, simulated.limits),
    Method("pivotal", normal_pivot.applies, normal_pivot.simulated_limits),
    _of_excesses("conditional_lr", likelihood_ratio.limits),
    Method("cube_root", cube_root.applies, cube_root.limits),
    _of_excesses("cube_root", cube_root.limits),
    *map(_wald, wald.METHODS),
]
