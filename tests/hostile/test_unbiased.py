"""Spoilt arguments to the unbiased estimates and to stress against strength."""

import pytest

import lifetime as lt
from tests.hostile.trial import Call

TIMES = [0.4, 1.1, 1.9, 3.2]
LIFE, OTHER = lt.distribution("lindley", rate=1), lt.distribution("exponential", scale=3)
FIT = lt.unbiased.fit(TIMES, "lindley")
accuracy = lt.unbiased.accuracy


def against_fit(fit):
    return repr((fit, fit.reliability(1), lt.stress_strength(fit, FIT)))


CALLS = [
    Call("unbiased.fit", lt.unbiased.fit, TIMES, "lindley", read=against_fit),
    Call("UnbiasedFit.pdf", FIT.pdf, [0.5, 2.0]),
    Call("UnbiasedFit.cdf", FIT.cdf, [0.5, 2.0]),
    Call("UnbiasedFit.reliability", FIT.reliability, [0.5, 2.0]),
    Call("unbiased.accuracy", accuracy, LIFE, 5, at=1),
    Call("unbiased.accuracy", accuracy, LIFE, 5, quantity="pdf", at=1, method="unbiased"),
    Call("unbiased.accuracy", accuracy, [LIFE, OTHER], [20, 30], quantity="stress_strength"),
    Call("stress_strength", lt.stress_strength, LIFE, lt.fit(TIMES, "weibull")),
    Call("stress_strength", lt.stress_strength, FIT, FIT),
]


@pytest.mark.parametrize("call", CALLS, ids=repr)
def test_spoilt_arguments(call):
    call.check()
