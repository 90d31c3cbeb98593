"""Spoilt arguments to the two regressions."""

import numpy as np
import pytest

import lifetime as lt
from tests.hostile.trial import Call

Z, X = np.linspace(0, 1, 16), np.tile([0.0, 1.0], 8)
TIMES = np.exp(np.sin(3 * Z) + 0.3 * X + np.random.default_rng(1).normal(0, 0.3, 16))
CELLS = [lt.Sample.type2([3, 5, 9], 4), lt.Sample.type2([1, 2, 2.5], 5)]
regression = lt.regression
LINEAR = regression.fit(TIMES, X)
ADDITIVE = regression.fit_additive(TIMES, X, Z, smoothing=0.1)
NEW = [0.0, 1.0], [0.2, 0.6]


def whole(fit):
    return repr((fit, fit.cov, fit.residuals))


CALLS = [
    Call("regression.arrhenius", regression.arrhenius, [20.0, 80.0]),
    Call("regression.inverse_power", regression.inverse_power, [20.0, 80.0]),
    Call("regression.fit", regression.fit, TIMES, X, names=["load"], read=whole),
    Call(
        "regression.fit",
        regression.fit,
        TIMES,
        np.column_stack([X, Z]),
        family="normal",
        intercept=False,
        read=whole,
    ),
    Call(
        "regression.fit",
        regression.fit,
        CELLS,
        {"load": [1, 2]},
        information="expected",
        read=whole,
    ),
    Call("RegressionFit.interval", LINEAR.interval, "x1"),
    Call("RegressionFit.quantile", LINEAR.quantile, [0.1, 0.5], [0.0, 1.0]),
    Call("RegressionFit.reliability", LINEAR.reliability, [1.0, 2.0], [0.0, 1.0]),
    Call("RegressionFit.distribution", LINEAR.distribution, [0.5]),
    Call("RegressionFit.information", LINEAR.information, kind="expected"),
    Call("regression.fit_additive", regression.fit_additive, TIMES, X, Z, read=whole),
    Call(
        "regression.fit_additive",
        regression.fit_additive,
        TIMES,
        X,
        Z,
        family="weibull",
        link="identity",
        smoothing=[0.1],
        fixed={"precision": 20},
        read=whole,
    ),
    Call("regression.fit_additive", regression.fit_additive, TIMES, None, Z, df=[3.0], read=whole),
    Call("AdditiveFit.term", ADDITIVE.term, 0, [0.2, 0.6]),
    Call("AdditiveFit.mean", ADDITIVE.mean, *NEW),
    Call("AdditiveFit.quantile", ADDITIVE.quantile, [0.1, 0.5], *NEW),
    Call("AdditiveFit.reliability", ADDITIVE.reliability, [1.0, 2.0], *NEW),
    Call("AdditiveFit.envelope", ADDITIVE.envelope, n_resamples=3, rng=1),
    Call("AdditiveFit.influence", ADDITIVE.influence),
]


@pytest.mark.parametrize("call", CALLS, ids=repr)
def test_spoilt_arguments(call):
    call.check()
