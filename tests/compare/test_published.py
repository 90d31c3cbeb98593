"""The examples and tables of Thiagarajah (1992) and Guven, Samkar and Gokpinar (2024)."""

import pytest

import lifetime as lt
from lifetime.compare import critical_values, homogeneity_test, power
from tests.compare.samples import CABLE, COMPONENTS, FLUID, GAMMA


@pytest.mark.parametrize(
    ("samples", "test", "value", "pvalue"),
    [
        (GAMMA, "gamma scale score", 6.592, 0.037),  # printed 0.010, the tail on one degree
        (COMPONENTS, "exponential2 scale bartlett", 1.208, 0.272),
        (COMPONENTS, "exponential2 scale score", 1.201, 0.273),  # printed 12/11 of this
        (FLUID, "weibull shape marginal_lr", 8.351, 0.214),
        (CABLE, "weibull scale score", 2.83, 0.092),
    ],
)
def test_chi_square_examples(samples, test, value, pvalue):
    family, parameter, name = test.split()
    result = homogeneity_test(samples, family, parameter, statistic=name, method="asymptotic")
    assert result.statistic == pytest.approx(value, rel=2e-3)
    assert result.pvalue == pytest.approx(pvalue, abs=6e-4)
    assert (result.df, result.scale, result.method) == (len(samples) - 1, None, "asymptotic")


def test_gamma_estimates():
    result = homogeneity_test(GAMMA, "gamma", "scale", statistic="extremal_ratio", rng=1)
    assert [*result.estimates, result.common] == pytest.approx(
        [0.063, 0.175, 0.360, 0.279], abs=5e-4
    )
    assert result.statistic == pytest.approx(5.723, abs=5e-4)
    assert result.pvalue == pytest.approx(0.007, abs=0.003)


def test_scaled_chi_square_of_the_cables():
    result = homogeneity_test(
        CABLE,
        "weibull",
        "scale",
        statistic="score",
        method="scaled_chi2",
        n_resamples=40_000,
        rng=1,
    )
    assert (result.scale, result.df, result.pvalue) == pytest.approx((0.73, 1.38, 0.08), rel=0.05)


def test_extremal_point_of_gamma_scales():
    # Table 3.1 has the simulated 3.0985.
    law = lt.distribution("gamma", shape=1.5, scale=0.1)
    region = critical_values(law, [10] * 3, "scale", statistic="extremal_ratio", alpha=0.01)
    assert region.high == pytest.approx(2.98994896, rel=1e-8)


def test_liberal_chi_square_tests():
    # Tables 5.1 and 3.3.
    law, schemes = lt.distribution("extreme_value", loc=0, scale=0.3), [lt.Scheme.type2(10, 3)] * 5
    assert power(law, schemes, "loc", method="asymptotic", rng=1).value == pytest.approx(
        0.215, abs=0.02
    )
    law = lt.distribution("gamma", shape=1, scale=0.1)
    size = power(law, [10] * 3, "scale", method="asymptotic", rng=1)
    assert size.value == pytest.approx(0.067, abs=0.012)


def test_power_for_unequal_spreads():
    # Table 5.14.
    laws = [lt.distribution("extreme_value", loc=u, scale=b) for u, b in [(0.1, 0.33), (0.5, 0.99)]]
    schemes = [lt.Scheme.type2(20, 10), lt.Scheme.type2(10, 5)]
    assert power(laws, schemes, "scale", n_resamples=19_999, rng=1).value == pytest.approx(
        0.483, abs=0.04
    )


@pytest.mark.parametrize(("name", "printed"), [("wald", 0.6412), ("score", 0.3972)])
def test_power_for_inverse_gaussian_means(name, printed):
    # Table 4 of Guven et al.
    pairs = [(2, 10), (2.5, 15), (3, 20)]
    laws = [lt.distribution("inverse_gaussian", mean=mean, shape=shape) for mean, shape in pairs]
    found = power(
        laws, [10, 20, 30], "mean", statistic=name, n_simulations=600, n_resamples=199, rng=1
    )
    assert found.value == pytest.approx(printed, abs=0.07)
