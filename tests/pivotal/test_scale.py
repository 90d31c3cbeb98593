"""The scale test, its intervals, and the estimates from the same pivot."""

import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import lifetime as lt
from lifetime._pivots import scale as pivot
from lifetime.pivotal import scale_interval, scale_test
from tests import textbook
from tests.pivotal.cancer import CANCER
from tests.textbook import FLUID

MODELS = [
    ("exponential", {}),
    ("half_normal", {}),
    ("weibull", {"shape": 2.5}),
    ("gamma", {"shape": 0.3}),
    ("gamma", {"shape": 40.0}),
    ("loglogistic", {"shape": 0.8}),
]


def estimates(sample, name, fixed):
    rows = sample.failures[None], sample.scheme.at_risk[None], getattr(lt.families, name), fixed
    return np.append(pivot.estimate(*rows), pivot.linear_estimate(*rows))


def test_published_values():
    # Sert et al. (2024), whose theta is sqrt(2) times the scale.
    exact, linear = (scale_interval(CANCER, "half_normal", method=x) for x in ("exact", "linear"))
    found = math.sqrt(2) * np.array([*exact, *linear, *estimates(CANCER, "half_normal", {})])
    assert_allclose(found, [75.7754, 99.3832, 74.9352, 98.5545, 85.5067, 85.1070], atol=1e-4)


@pytest.mark.parametrize(("name", "fixed"), MODELS)
@pytest.mark.parametrize("scale", [0.02, 3, 30])
def test_statistic_and_pvalues(name, fixed, scale):
    with mp.workdps(120):
        sf = [textbook.law(name, [*fixed.values(), scale], x)[2] for x in FLUID.failures]
        total = -2 * float(mp.fdot((FLUID.scheme.removals + 1).tolist(), map(mp.log, sf)))
    less, greater = (
        scale_test(FLUID, name, scale, fixed=fixed, alternative=x) for x in ("less", "greater")
    )
    assert_allclose(less.statistic, total, rtol=1e-12)
    assert_allclose(
        [less.pvalue, greater.pvalue], [stats.chi2.cdf(total, 16), stats.chi2.sf(total, 16)], 1e-10
    )


@given(
    st.lists(st.tuples(st.floats(0, 3), st.integers(0, 10**6)), min_size=1, max_size=10),
    st.sampled_from(MODELS),
    st.sampled_from([1e-200, 1, 1e200]),
    st.floats(0.01, 1 - 1e-9),
)
def test_the_interval_inverts_the_test(rows, model, unit, level):
    (steps, removals), (name, fixed) = zip(*rows, strict=True), model
    sample = lt.Sample(unit * (0.01 + np.cumsum(steps)), removals=removals)
    limits = scale_interval(sample, name, fixed=fixed, confidence_level=level)
    pvalues = [scale_test(sample, name, scale, fixed=fixed).pvalue for scale in limits]
    assert limits.low < limits.high
    assert_allclose(pvalues, 1 - level, rtol=1e-9)


@pytest.mark.parametrize("method", ["exact", "linear"])
def test_the_exponential_has_chi_square_limits(method):
    exposure = FLUID.failures @ (FLUID.scheme.removals + 1)
    low, high = 2 * exposure / stats.chi2.isf([0.05, 0.95], 16)
    for side, expected in [("greater", [low, math.inf]), ("less", [0, high])]:
        assert_allclose(
            scale_interval(FLUID, "exponential", alternative=side, method=method), expected
        )


@pytest.mark.parametrize(("name", "fixed"), MODELS)
def test_estimates(name, fixed):
    solved, linear = estimates(FLUID, name, fixed)
    assert_allclose(scale_test(FLUID, name, solved, fixed=fixed).statistic, 2 * 9, rtol=1e-12)
    law, g = lt.distribution(name, **fixed, scale=1).to_scipy(), FLUID.scheme.at_risk
    v, units = law.isf(np.cumprod(g / (g + 1))), FLUID.scheme.removals + 1
    h = law.pdf(v) / law.sf(v)
    assert_allclose(linear, units @ (h * FLUID.failures) / (9 + units @ (law.logsf(v) + v * h)))


@pytest.mark.parametrize("estimator", [pivot.estimate, pivot.linear_estimate])
def test_rows_under_their_own_schemes(estimator):
    removals, family = lt.RandomScheme(12, 4).rvs(1500, rng=1), lt.families.half_normal
    times = lt.simulate.sample(textbook.member("half_normal"), removals, rng=2)
    at_risk = np.array([lt.Scheme(row).at_risk for row in removals])
    times[7] = 1.7e308
    at_risk[7] += 1000  # this scale overflows
    found = estimator(times, at_risk, family, {})
    assert np.flatnonzero(np.isnan(found)).tolist() == [7]
    for row in (0, 1, 1499):
        assert_allclose(found[row], estimator(times[[row]], at_risk[[row]], family, {})[0])


def test_limits_that_do_not_exist():
    options = {"fixed": {"shape": 0.3}, "method": "linear"}
    assert scale_interval(FLUID, "weibull", **options).high == math.inf
    assert scale_interval([1e300], "weibull", fixed={"shape": 0.01}).high == math.inf


def test_which_models_have_the_pivot():
    found = {x for x in textbook.FAMILIES if pivot.applies(getattr(lt.families, x), {})}
    assert found == {"exponential", "half_normal"}


@pytest.mark.parametrize(
    ("sample", "name", "options", "message"),
    [
        (FLUID, "normal", {}, "no scale pivot; use 'exponential', 'gamma'"),
        (FLUID, "weibull", {}, "needs the scale free and 'shape' fixed"),
        (FLUID, "half_normal", {"fixed": {"scale": 1}}, "needs the scale free$"),
        (FLUID, "half_normal", {"method": "lr"}, "use 'exact', 'linear'"),
        (FLUID, "half_normal", {"confidence_level": 95}, "confidence_level"),
        ([-1, 2], "half_normal", {}, "failure at -1.0"),
        (lt.Sample.type1([1], 5, stop=3), "half_normal", {}, "progressive Type-II"),
    ],
)
def test_refusals(sample, name, options, message):
    with pytest.raises(ValueError, match=message):
        scale_interval(sample, name, **options)
