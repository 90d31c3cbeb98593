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

DEPTH = 45  # how far the log-likelihood falls before a line of nodes ends
MAX_NODES = 2**21  # a rule with more is not refined again
# On the log of the excess. Halving the step roughly squares the error, so the finer rule is better.
TOLERANCE = 1e-5
# At an order of many thousands the cdf is almost a step in the parameters, which no rule resolves.
LAST_TOLERANCE = 1e-3
NEGLIGIBLE = 1e-11  # as a share of the tail that is sought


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


def _line_rules(
    model: Model,
    stage: int,
    standard: Standard,
    y: Floats,
    move: Callable[[Floats], tuple[Floats, Floats]],
) -> Iterator[Nodes]:
    """Yield ever finer trapezoid rules in t, the log of the one free parameter less its estimate.

    `move` gives the rate and the offset that t applies to the failures `y`.
    """
    removals = failures_and_scheme(model.sample, None)[1].removals.astype(np.float64)

    def loglik(t: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return _averaging.log_likelihoods(*standard, y, removals, *move(t))

    se = float(np.linalg.norm(model.solution.root))
    top, ends = loglik(np.zeros(1))[0], np.array([-se, se])
    while (inside := loglik(ends) > top - DEPTH).any():
        ends[inside] *= 2
    for refinement in itertools.count():
        step = 0.7 * se / 2**refinement
        t = step * np.arange(math.floor(ends[0] / step), math.ceil(ends[1] / step) + 1)
        weights = np.exp(loglik(t) - top)
        held = np.flatnonzero(weights > math.exp(-DEPTH))
        if not len(held):
            raise ConvergenceError("the likelihood is too extreme to average over")
        ends = t[held[[0, -1]]] + [-step, step]
        rate, offset = move(t[held])
        yield Nodes(rate * y[stage - 1] + offset, rate, weights[held] / weights.sum())


def _plane_rules(
    sample: Sample, line: LocationScaleFamily, spread_known: bool, stage: int
) -> Iterator[Nodes]:
    """Yield ever finer rules over the location of the residuals, and their spread if it is free."""
    fixed = {line.parameters[line._spread]: 1.0} if spread_known else {}
    for refinement in itertools.count():
        mu, sigma, weights = conditional.nodes(sample, line, fixed, refinement)
        yield Nodes((sample.failures[stage - 1] - mu) / sigma, 1 / sigma, weights)


def _rules(model: Model, fitted: Member, stage: int) -> tuple[Standard, Iterator[Nodes], float]:
    """Return the standard law, the rules, and the excess in them of a unit of the fit's y."""
    family = model.family
    times, scheme = failures_and_scheme(model.sample, family)
    y, (_, _, b, v) = times.copy(), family._place(model.solution.params)
    fitted._kernel().standardize(y)
    if not isinstance(family, LocationScaleFamily):
        standard = Standard(family._law, b, v)
        return standard, _line_rules(model, stage, standard, y, lambda t: (np.ones_like(t), t)), 1

    standard, z = Standard(family._line._law, 1, 0), np.maximum.accumulate(b * y + v)
    spread_known = family.parameters[family._spread] in model.fixed
    if model.fixed and not spread_known:
        rules = _line_rules(model, stage, standard, z, lambda t: (np.exp(t), np.zeros_like(t)))
    else:
        rules = _plane_rules(Sample(z, removals=scheme), family._line, spread_known, stage)
    return standard, rules, b


def _solve(standard: Standard, nodes: Nodes, unit: Unit, zeta: float, guess: float) -> float:
    """Return the log of the excess at the probability Phi(zeta) under one rule."""
    tail = max(float(special.ndtr(-abs(zeta))), 1e-280)
    far = special.ndtri(NEGLIGIBLE * tail)
    least, most = unit.rise_quantiles(np.array([far, -far]))
    held = nodes.weights > NEGLIGIBLE * tail / len(nodes.weights)
    start, rate, weights = (column[held] for column in nodes)
    return _averaging.solve(
        *standard, start, rate, weights, unit.order, unit.rest, least, most, zeta > 0, tail, guess
    )


def limits(model: Model, unit: Unit, zetas: Floats) -> Floats:
    """Return the quantiles of the averaged law at the probabilities Phi(zeta)."""
    fitted = Member(model.family, model.solution.params)
    standard, rules, stretch = _rules(model, fitted, unit.stage)
    before = fitted.cumulative_hazard(unit.time) + 1e-300
    with np.errstate(all="ignore"):  # the plug-in limits, as a place to start
        y = fitted._standard_at(before + np.append(0, unit.rise_quantiles(zetas)))
        found = np.log(stretch * (y[1:] - y[0]))
    unsettled = np.ones(len(zetas), bool)
    for refinement, nodes in enumerate(rules):
        finest = len(nodes.weights) > MAX_NODES
        tolerance = LAST_TOLERANCE if finest else TOLERANCE
        for i in np.flatnonzero(unsettled):
            last = found[i]
            found[i] = _solve(standard, nodes, unit, zetas[i], last if np.isfinite(last) else 0)
            unsettled[i] = not (refinement and math.isclose(found[i], last, abs_tol=tolerance))
        if not unsettled.any():
            break
        if finest or np.isnan(found).any():
            raise ConvergenceError(
                f"the exact limits for order={unit.order} of {unit.group} did not settle on "
                f"{len(nodes.weights)} nodes: use method='calibrated', which is exact too, up to "
                "simulation error"
            )
    frame = fitted._frame()
    with np.errstate(over="ignore"):
        excess = np.exp(found) / stretch
        # This is time * expm1(excess), which can be in range when the second factor is not.
        grown = unit.time * np.exp(excess / 2) * (2 * np.sinh(excess / 2))
        times: Floats = unit.time + (grown if frame.logged else frame.unit * excess)
    return times
