import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lifetime as lt
from lifetime.systems import _law, distribution, k_out_of_n
from tests import textbook
from tests.systems import obvious
from tests.systems.obvious import MIXED_PARALLEL, SERIES_PARALLEL, weibull


def test_values_and_far_tails():
    law = distribution(weibull(3), SERIES_PARALLEL)
    found = [law.pdf(2), law.cdf(2), law.hazard(2), law.ppf(0.1), law.mean()]
    assert_allclose(found, [0.3423790052, 0.3884412274, 0.5598464457, 0.9692652827, 2.36428382])
    law = distribution(weibull(3), MIXED_PARALLEL)
    found = [law.cdf(1e-9), law.sf(40), law.ppf(1e-20)]
    assert_allclose(found, [3e-36 / 81, math.exp(-1600 / 9), 2.279507057e-05], rtol=1e-9)


@pytest.mark.parametrize("name", textbook.FAMILIES)
@pytest.mark.parametrize("s", [MIXED_PARALLEL, [0.5, *[0] * 28, 0.5]])
def test_against_the_formulas(name, s):
    component = textbook.member(name)
    law, p = distribution(component, s), np.array([1e-4, 0.2, 0.499, 0.7, 1 - 1e-6])
    t = law.ppf(p)
    assert_allclose(obvious.mixture_cdf(s, component.cdf(t)), p, rtol=1e-8)
    assert_allclose(law.sf(t), obvious.sf(component, s, t), rtol=1e-11)
    assert_allclose(law.pdf(t), obvious.pdf(component, s, t), rtol=1e-11)


def test_moments_of_exponential_components():
    law, rates = distribution(weibull(1, 1), k_out_of_n(300, 1000)), np.arange(300, 1001)
    assert_allclose([law.mean(), law.var()], [np.sum(1 / rates), np.sum(1 / rates**2)], rtol=1e-9)


def test_a_system_of_systems():
    nested = distribution(distribution(weibull(3), k_out_of_n(1, 2)), k_out_of_n(2, 2))
    flat = distribution(weibull(3), lt.systems.signature(cuts=[[1, 2], [3, 4]]))
    assert_allclose(nested.sf([0.1, 2, 9]), flat.sf([0.1, 2, 9]), rtol=1e-12)
    assert nested.mean() == pytest.approx(flat.mean(), rel=1e-9)


def test_draws_follow_the_law():
    lives = _law.draw(weibull(3), np.array(MIXED_PARALLEL), (1, 20_000), np.random.default_rng(1))
    assert stats.kstest(lives[0], distribution(weibull(3), MIXED_PARALLEL).cdf).pvalue > 0.01


def test_interface():
    law = pickle.loads(pickle.dumps(distribution(weibull(3), [0.5, 0.5])))
    assert (law.family, law.params) == (None, None)
    assert law.to_scipy().sf(2) == pytest.approx(weibull(3).sf(2))
    assert "2 components, signature [0.5, 0.5], each weibull(shape=2, scale=3)" in repr(law)
    with pytest.raises(ValueError, match="component must be a distribution"):
        distribution("weibull", [1])


def test_moments_over_too_many_ranks_are_refused_by_their_limit():
    law = distribution(weibull(3), np.full(10**6, 1e-6))
    with pytest.raises(ValueError, match="1000000 ranks are over the limit"):
        law.mean()
