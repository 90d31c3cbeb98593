"""The shape test, its interval and its power."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import lifetime as lt
from lifetime._pivots import shape as pivot
from lifetime.pivotal import shape_interval, shape_power, shape_test
from tests.textbook import FLUID

# The example of Wu, Wu and Chen (2007), simulated from burr12 with c = 1 and k = 2.
WU = lt.Sample(
    [0.07619, 0.16501, 0.27350, 0.30053, 0.76135, 0.81564, 1.07244, 13.49124],
    removals=[2, 0, 0, 0, 0, 0, 0, 0],
)
FAMILIES = ["burr12", "weibull"]


def obvious(sample, family, c, split):
    with mp.workdps(80):
        y = [mp.mpf(x) ** c for x in sample.failures]
        y = [mp.log1p(power) for power in y] if family == "burr12" else y
        at_risk, m = sample.scheme.at_risk.tolist(), sample.m
        steps = [g * (b - a) for g, a, b in zip(at_risk, [0, *y], y, strict=False)]
        if split == "all":
            return float(2 * sum(mp.log(sum(steps) / sum(steps[:j])) for j in range(1, m)))
        return float(sum(steps[split:]) / (m - split) / (sum(steps[:split]) / split))


def test_published_statistics():
    # The paper prints 1.19076 for the third, which its own data do not give.
    results = [shape_test(WU, "burr12", 1, split=j) for j in range(1, 8)]
    printed = [0.9160, 1.0736, 1.1906, 1.8219, 1.2203, 2.0502, 3.8924]
    assert_allclose([r.statistic for r in results], printed, atol=5e-5)
    assert [r.split for r in results if r.pvalue < 0.1] == [7]


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("split", ["all", 1, 4, 7])
@pytest.mark.parametrize("c", [1e-9, 0.7, 30, 1e3])
@pytest.mark.parametrize("unit", [1e-200, 1, 1e200])
def test_statistic_at_any_shape_and_unit(family, split, c, unit):
    sample = lt.Sample(WU.failures * unit, removals=WU.scheme)
    found = shape_test(sample, family, c, split=split).statistic
    assert_allclose(found, obvious(sample, family, c, split), rtol=1e-11)


@pytest.mark.parametrize("family", FAMILIES)
def test_close_and_tied_failures_keep_their_digits(family):
    sample = lt.Sample([0.1, 0.1, 1.3, 1.3 + 1e-13], removals=[1, 0, 2, 10**15])
    found = shape_test(sample, family, 2, split=3).statistic
    assert_allclose(found, obvious(sample, family, 2, 3), rtol=1e-13)


@pytest.mark.parametrize(("split", "law"), [("all", stats.chi2(14)), (3, stats.f(10, 6))])
@pytest.mark.parametrize("c", [1e-4, 1, 20])
def test_pvalues(split, law, c):
    less, greater, both = (
        shape_test(FLUID, "weibull", c, split=split, alternative=side)
        for side in ("less", "greater", "two-sided")
    )
    tails = law.sf(both.statistic), law.cdf(both.statistic)
    assert_allclose([less.pvalue, greater.pvalue, both.pvalue], [*tails, 2 * min(tails)], 1e-11)


def test_a_statistic_that_overflows():
    result = shape_test(FLUID, "weibull", 1e3, split=1)
    assert (result.statistic, result.pvalue) == (math.inf, 0)


def test_result():
    result = pickle.loads(pickle.dumps(shape_test(np.arange(1, 21), "weibull", 1, split="auto")))
    assert (result.split, result.method) == (5, "exact")
    with pytest.raises(AttributeError, match="immutable"):
        result.split = 1


@given(
    st.lists(st.tuples(st.floats(1e-3, 3), st.integers(0, 50)), min_size=2, max_size=12),
    st.sampled_from(FAMILIES),
    st.sampled_from(["all", 1]),
    st.floats(0.01, 1 - 1e-9),
)
def test_the_interval_inverts_the_test(rows, family, split, level):
    steps, removals = zip(*rows, strict=True)
    sample = lt.Sample(np.cumsum(steps) / steps[0] / 2, removals=removals)
    limits = shape_interval(sample, family, split=split, confidence_level=level)
    pvalues = [shape_test(sample, family, c, split=split).pvalue for c in limits]
    assert limits.low < limits.high
    assert_allclose(pvalues, 1 - level, rtol=1e-9)


def test_bounds_are_the_limits_of_a_wider_level():
    low, high = shape_interval(WU, "burr12", confidence_level=0.9)
    assert_allclose(shape_interval(WU, "burr12", alternative="greater"), [low, math.inf])
    assert_allclose(shape_interval(WU, "burr12", alternative="less"), [0, high])
    found = pivot.limits(WU, lt.families.burr12, stats.norm.ppf([0.05, 0.95]))
    assert_allclose(found, [low, high])


def test_a_power_of_weibull_lives_divides_the_shape():
    cubed = lt.Sample(1e100 * FLUID.failures**3, removals=FLUID.scheme)
    assert_allclose(
        np.multiply(shape_interval(cubed, "weibull"), 3), shape_interval(FLUID, "weibull")
    )


def test_the_burr_pivot_is_bounded_above_one():
    times = [1.5, 2.5, 4, 9, 30]
    assert shape_interval(times, "burr12").high == math.inf
    bound = shape_test(np.log(times), "weibull", 1).statistic
    assert_allclose(shape_test(times, "burr12", 1e308).statistic, bound)
    late = [100, 101, 103, 104, 106, 107]
    assert shape_interval(late, "burr12", alternative="less") == (0, math.inf)
    with pytest.raises(ValueError, match="no scale parameter, so the unit of time matters"):
        shape_interval(late, "burr12")


# Tables 1 and 2 of Wu, Wu and Chen (2007), whose columns below c = 2 are headed 0.1 too high.
@pytest.mark.parametrize(
    ("n", "m", "split", "c", "printed"),
    [(10, 6, 2, 0.5, 0.567), (10, 10, 3, 2, 0.6642), (20, 20, 4, 1.5, 0.555)],
)
def test_published_power(n, m, split, c, printed):
    life, scheme = lt.distribution("burr12", c=c, k=2), lt.RandomScheme(n, m, law="binomial", p=0.1)
    power = shape_power(life, scheme, 1, split=split, alpha=0.1, n_simulations=20_000, rng=1)
    assert_allclose(power.value, printed, atol=0.03)


@pytest.mark.parametrize("side", ["two-sided", "less", "greater"])
@pytest.mark.parametrize("split", ["all", "auto"])
@pytest.mark.parametrize(
    "life",
    [lt.distribution("burr12", c=3, k=1e-3), lt.distribution("weibull", shape=1e-3, scale=1e9)],
    ids=str,
)
def test_size_under_random_removals(life, split, side):
    shape = next(iter(life.params.values()))
    power = shape_power(life, lt.RandomScheme(20, 6), shape, split=split, alternative=side, rng=2)
    assert power.level == 0.05
    assert abs(power.value - 0.05) < 4 * power.se


def test_power_counts_the_rejections_of_the_test():
    life, scheme = lt.distribution("burr12", c=1.5, k=2), [2, 0, 1, 0, 3]
    rows = lt.simulate.sample(life, scheme, size=400, rng=3)
    options = {"shape": 1, "alternative": "greater"}
    pvalues = [shape_test(lt.Sample(x, removals=scheme), "burr12", **options).pvalue for x in rows]
    power = shape_power(life, scheme, n_simulations=400, rng=3, **options)
    assert power.value == np.mean(np.less(pvalues, 0.05))


def test_workers_change_nothing():
    arguments = lt.distribution("weibull", shape=1.2, scale=1), lt.RandomScheme(60, 40), 1
    with ThreadPoolExecutor(2) as pool:
        assert len({shape_power(*arguments, rng=4, workers=w) for w in (1, 3, pool)}) == 1


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((WU, "gamma", 1), {}, "no shape pivot; use 'burr12', 'weibull'"),
        ((WU, "burr12", 0), {}, "shape must be positive"),
        ((WU, "burr12", 1), {"split": 8}, "split must be at most 7"),
        ((WU, "burr12", 1), {"split": 0}, "split must be at least 1"),
        ((WU, "burr12", 1), {"split": True}, "split must be a finite number"),
        ((WU, "burr12", 1), {"split": "best"}, "use 'all', 'auto'"),
        ((WU, "burr12", 1), {"alternative": "both"}, "alternative='both'"),
        (([2], "weibull", 1), {}, "needs two"),
        (([0, 1], "weibull", 1), {}, "failure at 0.0"),
        (([2, 2, 2], "weibull", 1), {}, "failures 1 to 3 of sample are all at 2.0"),
        (([1, 2, 2], "weibull", 1), {"split": 2}, "use an earlier split"),
        ((lt.Sample.type1([1, 2], 5, stop=3), "weibull", 1), {}, "got 5 units, 2 failures, Type-I"),
    ],
)
def test_refusals(arguments, options, message):
    with pytest.raises(ValueError, match=message):
        shape_test(*arguments, **options)


def test_power_refusals():
    life = lt.distribution("weibull", shape=1, scale=1)
    for law in ("weibull", lt.distribution("exponential", scale=1)):
        with pytest.raises(ValueError, match="one of the families 'burr12', 'weibull'"):
            shape_power(law, [0, 0], 1)
    with pytest.raises(ValueError, match="scheme has 1 failure,"):
        shape_power(life, [4], 1)
    with pytest.raises(ValueError, match="n_simulations must be at most"):
        shape_power(life, [0, 0], 1, n_simulations=10**12)
