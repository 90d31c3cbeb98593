import math
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import lifetime as lt
from lifetime.design import demonstration_plan

CHANCES = st.floats(0.01, 0.9999)


@pytest.mark.parametrize(
    ("reliability", "level", "failures", "n"),
    [
        (0.9, 0.9, 0, 22),
        (0.95, 0.95, 0, 59),
        (0.95, 0.95, 1, 93),
        (0.99, 0.9, 2, 531),
        (0.5, 0.75, 0, 2),
    ],
)
def test_the_fewest_units_for_a_test_of_one_mission(reliability, level, failures, n):
    options = {"allowed_failures": failures, "confidence_level": level}
    plan = demonstration_plan(reliability, 7, shape=3, test_time=7, **options)
    assert plan.n == n
    risks = stats.binom.cdf(failures, [n, n - 1], 1 - reliability)
    assert risks[0] <= 1 - level < risks[1]
    assert_allclose(plan.consumer_risk, risks[0], 1e-12)


@given(CHANCES, CHANCES, st.floats(0.2, 50), st.integers(0, 20), st.integers(1, 10**6))
def test_time_and_units_are_inverse(reliability, level, shape, failures, spare):
    options = {"shape": shape, "allowed_failures": failures, "confidence_level": level}
    plan = demonstration_plan(reliability, 100, n=failures + spare, **options)
    assert_allclose(plan.consumer_risk, 1 - level, 1e-8)
    for factor, more in (1, 0), (1 - 1e-9, 1):
        time = plan.test_time * factor
        assert demonstration_plan(reliability, 100, test_time=time, **options).n == plan.n + more


@given(CHANCES, CHANCES, st.floats(0.2, 50), st.integers(1, 10**12))
def test_a_test_without_failures_gives_the_claim_as_its_bound(reliability, level, shape, n):
    plan = demonstration_plan(reliability, 100, shape=shape, n=n, confidence_level=level)
    sample = lt.Sample.type1([], plan.n, stop=plan.test_time)
    bounds = lt.weibayes(sample, shape, confidence_level=level)
    assert_allclose(bounds.reliability(100), reliability, 1e-12)
    assert_allclose(plan.pass_probability(bounds.distribution), 1 - level, 1e-12)


def test_a_huge_test_meets_the_poisson_limit():
    # scipy's inverse of the beta law is far out at these sizes.
    plan = demonstration_plan(0.9, 1, shape=1, n=10**12, allowed_failures=999)
    assert_allclose(-math.log(0.9) * plan.test_time * plan.n, stats.gamma.ppf(0.95, 1000), 1e-8)


@pytest.mark.parametrize("mu", [3, 5, 7])
def test_the_chance_of_passing(mu):
    plan = pickle.loads(
        pickle.dumps(demonstration_plan(0.9, 100, shape=2, n=12, allowed_failures=2))
    )
    life = lt.distribution("lognormal", mu=mu, sigma=0.5)
    expected = stats.binom.sf(9, 12, life.sf(plan.test_time))
    assert_allclose(plan.pass_probability(life), expected, 1e-11)
    with pytest.raises(ValueError, match="distribution must come from"):
        plan.pass_probability("weibull")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "give either n"),
        ({"n": 3, "test_time": 1}, "give either n"),
        ({"n": 3, "allowed_failures": 3}, "every test passes"),
        ({"n": 2.5}, "n must be a whole number"),
        ({"n": 3, "shape": 1e-4}, "beyond the range"),
        ({"test_time": 1e-9}, "too short"),
        ({"test_time": 1, "allowed_failures": -1}, "allowed_failures must be at least 0"),
        ({"n": 3, "confidence_level": 90}, "confidence_level"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(ValueError, match=message):
        demonstration_plan(0.9, 100, **{"shape": 2} | options)
