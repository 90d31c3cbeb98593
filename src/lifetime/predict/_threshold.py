"""Prediction past a threshold, by way of a regular sample that has the same likelihood.

A known threshold can be subtracted from the times. One that was estimated can be removed only from
an exponential law.

An exponential life does not remember its age. So what remains of it depends on the scale alone, and
the data speak of the scale only through their failures and their total time on test.
"""

import numpy as np

from .._data import Sample
from .._inference import likelihood
from .._inference.targets import Model
from ..families._base import SmoothThresholdFamily, ThresholdFamily
from ..families._member import Member
from ._unit import Unit


def is_irregular(model: Model) -> bool:
    """Whether no regular problem stands for the model, so that only plugging in is left."""
    return isinstance(model.family, SmoothThresholdFamily) and "loc" not in model.fixed


def regular_problem(model: Model, unit: Unit, *, marginal: bool) -> tuple[Model, Unit]:
    """Return a model without a threshold, and a unit in it with the same remaining life.

    A free threshold is maximised out, or with `marginal` integrated out, which costs one failure.
    """
    if not isinstance(model.family, ThresholdFamily):
        return model, unit
    if is_irregular(model):
        raise ValueError(
            f"{model.family.name} with loc unknown has only estimate='mle', with the intervals "
            "method='plug_in' and 'linear', which ignore the error of the estimates; fix loc for "
            "the others"
        )
    twin, family, fixed = likelihood.regular_twin(model.sample, model.family, model.fixed)
    if isinstance(model.family, SmoothThresholdFamily):
        regular = Model(twin, family, fixed, likelihood.maximize(twin, family, fixed))
        return regular, unit._replace(time=unit.time - model.fixed["loc"])
    m = model.sample.m
    failures = max(m - (marginal and "loc" not in model.fixed), 1)
    time = float(twin.low[0]) * (m / (failures + unit.group))
    sample = Sample.type2(np.full(failures, time), failures + unit.group)
    regular = Model(sample, family, fixed, likelihood.maximize(sample, family, fixed))
    return regular, unit._replace(stage=failures, time=time)


def original_law(model: Model, law: Member) -> Member:
    """Return the member of the model's family that a member in `regular_problem` stands for."""
    params = Member(model.family, model.solution.params).params | law.params
    return Member(model.family, tuple(params.values()))
