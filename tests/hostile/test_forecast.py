"""Spoilt arguments to the grey models."""

import pytest

import lifetime as lt
from tests.hostile.trial import Call

SERIES = [2.0, 2.6, 3.1, 3.9, 4.4, 5.6, 6.3]
MODEL = lt.forecast.grey(SERIES, order=0.5)
CALLS = [
    Call("forecast.grey", lt.forecast.grey, SERIES, order=[0.3, 1.2], holdout=1),
    Call("forecast.grey", lt.forecast.grey, SERIES, accumulation="binomial", forcing="growth"),
    Call("GreyModel.predict", MODEL.predict, 2),
    Call("forecast.accumulate", lt.forecast.accumulate, SERIES, 0.5),
    Call("forecast.difference", lt.forecast.difference, SERIES, 1.5, accumulation="binomial"),
    Call("forecast.mape", lt.forecast.mape, SERIES, SERIES[::-1]),
]


@pytest.mark.parametrize("call", CALLS, ids=repr)
def test_spoilt_arguments(call):
    call.check()
