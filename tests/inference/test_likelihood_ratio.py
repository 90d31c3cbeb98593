import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, stats

import lifetime as lt
from lifetime import Sample
from tests.textbook import FLUID, MEMBERS, REGULAR, TWO_PARAMETER, WHOLE_LINE, observe

INF = np.inf
CUT = stats.chi2.ppf(0.9, 1) / 2
LR = {"method": "lr", "confidence_level": 0.9}


def test_insulating_fluid_in_50_digits():
    weibull, gamma = lt.fit(FLUID, "weibull"), lt.fit(FLUID, "gamma")
    found = [
        weibull.interval("shape", method="lr"),
        weibull.interval("scale", method="lr"),
        weibull.quantile(0.1, method="lr")[2:],
        weibull.reliability(2, method="lr")[2:],
        gamma.interval("shape", **LR),
        gamma.interval("scale", **LR),
        gamma.quantile(0.5, **LR)[2:],
    ]
    expected = [
        [0.4959580869, 1.653741977],
        [4.873575969, 32.57015141],
        [0.1433116391, 2.371063849],
        [0.6126019497, 0.9200965581],
        [0.4878397850, 1.721722024],
        [3.715147929, 44.12390461],
        [3.633208579, 13.80980155],
    ]
    assert_allclose(found, expected, rtol=1e-9)


def drop(fit, **fixed):
    return fit.loglik - lt.fit(fit.sample, fit.distribution.family, fixed=fixed).loglik


@pytest.mark.parametrize("design", ["progressive", "inspected", "late"])
@pytest.mark.parametrize("name", REGULAR)
def test_profile_meets_the_cut_off_at_each_limit(name, design):
    fit = lt.fit(observe(name, design), name)
    for key, value in fit.params.items():
        low, high = fit.interval(key, **LR)
        assert low < value < high
        assert_allclose([drop(fit, **{key: low}), drop(fit, **{key: high})], CUT, rtol=1e-8)


def through(name, shape, p, t):
    """The parameters of the member with this shape whose p-quantile is t."""
    if name in WHOLE_LINE:
        return {"loc": t - lt.distribution(name, loc=0, scale=shape).ppf(p), "scale": shape}
    if name == "lognormal":
        return {"mu": np.log(t) - shape * stats.norm.ppf(p), "sigma": shape}
    if name == "burr12":
        return {"c": shape, "k": -np.log1p(-p) / np.log1p(t**shape)}
    if name == "inverse_gaussian":
        mean = t / lt.distribution(name, mean=1, shape=shape).ppf(p)
        return {"mean": mean, "shape": mean * shape}
    first, second = MEMBERS[name]
    return {first: shape, second: t / lt.distribution(name, **{first: shape, second: 1}).ppf(p)}


@pytest.mark.parametrize("design", ["progressive", "late_mixed"])
@pytest.mark.parametrize("name", TWO_PARAMETER)
def test_quantiles_and_reliabilities_against_a_plain_search(name, design):
    fit = lt.fit(observe(name, design), name)
    low, high = fit.quantile(0.2, **LR)[2:]
    for t in low, high:
        least = optimize.minimize_scalar(
            lambda x, t=t: drop(fit, **through(name, np.exp(x), 0.2, t)), bounds=(-3, 3)
        )
        assert_allclose(least.fun, CUT, rtol=1e-7)
    # The two bands are one region.
    band = fit.reliability([low, high], **LR)
    assert_allclose([band.low[0], band.high[1]], 0.8, rtol=1e-9)


@pytest.mark.parametrize("place", [0, 1])
@pytest.mark.parametrize("name", TWO_PARAMETER)
def test_with_one_free_parameter_limits_span_its_interval(name, place):
    keys = list(MEMBERS[name])
    fixed, free = {keys[place]: MEMBERS[name][keys[place]]}, keys[1 - place]
    fit = lt.fit(observe(name, "progressive"), name, fixed=fixed)
    limits = fit.interval(free, **LR)
    assert_allclose([drop(fit, **fixed, **{free: x}) for x in limits], CUT, rtol=1e-8)
    laws = [lt.distribution(name, **fixed, **{free: x}) for x in np.linspace(*limits, 300)]
    # At 0.85 the quantile of an inverse Gaussian with a known mean has an interior maximum.
    quantiles, reliabilities = [law.ppf(0.85) for law in laws], [law.sf(2) for law in laws]
    assert_allclose(fit.quantile(0.85, **LR)[2:], [min(quantiles), max(quantiles)], rtol=1e-6)
    assert_allclose(fit.reliability(2, **LR)[2:], [min(reliabilities), max(reliabilities)], 1e-6)


def test_a_second_peak_belongs_to_the_interval():
    fit = lt.fit([9, 10, 11, 13], "birnbaum_saunders", fixed={"alpha": 20})
    low, high = fit.interval("beta", **LR)
    assert low < 10 < high
    assert drop(fit, alpha=20, beta=10) > CUT
    assert_allclose([drop(fit, alpha=20, beta=beta) for beta in (low, high)], CUT, rtol=1e-8)


def test_limits_that_do_not_exist_are_the_end_of_the_range():
    fit = lt.fit(Sample.type2([2, 3, 5, 9], 8), "inverse_gaussian")
    assert fit.interval("mean", method="lr").high == INF
    assert drop(fit, mean=1e30) < CUT

    inspected = Sample.intervals([-INF, 1, -INF, 2], [1, INF, 2, INF], counts=[4, 6, 5, 5])
    assert lt.fit(inspected, "weibull").interval("shape", **LR).low == 0
    assert lt.fit(inspected, "normal").interval("loc", **LR) == (-INF, INF)
    known = lt.fit(inspected, "normal", fixed={"loc": 2})
    assert known.interval("scale", **LR).high == INF
    assert known.quantile(0.1, **LR).low == -INF
    assert_allclose(known.reliability(1, **LR).low, 0.5, rtol=1e-12)


