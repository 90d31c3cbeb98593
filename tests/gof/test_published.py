"""The figures of Ng (2002), chapters 9 and 10, and of Sweeney (1999), chapter 4."""

import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lifetime as lt
from lifetime import gof
from tests.gof.published import FLUID, FLUID_LOG, GYROSCOPES, REMOVALS, THOMAS_WILSON_LOG, WOOD

EARLY = [12] + [0] * 7  # Ng's scheme [1]


def test_example_9_1():
    printed = [3.60975, 10.61969, 3.05924, 4.55051, 17.63873, 16.55808, 11.55257, 5.10007]
    assert_allclose(gof.spacings(FLUID), printed, atol=2e-4)
    result = gof.spacings_test(FLUID, method="asymptotic")
    assert_allclose([result.statistic, result.pvalue], [0.43251, 0.5362], atol=1e-5)


def test_example_9_2():
    result = gof.spacings_test(WOOD, "exponential2", method="asymptotic")
    assert result.statistic == pytest.approx(0.75391, abs=5e-6)
    assert result.pvalue == pytest.approx(0.0001902, abs=1e-7)
    # The exact law, in rational arithmetic.
    assert gof.spacings_test(WOOD, "exponential2").pvalue == pytest.approx(1.1086453531e-4, 1e-9)


def test_example_10_1():
    options = {"family": "extreme_value", "moments": "approximate"}
    printed = [1.962, 0.479, 0.8275, 2.5822, 1.7598, 1.0929, 0.5118]
    assert_allclose(gof.spacings(FLUID_LOG, **options), printed, atol=6e-5)
    result = gof.spacings_test(FLUID_LOG, method="asymptotic", **options)
    assert_allclose([result.statistic, result.pvalue], [0.53962, 0.73405], atol=1e-5)
    for moments in ["exact", "approximate"]:
        null = gof.null_distribution(
            "spacings", REMOVALS, "weibull", method="asymptotic", moments=moments
        )
        assert null.var() == pytest.approx(0.013597, abs=5e-7)


@pytest.mark.parametrize(
    ("law", "scheme", "family", "alpha", "linear", "ratio"),
    [
        (
            lt.distribution("weibull", shape=0.5, scale=1),
            EARLY,
            "exponential",
            0.1,
            0.79033,
            0.70467,
        ),
        (stats.weibull_min(0.5, scale=1e-200), EARLY, "exponential", 0.1, 0.79033, 0.70467),
        (stats.lomax(0.5), [1] * 20, "exponential", 0.05, 0.85845, 0.80122),
        (stats.gamma(2), [0] * 49 + [10], "exponential", 0.05, 0.91673, 0.91854),
        (stats.t(2), [1] * 20, "normal", 0.1, 0.65011, 0.58425),
        (stats.loggamma(4), EARLY, "extreme_value", 0.1, 0.14753, 0.1293),
        (lt.distribution("gamma", shape=4, scale=9), EARLY, "weibull", 0.1, 0.14753, 0.1293),
    ],
)
def test_approximate_power_in_tables_9_2_to_10_6(law, scheme, family, alpha, linear, ratio):
    options = {"alpha": alpha, "method": "asymptotic", "moments": "approximate"}
    for name, printed in [("linear", linear), ("ratio", ratio)]:
        power = gof.power("spacings", law, scheme, family, approximation=name, **options)
        assert power.value == pytest.approx(printed, abs=2e-5)
        assert power.se == 0


def test_approximate_power_of_three_samples_in_table_9_7():
    options = {"alpha": 0.1, "method": "asymptotic", "approximation": "ratio"}
    power = gof.power("spacings", stats.lognorm(1), [[0] * 19 + [20]] * 3, **options)
    assert power.value == pytest.approx(0.84408, abs=2e-5)


@pytest.mark.parametrize(
    ("test", "law", "scheme", "options", "printed"),
    [
        ("spacings", stats.lognorm(1), [0] * 19 + [20], {"method": "asymptotic"}, 0.40377),
        ("spacings", stats.lomax(2), [[0] * 19 + [20]] * 2, {"method": "asymptotic"}, 0.1683),
        ("edf", stats.weibull_min(0.5), EARLY, {"transform": "spacings"}, 0.60746),
        ("correlation", stats.norm(), [1] * 20, {"family": "extreme_value"}, 0.153),
    ],
)
def test_simulated_power(test, law, scheme, options, printed):
    # Ng's Tables 9.4, 9.7 and 9.2, and Sweeney's Table 4.4.1 redone with 100,000 draws.
    power = gof.power(test, law, scheme, alpha=0.1, rng=1, **options)
    assert power.value == pytest.approx(printed, abs=4 * power.se)


def test_sweeneys_correlations():
    def statistic(sample, family, **options):
        return gof.correlation_test(sample, family, n_resamples=1, **options).statistic

    found = [statistic(THOMAS_WILSON_LOG, "extreme_value", ranks=x) for x in ("all", "mean")]
    assert_allclose(found, [0.9744, 0.9819], atol=5e-5)
    assert statistic(FLUID, "weibull", ranks="all") == pytest.approx(0.9839, abs=6e-5)
    # Table 4.2.8 was computed with the scheme reversed.
    sample = lt.Sample(GYROSCOPES.failures, removals=[0, 2, 2, 3])
    shapes = [0.25, 0.5, 1, 2, 5]
    found = [statistic(sample, "weibull", fixed={"shape": b}, ranks="all") for b in shapes]
    assert_allclose(found, [0.8415, 0.9175, 0.968, 0.9865, 0.9917], atol=5e-5)


def test_percentage_points_in_tables_4_2_5_and_4_3_5():
    null = gof.null_distribution("correlation", REMOVALS, "extreme_value", ranks="all", rng=1)
    assert_allclose(null.ppf([0.1, 0.5, 0.9]), [0.9114, 0.9615, 0.983], atol=0.004)
    null = gof.null_distribution("correlation", [1] * 20, "extreme_value", rng=1)
    assert_allclose(null.ppf([0.1, 0.5, 0.9]), [0.9478, 0.9791, 0.9906], atol=0.004)


def test_ranks_in_tables_4_2_2_and_4_3_1():
    ranks = gof.rank_distribution(THOMAS_WILSON_LOG.scheme)
    vectors = [[1, 2, 3, 4, 5], [1, 2, 4, 5, 6], [1, 2, 3, 6, 7], [1, 2, 6, 7, 8]]
    assert_allclose(ranks.pmf(vectors), [0.1785714, 0.1071429, 0.0535714, 0.0178571], atol=5e-8)
    assert_allclose(ranks.mean(), [1, 2, 3.5, 5, 6.5], 1e-15)
    assert ranks.count == 20  # the table lacks (1, 2, 3, 6, 8)
