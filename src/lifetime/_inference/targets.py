"""What an interval is for: a parameter, a quantile or a reliability, with its standard error."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._data import Sample
from .._kernels.limits import TargetKind
from .._parallel import Simulation
from .._results import Floats
from ..families._base import Family, RowEstimator, Solution
from ..families._member import Member


class Model(NamedTuple):
    """A family fitted to a sample."""

    sample: Sample
    family: Family
    fixed: Mapping[str, float]
    solution: Solution
    # For simulated pivots: the fit's own estimator if it is not the maximum, and how to simulate.
    solver: RowEstimator | None = None
    simulation: Simulation = Simulation(0)
    # Within one interval: what choosing the method built, by its class, for the method to use.
    built: dict[type, Any] | None = None


class Target(NamedTuple):
    """One parameter, or any number of quantiles or reliabilities."""

    kind: TargetKind
    label: str  # for messages
    at: Floats  # the parameter's place, the probabilities or the times
    value: Floats
    se: Floats
    bounds: tuple[float, float]  # of the range
    # For a reliability: log(-log R) and its error, which keep the digits that R loses near 1.
    log_hazard: tuple[Floats, Floats] | None = None


def _bounds(positive: bool) -> tuple[float, float]:
    return 0.0 if positive else -math.inf, math.inf


def parameter(family: Family, name: str, value: Floats, se: Floats) -> Target:
    """Return the target for a parameter, given its estimates."""
    place = family.parameters.index(name)
    at = np.array([float(place)])
    return Target(TargetKind.PARAMETER, name, at, value, se, _bounds(family._positive[place]))


def _spread(model: Model, gradient: Floats) -> Floats:
    """Return the standard errors of the functions that have these gradients."""
    root = np.array(model.solution.root)
    free = root.any(axis=1)
    se: Floats = np.hypot.reduce(gradient[:, free] @ root[free], axis=1, initial=0.0)
    return se


def quantile(model: Model, p: Floats) -> Target:
    """Return the target for the quantiles at probabilities strictly between 0 and 1."""
    law = Member(model.family, model.solution.params)
    cumulative = -np.log1p(-p)
    y = law._standard_at(cumulative.copy())
    with np.errstate(all="ignore"):
        _, gradient, slope = law._sensitivity(y)
        stretch, value = law._frame().stretch(y), law._time_at(cumulative)
        se = _spread(model, gradient) / slope * stretch
    # Where the quantile has underflowed or overflowed, so has its error.
    if not np.isnan(model.solution.se).any():
        se = np.where(np.isnan(se), stretch, se)
    bounds = _bounds(model.family._positive_times)
    return Target(TargetKind.QUANTILE, "a quantile", p, value, se, bounds)


def reliability(model: Model, t: Floats) -> Target:
    """Return the target for the reliabilities at some times."""
    law = Member(model.family, model.solution.params)
    start, end = law._support()
    inside = (t > start) & (t < end)
    log_cumulative, spread = np.where(t > start, math.inf, -math.inf), np.zeros(len(t))
    with np.errstate(all="ignore"):
        y = t[inside] - model.family._shift(model.solution.params)
        law._kernel().standardize(y)
        log_cumulative[inside], gradient, _ = law._sensitivity(y)
        spread[inside] = _spread(model, gradient)
        known = not np.isnan(model.solution.se).any()
        spread[np.isinf(log_cumulative) | (np.isnan(spread) & known)] = 0
    return from_log_hazard(t, log_cumulative, spread)


def from_log_hazard(t: Floats, log_cumulative: Floats, spread: Floats) -> Target:
    """Return the target for reliabilities R, given log(-log R) and its standard error."""
    with np.errstate(all="ignore"):
        cumulative = np.exp(log_cumulative)
        se = np.where(cumulative < 1000, np.exp(log_cumulative - cumulative) * spread, 0.0)
        value = np.exp(-cumulative)
    return Target(
        TargetKind.RELIABILITY, "a reliability", t, value, se, (0.0, 1.0), (log_cumulative, spread)
    )
