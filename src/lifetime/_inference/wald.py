"""Wald limits: the estimate plus zeta standard errors, on one of three scales.

Each function returns a row of limits for each zeta.
"""

import numpy as np

from .._kernels.limits import TargetKind
from .._results import Floats
from .targets import Target


def is_positive(target: Target) -> bool:
    """Whether the target is a positive parameter or quantile."""
    return target.bounds[0] == 0 and target.kind != TargetKind.RELIABILITY


def plain(target: Target, zetas: Floats) -> Floats:
    """Return limits on the target's own scale. Only those of a reliability are clipped."""
    with np.errstate(all="ignore"):
        limits = target.value + zetas[:, None] * target.se
    limits = np.where(np.isinf(target.se), np.copysign(np.inf, zetas[:, None]), limits)
    return np.clip(limits, 0, 1) if target.kind == TargetKind.RELIABILITY else limits


def _relative_steps(target: Target, zetas: Floats) -> Floats:
    at_end = (target.value == 0) | np.isinf(target.value)
    return zetas[:, None] * np.where(at_end, 0.0, target.se / target.value)


def logarithmic(target: Target, zetas: Floats) -> Floats:
    """Return limits on the scale of the log, or for a reliability R of log(-log R)."""
    with np.errstate(all="ignore"):
        if target.log_hazard is None:
            return target.value * np.exp(_relative_steps(target, zetas))
        centre, se = target.log_hazard
        return np.exp(-np.exp(centre - zetas[:, None] * se))


def reciprocal(target: Target, zetas: Floats) -> Floats:
    """Return limits on the scale of 1/target. The upper one is inf if that reaches zero."""
    with np.errstate(all="ignore"):
        return target.value / np.maximum(1 - _relative_steps(target, zetas), 0)


METHODS = {"wald": plain, "log_wald": logarithmic, "reciprocal_wald": reciprocal}


def available(target: Target) -> list[str]:
    """Return the names of the Wald methods that apply to a target."""
    if target.kind == TargetKind.RELIABILITY:
        return ["wald", "log_wald"]
    return list(METHODS) if is_positive(target) else ["wald"]
