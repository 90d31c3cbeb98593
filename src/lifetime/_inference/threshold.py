"""Limits in the two-parameter exponential family.

The excesses of the other units over the first failure are an exponential sample that is
independent of that failure. So the scale takes the methods of the exponential.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import special

from .._data import Sample
from .._kernels import roots
from .._kernels.limits import TargetKind
from .._results import Floats
from ..families._base import MemorylessThresholdFamily
from ..families._exponential import exponential
from . import likelihood, targets
from .targets import Model, Target


def applies(model: Model) -> bool:
    """Whether the family is the exponential with a threshold, and that was estimated."""
    return isinstance(model.family, MemorylessThresholdFamily) and "loc" not in model.fixed


def is_scale(model: Model, target: Target) -> bool:
    """Whether the target is the scale of that family."""
    return applies(model) and target.label == "scale"


def is_other(model: Model, target: Target) -> bool:
    """Whether the target is its threshold, a quantile or a reliability."""
    return applies(model) and target.label != "scale"


def lacks_limits(model: Model) -> bool:
    """Whether the only failure went to the threshold, leaving none to bound the scale."""
    return applies(model) and not model.fixed and model.sample.m < 2


def require_two_failures(sample: Sample) -> None:
    """Raise unless a failure is left after the first."""
    if sample.m < 2:
        raise ValueError(
            "this interval of exponential2 needs two failures, as the first goes to loc, but the "
            "sample has one; use method='wald' (the scale alone also has 'lr')"
        )


def excesses(model: Model) -> Model:
    """Return the exponential model of the time after the first failure."""
    sample = model.sample
    require_two_failures(sample)
    first, scale = likelihood.maximize(sample, model.family, {}).params
    # A tie with the first failure is a valid excess of 0, which the logs of the kernels refuse.
    floor = max(1e-20 * scale * sample.m / sample.n, 1e-308)
    if sample.m < sample.n and sample.scheme is not None:
        times = np.maximum(sample.failures[1:] - first, floor)
        rest = Sample(times, removals=sample.scheme.removals[1:])
    elif sample.stop is not None:
        times = np.maximum(sample.failures[1:] - first, floor)
        rest = Sample.type1(times, sample.n - 1, stop=sample.stop - first)
    else:
        failed, counts = sample.high < math.inf, sample.counts * (sample.low >= first)
        counts[np.argmax(failed & (sample.low == first) & (counts > 0))] -= 1
        rest = Sample.right_censored(np.maximum(sample.low - first, floor), failed, counts=counts)
    return Model(rest, exponential, {}, likelihood.maximize(rest, exponential, {}))


def through_excesses(
    limits: Callable[[Model, Target, Floats], Floats], model: Model, target: Target, zetas: Floats
) -> Floats:
    """Return the limits of the scale by a method of the exponential."""
    rest = excesses(model)
    value, se = np.array(rest.solution.params), np.array(rest.solution.se)
    return limits(rest, targets.parameter(exponential, "scale", value, se), zetas)


def _chance(n: int, k: int, a: float, w: float) -> float:
    """Return E exp(-n max(a G + w, 0)) for G gamma of shape k, and w >= 0."""
    if a >= 0:
        return math.exp(-n * w - k * math.log1p(n * a))
    edge = w / -a
    x = edge - n * w
    if x > k:
        inside = math.exp(-n * w - k * math.log1p(n * a)) * special.gammainc(k, x)
    else:
        poisson = math.exp(special.xlogy(k, edge) - edge - math.lgamma(k + 1))
        inside = poisson * special.hyp1f1(1, k + 1, x)
    return min(float(special.gammaincc(k, edge) + inside), 1.0)


def limits(model: Model, target: Target, zetas: Floats) -> Floats:
    """Return limits for loc + w scale, or for the reliability exp(-w) at a time."""
    sample, m = model.sample, model.sample.m
    first, scale = likelihood.maximize(sample, model.family, model.fixed).params
    n = int(sample.counts @ (sample.low >= first))
    if not model.fixed:
        require_two_failures(sample)

    def gap(zeta: float, y: float, w: float) -> float:
        """Return the normal deviate of P(loc + w scale <= first + y * estimate), less zeta."""
        if model.fixed:
            return float(special.ndtri_exp(-n * max(w - y, 0))) - zeta
        return float(special.ndtri(_chance(n, m - 1, -y / m, w))) - zeta

    def limit(zeta: float, at: float) -> float:
        if target.kind != TargetKind.RELIABILITY:
            w = 0.0 if target.kind == TargetKind.PARAMETER else -math.log1p(-at)
            return first + scale * roots.solve(partial(gap, zeta, w=w), w - 1 / n, 1 / n + w / m)
        y = (at - first) / scale
        if y == math.inf or gap(zeta, y, 0) <= 0:
            return float(y < math.inf)
        start = max(y, 0) + 1 / n
        return math.exp(roots.solve(lambda x: gap(zeta, y, -x), -start, start, most=0))

    return np.array([[limit(zeta, at) for at in target.at.tolist()] for zeta in zetas.tolist()])
