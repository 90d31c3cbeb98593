import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lifetime as lt
from lifetime import Sample
from tests.textbook import BEARINGS, FAMILIES, FLUID, observe


def test_the_criterion_counts_failures():
    ranking = pickle.loads(pickle.dumps(lt.rank_families(FLUID)))
    assert list(ranking.aicc.values()) == sorted(ranking.aicc.values())
    assert list(ranking.fits) == list(ranking.aicc) == list(ranking.weights)
    for name, fit in ranking.fits.items():
        k = len(fit.params)
        assert fit.params == lt.fit(FLUID, name).params
        assert_allclose(ranking.aicc[name], -2 * fit.loglik + 2 * k + 2 * k * (k + 1) / (8 - k - 1))
    odds = np.exp(-np.array([*ranking.aicc.values()]) / 2)
    assert_allclose([*ranking.weights.values()], odds / odds.sum())
    assert ranking.best is ranking.fits["exponential"]
    assert list(ranking.excluded) == ["inverse_gaussian"]
    assert "mean" in ranking.excluded["inverse_gaussian"]
    assert ranking.excluded["inverse_gaussian"] in repr(ranking)


def test_the_default_ranking_is_the_same_in_any_unit():
    hours, seconds = lt.rank_families(BEARINGS), lt.rank_families(np.multiply(BEARINGS, 3600))
    assert set(FAMILIES) - set(hours.fits) == {"burr12", "lindley", "exponential2", "weibull3"}
    assert list(hours.weights) == list(seconds.weights)
    assert_allclose([*hours.weights.values()], [*seconds.weights.values()], 1e-9)


def test_failures_in_intervals_count_and_a_refusal_is_listed():
    sample = observe("weibull", "inspected")
    ranking = lt.rank_families(sample, [lt.families.weibull, "weibull3"])
    n = np.count_nonzero(sample.high < np.inf)
    assert_allclose(ranking.aicc["weibull"], -2 * ranking.best.loglik + 4 + 12 / (n - 3))
    assert "right-censored samples only" in ranking.excluded["weibull3"]
    ranking = lt.rank_families([-1, 2, 3, 5, 6], ["weibull", "normal", "exponential2"])
    assert "lifetimes are positive" in ranking.excluded["weibull"]
    assert "exponential2*" in repr(ranking)


def test_too_few_failures():
    ranking = lt.rank_families(Sample.type1([1, 2, 4], 10_000, stop=5))
    assert set(ranking.fits) == {"exponential", "half_normal"}
    assert ranking.excluded["weibull"] == "AICc needs 4 failures, and the sample has 3"
    ranking = lt.rank_families(Sample.type1([], 10, stop=5))
    assert ranking.fits == ranking.weights == {}
    with pytest.raises(lt.NoEstimateError, match=r"no family could be ranked: .*lt\.weibayes"):
        _ = ranking.best


@pytest.mark.parametrize(
    ("families", "message"),
    [
        ("weibull", "must be a list"),
        (lt.families.weibull, "must be a list"),
        ([], "is empty"),
        (["weibull", lt.families.weibull], "weibull twice"),
        (["weibul"], "'weibul' is not available"),
    ],
)
def test_bad_families(families, message):
    with pytest.raises(ValueError, match=message):
        lt.rank_families(FLUID, families)
