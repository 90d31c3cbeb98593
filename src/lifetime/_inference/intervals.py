"""What the interval methods share: the choice among them, levels and sides."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from .. import _checks
from .._results import Floats
from .targets import Model, Target

if TYPE_CHECKING:
    from .methods import Method

ALTERNATIVES = ("two-sided", "less", "greater")


def choose(model: Model, target: Target, method: object) -> "Method":
    """Return the method to use, or raise with those that apply."""
    from .methods import METHODS  # most of the package, which a bare fit does not need

    for entry in METHODS if isinstance(method, str) else []:
        wanted = method == "auto" or (entry.by_name and entry.name == method)
        if wanted and entry.applies(model, target):
            return entry
    names = {entry.name: 0 for entry in METHODS if entry.by_name and entry.applies(model, target)}
    raise ValueError(
        f"method={_checks.show(method)} is not available for {target.label} of "
        f"{model.family.name} ({model.sample._describe()}); use "
        f"{_checks.quote_all(['auto', *names])}"
    )


def two_sided_deviate(confidence_level: object) -> float:
    """Return the z for which a standard normal lies within -z and z at this level."""
    return -float(special.ndtri((1 - _checks.fraction(confidence_level, "confidence_level")) / 2))


def sided(
    limits: Callable[[Floats], Floats],
    bounds: tuple[float | Floats, float | Floats],
    confidence_level: object,
    alternative: object,
) -> tuple[Floats, Floats]:
    """Return the lower and upper limits. The open end of a bound is one of `bounds`."""
    level = _checks.fraction(confidence_level, "confidence_level")
    if _checks.option(alternative, "alternative", ALTERNATIVES) == "two-sided":
        low, high = limits(two_sided_deviate(level) * np.array([-1.0, 1.0]))
        return low, high
    upper = alternative == "less"
    (bound,) = limits(np.array([special.ndtri(level) * (1 if upper else -1)]))
    end = np.full_like(bound, bounds[0 if upper else 1])
    return (end, bound) if upper else (bound, end)


def interval(
    model: Model, target: Target, method: object, confidence_level: object, alternative: object
) -> tuple[Floats, Floats]:
    """Return the lower and upper limits of a target by the method named."""
    model = model._replace(built={})
    limits = partial(choose(model, target, method).limits, model, target)
    if len(model.fixed) == len(model.family.parameters):
        return sided(
            lambda zetas: np.tile(target.value, (len(zetas), 1)),
            target.bounds,
            confidence_level,
            alternative,
        )
    return of_target(limits, target, confidence_level, alternative)


def of_target(
    limits: Callable[[Floats], Floats],
    target: Target,
    confidence_level: object,
    alternative: object,
) -> tuple[Floats, Floats]:
    """Return the lower and upper limits of a target, given its limits at normal deviates."""
    low, high = sided(limits, target.bounds, confidence_level, alternative)
    # A Wald limit without a standard error bounds nothing.
    return np.where(np.isnan(low), target.bounds[0], low), np.where(
        np.isnan(high), target.bounds[1], high
    )
