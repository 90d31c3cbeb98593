"""Predictions at given parameters."""

import doctest
import inspect
import math
import pickle

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, stats

import lifetime as lt
from lifetime.predict import withdrawn
from tests import textbook
from tests.pivotal.cancer import CANCER
from tests.textbook import FAMILIES, FLUID

POINTS = ["median", "mean", "mode", "pivotal"]


def one_failure(law, time, order, group):
    return withdrawn(lt.Sample([time], removals=[group]), law, stage=1, order=order)


def density(name, params, time, order, group, y):
    pdf, _, sf = textbook.law(name, params, y)
    start = textbook.law(name, params, time)[2]
    ways = order * math.comb(group, order)
    return ways * pdf * (start - sf) ** (order - 1) * sf ** (group - order) / start**group


def test_published_values():
    # Table 6 of Sert et al. (2024): Y3 and PI3, at the theta that it prints.
    law = lt.distribution("half_normal", scale=88.1947 / math.sqrt(2))
    p = withdrawn(CANCER, law, stage=110, order=2)
    assert_allclose(
        [p.point(method="pivotal"), *p.interval()], [120.3328, 110.5625, 141.9586], atol=2e-4
    )


@pytest.mark.parametrize("name", FAMILIES)
def test_against_the_textbook_density(name):
    p = withdrawn(FLUID, textbook.member(name), stage=5, order=2)
    assert p.params == textbook.MEMBERS[name]

    def pdf(y):
        return density(name, p.params.values(), 2.78, 2, 3, y)

    def area(function, end):
        return integrate.quad(lambda y: float(function(y)), 2.78, end, epsabs=0, epsrel=1e-11)[0]

    low, high = p.interval(confidence_level=0.8)
    times = [low, p.point(), high]
    assert_allclose([area(pdf, y) for y in times], [0.1, 0.5, 0.9], rtol=1e-9)
    assert_allclose(p.cdf(times), [0.1, 0.5, 0.9], rtol=1e-12)
    far = p.interval(confidence_level=1 - 1e-14).high
    assert_allclose(p.point(method="mean"), area(lambda y: y * pdf(y), far), rtol=1e-9)
    mode = p.point(method="mode")
    with mp.workdps(40):
        slope, bend = (mp.diff(pdf, mode, n, h=mp.mpf("1e-10")) for n in (1, 2))
    assert bend < 0
    assert abs(slope / bend) < 1e-9
    law = textbook.member(name)
    assert_allclose(law.sf(p.point(method="pivotal")) / law.sf(2.78), 2 / 4)


@given(st.integers(1, 10**5), st.integers(0, 10**9), st.sampled_from([1e-200, 1, 1e200]))
def test_exponential_closed_forms(order, more, scale):
    group = order + more
    p = one_failure(lt.distribution("exponential2", loc=0, scale=scale), 0, order, group)
    mean, mode = np.sum(1 / np.arange(more + 1, group + 1)), math.log1p((order - 1) / (more + 1))
    assert_allclose(p.point(method="mean"), scale * mean, rtol=1e-9)
    assert_allclose(p.point(method="mode"), scale * mode, rtol=1e-7)
    low, high = p.interval()
    assert_allclose(p.cdf([low, high]), [0.025, 0.975], rtol=1e-8)
    assert_allclose(p.interval(method="linear"), [low, high], rtol=1e-9)


@pytest.mark.parametrize("order", [1, 3, 1000, 10**6])
def test_early_failures_of_a_huge_group_are_a_poisson_process(order):
    p = one_failure(lt.distribution("exponential2", loc=0, scale=1e15), 0, order, 10**15)
    assert_allclose(p.interval(), stats.gamma(order).ppf([0.025, 0.975]), rtol=1e-8)
    far = p.interval(confidence_level=1e-200, alternative="less").high
    assert_allclose(far, stats.gamma(order).ppf(1e-200), rtol=1e-8)


def test_the_mode_of_the_first_failure():
    assert withdrawn(FLUID, "half_normal", stage=3, order=1).point(method="mode") == 0.96
    p = withdrawn(FLUID, lt.distribution("weibull", shape=3, scale=6), stage=3, order=1)
    assert_allclose(p.point(method="mode"), 6 * (2 / 9) ** (1 / 3), rtol=1e-10)


def test_a_mode_far_below_the_bulk():
    # The density is proportional to y**(shape - 1) (y**shape - x**shape) while H is negligible.
    p = one_failure(lt.distribution("weibull", shape=0.25, scale=1), 1e-100, 2, 3)
    assert_allclose(p.point(method="mode"), 1e-100 * 1.5**4, rtol=1e-9)


@pytest.mark.parametrize("order", [4, 9])
def test_the_higher_of_two_peaks(order):
    p = one_failure(lt.distribution("birnbaum_saunders", alpha=8, beta=1), 1e-4, order, 10)
    y = np.geomspace(1e-3, 1e3, 400)
    heights = [density("birnbaum_saunders", [8, 1], 1e-4, order, 10, x) for x in y]
    assert_allclose(p.point(method="mode"), y[np.argmax(heights)], rtol=0.03)


