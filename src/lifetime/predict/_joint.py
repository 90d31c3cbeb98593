"""The maximum of the likelihood times the predictive density, in the parameters and the life.

At a given life y that product is itself a likelihood: of the sample in which, of the units
withdrawn, order - 1 failed before y, one failed at y, and the others outlived it. So the usual fit
gives the profile in y. Its slope is that of the density alone, at the fitted parameters.
"""

import math
from typing import NamedTuple

import numpy as np

from .._data import Sample
from .._errors import ConvergenceError, NoEstimateError
from .._inference import likelihood
from .._inference.targets import Model
from .._pivots.samples import failures_and_scheme
from .._results import Floats
from ..families._base import Solution
from ..families._member import Member
from . import _mode
from ._unit import STENCIL, Unit, differentiate


class Peak(NamedTuple):
    """The joint maximum."""

    life: float
    law: Member


class _Profile:
    def __init__(self, model: Model, unit: Unit) -> None:
        times, scheme = failures_and_scheme(model.sample, None)
        others = scheme.removals.copy()
        others[unit.stage - 1] = 0
        some = others > 0
        self.model, self.unit = model, unit
        self.low = np.concatenate([times, times[some]])
        self.high = np.concatenate([times, np.full(some.sum(), math.inf)])
        self.counts = np.concatenate(
            [np.ones_like(others), others[some], [unit.order - 1, 1, unit.rest - 1]]
        )

    def fit(self, y: float) -> Solution:
        low = np.append(self.low, [min(self.unit.time, y), y, y])
        sample = Sample.intervals(low, np.append(self.high, [y, y, math.inf]), counts=self.counts)
        return likelihood.maximize(sample, self.model.family, self.model.fixed)

    def law(self, y: float) -> Member:
        return Member(self.model.family, self.fit(y).params)

    def height(self, y: float) -> float:
        try:
            return self.fit(y).loglik
        except (NoEstimateError, ConvergenceError):
            return -math.inf  # next to the peak, `slope` meets the same error and passes it on

    def heights(self, times: Floats) -> Floats:
        return np.array([self.height(y) for y in times])

    def slope(self, y: float) -> float:
        return self.unit.slope(self.law(y), y)


def maximize(model: Model, unit: Unit) -> Peak:
    """Return the joint maximum."""
    profile, fitted = _Profile(model, unit), Member(model.family, model.solution.params)
    life = _mode.highest(unit, fitted, profile.heights, profile.slope, 6)
    return Peak(life, profile.law(life))


def wald_limits(model: Model, unit: Unit, zetas: Floats) -> Floats:
    """Return the joint maximiser plus zeta standard errors, and no less than the withdrawal.

    The entry for y in the inverse of the joint Hessian is one over the curvature of the profile.
    """
    life, law = maximize(model, unit)
    if life == unit.time:
        raise ValueError(
            "method='wald' does not apply: the joint likelihood is highest at the withdrawal "
            "itself, where it has no Hessian; use 'auto', 'plug_in' or 'linear'"
        )
    early, late = unit.quantiles(law, np.array([-0.5, 0.5])).tolist()
    room = life - (unit.time if unit.order > 1 else law._support()[0])
    step, profile = 4e-3 * min(room, late - early), _Profile(model, unit)
    bend = differentiate(step * np.array([profile.slope(y) for y in life + step * STENCIL]))
    if not bend < 0:
        raise ConvergenceError("the joint likelihood is flat to rounding at its maximum")
    with np.errstate(over="ignore"):
        return np.maximum(life + zetas * (step / math.sqrt(-bend)), unit.time)
