"""Exact prediction limits for a scale or location-scale family.

The predictive cdf is averaged over the parameters, weighted by likelihood * d(loc) d(scale)/scale.
By invariance the quantiles of that average have exactly their nominal coverage. All of it is done
on the residuals of the fit, so the unit and the origin of time cost no digits.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy import special

from .._data import Sample
from .._errors import ConvergenceError
from .._inference import conditional
from .._inference.targets import Model
from .._kernels.law import Law
from .._pivots import scale
from .._pivots.samples import failures_and_scheme
from .._results import Floats
from ..families._base import ThresholdFamily
from ..families._location_scale import LocationScaleFamily
from ..families._member import Member
from . import _averaging
from ._unit import Unit

DEPTH = 30  # how far the likelihood falls below the tail sought, in logs, before a line ends
LEAST_PLANE_TAIL = 1e-10  # the nodes over two parameters leave out about 1e-13 of the weight
MAX_RANK = 10**7  # from the nearer end of the group; beyond it the search can take minutes
# A rule with more nodes, or more nodes times failures, is not refined again.
MAX_NODES = 2**21
MAX_WORK = 10**9
# On the relative change between two rules. Halving the step roughly squares the error.
TOLERANCE = 1e-5
# At an order of many thousands the cdf is almost a step in the parameters, which no rule resolves.
LAST_TOLERANCE = 3e-3
NEGLIGIBLE = 1e-11  # as a share of the tail that is sought
TOO_EXTREME = "the likelihood is too extreme to average over, at these times and fixed values"


class Nodes(NamedTuple):
    """A rule for the average, as ``_averaging.pyx`` describes it."""

    start: Floats
    rate: Floats
    weights: Floats


class Standard(NamedTuple):
    """The member of a law that the nodes move and stretch."""

    law: Law
    b: float
    v: float


def applies(model: Model) -> bool:
    """Whether only a location and a scale are unknown."""
    family = model.family
    invariant = isinstance(family, LocationScaleFamily | ThresholdFamily)
    return invariant or scale.applies(family, model.fixed)


def _shift(t: Floats) -> tuple[Floats, Floats]:
    return np.ones_like(t), t


def _stretch(t: Floats) -> tuple[Floats, Floats]:
    return np.exp(t), np.zeros_like(t)


def _line_rules(
    model: Model,
    stage: int,
    standard: Standard,
    y: Floats,
    tail: float,
    move: Callable[[Floats], tuple[Floats, Floats]],
) -> Iterator[Nodes]:
    """Yield ever finer trapezoid rules in t, the log of the one free parameter less its estimate.

    `move` gives the rate and the offset that t applies to the failures `y`.
    """
    removals = failures_and_scheme(model.sample, None)[1].removals.astype(np.float64)

    def loglik(t: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return _averaging.log_likelihoods(*standard, y, removals, *move(t))

    se, depth = math.hypot(*np.ravel(model.solution.root)), DEPTH - math.log(tail)
    top, ends = loglik(np.zeros(1))[0], np.array([-se, se])
    if not (0 < se < math.inf and abs(top) < 1e10):  # rounding would swamp the weights
        raise ConvergenceError(TOO_EXTREME)
    while (inside := loglik(ends) > top - depth).any():
        ends[inside] *= 2
    for refinement in itertools.count():
        step = 0.7 * se / 2**refinement
        t = step * np.arange(math.floor(ends[0] / step), math.ceil(ends[1] / step) + 1)
        weights = np.exp(loglik(t) - top)
        held = np.flatnonzero(weights > math.exp(-depth))
        ends = t[held[[0, -1]]] + [-step, step]
        rate, offset = move(t[held])
        yield Nodes(rate * y[stage - 1] + offset, rate, weights[held] / weights.sum())


def _plane_rules(
    sample: Sample, line: LocationScaleFamily, spread_known: bool, stage: int
) -> Iterator[Nodes]:
    """Yield ever finer rules over the location of the residuals, and their spread if it is free."""
    fixed = {line.parameters[line._spread]: 1.0} if spread_known else {}
    for refinement in itertools.count():
        try:
            mu, sigma, weights = conditional.nodes(sample, line, fixed, refinement)
        except ConvergenceError:  # whose message recommends a method that only a fit has
            raise ConvergenceError(TOO_EXTREME) from None
        yield Nodes((sample.failures[stage - 1] - mu) / sigma, 1 / sigma, weights)


def _rules(
    model: Model, fitted: Member, stage: int, tail: float
) -> tuple[Standard, Iterator[Nodes], float]:
    """Return the standard law, the rules, and the excess in them of a unit of the fit's y."""
    family = model.family
    times, scheme = failures_and_scheme(model.sample, family)
    y, (_, _, b, v) = times.copy(), family._place(model.solution.params)
    fitted._kernel().standardize(y)
    if not isinstance(family, LocationScaleFamily):
        standard = Standard(family._law, b, v)
        return standard, _line_rules(model, stage, standard, y, tail, _shift), 1

    standard, z = Standard(family._line._law, 1, 0), np.maximum.accumulate(b * y + v)
    spread_known = family.parameters[family._spread] in model.fixed
    if model.fixed and not spread_known:
        rules = _line_rules(model, stage, standard, z, tail, _stretch)
    elif tail < LEAST_PLANE_TAIL:
        raise ValueError(
            f"confidence_level leaves a tail of {tail:.3g}, but the exact limits of {family.name} "
            f"take no less than {LEAST_PLANE_TAIL}"
        )
    else:
        rules = _plane_rules(Sample(z, removals=scheme), family._line, spread_known, stage)
    return standard, rules, b


