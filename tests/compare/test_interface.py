"""Defaults, results and refusals."""

import pickle

import numpy as np
import pytest

import lifetime as lt
from lifetime.compare import critical_values, homogeneity_test, power
from tests.compare.samples import CABLE, FLUID, PAIR, STOPPED

WEIBULL = lt.distribution("weibull", shape=2, scale=1)
GAMMA = lt.distribution("gamma", shape=2, scale=1)
LATE = lt.Sample.right_censored([2, 3], [1, 1], entry=[1, 0])
HUGE = lt.Sample.right_censored([2, 3], [1, 1], counts=[10**12, 10**12])


@pytest.mark.parametrize(
    ("samples", "family", "parameter", "name", "method"),
    [
        (CABLE, "exponential2", "scale", "marginal_lr", "exact"),
        (CABLE, "weibull", "shape", "marginal_lr", "monte_carlo"),
        (CABLE, lt.families.weibull, "scale", "lr", "monte_carlo"),
        (STOPPED, "weibull", "shape", "lr", "asymptotic"),
        ([CABLE[0], STOPPED[1]], "exponential2", "scale", "lr", "asymptotic"),
        (PAIR, "inverse_gaussian", "shape", "marginal_lr", "exact"),
        (np.array([[1, 2, 4], [3, 5, 9]]), "gamma", "scale", "lr", "monte_carlo"),
    ],
)
def test_defaults(samples, family, parameter, name, method):
    options = {"n_resamples": 99, "rng": 1}
    result = homogeneity_test(samples, family, parameter, **options)
    named = homogeneity_test(samples, family, parameter, statistic=name, method=method, **options)
    assert repr(result) == repr(named)


def test_result_is_frozen_and_picklable():
    result = pickle.loads(pickle.dumps(homogeneity_test(CABLE, "exponential", "scale")))
    assert isinstance(result, lt.SignificanceResult)
    assert (result.df, result.scale, result.estimates.flags.writeable) == (None, None, False)
    with pytest.raises(AttributeError):
        result.pvalue = 0


def test_sizes_cost_nothing_where_sums_are_enough():
    assert homogeneity_test([HUGE, HUGE], "exponential", "scale").pvalue == 1
    law = lt.distribution("inverse_gaussian", mean=1, shape=1)
    region = critical_values(law, [10**12] * 2, "mean", n_resamples=19_999, rng=1)
    assert region.high == pytest.approx(3.84, rel=0.06)


@pytest.mark.parametrize(
    ("samples", "test", "options", "message"),
    [
        (PAIR[:1], "weibull scale", {}, "at least two groups, got 1"),
        (CABLE[0], "weibull scale", {}, "samples must be a list"),
        ({"a": [1], "b": [2]}, "weibull scale", {}, "samples must be a list"),
        ({"a": CABLE[0], 7: lt.Sample([1])}, "weibull shape", {}, r"samples\[7\] has one failure"),
        ([1, 2, 3], "weibull scale", {}, r"samples\[0\]: times must be one-dim"),
        ([[1, 2], [1, np.nan]], "weibull scale", {}, r"samples\[1\]: times\[1\] is nan"),
        ([[1, 2], [0, 1]], "gamma scale", {}, r"samples\[1\] has the time 0.0"),
        ([[1, 2], [-1, 1]], "exponential scale", {}, r"samples\[1\] has the time -1.0"),
        ([[1, 2], lt.Sample.type1([], 5, stop=3)], "weibull scale", {}, r"\[1\] has no failures"),
        ([[1], [1, 2]], "exponential2 scale", {}, r"samples\[0\] has one failure"),
        ([[1, 2], [3, 3]], "inverse_gaussian mean", {}, r"samples\[1\] has no spread"),
        ([[1, 1], [3]], "weibull scale", {}, "common shape has no estimate"),
        ([[1, 2], LATE], "weibull scale", {}, r"samples\[1\] has .* without late entry"),
        ([lt.Sample.intervals([1], [2]), [1]], "weibull scale", {}, "only to an interval"),
        (CABLE, "gamma scale", {}, r"samples\[0\] is censored"),
        (PAIR, "lognormal mu", {}, "family='lognormal' is not available"),
        (PAIR, "exponential2 loc", {}, "use 'scale'"),
        (PAIR, "gamma shape", {"statistic": "ratio"}, "use 'lr', 'score'$"),
        (FLUID, "weibull shape", {"statistic": "ratio"}, "two groups, got 7"),
        (PAIR, "weibull shape", {"alternative": "less"}, "has no direction"),
        (PAIR, "weibull shape", {"method": "exact"}, "'monte_carlo', 'asymptotic', 'scaled_chi2'$"),
        (FLUID, "exponential scale", {"statistic": "score", "method": "exact"}, "of 7 exponential"),
        (PAIR, "gamma scale", {"statistic": "ratio", "method": "scaled_chi2"}, "'asymptotic'$"),
        (PAIR, "inverse_gaussian mean", {"method": "generalized"}, "statistic='lr'"),
        (STOPPED, "weibull scale", {"method": "monte_carlo"}, r"samples\[0\], which is censored"),
        (STOPPED, "weibull scale", {"statistic": "score"}, "use 'lr'$"),
        (PAIR, "weibull scale", {"n_resamples": 0}, "n_resamples must be at least 1"),
        (PAIR, "gamma scale", {"method": "scaled_chi2", "n_resamples": 1}, "at least 2"),
        (PAIR, "weibull scale", {"n_resamples": 10**12}, "over the limit"),
        ([HUGE, HUGE], "weibull scale", {}, "method='asymptotic'"),
        ([HUGE, [1]], "exponential scale", {"statistic": "extremal_ratio"}, "so unequal"),
        (PAIR, "exponential scale", {"workers": 0}, "workers must be"),
        (PAIR, "exponential scale", {"rng": "a"}, "rng must be"),
        ([[1e-200, 2e-200], [1e200, 2e200]], "inverse_gaussian mean", {}, "too far apart"),
    ],
)
def test_refusals_of_the_test(samples, test, options, message):
    with pytest.raises(ValueError, match=message):
        homogeneity_test(samples, *test.split(), **options)