def test_heavy_tails():
    def mean(k):
        return one_failure(lt.distribution("burr12", c=1, k=k), 3, 2, 3).point(method="mean")

    assert mean(0.5) == math.inf
    # Here 1 + Y is 4 exp(D/k), and D is a sum of exponentials with the rates 3 and 2.
    k = 0.501
    assert_allclose(1 + mean(k), 4 * 3 / (3 - 1 / k) * 2 / (2 - 1 / k), rtol=1e-9)


def test_where_the_reliability_underflows():
    # So far out the hazard is nearly constant, at 1000.
    p = one_failure(lt.distribution("half_normal", scale=1), 1000, 1, 1)
    assert_allclose(p.point() - 1000, math.log(2) / 1000, rtol=1e-5)
    for time in (1e12, 1e200):
        p = one_failure(lt.distribution("half_normal", scale=1), time, 2, 3)
        found = [*(p.point(method=x) for x in POINTS), *p.interval(), *p.interval(method="linear")]
        assert_allclose(found, time, rtol=1e-13)
        assert p.cdf([time, 2 * time]).tolist() == [0, 1]


def test_a_derived_law():
    # The first of four exponential lives is exponential too.
    first = lt.order_statistics.distribution(lt.distribution("exponential", scale=8), [3], 1)
    p, q = (one_failure(x, 1, 2, 3) for x in (first, lt.distribution("exponential", scale=2)))
    assert p.params is None
    assert_allclose([p.point(method=x) for x in POINTS], [q.point(method=x) for x in POINTS], 1e-9)


def test_linear_limits_and_bounds():
    p = withdrawn(FLUID, "weibull", fixed={"shape": 3}, stage=3, order=2)
    law, centre = lt.distribution("weibull", **p.params), p.point(method="pivotal")
    rise = -np.log(stats.beta(2, 2).ppf(0.05) / 0.5)
    found = p.interval(method="linear", alternative="less")
    assert_allclose(found, [0.96, centre + rise / law.hazard(centre)])
    heavy = one_failure(lt.distribution("weibull", shape=0.3, scale=1), 0.01, 2, 3)
    assert heavy.interval(method="linear", alternative="greater") == (0.01, math.inf)


def test_cdf_takes_any_shape():
    p = withdrawn(FLUID, "normal", stage=5, order=1)
    assert p.cdf([[-math.inf, 0], [2.78, math.inf]]).tolist() == [[0, 0], [0, 1]]
    assert type(p.cdf(3)) is float


def test_the_result_is_frozen_and_picklable():
    p = withdrawn(FLUID, "half_normal", stage=5, order=2)
    copy = pickle.loads(pickle.dumps(p))
    assert (repr(copy), copy.interval()) == (repr(p), p.interval())
    with pytest.raises(AttributeError, match="immutable"):
        p.params = {}


@pytest.mark.parametrize("name", ["cdf", "point", "interval"])
def test_the_examples_of_the_methods(name):
    text = inspect.getdoc(getattr(withdrawn(FLUID, "weibull", stage=3, order=1), name))
    example = doctest.DocTestParser().get_doctest(text, {}, name, name, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted > 0) == (0, True)


KNOWN = lt.distribution("exponential2", loc=0, scale=3)


@pytest.mark.parametrize(
    ("sample", "model", "options", "message"),
    [
        (FLUID, "weibull", {"stage": 9}, "stage must be at most 8"),
        (FLUID, "weibull", {"stage": 0}, "stage must be at least 1"),
        (FLUID, "weibull", {"order": 4}, "order=4 exceeds the 3 units withdrawn at stage=3"),
        (FLUID, "weibull", {"stage": 1}, "exceeds the 0 units"),
        (FLUID, "weibull", {"estimate": "blue"}, "use 'mle', 'joint'"),
        (FLUID, stats.expon(), {}, "not from lt.distribution"),
        (FLUID, lt.fit(FLUID, "weibull"), {}, "model is a Fit: pass its family"),
        (FLUID, KNOWN, {"fixed": {"scale": 1}}, "known already"),
        (FLUID, KNOWN, {"estimate": "joint"}, "for a known distribution"),
        (FLUID, lt.distribution("exponential2", loc=1, scale=3), {}, "no life ends before 1"),
        (lt.Sample.type1([1, 2, 3], 5, stop=4), "weibull", {}, "progressive Type-II"),
        (lt.Sample.type2([2, 2, 2], 5), "weibull", {}, "no weibull estimate exists"),
    ],
)
def test_refusals(sample, model, options, message):
    with pytest.raises(ValueError, match=message):
        withdrawn(sample, model, **{"stage": 3, "order": 1, **options})


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        ("gamma", {"method": "exact"}, "shape and scale unknown; use 'auto', 'calibrated'"),
        (KNOWN, {"method": "wald"}, "for a known distribution"),
        ("half_normal", {"method": "wald"}, "no Hessian"),
        ("gamma", {"n_resamples": 0}, "n_resamples must be at least 1"),
        ("gamma", {"n_resamples": 10**9}, "n_resamples=1000000000 samples .* over the limit"),
        ("weibull", {"workers": 0}, "workers"),
        ("weibull", {"alternative": "upper"}, "alternative"),
    ],
)
def test_interval_refusals(model, options, message):
    with pytest.raises(ValueError, match=message):
        withdrawn(FLUID, model, stage=3, order=1).interval(**options)
