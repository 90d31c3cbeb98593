"""The table of interval methods, and what they share: levels, sides and the choice of "auto"."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from .. import _checks
from .._results import Floats
from . import likelihood_ratio, wald
from .targets import Model, Target

ALTERNATIVES = ("two-sided", "less", "greater")


class Method(NamedTuple):
    """An interval method. `limits` gives a row for each normal deviate, negative for a lower."""

    applies: Callable[[Model, Target], bool]
    limits: Callable[[Model, Target, Floats], Floats]


def _wald(name: str) -> Method:
    return Method(
        lambda _, target: name in wald.available(target),
        lambda _, target, zetas: wald.METHODS[name](target, zetas),
    )


# "auto" is the first that applies.
METHODS = {
    "lr": Method(likelihood_ratio.applies, likelihood_ratio.limits),
    **{name: _wald(name) for name in wald.METHODS},
}


def choose(model: Model, target: Target, method: object) -> str:
    """Return the name of the method to use, which is never "auto"."""
    names = [name for name, entry in METHODS.items() if entry.applies(model, target)]
    where = f" for {target.label} of {model.family.name}"
    name = _checks.option(method, "method", ["auto", *names], where)
    return names[0] if name == "auto" else name


def sided(
    limits: Callable[[Floats], Floats],
    target: Target,
    confidence_level: object,
    alternative: object,
) -> tuple[Floats, Floats]:
    """Return the lower and upper limits. The open end of a bound is the end of the range."""
    level = _checks.fraction(confidence_level, "confidence_level")
    if _checks.option(alternative, "alternative", ALTERNATIVES) == "two-sided":
        low, high = limits(special.ndtri((1 - level) / 2) * np.array([1.0, -1.0]))
        return low, high
    upper = alternative == "less"
    (bound,) = limits(np.array([special.ndtri(level) * (1 if upper else -1)]))
    end = np.where(np.isnan(target.value), np.nan, target.bounds[0 if upper else 1])
    return (end, bound) if upper else (bound, end)


def interval(
    model: Model, target: Target, method: object, confidence_level: object, alternative: object
) -> tuple[Floats, Floats]:
    """Return the lower and upper limits of a target by the method named."""
    limits = METHODS[choose(model, target, method)].limits
    return sided(partial(limits, model, target), target, confidence_level, alternative)
