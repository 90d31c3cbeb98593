"""Sprott's limits for an exponential scale, whose inverse cube root is nearly normal."""

import numpy as np

from .._kernels.limits import TargetKind
from .._results import Floats
from ..families._member import Member
from . import expected, likelihood, linear
from .targets import Model, Target


def applies(model: Model, target: Target) -> bool:
    """Whether the target is the scale of an exponential law under right censoring."""
    one_parameter = len(model.family.parameters) == 1
    return one_parameter and target.kind == TargetKind.PARAMETER and linear.applies(*model[:3])


def limits(model: Model, target: Target, zetas: Floats) -> Floats:
    """Return a row of limits for each normal deviate."""
    params = likelihood.maximize(*model[:3]).params
    failures = model.sample.m
    if not model.sample._failure_censored:
        failures = expected.of_sample(Member(model.family, params), model.sample)[0, 0]
    with np.errstate(divide="ignore", over="ignore"):
        result: Floats = params[0] / np.maximum(1 - zetas[:, None] / (3 * failures**0.5), 0) ** 3
    return result
