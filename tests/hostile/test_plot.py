"""The pictures.

Drawing is slow, so each goes only as far as the labels of its ticks, and `label` and `color`,
which all check in one place, are spoilt in one of them.
"""

import inspect
from functools import partial

import numpy as np
import pytest
from matplotlib import pyplot

import lifetime as lt
from tests.hostile.trial import Call

TIMES = [1.0, 2.0, 4.0, 7.0]
LIFE = lt.distribution("weibull", shape=2, scale=3)
FIT = lt.fit(TIMES, "weibull")
STRESS = np.tile([1.0, 2.0, 3.0, 4.0], 5)
LIVES = np.random.default_rng(1).weibull(3, 20) / STRESS
REGRESSION = lt.regression.fit(LIVES, {"load": STRESS, "lot": np.arange(20) % 3})
ADDITIVE = lt.regression.fit_additive(LIVES, None, np.arange(20.0), df=3)


def shown(ax):
    ticks = [x.major.formatter.format_ticks(x.get_majorticklocs()) for x in (ax.xaxis, ax.yaxis)]
    pyplot.close(ax.figure)
    return ticks, [line.get_xydata().tobytes() for line in ax.lines]


def call(name, *args, shared=False, **options):
    function = partial(getattr(lt.plot, name))
    signature = inspect.signature(function)
    kept = [x for x in signature.parameters.values() if shared or x.name not in ("label", "color")]
    function.__signature__ = signature.replace(parameters=kept)
    return Call(f"plot.{name}", function, *args, read=shown, **options)


CALLS = [
    call("probability", TIMES, method="wald", span=[0.5, 9.0]),
    call("survival", TIMES, "weibull", method="wald", span=[0.5, 9.0]),
    call("hazard", TIMES, "weibull", span=[0.5, 9.0]),
    call("likelihood", FIT, parameters="shape", confidence_level=[0.5, 0.9]),
    call("timeline", [1, 0, 2], LIFE),
    call("null_distribution", lt.precedence.null_distribution(4, [1, 0, 2]), 20.0),
    call("power", [1.0, 2.0], lambda at: lt.Power(0.5, 0.01, 0.05), shared=True),
    call(
        "operating_characteristic",
        lt.design.SamplingPlan("weibull", [0, 0, 2], 2.0),
        mark=[0.01, 0.1],
        n_simulations=100,
        rng=1,
    ),
    call("life_stress", REGRESSION, p=[0.1, 0.5], at={"lot": 1}, method="wald", span=[1.0, 5.0]),
    call("term", ADDITIVE),
    call("envelope", ADDITIVE.envelope(n_resamples=39, rng=1)),
    call("influence", ADDITIVE.influence()),
]


@pytest.mark.parametrize("call", CALLS, ids=repr)
def test_spoilt_arguments(call):
    call.check()
