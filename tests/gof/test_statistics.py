"""The statistics against their definitions, and what they must not depend on."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import lifetime as lt
from lifetime import gof
from tests.gof.published import FLUID, GYROSCOPES, WOOD

TESTS = [gof.spacings_test, gof.edf_test, gof.shapiro_wilk_test, gof.correlation_test]
# The family, what is fixed, its standard law, and whether it has a location and is logged.
MODELS = [
    ("exponential", None, stats.expon(), False, False),
    ("half_normal", None, stats.halfnorm(), False, False),
    ("weibull", {"shape": 0.5}, stats.weibull_min(0.5), False, False),
    ("gamma", {"shape": 3}, stats.gamma(3), False, False),
    ("loglogistic", {"shape": 4}, stats.fisk(4), False, False),
    ("exponential2", None, stats.expon(), True, False),
    ("normal", None, stats.norm(), True, False),
    ("logistic", None, stats.logistic(), True, False),
    ("extreme_value", None, stats.gumbel_l(), True, False),
    ("weibull", None, stats.gumbel_l(), True, True),
    ("lognormal", None, stats.norm(), True, True),
    ("loglogistic", None, stats.logistic(), True, True),
]


def statistic(test, sample, *args, **options):
    return test(sample, *args, n_resamples=1, **options).statistic


def distances(z):
    k, i = len(z), np.arange(1, len(z) + 1)
    return {
        "anderson_darling": -k - np.mean((2 * i - 1) * (np.log(z) + np.log(1 - z[::-1]))),
        "cramer_von_mises": stats.cramervonmises(z, "uniform").statistic,
        "kolmogorov_smirnov": stats.kstest(z, "uniform", method="asymp").statistic,
    }


@pytest.mark.parametrize(("family", "fixed", "law", "located", "logged"), MODELS)
def test_definitions(family, fixed, law, located, logged):
    x, at_risk = np.log(WOOD.failures) if logged else WOOD.failures, WOOD.scheme.at_risk
    quantiles = law.isf(np.cumprod(at_risk / (at_risk + 1)))
    means = np.cumsum(1 / at_risk) if family.startswith("exponential") else quantiles
    g = (np.diff(x, prepend=0) / np.diff(means, prepend=0))[located:]
    partial_sums = np.cumsum(g)[:-1] / g.sum()

    options = {"family": family, "fixed": fixed, "moments": "approximate"}
    assert_allclose(gof.spacings(WOOD, **options), g, 1e-11)
    assert_allclose(statistic(gof.spacings_test, WOOD, **options), partial_sums.mean(), 1e-12)
    assert_allclose(
        statistic(gof.shapiro_wilk_test, WOOD, **options), g.mean() ** 2 / (g @ g), 1e-12
    )
    for transform, z in [
        ("cumulative", partial_sums),
        ("spacings", -np.expm1(-np.sort(g) / g.mean())),
    ]:
        for name, value in distances(z).items():
            found = statistic(gof.edf_test, WOOD, statistic=name, transform=transform, **options)
            assert_allclose(found, value, 1e-8)
    found = statistic(gof.correlation_test, WOOD, family, fixed=fixed)
    assert_allclose(found, np.corrcoef(x, quantiles)[0, 1], 1e-13)


def test_exact_moments_are_the_true_means():
    # Of three standard normal lifetimes, the means are 0 and plus or minus 3/(2 sqrt(pi)).
    assert_allclose(gof.spacings([1, 2, 5], "normal"), np.array([1, 3]) * 2 * np.pi**0.5 / 3, 1e-10)
    assert_allclose(gof.spacings(WOOD, "gamma", fixed={"shape": 1}), gof.spacings(WOOD), 1e-10)


def test_samples_are_pooled_by_their_partial_sums():
    samples = [FLUID, GYROSCOPES, [3.0, 1.0, 9.0]]
    each = [gof.spacings_test(x, "weibull", method="asymptotic") for x in samples]
    pooled, terms = gof.spacings_test(samples, "weibull", method="asymptotic"), np.array([6, 2, 1])
    assert_allclose(pooled.statistic, terms @ [x.statistic for x in each] / 9, 1e-14)
    sds = [abs(x.statistic - 0.5) / stats.norm.isf(x.pvalue / 2) for x in each]
    sd = np.linalg.norm(terms * sds) / 9
    assert_allclose(pooled.pvalue, 2 * stats.norm.sf(abs(pooled.statistic - 0.5) / sd), 1e-10)
    assert gof.spacings_test([FLUID]).pvalue == gof.spacings_test(FLUID).pvalue


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("family", ["exponential", "normal", "weibull"])
@pytest.mark.parametrize("unit", [1e-310, 1e-250, 1e250, 1e306])
def test_the_unit_does_not_matter(test, family, unit):
    scaled = lt.Sample(WOOD.failures * unit, removals=WOOD.scheme)
    assert_allclose(statistic(test, scaled, family), statistic(test, WOOD, family), 1e-11)


@pytest.mark.parametrize("test", TESTS)
def test_far_and_wide_samples_keep_their_digits(test):
    x = np.array([-7.0, -2, 1, 2, 7])
    expected = statistic(test, x, "normal")
    assert_allclose(statistic(test, x + 2.0**50, "normal"), expected, 1e-13)
    assert_allclose(statistic(test, x * 2.5e307, "normal"), expected, 1e-13)
    assert_allclose(statistic(test, x + 2.0**50, "lognormal"), expected, 1e-12)
    assert_allclose(statistic(test, np.exp(100 * x), "lognormal"), expected, 1e-13)


def test_anderson_darling_does_not_round_a_complement_to_zero():
    # The spacings are 2 and 2**-52, and then 1000 with the rest each about 1e-6.
    found = statistic(gof.edf_test, [1, 1 + 2.0**-52])
    assert_allclose(found, -1 + 53 * np.log(2), 1e-14)
    x = np.append(np.arange(1, 1000) * 1e-9, 1000)
    assert 5000 < statistic(gof.edf_test, x, transform="spacings") < np.inf


def test_ties_are_zero_spacings():
    x = [1, 2, 2, 2, 5, 9]
    assert gof.spacings(x).tolist() == [6, 5, 0, 0, 6, 4]
    assert_allclose(gof.spacings_test(x).statistic, (6 + 3 * 11 + 17) / 21 / 5)
    assert 0 < gof.edf_test(x, n_resamples=99).pvalue <= 1
    assert 0 < statistic(gof.edf_test, x, transform="spacings", statistic="cramer_von_mises") < 1
    with pytest.warns(lt.LifetimeWarning, match="ties"):
        assert gof.spacings_test([1, 1, 5], "exponential2").statistic == 0


def test_correlation_ignores_a_threshold():
    moved = lt.Sample(FLUID.failures - 100, removals=FLUID.scheme)
    options = {"family": "weibull", "fixed": {"shape": 2}, "n_resamples": 99, "rng": 1}
    first, second = (gof.correlation_test(x, **options) for x in (FLUID, moved))
    assert_allclose([first.statistic, first.pvalue], [second.statistic, second.pvalue], 1e-13)


@given(st.lists(st.tuples(st.floats(1e-3, 1e3), st.integers(0, 9)), min_size=3, max_size=12))
def test_ranges_and_time_reversal(rows):
    g, removals = map(np.array, zip(*rows, strict=True))
    at_risk, d = lt.Scheme(removals).at_risk, len(g)
    sample, reverse = (lt.Sample(np.cumsum(x / at_risk), removals=removals) for x in (g, g[::-1]))
    assert 1 / d**2 <= statistic(gof.shapiro_wilk_test, sample) <= (1 + 1e-14) / d
    assert 0 < statistic(gof.correlation_test, sample) <= 1
    less = gof.spacings_test(sample, alternative="less").pvalue
    assert_allclose(gof.spacings_test(reverse, alternative="greater").pvalue, less, 1e-6)
    assert_allclose(statistic(gof.edf_test, reverse), statistic(gof.edf_test, sample), 1e-6)
