import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, special

import lifetime as lt
from lifetime.order_statistics import _quadrature, cov, mean, moment
from tests.textbook import FAMILIES, all_schemes, exponential_terms, member, weibull_moment

SCHEME = lt.Scheme([2, 0, 1, 3])
RANDOM_LAWS = [{"law": "stagewise"}, {"law": "equally_likely"}, {"law": "binomial", "p": 0.3}]


def weibull(shape, scale=1):
    return lt.distribution("weibull", shape=shape, scale=scale)


def lomax(k):
    return lt.distribution("burr12", c=1, k=k)


@pytest.mark.parametrize("shape", [0.1, 0.7, 3, 200])
@pytest.mark.parametrize("order", [-0.05, 1, 4])
def test_against_the_alternating_sum_in_high_precision(shape, order):
    removals = [3, 0, 1, 0, 0] * 16
    found = moment(weibull(shape), removals, order)
    for j in 1, 2, 41, 80:
        first = [*removals[: j - 1], sum(removals[j - 1 :]) + 80 - j]
        assert_allclose(found[j - 1], weibull_moment(first, shape, order), rtol=1e-11)


@pytest.mark.parametrize("name", FAMILIES)
def test_every_family_against_plain_integration(name):
    law, terms = member(name), exponential_terms(SCHEME.removals)

    def integrand(x):
        return x * law.hazard(x) * sum(float(c) * g * law.sf(x) ** g for c, g in terms)

    expected = integrate.quad(integrand, *law.ppf([1e-9, 1 - 1e-9]), points=[law.ppf(0.5)])[0]
    assert_allclose(mean(law, SCHEME)[-1], expected, rtol=1e-9)


@pytest.mark.parametrize(
    "scheme",
    [[1] * 2500, [2500] + [0] * 2499, [0] * 5000, [0] * 6 + [10**12]],
    ids=["spread", "early", "complete", "a trillion units"],
)
def test_holds_its_digits_at_5000_units(scheme):
    gaps = 1 / lt.Scheme(scheme).at_risk
    assert_allclose(mean(weibull(1), scheme), np.cumsum(gaps), rtol=1e-11)
    # Through 1 + X = exp(H/k), the Lomax law has closed forms too.
    assert_allclose(mean(lomax(1.5), scheme), np.expm1(-np.log1p(-gaps / 1.5).cumsum()), rtol=1e-10)


@given(st.lists(st.integers(0, 6), min_size=1, max_size=8), st.sampled_from(FAMILIES))
def test_the_lives_of_all_units_add_up(removals, name):
    # The first failure of n is also the same under every scheme.
    law, n = member(name), lt.Scheme(removals).n
    assert_allclose(mean(law, lt.Scheme.complete(n)).mean(), law.mean(), rtol=1e-10)
    assert_allclose(mean(law, removals)[0], mean(law, [n - 1])[0], rtol=1e-10, atol=1e-12)


@pytest.mark.parametrize(
    "law",
    [
        lt.distribution("birnbaum_saunders", alpha=30, beta=1),
        lt.distribution("gamma", shape=0.01, scale=1),
        lt.distribution("lognormal", mu=0, sigma=4),
        lt.distribution("lognormal", mu=0, sigma=12),
        lt.distribution("inverse_gaussian", mean=1, shape=1e-4),
        lt.distribution("burr12", c=300, k=0.01),
        lt.distribution("loglogistic", shape=2.001, scale=1),
    ],
    ids=repr,
)
def test_awkward_laws(law):
    assert_allclose(moment(law, [0] * 6, 2).mean(), law.moment(2), rtol=1e-9)
    assert_allclose(cov(law, [0] * 6).sum(), 6 * law.var(), rtol=1e-8)


@pytest.mark.parametrize("options", RANDOM_LAWS)
def test_random_removals_against_enumeration(options):
    random, law = lt.RandomScheme(10, 4, **options), member("lognormal")
    expected = sum(random.pmf(s) * moment(law, s, 2) for s in all_schemes(10, 4))
    assert_allclose(moment(law, random, 2), expected, rtol=1e-12)


@pytest.mark.parametrize(("p", "removals"), [(0, [0, 0, 4]), (1, [4, 0, 0])])
def test_certain_binomial_removals(p, removals):
    random = lt.RandomScheme(7, 3, law="binomial", p=p)
    assert_array_equal(mean(lomax(0.6), random), mean(lomax(0.6), removals))


