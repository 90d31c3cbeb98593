from functools import partial

import pytest

import lifetime as lt
from lifetime.predict import withdrawn
from tests.hostile.trial import Call

TIMES, REMOVALS = [0.5, 1.5, 2.0, 4.5], [1, 0, 3, 1]
SAMPLE, UNIT = lt.Sample(TIMES, removals=REMOVALS), {"stage": 3, "order": 2}
LIFE = lt.distribution("weibull", shape=2, scale=3)
FITTED = withdrawn(SAMPLE, "weibull", **UNIT)
FEW = {"n_resamples": 39, "rng": 1}


def answers(prediction):
    points = [prediction.point(method=name) for name in ("median", "mean", "mode", "pivotal")]
    return repr(prediction), points, prediction.interval(**FEW)


def from_times(family, times):
    """Spoil the times, which only a `Sample` with removals can bring to a prediction."""
    return withdrawn(lt.Sample(times, removals=REMOVALS), family, **UNIT)


CALLS = [
    Call("predict.withdrawn", withdrawn, SAMPLE, LIFE, **UNIT, read=answers),
    Call("predict.withdrawn", withdrawn, SAMPLE, "gamma", **UNIT, fixed={"shape": 2}, read=answers),
    Call(
        "predict.withdrawn", withdrawn, SAMPLE, "normal", **UNIT, fixed={"loc": 2}, estimate="joint"
    ),
    *(
        Call("predict.withdrawn", partial(from_times, family), TIMES, read=answers)
        for family in ("weibull", "normal", "exponential2", "birnbaum_saunders", "burr12")
    ),
    Call("Prediction.cdf", FITTED.cdf, [1.0, 5.0]),
    Call("Prediction.point", FITTED.point),
    *(
        Call("Prediction.interval", FITTED.interval, method=method, **FEW)
        for method in ("exact", "calibrated", "plug_in", "linear", "wald")
    ),
]


@pytest.mark.parametrize("call", CALLS, ids=repr)
def test_spoilt_arguments(call):
    call.check()
