from functools import partial

import pytest

import lifetime as lt
from lifetime import compare
from lifetime.compare._options import KINDS
from tests.hostile.trial import Call

SAMPLES, REMOVALS = [[0.5, 1.5, 2.0], [1.0, 3.5, 7.0]], [[1, 0, 2], [0, 1, 1]]
WEIBULL = lt.distribution("weibull", shape=2, scale=1)
GAMMA = lt.distribution("gamma", shape=2, scale=1)
EXPONENTIAL = lt.distribution("exponential", scale=1)
FEW = {"n_resamples": 19, "rng": 1}
judge, power = compare.homogeneity_test, partial(compare.power, n_simulations=5, **FEW)


def of_kind(family, parameter):
    """Return a test of the samples alone, as the options are checked alike for every family."""
    return lambda samples: judge(samples, family, parameter, **FEW)


CALLS = [
    Call("compare.homogeneity_test", judge, SAMPLES, "weibull", "shape", **FEW),
    Call("compare.homogeneity_test", judge, SAMPLES, "gamma", "scale", method="scaled_chi2", **FEW),
    *(
        Call("compare.homogeneity_test", of_kind(family, parameter), SAMPLES)
        for family, parameters in KINDS.items()
        for parameter in parameters
    ),
    Call("compare.logrank_test", compare.logrank_test, SAMPLES),
    Call("compare.critical_values", compare.critical_values, WEIBULL, REMOVALS, "scale", **FEW),
    Call(
        "compare.critical_values",
        compare.critical_values,
        EXPONENTIAL,
        [3, 4],
        "scale",
        statistic="ratio",
    ),
    Call("compare.power", power, [GAMMA] * 2, [3, 4], "shape"),
    Call("compare.power", power, WEIBULL, REMOVALS, "shape", critical_values=(0.1, 3.0)),
]


@pytest.mark.parametrize("call", CALLS, ids=repr)
def test_spoilt_arguments(call):
    call.check()