def _tail(zeta: float) -> float:
    return max(float(special.ndtr(-abs(zeta))), 1e-280)


def _solve(
    standard: Standard, nodes: Nodes, unit: Unit, zeta: float, last: float
) -> tuple[float, float]:
    """Return the log of the excess at Phi(zeta) under one rule, and the change from the `last`."""
    tail = _tail(zeta)
    far = special.ndtri(NEGLIGIBLE * tail)
    least, most = unit.rise_quantiles(np.array([far, -far]))
    held = nodes.weights > NEGLIGIBLE * tail / len(nodes.weights)
    start, rate, weights = (column[held] for column in nodes)
    guess = last if math.isfinite(last) else 0
    found, gap = _averaging.solve(
        *standard, start, rate, weights, unit.order, unit.rest, least, most, zeta > 0, tail, guess
    )
    if math.isinf(found) and found == last:
        return found, 0
    # Under too coarse a rule the cdf is a staircase, and the root stays on the same riser. So the
    # change in the tail counts as well.
    return found, max(abs(found - last), abs(gap))


def limits(model: Model, unit: Unit, zetas: Floats) -> Floats:
    """Return the quantiles of the averaged law at the probabilities Phi(zeta)."""
    if min(unit.order, unit.rest) > MAX_RANK:
        raise ValueError(
            f"order={unit.order} of {unit.group} is more than {MAX_RANK} from both ends, the limit "
            "of method='exact': use 'calibrated'"
        )
    fitted = Member(model.family, model.solution.params)
    standard, rules, stretch = _rules(model, fitted, unit.stage, min(map(_tail, zetas)))
    before = fitted.cumulative_hazard(unit.time) + 1e-300
    with np.errstate(all="ignore"):  # the plug-in limits, as a place to start
        y = fitted._standard_at(before + np.append(0, unit.rise_quantiles(zetas)))
        found = np.log(stretch * (y[1:] - y[0]))
    unsettled = np.ones(len(zetas), bool)
    for refinement, nodes in enumerate(rules):
        size = len(nodes.weights)
        finest = refinement and (size > MAX_NODES or size * model.sample.m > MAX_WORK)
        for i in np.flatnonzero(unsettled):
            found[i], change = _solve(standard, nodes, unit, zetas[i], float(found[i]))
            unsettled[i] = not (refinement and change <= (LAST_TOLERANCE if finest else TOLERANCE))
        if not unsettled.any():
            break
        if finest or np.isnan(found).any():
            raise ConvergenceError(
                f"the exact limits for order={unit.order} of {unit.group} did not settle on {size} "
                "nodes: use method='calibrated', which is exact too, up to simulation error"
            )
    frame = fitted._frame()
    with np.errstate(over="ignore"):
        excess = np.exp(found) / stretch
        # This is time * expm1(excess), which can be in range when the second factor is not.
        grown = unit.time * np.exp(excess / 2) * (2 * np.sinh(excess / 2))
        times: Floats = unit.time + (grown if frame.logged else frame.unit * excess)
    return times
