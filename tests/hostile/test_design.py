"""Spoilt arguments to the planning of tests."""

import pytest

import lifetime as lt
from tests.hostile.trial import Call

LIFE, SCHEME = lt.distribution("weibull", shape=2, scale=10), [2, 0, 1]
design = lt.design
PLAN = design.SamplingPlan("weibull", SCHEME, 1.5)
COMPLETE = design.SamplingPlan("normal", [0, 0, 0], 1.5)
CLAIM = design.demonstration_plan(0.9, 100, shape=2, n=10)
RISKS = {"acceptable": 0.01, "rejectable": 0.5, "producer_risk": 0.2, "consumer_risk": 0.2}
CALLS = [
    Call("design.information", design.information, LIFE, SCHEME),
    Call("design.evaluate", design.evaluate, LIFE, SCHEME, criterion="quantile", p=0.1),
    Call(
        "design.optimal_scheme",
        design.optimal_scheme,
        LIFE,
        6,
        3,
        criterion="quantile",
        p=0.1,
        max_duration=9,
    ),
    Call(
        "design.sampling_plan",
        design.sampling_plan,
        "weibull",
        **RISKS,
        removals={1: 0.2},
        n_simulations=50,
        rng=1,
    ),
    Call(
        "design.SamplingPlan",
        design.SamplingPlan,
        "weibull",
        SCHEME,
        1.5,
        read=lambda plan: plan.oc(0.1, method="asymptotic"),
    ),
    Call("SamplingPlan.accept", PLAN.accept, lt.Sample([1, 2, 4], removals=SCHEME), 0.5),
    Call("SamplingPlan.accept", COMPLETE.accept, [1.0, 2.0, 4.0], 0.5),
    Call("SamplingPlan.oc", PLAN.oc, [0.1, 0.3], n_simulations=20, rng=1),
    Call("SamplingPlan.oc", PLAN.oc, [0.1, 0.3], method="asymptotic"),
    Call(
        "design.demonstration_plan",
        design.demonstration_plan,
        0.9,
        100,
        shape=2,
        n=10,
        allowed_failures=1,
    ),
    Call(
        "design.demonstration_plan",
        design.demonstration_plan,
        0.9,
        100,
        shape=2,
        test_time=150,
        allowed_failures=1,
    ),
    Call("DemonstrationPlan.pass_probability", CLAIM.pass_probability, LIFE),
]


@pytest.mark.parametrize("call", CALLS, ids=repr)
def test_spoilt_arguments(call):
    call.check()
