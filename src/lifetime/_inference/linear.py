"""A location-scale sample in the form z = b y + v, where every target is a linear constraint."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .._data import Sample
from .._kernels.higher_order import Unknown
from .._kernels.limits import TargetKind
from .._kernels.location_scale import LocationScale
from .._results import Floats
from ..families._base import Family, ThresholdFamily
from ..families._distribution import Frame
from ..families._extreme_value import extreme_value
from ..families._location_scale import LocationScaleFamily
from ..families._member import Member
from . import likelihood
from .targets import Model, Target


def is_linear(family: Family) -> bool:
    """Whether the time, or its log, has a location and a spread, which may be known."""
    return isinstance(family._law, LocationScale) and not isinstance(family, ThresholdFamily)


def applies(sample: Sample, family: Family, fixed: Mapping[str, float]) -> bool:
    """Whether the sample is right-censored, and the family location-scale with a free location."""
    if not is_linear(family) or len(fixed) == len(family.parameters):
        return False
    spread = family._spread if isinstance(family, LocationScaleFamily) else None
    return sample._right_censored and all(family.parameters.index(x) == spread for x in fixed)


def standard_law(family: Family) -> Member:
    """Return the law of z. A scale family of this kind is the exponential: a Weibull of shape 1."""
    line = family._line if isinstance(family, LocationScaleFamily) else extreme_value
    return Member(line, line._standard())


def member(family: Family, frame: Frame, mu: Floats, sigma: Floats) -> Member:
    """Return the law under which y has this location and this spread, each an array of one."""
    with np.errstate(all="ignore"):
        if not isinstance(family, LocationScaleFamily):
            params = frame.restore(mu)
        elif frame.logged:
            params = family._restore(np.ones((1, 1)), mu + np.log(frame.origin), sigma)
        else:
            params = np.array([frame.restore(mu), frame.unit * sigma])
    given = dict(zip(family.parameters, params.ravel().tolist(), strict=True))
    return Member(family, tuple(family._check_params(given, "the fitted {}").values()))


class Linear:
    """The likelihood of such a sample, and its maximum."""

    def __init__(self, sample: Sample, family: Family, fixed: Mapping[str, float]) -> None:
        self.family, self.law = family, standard_law(family)
        self.likelihood = likelihood.load(sample, family)
        self.frame = Frame(family._law.logged, *self.likelihood.frame, 0.0)
        self.b, self.v, self.root = self.likelihood.top(*likelihood.known(family, fixed))
        self.known_spread = bool(fixed) or len(family.parameters) == 1


def of(model: Model) -> Linear:
    """Return the linear form of a model, which is built once for an interval."""
    built = {} if model.built is None else model.built
    if Linear not in built:
        built[Linear] = Linear(*model[:3])
    found: Linear = built[Linear]
    return found


class Question(NamedTuple):
    """Targets as the constraint b y + v = z. The target rises with the unknown if `sign` is 1."""

    unknown: Unknown
    known: Floats  # z or y, for each target
    sign: int = 1


def ask(target: Target, family: Family, law: Member, frame: Frame) -> Question:
    """Return the constraints of a target. Outside the support a reliability has an infinite y."""
    if target.kind == TargetKind.QUANTILE:
        return Question(Unknown.Y, law._time_at(-np.log1p(-target.at)))
    if target.kind == TargetKind.RELIABILITY:
        return Question(Unknown.MINUS_Z, frame.standardize(target.at))
    spread = family._spread if isinstance(family, LocationScaleFamily) else 1
    if target.at[0] == spread:
        return Question(Unknown.LOG_TAU, np.zeros(1), -1 if spread else 1)
    return Question(Unknown.Y, np.zeros(1))


def answer(target: Target, question: Question, law: Member, frame: Frame, psi: Floats) -> Floats:
    """Return the values of a target at these values of its unknown."""
    with np.errstate(all="ignore"):
        if question.unknown == Unknown.MINUS_Z:
            return np.exp(law._logsf(-psi.ravel())).reshape(psi.shape)
        if question.unknown == Unknown.LOG_TAU:
            return np.exp(question.sign * psi) * frame.unit
        if frame.logged and target.bounds[0] < 0:  # the mu of the logs
            return psi + float(np.log(frame.origin))
        return frame.restore(psi)