def test_moments_that_do_not_exist():
    assert np.isinf(mean(lomax(0.4), [2, 0, 0, 0])).tolist() == [False, False, True, True]
    assert np.isinf(mean(lomax(0.4), lt.RandomScheme(9, 4))).tolist() == [False, False, True, True]
    assert_allclose(mean(lomax(0.25), lt.Scheme.type2(10, 7)), [2 / 3, 2, 5, 13, 41, 209, np.inf])
    # Of exponential lives, 1/X has a mean from the second failure on.
    assert_allclose(moment(weibull(1), [0, 0], -1), [np.inf, 2 * np.log(2)], rtol=1e-11)
    assert np.isinf(moment(weibull(1, 1e200), [1], 2)).all()  # merely too large


def exponential_cov(gaps):
    variances = np.cumsum(gaps**2)
    return np.minimum.outer(variances, variances)


@pytest.mark.parametrize("removals", [[0], [2, 0, 1, 3], [1] * 300, [0] * 20 + [10**9]])
def test_covariances_in_closed_form(removals):
    gaps = 1 / lt.Scheme(removals).at_risk
    law = lt.distribution("exponential2", loc=1e9, scale=3)
    assert_allclose(cov(law, removals), 9 * exponential_cov(gaps), rtol=1e-9)

    once = np.cumprod(1 / (1 - gaps / 2.5))  # the mean of 1 + X, for the Lomax law
    excess = np.expm1(np.cumsum(np.log1p((gaps / 2.5) ** 2 / (1 - 2 * gaps / 2.5))))
    expected = np.outer(once, once) * np.minimum.outer(excess, excess)
    assert_allclose(cov(lomax(2.5), removals), expected, rtol=1e-9)


def test_normal_covariances_sum_to_one_in_each_row():
    assert_allclose(cov("normal", [0] * 40).sum(axis=1), 1, rtol=1e-10)


def test_logistic_variances():
    ranks = np.arange(1, 31)
    expected = special.polygamma(1, ranks) + special.polygamma(1, ranks[::-1])
    assert_allclose(np.diag(cov("logistic", [0] * 30)), expected, rtol=1e-10)


@pytest.mark.parametrize("name", FAMILIES)
def test_covariances_of_every_family_against_simulation(name):
    times = lt.simulate.sample(member(name), SCHEME, size=40_000, rng=1)
    centred = times - mean(member(name), SCHEME)
    products = centred[:, :, None] * centred[:, None, :]
    error = products.std(axis=0) / 200
    assert np.all(abs(cov(member(name), SCHEME) - products.mean(axis=0)) < 4.5 * error)


def test_a_far_location_or_a_steep_shape_costs_no_digits():
    standard = cov("extreme_value", SCHEME)
    assert_allclose(cov(lt.distribution("extreme_value", loc=1e12, scale=1), SCHEME), standard)
    assert_allclose(cov(weibull(1e10, 1e10), SCHEME), standard, rtol=1e-8)


def test_covariances_that_do_not_exist_leave_the_others():
    matrix = cov(lomax(0.6), [0] * 5)  # variances need 4 units at risk, and means need 2
    assert_array_equal(np.isfinite(matrix).sum(axis=1), [4, 4, 2, 2, 0])
    assert_allclose(matrix[:2, :2], cov(lomax(0.6), [0, 3]), rtol=1e-9)
    assert_allclose(matrix[0, 3], matrix[0, 0] * np.prod([g / (g - 1 / 0.6) for g in (4, 3, 2)]))
    assert np.isinf(cov(lomax(0.1), [0, 0])).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mean("gamma", [1]), "distribution='gamma' is not a location-scale family"),
        (lambda: mean(None, [1]), "lt.distribution"),
        (lambda: moment("normal", [1], 0.5), "whole number"),
        (lambda: moment("weibull", [1], np.nan), "order must be a finite number"),
        (lambda: mean("normal", [10**6, 0]), "rank 1000002.*over the limit of 50000"),
        (lambda: mean("normal", lt.RandomScheme(20_000, 10_000)), "over the limit.*rvs"),
        (lambda: cov("normal", lt.RandomScheme(5, 2)), "fixed scheme only"),
        (lambda: cov("normal", [0] * 2001), "over the limit of 2000 failures"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_mean_beyond_every_grid_is_given_up_early(monkeypatch):
    grids, nodes = set(), _quadrature._nodes
    monkeypatch.setattr(_quadrature, "_nodes", lambda grid: grids.add(grid) or nodes(grid))
    with pytest.raises(lt.ConvergenceError, match="too extreme"):
        mean(weibull(1e-300), [1, 0, 2])
    assert len(grids) < 40
