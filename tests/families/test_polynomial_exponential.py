import copy
import doctest
import math
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, special, stats

import lifetime as lt
from lifetime.families import polynomial_exponential
from tests import textbook
from tests.textbook import DESIGNS, FLUID, POLYNOMIALS, assert_is_maximum, member, observe

AKASH = polynomial_exponential([1, 0, 1], binomial=False)
each_family = pytest.mark.parametrize("family", POLYNOMIALS, ids=lambda family: family.name)


def test_docstring():
    test = doctest.DocTestParser().get_doctest(polynomial_exponential.__doc__, {}, "", "", 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize(
    ("terms", "rate"),
    [
        *[(terms, rate) for terms in POLYNOMIALS.values() for rate in (1e-7, 0.9)],
        ([1, 0, 1], 1e5),
        ([3], 2),
        ([0, 0, 0, 1], 1e100),
        ([1e-200, 1, 1e200], 1e200),
        ([1, *[0] * 99, 1e-158], 1),  # two humps of about equal weight
        ([1, *[0] * 99, 1e-190], 1),  # the second is only in the tail
    ],
)
def test_accurate_far_into_both_tails(terms, rate):
    law = lt.distribution(polynomial_exponential(terms, binomial=False), rate=rate)
    tails = np.array([1e-90, 1e-20, 1e-3, 0.3, 0.5])
    for upper, times in enumerate([law.ppf(tails), law.isf(tails)]):
        for p, t in zip(tails, times, strict=True):
            with mp.workdps(40):
                pdf, cdf, sf = map(float, textbook.polynomial_exponential(terms, t, rate))
            found = law.pdf(t), law.cdf(t), law.sf(t), law.hazard(t)
            assert_allclose(found, [pdf, cdf, sf, pdf / sf], rtol=2e-12)
            assert_allclose(sf if upper else cdf, p, rtol=1e-11)


def test_logs_where_a_weight_and_the_tail_underflow():
    terms = [1, *[0] * 79, 1e-300]
    law = lt.distribution(polynomial_exponential(terms, binomial=False), rate=100)
    with mp.workdps(40):
        pdf, _, sf = textbook.polynomial_exponential(terms, 1e5, 100)
        assert_allclose(
            [law.logsf(1e5), law.hazard(1e5)], [float(mp.log(sf)), float(pdf / sf)], rtol=1e-13
        )


@each_family
def test_ends_and_moments(family):
    law = member(family)
    assert_allclose(law.pdf(0), law.pdf(1e-300), rtol=1e-12, atol=1e-290)
    assert_allclose(law.hazard([1e300, np.inf]), 0.9, rtol=1e-12)
    assert_array_equal(law.cdf([-1, 0, 1.7e308]), [0, 0, 1])
    for order in -0.5, 1, 2.5:
        mean = integrate.quad(lambda u, s=order: 2 * u ** (2 * s + 1) * law.pdf(u * u), 0, 10)[0]
        assert_allclose(law.moment(order), mean, rtol=1e-9)
    assert_allclose(law.var(), law.moment(2) - law.mean() ** 2, rtol=1e-13)
    assert np.isinf(law.moment(-1.5)) == (POLYNOMIALS[family][0] > 0)
    assert law.moment(1e300) == law.moment(-2) == np.inf


def test_one_term_is_a_gamma_law():
    law = lt.distribution(polynomial_exponential([0, 0, 7, 0]), rate=0.5)
    assert_allclose(law.to_scipy().stats("mvsk"), stats.gamma(3, scale=2).stats("mvsk"), rtol=1e-12)
    fit, twin = lt.fit(FLUID, law.family), lt.fit(FLUID, "gamma", fixed={"shape": 3})
    assert_allclose(fit.reliability(3), twin.reliability(3, method="lr"), rtol=1e-8)


@each_family
@pytest.mark.parametrize("design", DESIGNS)
def test_fit_is_the_maximum(family, design):
    assert_is_maximum(lt.fit(observe(family, design, n=12), family), family)


@given(
    st.lists(st.sampled_from([0, 1e-3, 1, 50]), min_size=1, max_size=7).filter(any),
    st.lists(st.floats(1e-3, 1e3), min_size=1, max_size=8),
    st.sampled_from([1e-250, 1, 1e250]),
)
def test_a_complete_fit_matches_the_mean(coefficients, times, unit):
    fit = lt.fit(np.multiply(times, unit), polynomial_exponential(coefficients))
    law = fit.distribution
    assert_allclose(law.mean(), np.mean(times) * unit, rtol=1e-10)
    assert_allclose(fit.se["rate"] * law.std() * math.sqrt(len(times)), 1, rtol=1e-9)


@pytest.mark.parametrize("unit", [1e-100, 1e100])
def test_the_unit_can_change_with_the_coefficients(unit):
    family = polynomial_exponential([1, 0, unit**-2], binomial=False)
    fit = lt.fit(lt.Sample(FLUID.failures * unit, removals=FLUID.scheme), family)
    assert_allclose(fit.reliability(2 * unit), lt.fit(FLUID, AKASH).reliability(2), rtol=1e-9)


@pytest.mark.parametrize(
    ("degree", "failure", "stop", "counts"),
    [(20, 0.04, 2.4, [65, 16]), (100, 0.07, 4.44, [63, 9])],
)
def test_finds_the_higher_of_two_peaks(degree, failure, stop, counts):
    rate = np.geomspace(0.3, 4, 20_000)
    late = special.expit(-degree * np.log(rate))
    early = special.expit(degree * np.log(rate))
    pdf = early * stats.expon.pdf(failure, scale=1 / rate)
    sf = early * np.exp(-rate * stop) + late * special.gammaincc(degree + 1, rate * stop)
    loglik = counts[0] * np.log(pdf) + counts[1] * np.log(sf)
    assert np.count_nonzero(np.diff(np.sign(np.diff(loglik))) < 0) == 2
    sample = lt.Sample.right_censored([failure, stop], [1, 0], counts=counts)
    fit = lt.fit(sample, polynomial_exponential([1, *[0] * (degree - 1), 1]))
    assert_allclose(fit.params["rate"], rate[loglik.argmax()], rtol=2e-4)


def test_published_likelihoods():
    # Ruidas et al. (2024), Tables 4, 6 and 7, whose last digits are cut.
    relief, pigs = lt.datasets.relief_times().sample, lt.datasets.guinea_pigs().sample
    pigs = pigs.failures / round(pigs.failures.mean() / 1.77)  # in hundreds of days
    for sample, family, deviance in [
        (relief, AKASH, 59.52),
        (relief, "lindley", 60.50),
        (relief, polynomial_exponential([0, 1]), 52.32),
        (relief, polynomial_exponential([1]), 65.67),
        (pigs, polynomial_exponential([0.01, 0.02, 4], binomial=False), 188.27),
        (pigs, "lindley", 213.85),
    ]:
        assert_allclose(-2 * lt.fit(sample, family).loglik, deviance, atol=0.01)


@each_family
def test_limits_and_batches(family):
    fit = lt.fit(FLUID, family)
    for rate in fit.interval("rate"):
        drop = fit.loglik - float(textbook.loglik(FLUID, family, [rate]))
        assert_allclose(2 * drop, stats.chi2.ppf(0.95, 1), rtol=1e-7)
    times = lt.simulate.sample(fit.distribution, FLUID.scheme, size=4, rng=1)
    each = [lt.fit(lt.Sample(row, removals=FLUID.scheme), family).se["rate"] for row in times]
    assert_allclose(lt.fit_many(times, FLUID.scheme, family).se["rate"], each, rtol=1e-12)


@each_family
def test_planning_and_prediction(family):
    law, complete = member(family), lt.Scheme.complete(5)
    assert_allclose(lt.design.information(law, complete).matrix, [[5 * law.var()]], rtol=1e-9)
    assert_allclose(lt.order_statistics.mean(law, complete).mean(), law.mean(), rtol=1e-9)
    values = [lt.design.evaluate(law, scheme) for scheme in textbook.all_schemes(5, 2)]
    assert_allclose(lt.design.optimal_scheme(law, 5, 2).value, min(values), rtol=1e-9)
    assert stats.kstest(lt.simulate.sample(law, [0] * 2000, rng=1), law.cdf).pvalue > 0.01
    # The first of the three units withdrawn at 2.78.
    median = lt.predict.withdrawn(FLUID, family, stage=5, order=1).point()
    fitted = lt.fit(FLUID, family).distribution
    assert_allclose((fitted.sf(median) / fitted.sf(2.78)) ** 3, 0.5, rtol=1e-9)


def test_identity_is_by_value():
    assert polynomial_exponential(np.ones(2), binomial=False) is lt.families.lindley
    for twin in pickle.loads(pickle.dumps(AKASH)), copy.deepcopy(AKASH):
        assert {twin: 1} == {polynomial_exponential((1.0, -0.0, 1.0), binomial=False): 1}
        assert twin.name == "polynomial_exponential([1, 0, 1], binomial=False)"
    near = [AKASH, polynomial_exponential([1, 0, 1]), polynomial_exponential([1, 0, 1 + 1e-15])]
    assert len(set(near)) == len(lt.rank_families(FLUID, near).fits) == 3
    assert AKASH.parameters == ("rate",)


def test_in_a_process_pool():
    times = lt.simulate.sample(member(AKASH), FLUID.scheme, size=5, rng=1)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        drawn = lt.simulate.sample(member(AKASH), FLUID.scheme, size=5, rng=1, workers=pool)
        fits = lt.fit_many(times, FLUID.scheme, AKASH, workers=pool)
    assert_array_equal(drawn, times)
    assert_array_equal(fits.loglik, lt.fit_many(times, FLUID.scheme, AKASH).loglik)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: polynomial_exponential([1, -0.5]), r"coefficients\[1\] is -0.5"),
        (lambda: polynomial_exponential([1, np.inf]), r"coefficients\[1\] is inf"),
        (lambda: polynomial_exponential([np.nan]), r"coefficients\[0\] is nan"),
        (lambda: polynomial_exponential([0, 0]), "needs a positive value"),
        (lambda: polynomial_exponential([]), "needs a positive value"),
        (lambda: polynomial_exponential(1), "one-dimensional"),
        (lambda: polynomial_exponential([1] * 102), "degree 101, over the limit of 100"),
        (lambda: polynomial_exponential([1], binomial="no"), "True or False"),
        (lambda: lt.distribution(AKASH, rate=0), "'rate' must be positive"),
        (lambda: lt.fit([0, 1], AKASH), "lifetimes are positive"),
        (lambda: lt.fit([1, 2], "polynomial_exponential"), "needs its constants"),
        (lambda: lt.fit([1, 2], polynomial_exponential), "needs its constants"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    ("rate", "p"), [(1.01, 0.730080904), (1.01, 0.7300809038), (1, 0.5 - 4e-10)]
)
def test_quantiles_on_the_plateau_between_distant_shapes(rate, p):
    terms = [1] + [0] * 99 + [1 / mp.factorial(100)]
    x = lt.distribution(polynomial_exponential([1] + [0] * 99 + [1]), rate=rate).ppf(p)
    with mp.workdps(30):
        assert abs(textbook.polynomial_exponential(terms, x, rate)[1] - p) < 1e-13
