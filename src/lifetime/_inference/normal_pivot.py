"""Limits in a family that a parameter-free ratio turns into a censored normal sample."""

import numpy as np
from scipy import special

from .._kernels.limits import TargetKind
from .._results import Floats
from ..families._fatigue import FatigueFamily, FatiguePivot
from ..families._member import Member
from ..families._normal import normal
from . import replicates
from .targets import Model, Target


def applies(model: Model, target: Target) -> bool:
    """Whether the family has the pivot, free parameters and a failure-censored sample."""
    has_pivot = isinstance(model.family, FatigueFamily)
    return has_pivot and not model.fixed and model.sample._failure_censored


def is_exact(model: Model, target: Target) -> bool:
    """Whether the pivot has Student's law, as it has for the median of a complete sample."""
    return applies(model, target) and model.sample.m == model.sample.n and target.label == "beta"


def exact_limits(model: Model, target: Target, zetas: Floats) -> Floats:
    """Return a row of limits for each normal deviate."""
    n = model.sample.n
    t = np.sign(zetas) * special.stdtrit(n - 1, special.ndtr(-np.abs(zetas)))
    return FatiguePivot(model.sample).median(t / np.sqrt(n))[:, None]


def _mean_and_sd(z: Floats) -> Floats:
    return np.array([z.mean(axis=1), z.std(axis=1, ddof=1)])


def simulated_limits(model: Model, target: Target, zetas: Floats) -> Floats:
    """Return a row of limits for each normal deviate."""
    scheme, pivot = model.sample.scheme, FatiguePivot(model.sample)
    assert scheme is not None
    replicates.check_resamples(model.simulation.size, scheme)
    blocks = replicates.statistics(Member(normal, (0, 1)), scheme, _mean_and_sd, model.simulation)
    laws = pivot.laws(*np.hstack(list(blocks)))
    draw = {
        TargetKind.PARAMETER: lambda place: laws.parameters()[int(place)],
        TargetKind.QUANTILE: laws.quantile,
        TargetKind.RELIABILITY: laws.reliability,
    }[target.kind]
    result = np.empty((len(zetas), len(target.at)))
    for j, at in enumerate(target.at):
        result[:, j] = replicates.quantiles(draw(at), special.ndtr(zetas))
    return np.clip(result, *target.bounds)
