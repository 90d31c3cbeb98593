"""Prediction past a threshold, by way of the exponential sample that has the same likelihood.

An exponential life does not remember its age. So what remains of it depends on the scale alone, and
the data speak of the scale only through their failures and their total time on test.
"""

import numpy as np

from .._data import Sample
from .._inference import likelihood
from .._inference.targets import Model
from ..families._base import ThresholdFamily
from ..families._member import Member
from ..families._traits import ScalePivotFamily
from ._unit import Unit


def regular_problem(model: Model, unit: Unit, *, marginal: bool) -> tuple[Model, Unit]:
    """Return a model without a threshold, and a unit in it with the same remaining life.

    A free threshold is maximised out, or with `marginal` integrated out, which costs one failure.
    """
    if not isinstance(model.family, ThresholdFamily):
        return model, unit
    m, params = model.sample.m, model.solution.params
    family, twin = model.family._regular_twin(params, m)
    if not (isinstance(family, ScalePivotFamily) and family._memoryless):
        raise ValueError(
            f"{model.family.name} has only estimate='mle', with the intervals 'plug_in' and "
            "'linear'"
        )
    fixed = {name: value for name, value in model.fixed.items() if name in family.parameters}
    failures = max(m - (marginal and "loc" not in model.fixed), 1)
    time = float(twin.low[0]) * (m / (failures + unit.group))
    sample = Sample.type2(np.full(failures, time), failures + unit.group)
    regular = Model(sample, family, fixed, likelihood.maximize(sample, family, fixed))
    return regular, unit._replace(stage=failures, time=time)


def original_law(model: Model, law: Member) -> Member:
    """Return the member of the model's family that a member in `regular_problem` stands for."""
    params = Member(model.family, model.solution.params).params | law.params
    return Member(model.family, tuple(params.values()))
