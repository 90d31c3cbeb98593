"""The intervals that allow for the error in the estimates."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import special, stats

import lifetime as lt
from lifetime.predict import withdrawn
from tests import textbook
from tests.textbook import FLUID

TIMES, REMOVALS = FLUID.failures, FLUID.scheme.removals
LOGS = np.exp(np.linspace(-6, 8, 700))[:, None]
SPREADS = np.exp(np.linspace(-2.5, 4.5, 90)).repeat(400)[:, None]
STEPS = np.tile(np.linspace(-12, 12, 400), 90)[:, None]


def averaged_cdf(laws, prior, stage, order, y):
    """Return the predictive cdf averaged over scipy laws, which hold one node in each row."""
    with np.errstate(all="ignore"):
        loglik = np.sum(laws.logpdf(TIMES) + REMOVALS * laws.logsf(TIMES), axis=1)
        failed = -np.expm1(laws.logsf(y) - laws.logsf(TIMES[stage - 1]))
    held = loglik > np.nanmax(loglik) - 40
    weights = (np.exp(loglik) * np.ravel(prior))[held]
    return (
        weights
        @ special.betainc(order, REMOVALS[stage - 1] - order + 1, failed[held])
        / weights.sum()
    )


@pytest.mark.parametrize(
    ("name", "fixed", "laws", "prior"),
    [
        ("exponential", {}, stats.expon(scale=LOGS), 1),
        ("half_normal", {}, stats.halfnorm(scale=LOGS), 1),
        ("gamma", {"shape": 2}, stats.gamma(2, scale=LOGS), 1),
        ("weibull", {"shape": 2}, stats.weibull_min(2, scale=LOGS), 1),
        ("weibull", {"scale": 8}, stats.weibull_min(LOGS, scale=8), 1),
        ("lognormal", {"mu": 2}, stats.lognorm(LOGS, scale=math.exp(2)), 1),
        ("normal", {"loc": 6}, stats.norm(6, LOGS), 1),
        ("logistic", {"scale": 2}, stats.logistic(5 * np.log(LOGS), 2), 1),
        ("exponential2", {"loc": -1}, stats.expon(-1, LOGS), 1),
        (
            "weibull",
            {},
            stats.weibull_min(1 / SPREADS, scale=np.exp(2 + STEPS * SPREADS / 2)),
            SPREADS,
        ),
        ("lognormal", {}, stats.lognorm(SPREADS, scale=np.exp(2 + STEPS * SPREADS / 2)), SPREADS),
        ("logistic", {}, stats.logistic(5 + 2 * STEPS * SPREADS, 2 * SPREADS), SPREADS),
    ],
    ids=lambda x: str(x) if isinstance(x, str | dict) else "",
)
def test_exact_against_a_plain_grid(name, fixed, laws, prior):
    limits = withdrawn(FLUID, name, stage=5, order=2, fixed=fixed).interval(confidence_level=0.9)
    assert_allclose(averaged_cdf(laws, prior, 5, 2, limits), [0.05, 0.95], rtol=1e-8)


@given(
    st.lists(st.floats(0.01, 3), min_size=2, max_size=6),
    st.integers(1, 10**9),
    st.booleans(),
    st.floats(0.01, 1 - 1e-6),
)
def test_the_first_exponential_failure_has_a_closed_form(steps, group, threshold, level):
    times = np.cumsum(steps) - threshold * steps[0]
    m = len(times)
    sample = lt.Sample(times, removals=[group] + [0] * (m - 1))
    p = withdrawn(sample, "exponential2" if threshold else "exponential", stage=1, order=1)
    q = np.array([1 - level, 1 + level]) / 2
    excess = (times.sum() / group + times[0]) * np.expm1(-np.log1p(-q) / (m - threshold))
    assert_allclose(p.interval(confidence_level=level), times[0] + excess, rtol=1e-8)


@pytest.mark.parametrize("order", [10**3, 10**6])
def test_a_late_order_makes_the_cdf_steep_in_the_scale(order):
    # In so large a group the rise is nearly a gamma variable, and the excess an F variable.
    times, n = [1e-15, 3e-15, 4e-15], 9 * 10**15
    p = withdrawn(lt.Sample.type2(times, n), "exponential", stage=3, order=order)
    rise = -np.log1p(-order / n) * stats.f(2 * order, 6).ppf([0.025, 0.975])
    assert_allclose(p.interval(), 4e-15 + 4e-15 * n / 3 * rise, rtol=2e-5)


@pytest.mark.parametrize("name", ["extreme_value", "normal", "logistic"])
def test_exact_limits_move_with_the_data(name):
    times = np.round(TIMES * 64)
    plain, moved = (
        withdrawn(lt.Sample(x, removals=REMOVALS), name, stage=8, order=5).interval()
        for x in (times, times * 2.0**100 + 2.0**130)
    )
    assert_allclose((np.array(moved) - 2.0**130) / 2.0**100, plain, rtol=1e-8)


def test_exact_refuses_what_its_nodes_cannot_reach():
    with pytest.raises(ValueError, match="take no less than 1e-10"):
        withdrawn(FLUID, "weibull", stage=8, order=5).interval(confidence_level=1 - 1e-12)
    with pytest.raises(ValueError, match="from both ends"):
        withdrawn(lt.Sample.type2([1], 10**13), "half_normal", stage=1, order=10**12).interval()


def test_weibull_limits_are_those_of_the_logs():
    logs = lt.Sample(np.log(TIMES), removals=REMOVALS)
    found = withdrawn(FLUID, "weibull", stage=8, order=5, estimate="joint").interval()
    assert_allclose(np.log(found), withdrawn(logs, "extreme_value", stage=8, order=5).interval())


def test_exact_limits_cover_with_three_failures():
    # Type-II censoring of complete samples leaves the true later failures to compare with.
    lives = lt.simulate.sample(textbook.member("half_normal"), [0] * 10, size=600, rng=1)
    predictions = [
        withdrawn(lt.Sample.type2(x[:3], 10), "half_normal", stage=3, order=7) for x in lives
    ]
    exact, plug_in = (
        np.mean(
            lives[:, -1] < [p.interval(confidence_level=0.6, method=x).high for p in predictions]
        )
        for x in ("exact", "plug_in")
    )
    assert abs(exact - 0.8) < 3 * math.sqrt(0.8 * 0.2 / 600)
    assert plug_in < 0.7


def test_a_known_scale_leaves_nothing_to_allow_for():
    p = withdrawn(FLUID, "exponential2", fixed={"scale": 5}, stage=5, order=2)
    assert p.interval() == p.interval(method="calibrated") == p.interval(method="plug_in")
    p = withdrawn(FLUID, "gamma", fixed={"shape": 2, "scale": 5}, stage=5, order=2)
    assert p.interval() == p.interval(method="exact") == p.interval(method="plug_in")


@pytest.mark.parametrize("name", ["half_normal", "exponential2"])
def test_calibration_approaches_the_exact_limits(name):
    p = withdrawn(FLUID, name, stage=8, order=3)
    found = p.interval(confidence_level=0.8, method="calibrated", n_resamples=30_000, rng=1)
    assert_allclose(found, p.interval(confidence_level=0.8), rtol=0.015)


@pytest.mark.parametrize(
    ("name", "fixed"), [("burr12", {}), ("birnbaum_saunders", {"alpha": 2})], ids=str
)
def test_calibration_against_a_plain_bootstrap(name, fixed):
    p, rng, levels = (
        withdrawn(FLUID, name, stage=8, order=4, fixed=fixed),
        np.random.default_rng(1),
        [],
    )
    law = lt.distribution(name, **p.params)
    for times in lt.simulate.sample(law, REMOVALS, size=1000, rng=rng):
        life = np.sort(law.isf(law.sf(times[-1]) * rng.random(5)))[3]
        try:
            refit = withdrawn(
                lt.Sample(times, removals=REMOVALS), name, stage=8, order=4, fixed=fixed
            )
        except lt.NoEstimateError:
            continue
        levels.append(refit.cdf(life))
    limits = p.interval(confidence_level=0.6, n_resamples=3999, rng=2)
    assert_allclose(np.mean(np.less.outer(levels, p.cdf(limits)), axis=0), [0.2, 0.8], atol=0.045)


def test_calibration_is_reproducible():
    p = withdrawn(FLUID, "birnbaum_saunders", stage=5, order=2)
    with ThreadPoolExecutor(2) as pool:
        assert len({p.interval(n_resamples=2500, rng=3, workers=w) for w in (1, 2, pool)}) == 1


def test_calibration_refuses_a_law_that_cannot_be_drawn():
    p = withdrawn(FLUID, "gamma", fixed={"shape": 0.004}, stage=5, order=2)
    with pytest.raises(lt.ConvergenceError, match="leave the range of floating-point numbers"):
        p.interval(method="calibrated", n_resamples=99, rng=1)


def test_too_few_resamples_give_the_whole_range():
    p = withdrawn(FLUID, "lindley", stage=5, order=2)
    assert p.interval(n_resamples=38, rng=1) == (2.78, math.inf)
    low, high = p.interval(n_resamples=39, rng=1)
    assert 2.78 < low < high < math.inf
