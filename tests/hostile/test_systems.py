"""Spoilt arguments to the systems."""

import pytest

import lifetime as lt
from tests.hostile.trial import Call

TIMES, SIGNATURE = [0.7, 1.1, 1.6, 1.9, 2.4, 3.2], [0.25, 0.75, 0.0]
LIFE, OTHER = (lt.distribution("weibull", shape=2, scale=x) for x in (3, 9))
systems = lt.systems
FIT = systems.fit(TIMES, SIGNATURE, "weibull")
DATA = TIMES, SIGNATURE, "weibull"
CALLS = [
    Call("systems.signature", systems.signature, paths=[[1, 2], [1, 3]]),
    Call("systems.signature", systems.signature, cuts=[["a"], ["b", "c"]]),
    Call("systems.k_out_of_n", systems.k_out_of_n, 2, 3),
    Call("systems.distribution", systems.distribution, LIFE, SIGNATURE, read=lambda d: d.sf(1)),
    Call("systems.fit", systems.fit, *DATA, fixed={"shape": 2}),
    Call("systems.fit", systems.fit, TIMES, SIGNATURE, "normal", method="divergence"),
    Call(
        "systems.fit",
        systems.fit,
        *DATA,
        method="divergence",
        target="kernel",
        bandwidth=0.4,
        n_resamples=3,
        rng=1,
    ),
    Call(
        "systems.contamination_study",
        systems.contamination_study,
        LIFE,
        SIGNATURE,
        [0, 0, 0, 0, 2],
        contaminant=OTHER,
        fraction=0.2,
        n_simulations=3,
        rng=1,
        method="divergence",
        alpha=0.3,
    ),
    Call("SystemFit.interval", FIT.interval, "scale"),
    Call("SystemFit.quantile", FIT.quantile, [0.1, 0.5]),
    Call("SystemFit.reliability", FIT.reliability, [1.0, 2.0]),
    Call("SystemFit.information", FIT.information, kind="expected"),
]


@pytest.mark.parametrize("call", CALLS, ids=repr)
def test_spoilt_arguments(call):
    call.check()
