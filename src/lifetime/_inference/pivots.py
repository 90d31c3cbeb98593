"""Exact limits from the chi-square pivots of a scale, or of a shape, under failure censoring."""

import numpy as np

from .._kernels.limits import TargetKind
from .._pivots import scale, shape
from .._results import Floats
from .targets import Model, Target


def scale_applies(model: Model, target: Target) -> bool:
    """Whether the scale is the one free parameter, and has the pivot."""
    return model.sample._failure_censored and scale.applies(model.family, model.fixed)


def scale_limits(model: Model, target: Target, zetas: Floats) -> Floats:
    """Return a row of limits for each normal deviate. Every target rises with the scale."""
    scales = scale.limits(*model[:3], zetas)[:, None]
    standard = scale.member(model.family, model.fixed)
    if target.kind == TargetKind.PARAMETER:
        return scales
    with np.errstate(all="ignore"):
        if target.kind == TargetKind.QUANTILE:
            limits: Floats = scales * standard.ppf(target.at)
        else:
            limits = standard.sf(np.where(np.isinf(target.at), target.at, target.at / scales))
    return limits


def shape_applies(model: Model, target: Target) -> bool:
    """Whether the target is a shape that has the pivot, with both parameters free."""
    has_pivot = target.label == shape.parameter(model.family)
    return has_pivot and not model.fixed and model.sample._failure_censored


def shape_limits(model: Model, target: Target, zetas: Floats) -> Floats:
    """Return a row of limits for each normal deviate."""
    return shape.limits(model.sample, model.family, zetas)[:, None]
