import warnings
from unittest.mock import Mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import lifetime as lt
from lifetime import Sample
from lifetime._inference import higher_order, linear
from tests.textbook import FLUID, LOCATION_SCALE, observe

METHODS = ["rstar", "adjusted_lr", "corrected_score"]

# Weeks to failure of 34 transistors, stopped at 40; from Thiagarajah (1992), chapter 6, with the
# three times that the printed total implies.
TRANSISTORS = Sample.type1(
    [
        3,
        4,
        5,
        6,
        6,
        7,
        8,
        8,
        9,
        9,
        9,
        10,
        10,
        11,
        11,
        11,
        13,
        13,
        13,
        13,
        13,
        17,
        17,
        19,
        19,
        25,
        29,
        33,
    ],
    34,
    stop=40,
)


def test_transistors():
    fit = lt.fit(TRANSISTORS, "exponential2")
    assert_allclose(fit.interval("scale", method="corrected_score"), [12.647, 27.771], atol=1e-3)
    # The thesis prints 27.805 for 27.085, as the length that it prints shows.
    level = stats.chi2.cdf(3.841, 1)
    found = fit.interval("scale", method="conditional_lr", confidence_level=level)
    assert_allclose(found, [12.701, 27.085], atol=1e-3)


@pytest.mark.parametrize("level", [0.1, 0.95])
def test_exponential_under_a_stop_in_closed_form(level):
    fit, zeta = lt.fit(TRANSISTORS, "exponential"), stats.norm.ppf((1 + level) / 2)
    n, m, estimate = 34, 28, fit.params["scale"]

    def limits(method):
        return np.array(fit.interval("scale", method=method, confidence_level=level))

    def roots(method):
        x = estimate / limits(method)
        return x, np.sign(x - 1) * np.sqrt(2 * m * (x - 1 - np.log(x)))

    x, r = roots("rstar")
    h = 40 / estimate / np.expm1(40 / estimate)
    q = np.sqrt(m) * ((1 - h) * (x - 1) + h * np.log(x))
    assert_allclose(r + np.log(q / r) / r, [zeta, -zeta], rtol=1e-8)

    x, r = roots("adjusted_lr")
    chance = stats.norm.cdf(r) + stats.norm.pdf(r) * (1 / r - 1 / (np.sqrt(m) * (x - 1)))
    assert_allclose(stats.norm.ppf(chance), [zeta, -zeta], rtol=1e-8)

    a = 40 / limits("corrected_score")
    expected = n * -np.expm1(-a)
    skew = (2 * expected - 3 * a * n * np.exp(-a)) / expected**1.5
    score = m * (estimate * a / 40 - 1) / np.sqrt(expected)
    assert_allclose(score - skew * (zeta**2 - 1) / 6, [zeta, -zeta], rtol=1e-8)

    failures = n * -np.expm1(-40 / estimate)
    cube = estimate * (1 + np.array([zeta, -zeta]) / (3 * np.sqrt(failures))) ** -3
    assert_allclose(limits("cube_root"), cube, rtol=1e-9)


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        (
            "rstar",
            [
                0.462035949,
                1.38334404,
                5.67347017,
                36.7953864,
                0.136692827,
                2.00613225,
                0.636933352,
                0.900338759,
            ],
        ),
        (
            "adjusted_lr",
            [
                0.458796842,
                1.37881607,
                5.6760725,
                37.2840339,
                0.135395461,
                2.00598135,
                0.636924165,
                0.900330247,
            ],
        ),
        (
            "corrected_score",
            [
                0.39560423,
                1.43354642,
                5.62467897,
                48.912349,
                0.12450808,
                1.96287333,
                0.638277667,
                0.897797964,
            ],
        ),
    ],
)
def test_insulating_fluid_against_a_separate_program(method, expected):
    fit, options = lt.fit(FLUID, "weibull"), {"method": method, "confidence_level": 0.9}
    found = [fit.interval(name, **options) for name in fit.params]
    found += [fit.quantile(0.1, **options)[2:], fit.reliability(2, **options)[2:]]
    assert_allclose(np.ravel(found), expected, rtol=1e-6)


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("rstar", [0.642155825, 1.57230093, 65.3537529, 193.624552, 2.9942115, 28.4846364]),
        ("adjusted_lr", [0.60802998, 1.5255546, 66.3698161, 203.410908, 2.57578244, 27.9401372]),
        (
            "corrected_score",
            [0.638097817, 1.57221983, 65.0053563, 198.447741, 2.95077943, 28.5674201],
        ),
    ],
)
def test_time_censoring_against_a_separate_program(method, expected):
    times = [3, 19, 23, 26, 27, 37, 38, 41, 45, 58, 84, 90, 99, 109, 138]
    for sample in (
        Sample.type1(times, 20, stop=150),
        Sample.right_censored([*times, 150], np.arange(16) < 15, counts=[1] * 15 + [5]),
    ):
        fit = lt.fit(sample, "weibull")
        found = [fit.interval(name, method=method) for name in fit.params]
        assert_allclose(np.ravel([*found, fit.quantile(0.1, method=method)[2:]]), expected, 1e-6)