@pytest.mark.parametrize("function", [power, critical_values])
@pytest.mark.parametrize(
    ("laws", "schemes", "options", "message"),
    [
        ("weibull", [5, 5], {}, "must come from lt.distribution"),
        ([WEIBULL, GAMMA], [5, 5], {}, r"distributions\[1\] is gamma"),
        ([WEIBULL] * 3, [5, 5], {}, "3 groups but schemes has 2"),
        (WEIBULL, lt.Scheme([1, 1]), {}, "schemes must be a list"),
        (WEIBULL, [5, 2.5], {}, r"schemes\[1\]: n must be a whole"),
        (WEIBULL, [5, lt.RandomScheme(9, 3)], {}, r"schemes\[1\]: .* is random"),
        (WEIBULL, [1, [4]], {}, "every group one failure"),
        (GAMMA, [5, [0, 2]], {}, r"schemes\[1\] is censored"),
        (lt.distribution("gamma", shape=1e300, scale=1), [5, 5], {}, "too little spread"),
        (WEIBULL, [5, 5], {"alpha": 1}, "alpha must lie"),
        (WEIBULL, [5, 5], {"n_resamples": 10**9}, "n_resamples must be at most"),
    ],
)
def test_refusals_of_a_study(function, laws, schemes, options, message):
    with pytest.raises(ValueError, match=message):
        function(laws, schemes, "scale", **options)


@pytest.mark.parametrize("law", [WEIBULL, GAMMA])
def test_power_needs_enough_resamples_to_reject(law):
    options = {"n_simulations": 200, "rng": 1}
    with pytest.raises(ValueError, match="n_resamples=18 is too few"):
        power(law, [5, 5], "scale", n_resamples=18, **options)
    assert power(law, [5, 5], "scale", n_resamples=19, **options).value > 0
    assert power(law, [5, 5], "scale", n_resamples=18, method="scaled_chi2", **options).value > 0


def test_regions_at_the_ends_of_the_doubles():
    region = critical_values(GAMMA, [5, 5], "scale", statistic="ratio", alpha=5e-324)
    assert region[:2] == (0, np.inf)
    wide = lt.distribution("gamma", shape=1e-6, scale=1)
    region = critical_values(
        wide, [5, 5], "scale", statistic="ratio", alternative="less", alpha=0.9
    )
    assert region.low == np.inf


def test_refusals_of_regions():
    other = lt.distribution("weibull", shape=3, scale=1)
    for parameter in "shape", "scale":
        with pytest.raises(ValueError, match=r"distributions\[1\] has shape=3"):
            critical_values([WEIBULL, other], [5, 5], parameter)
    with pytest.raises(ValueError, match="too few"):
        critical_values(WEIBULL, [5, 5], "scale", n_resamples=18)
    for region in 3.84, (2, 1), (1, 2, 3):
        with pytest.raises(ValueError, match="critical_values must be"):
            power(WEIBULL, [5, 5], "scale", critical_values=region)
    with pytest.raises(ValueError, match="with critical_values"):
        power(WEIBULL, [5, 5], "scale", critical_values=(0, 4), method="asymptotic")


def test_ratios_beyond_the_doubles():
    study = lt.distribution("gamma", shape=1e-4, scale=1), [5, 8], "scale"
    assert critical_values(*study, statistic="extremal_ratio").high == np.inf
    with pytest.raises(ValueError, match="range of doubles"):
        power(*study, statistic="ratio", method="asymptotic", rng=1)


def test_a_dict_of_samples_is_its_list():
    named = dict(zip("ab", CABLE, strict=True))
    assert lt.compare.logrank_test(named).pvalue == lt.compare.logrank_test(CABLE).pvalue
    results = [lt.compare.homogeneity_test(x, "exponential", "scale") for x in (named, CABLE)]
    assert results[0].estimates.tolist() == results[1].estimates.tolist()


@pytest.mark.parametrize(("family", "parameter"), [("weibull", "scale"), ("extreme_value", "loc")])
def test_a_unit_of_which_nothing_is_known_adds_nothing(family, parameter):
    unknown = lt.Sample.intervals([-np.inf, 1, 2, 3], [np.inf, 1, 2, 3])
    found, without = (
        homogeneity_test([first, [2, 3, 9, 11]], family, parameter, method="asymptotic")
        for first in (unknown, [1, 2, 3])
    )
    assert found.statistic == pytest.approx(without.statistic)
