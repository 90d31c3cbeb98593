"""Limits from the profile likelihood."""

from collections.abc import Mapping

import numpy as np

from .._errors import ConvergenceError, NoEstimateError
from .._kernels.fitting import SampleLikelihood
from .._kernels.limits import TargetKind
from .._results import Floats
from ..families._base import (
    Family,
    MemorylessThresholdFamily,
    SmoothThresholdFamily,
    ThresholdFamily,
)
from . import likelihood
from .targets import Model, Target


def applies(model: Model, target: Target) -> bool:
    """Whether the profile is smooth, which it is not in a threshold at the first failure."""
    if not isinstance(model.family, MemorylessThresholdFamily) or "loc" in model.fixed:
        return True
    return target.kind == TargetKind.PARAMETER and target.label != "loc"


def limits(model: Model, target: Target, zetas: Floats) -> Floats:
    """Return, in a row for each zeta, where the signed root of the likelihood ratio equals it."""
    sample, family, fixed, solution = model[:4]
    if isinstance(family, SmoothThresholdFamily) and "loc" not in fixed:
        from . import smooth_threshold  # it loads scipy.optimize

        return smooth_threshold.limits(model, target, zetas)
    shift = family._shift(solution.params)
    if isinstance(family, ThresholdFamily):
        sample, family, fixed = likelihood.regular_twin(sample, family, fixed)
    try:
        return of_likelihood(likelihood.load(sample, family), family, fixed, shift, target, zetas)
    except ConvergenceError:
        try:  # another estimator can have an estimate where there is no maximum
            likelihood.maximize(sample, family, fixed)
        except NoEstimateError as error:
            raise NoEstimateError(
                f"method='lr' needs the maximum of the likelihood, but {error}; use 'log_wald'"
            ) from None
        raise


def of_likelihood(
    source: SampleLikelihood,
    family: Family,
    fixed: Mapping[str, float],
    shift: float,
    target: Target,
    zetas: Floats,
) -> Floats:
    """Return the limits, given the likelihood of a regular family for the times less `shift`."""
    at, open_ = target.at, np.ones(len(target.at), bool)
    if target.kind == TargetKind.PARAMETER:
        at = np.array([float(family.parameters.index(target.label))])
    elif target.kind == TargetKind.RELIABILITY:  # outside the support it is known
        at = at - shift
        open_ = np.isfinite(at) & ((at > 0) | (not family._positive_times))

    def search(kind: TargetKind, at: Floats) -> Floats:
        found = np.empty((len(zetas), len(at)))
        source.limits(*likelihood.known(family, fixed), kind, at, zetas, found)
        return found

    found = search(target.kind, at[open_])
    if target.kind == TargetKind.QUANTILE and family._median and not fixed and 0.5 in at:
        # A hair to either side of the median one limit is finite, so rounding must not decide.
        place = float(family.parameters.index(family._median))
        found[:, at == 0.5] = search(TargetKind.PARAMETER, np.array([place]))
    if np.isnan(found).any():
        raise ConvergenceError(
            f"the profile likelihood of {target.label} could not be computed out to its limit"
        )
    result = np.tile(target.value, (len(zetas), 1))
    result[:, open_] = found + (shift if target.kind == TargetKind.QUANTILE else 0)
    return result