@pytest.mark.parametrize("method", METHODS[:2])
@pytest.mark.parametrize("name", LOCATION_SCALE)
def test_is_far_nearer_the_exact_limits_than_the_likelihood_ratio(name, method):
    fit = lt.fit(observe(name, "progressive"), name)
    exact, lr, found = (np.array(fit.quantile(0.05, method=m)[2:]) for m in ("exact", "lr", method))
    assert abs(found - exact).max() < 0.1 * abs(lr - exact).max()


@pytest.mark.parametrize("method", METHODS)
def test_bounds_pass_smoothly_through_the_estimate(method):
    fit, levels = lt.fit(TRANSISTORS, "weibull"), np.linspace(0.4, 0.7, 25)
    options = {"method": method, "alternative": "less"}
    bounds = np.array([fit.interval("shape", confidence_level=x, **options).high for x in levels])
    assert bounds[0] < fit.params["shape"] < bounds[-1]
    assert_allclose(np.diff(bounds) / np.diff(stats.norm.ppf(levels)), fit.se["shape"], rtol=0.1)


def test_a_bounded_score_gives_an_open_end():
    fit = lt.fit(Sample.type2([1, 2, 4], 20), "extreme_value")
    assert fit.interval("scale", method="corrected_score").high == np.inf


def test_the_corrected_score_warns_just_where_its_interval_starts_to_shrink():
    fit = lt.fit(Sample.type2([20, 31, 40, 48, 55, 62, 68, 75], 20), "weibull")
    highs, warned = [], []
    with warnings.catch_warnings(record=True, action="always") as caught:
        for level in 2 * stats.norm.cdf(np.arange(1, 4, 0.1)) - 1:
            highs.append(fit.interval("scale", method="corrected_score", confidence_level=level)[1])
            warned.append(len(caught))
    assert 0 <= warned.index(1) - np.argmax(highs) <= 1
    assert (caught[0].category, caught[0].filename) == (lt.LifetimeWarning, __file__)


def test_with_many_censoring_times_the_units_serve_as_nodes(monkeypatch):
    fit = lt.fit(observe("weibull", "random", 3000), "weibull")
    found = fit.interval("shape")
    monkeypatch.setattr(higher_order, "MAX_PAIRS", 10**6)
    assert found != fit.interval("shape")
    assert_allclose(found, fit.interval("shape"), rtol=1e-4)


@pytest.mark.filterwarnings("ignore:with so few failures the corrected score")
@given(
    st.lists(st.floats(1e-3, 0.999), min_size=1, max_size=4),
    st.sampled_from([0, 3, 10**6]),
    st.sampled_from([*LOCATION_SCALE, "exponential"]),
    st.sampled_from(METHODS),
)
def test_tiny_samples_give_ordered_limits(times, survivors, name, method):
    fit = lt.fit(Sample.type1(times, len(times) + survivors + 1, stop=1), name)
    for key in fit.params:
        low, high = fit.interval(key, method=method)
        assert low <= high
    for found in fit.quantile(0.1, method=method), fit.reliability([0, 0.5, 9], method=method):
        assert np.all(found.low <= found.high)


@pytest.mark.parametrize(
    ("shape", "expected"), [(15, (0.96864, 112.467)), (10, (0.95334, 119.271))]
)
def test_a_flat_top_is_left_to_the_likelihood_ratio(shape, expected):
    fit = lt.fit(Sample.type1([1], 2, stop=100), "loglogistic", fixed={"shape": shape})
    assert_allclose(fit.interval("scale"), expected, rtol=1e-3)  # by a separate root search
    with pytest.raises(ValueError, match="method='rstar' is not available"):
        fit.interval("scale", method="rstar")


def test_an_interval_builds_the_linear_form_once(monkeypatch):
    fit = lt.fit(TRANSISTORS, "loglogistic", fixed={"shape": 2})
    build = Mock(wraps=linear.Linear)
    monkeypatch.setattr(linear, "Linear", build)
    fit.interval("scale")
    assert build.call_count == 1


@pytest.mark.parametrize("count", [10**9, 10**12])
@pytest.mark.parametrize("level", [0.01, 0.95])
def test_huge_counts_give_the_wald_limits(count, level):
    fit = lt.fit(Sample.right_censored([1, 2, 3], [1, 1, 0], counts=[count] * 3), "lognormal")
    found, wald = (
        fit.interval("sigma", method=m, confidence_level=level) for m in ("rstar", "wald")
    )
    assert_allclose(found, wald, atol=2e-3 * fit.se["sigma"], rtol=0)


@pytest.mark.parametrize(("name", "time", "n"), [("logistic", 0.82, 3), ("normal", 0.86, 9)])
def test_an_adjusted_tail_that_levels_off_leaves_an_open_end(name, time, n):
    # By 60-digit arithmetic the formula levels off at 0.123 and 0.172 for the logistic sample,
    # and at 0.002 and below 0 for the normal one: it reaches neither 0.025 nor 0.975.
    fit = lt.fit(Sample.type1([time], n, stop=1), name)
    assert fit.interval("loc", method="adjusted_lr") == (-np.inf, np.inf)
    assert fit.quantile(0.1, method="adjusted_lr")[2:] == (-np.inf, np.inf)
