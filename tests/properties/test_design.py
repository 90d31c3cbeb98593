"""What must hold for the plan of any test."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import lifetime as lt
from lifetime import design

SCHEMES = st.lists(st.integers(0, 4), min_size=2, max_size=6)
UNITS = st.integers(-100, 100).map(lambda power: 10.0**power)
FAMILIES = st.sampled_from(["weibull", "gamma", "loglogistic"])


@settings(max_examples=6)
@given(FAMILIES, SCHEMES, UNITS)
def test_a_change_of_unit(family, removals, unit):
    scheme, found = lt.Scheme(removals), []
    for scale in 1, unit:
        law = lt.distribution(family, shape=3, scale=scale)
        deadline = lt.order_statistics.mean(law, scheme)[-1]
        best = design.optimal_scheme(law, scheme.n, scheme.m, max_duration=deadline)
        assert best.value <= design.evaluate(law, scheme) * (1 + 1e-9)
        found.append([
            *best.scheme.removals,
            design.evaluate(law, scheme, criterion="quantile", p=0.1),
            *(design.information(law, scheme).matrix * np.outer([1, scale], [1, scale])).flat,
            design.demonstration_plan(0.9, scale, shape=3, n=scheme.n).test_time / scale,
        ])  # fmt: skip
    assert_allclose(*found, rtol=1e-8)


@settings(max_examples=6)
@given(FAMILIES, st.integers(1, 40))
def test_no_removals_lose_no_information(family, n):
    law = lt.distribution(family, shape=3, scale=2)
    one = design.information(law, [0]).matrix
    assert_allclose(design.information(law, [0] * n).matrix, n * one, rtol=1e-9, atol=1e-12)


@settings(max_examples=6)
@given(SCHEMES, UNITS, st.floats(0.1, 2))
def test_the_unit_does_not_change_a_decision(scheme, unit, limit):
    plan = design.SamplingPlan("weibull", scheme, 1.0)
    times = lt.simulate.sample(lt.distribution("weibull", shape=2, scale=2), scheme, rng=1)
    plain, scaled = (
        plan.accept(lt.Sample(times * x, removals=scheme), limit * x) for x in (1, unit)
    )
    assert plain == scaled


def test_every_vector_path_gives_the_same_plan(each_path, select_path):
    def figures():
        options = {"n_simulations": 500, "rng": 1}
        plan = design.sampling_plan("weibull", acceptable=0.02, rejectable=0.3, **options)
        return plan.n, plan.constant, plan.oc(0.1, **options)

    found = figures()
    select_path("baseline")
    assert_allclose(found, figures(), rtol=1e-10)