def test_rounding_on_a_plateau_makes_no_limit():
    sample = Sample.intervals(
        [0.0558, 0.8423, 0], [INF, INF, 0.7775], counts=[866, 5, 1], entry=[0.01245] * 3
    )
    assert lt.fit(sample, "weibull").interval("shape", method="lr", confidence_level=0.999).low == 0


def test_overflow_on_a_plateau_makes_no_limit():
    # In mpmath the deviance is 0.403 at both R = 6e-119 and R = 6e-204.
    times, entry = [0.28, 5.36, 0.0932, 1.03], [0.0304, 2.88, 0.083, 0.0184]
    fit = lt.fit(Sample.right_censored(times, [0, 1, 1, 1], entry=entry), "gamma")
    assert [fit.reliability(28, confidence_level=x).low for x in (0.7, 0.75, 0.8, 0.95)] == [0] * 4


def test_the_median_of_a_fatigue_life_has_the_limits_of_beta():
    # In mpmath the deviance is 0.9933 at beta = 1e10 and at 1e100.
    fit = lt.fit(Sample.type1([76, 107], 6, stop=192), "birnbaum_saunders")
    found = fit.quantile([0.499, 0.5])
    assert (found.low[1], found.high[1]) == (fit.interval("beta").low, INF)
    assert found.high[0] < INF


def test_without_a_maximum_there_is_no_profile():
    sample = Sample.type1([23, 38, 360], 7, stop=950)
    fit = lt.fit(sample, "birnbaum_saunders", method="modified_moments")
    with pytest.raises(lt.NoEstimateError, match=r"keeps rising.*use 'log_wald'"):
        fit.interval("beta")


@pytest.mark.parametrize(("name", "fixed"), [("lindley", None), ("gamma", {"shape": 2})])
def test_targets_that_share_a_search_get_their_own_limits(name, fixed):
    fit = lt.fit(observe(name, "progressive"), name, fixed=fixed)
    together = np.transpose(fit.quantile([0.01, 0.5, 0.9], **LR))
    assert_array_equal(together, [fit.quantile(p, **LR) for p in (0.01, 0.5, 0.9)])


def test_one_failure_has_finite_limits_however_far():
    fit = lt.fit(Sample.type1([3], 20, stop=10), "weibull")
    high = fit.interval("scale", **LR).high
    assert 1e10 < high < INF
    assert_allclose(drop(fit, scale=high), CUT, rtol=1e-8)


@pytest.mark.parametrize("fixed", [{}, {"shape": 1}])
def test_one_sided_bounds(fixed):
    fit = lt.fit(FLUID, "weibull", fixed=fixed)
    low, high = fit.interval("scale", **LR)

    def bound(alternative, level):
        return fit.interval("scale", method="lr", alternative=alternative, confidence_level=level)

    assert_allclose([bound("greater", 0.95), bound("less", 0.95)], [(low, INF), (0, high)])
    # Below 50% a lower bound lies above the estimate.
    assert_allclose([bound("greater", 0.05).low, bound("greater", 0.5).low],
                    [high, fit.params["scale"]])  # fmt: skip
    upper = fit.reliability(2, method="lr", alternative="less")
    assert_allclose(upper[2:], [0, fit.reliability(2, **LR).high])


def test_exponential2():
    # Thiagarajah (1992), chapter 6: transistors, 28 of 34 failed by week 40, the first in week 3.
    # The limits depend on the data through that and the mean excess of 17.464 alone.
    excess = (17.464 * 28 - 6 * 37) / 27
    fit = lt.fit(Sample.type1([3] + [3 + excess] * 27, 34, stop=40), "exponential2")
    level = stats.chi2.cdf(3.841, 1)
    limits = fit.interval("scale", method="lr", confidence_level=level)
    assert_allclose(limits, [12.321, 25.917], atol=1e-3)
    with pytest.raises(ValueError, match="method='lr' is not available for loc of exponential2"):
        fit.interval("loc", method="lr")

    known = lt.fit(FLUID.failures - 5, "exponential2", fixed={"loc": -5})
    twin = lt.fit(FLUID.failures, "exponential")
    assert_allclose(np.add(known.quantile(0.3, **LR), [5, 0, 5, 5]), twin.quantile(0.3, **LR))
    assert_allclose(known.reliability([-6, -3], **LR), twin.reliability([-1, 2], **LR))


def test_reliability_outside_the_support_is_known():
    found = lt.fit(FLUID, "weibull").reliability([-INF, -1, 0, INF], method="lr")
    assert_array_equal(np.transpose(found), [[1, 0, 1, 1]] * 3 + [[0, 0, 0, 0]])


def test_a_huge_fall_beyond_a_limit_does_not_stop_the_search():
    sample = Sample.intervals([0, 2, 3, 4], [2, 3, 4, INF], entry=[1] * 4, counts=[3, 6, 5, 2])
    fit = lt.fit(sample, "logistic")
    # From a profile that was maximised separately.
    assert_allclose(fit.reliability(30, method="lr")[2:], [1.297e-32, 3.238e-9], rtol=1e-3)
    assert np.all(np.diff(fit.reliability(np.arange(5.0, 100), method="lr")[2:]) < 0)


@pytest.mark.parametrize("level", [0.5, 0.68, 0.8, 0.9, 0.99])
def test_a_reliability_millions_of_spreads_before_the_data(level):
    fit = lt.fit([1000.001, 1000.002, 1000.004, 1000.003], "weibull")
    assert fit.reliability(1, method="lr", confidence_level=level) == (1, 0, 1, 1)
