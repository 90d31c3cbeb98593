import pickle

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import lifetime as lt
from lifetime.order_statistics import cov, distribution, mean, moment
from tests.textbook import FAMILIES, FLUID, all_schemes, exponential_terms, member

EXPONENTIAL = lt.distribution("exponential", scale=1)


def duration(family, scheme, **params):
    return distribution(lt.distribution(family, **params), scheme, -1)


@pytest.mark.parametrize("removals", [FLUID.scheme.removals, [1] * 150, [0, 0, 10**9]])
def test_both_tails_against_the_alternating_sum(removals):
    law, terms = distribution(EXPONENTIAL, removals, -1), exponential_terms(removals)
    tails = [1e-300, 1e-30, 0.01, 0.5]
    with mp.workdps(700):
        for t in [*law.ppf(tails), *law.isf(tails), 1e4]:
            parts = [mp.mpf(c.numerator) / c.denominator * mp.exp(-g * mp.mpf(t)) for c, g in terms]
            sf, pdf = mp.fsum(parts), mp.fdot(parts, [g for _, g in terms])
            expected = [1 - sf, sf, pdf, pdf / sf, mp.log(sf)]
            found = [law.cdf(t), law.sf(t), law.pdf(t), law.hazard(t), law.logsf(t)]
            assert_allclose(found, [float(x) for x in expected], rtol=1e-11)
    assert_allclose([law.cdf(law.ppf(tails)), law.sf(law.isf(tails))], [tails] * 2, rtol=1e-10)


def test_an_ordinary_order_statistic_is_a_beta_law():
    law, beta = distribution(EXPONENTIAL, [0] * 5000, 3000), stats.beta(3000, 2001)
    p = np.array([1e-50, 0.05, 0.5, 0.95])
    assert_allclose(beta.cdf(EXPONENTIAL.cdf(law.ppf(p))), p, rtol=1e-9)


@pytest.mark.parametrize("name", FAMILIES)
def test_moments_agree_with_the_arrays(name):
    parent, scheme = member(name), FLUID.scheme
    for place in 0, 4, 7:
        law = distribution(parent, scheme, place + 1)
        expected = [mean(parent, scheme)[place], moment(parent, scheme, 3)[place]]
        assert_allclose([law.mean(), law.moment(3)], expected, rtol=1e-10)
        assert_allclose(law.var(), cov(parent, scheme)[place, place], rtol=1e-10)


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("i", [1, 3])
def test_ends_of_the_support(name, i):
    parent = member(name)
    law, start = distribution(parent, [1, 0, 2], i), parent.ppf(0)
    t = np.array([-np.inf, start - 1, start, np.inf])
    assert_array_equal(law.ppf([0, 1]), [start, np.inf])
    assert_array_equal([law.cdf(t), law.sf(t)], [[0, 0, 0, 1], [1, 1, 1, 0]])
    assert_allclose(law.pdf(t), parent.pdf(t) * (6 if i == 1 else 0))
    assert_allclose(law.hazard(t[-1]), parent.hazard(t[-1]) * (6 if i == 1 else 3))
    assert np.all(law.pdf([-1.7e308, 5e-324, 1.7e308]) >= 0)


def test_density_at_zero_under_an_infinite_hazard():
    parent = lt.distribution("weibull", shape=0.5, scale=1)
    found = [distribution(parent, [0, 0, 0], i).pdf(0) for i in (1, 2, 3)]
    assert_allclose(found, [np.inf, 3, 0])


@pytest.mark.parametrize("options", [{}, {"law": "equally_likely"}, {"law": "binomial", "p": 0.2}])
def test_random_removals_against_enumeration(options):
    random, t = lt.RandomScheme(8, 4, **options), np.array([1e-3, 0.7, 90])
    laws = [(random.pmf(s), distribution(EXPONENTIAL, s, 3)) for s in all_schemes(8, 4)]
    law = distribution(EXPONENTIAL, random, -2)
    for method in "cdf", "sf", "pdf":
        expected = sum(chance * getattr(each, method)(t) for chance, each in laws)
        assert_allclose(getattr(law, method)(t), expected, rtol=1e-12)


def test_sweeney_durations():
    # Sweeney (1999), Tables 3.2.1-3.2.3, 3.2.5-3.2.7, 3.2.10 and 3.2.11-3.2.13.
    for shape, scheme, expected in [
        (0.5, lt.RandomScheme(10, 3), [1.4642, 14.8535, 3.5651]),
        (2, lt.RandomScheme(15, 6, law="equally_likely"), [1.0524, 1.2279, 0.3469]),
        (0.75, [1] * 10, [1.726, 3.9902, 1.0055]),
    ]:
        law = duration("weibull", scheme, shape=shape, scale=1)
        assert_allclose([law.mean(), law.moment(2), law.std()], expected, atol=1e-4)
    means = [duration("weibull", r, shape=1, scale=1).mean() for r in all_schemes(4, 3)]
    assert_allclose(means, [1.0833, 1.5833, 1.75], atol=1e-4)
    # Table 3.2.9 is headed as stagewise removals, but its figures are for equally likely schemes.
    law = duration("burr12", lt.RandomScheme(10, 6, law="equally_likely"), c=2, k=1)
    assert_allclose(law.mean(), 2.5408, atol=1e-4)
    # Table 3.3.1 was simulated.
    law = duration("weibull", lt.RandomScheme(10, 6), shape=0.5, scale=1)
    assert_allclose(law.ppf([0.05, 0.5, 0.95]), [0.5576, 3.6926, 19.7503], rtol=0.02)


def test_moments_that_do_not_exist():
    law = duration("burr12", lt.RandomScheme(8, 6), c=2, k=0.75)
    assert law.mean() < law.var() == law.moment(1.5) == np.inf


def test_a_steep_law_keeps_its_spread():
    steep = duration("weibull", [2, 0, 1], shape=1e10, scale=1e10)
    assert_allclose(steep.std(), distribution("extreme_value", [2, 0, 1], 3).std(), rtol=1e-8)


def test_is_a_distribution_like_any_other():
    law = pickle.loads(pickle.dumps(distribution("weibull", [1, 2], 1)))
    assert (law.family, law.params) == (None, None)
    assert "failure 1 of weibull" in repr(law)
    assert_allclose(law.to_scipy().stats(), [1 / 5, 1 / 25])
    # The first of 3 firsts of 5 is the first of 15.
    assert_allclose(distribution(law, [2], 1).ppf(0.3), EXPONENTIAL.ppf(0.3) / 15)
    assert_allclose(mean(law, [0, 1]), mean(EXPONENTIAL, [0, 1]) / 5)
    draws = [lt.simulate.sample(x, [1, 0], size=3, rng=1) for x in (law, EXPONENTIAL)]
    assert_allclose(5 * draws[0], draws[1])


@pytest.mark.parametrize("i", [0, 3, -3, 1.5, "last"])
def test_bad_failure_number(i):
    with pytest.raises(ValueError, match=r"^i\b"):
        distribution("normal", [1, 1], i)
