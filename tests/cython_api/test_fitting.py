"""Fits, likelihoods, EM steps and draws through the C interface."""

from concurrent.futures import ThreadPoolExecutor

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, optimize

import lifetime as lt
from lifetime import _sampler
from lifetime import cython_api as api
from tests import textbook
from tests.cython_api import calls
from tests.cython_api.calls import assert_refused
from tests.textbook import FAMILIES, FLUID, MEMBERS, REGULAR, THRESHOLD, member, observe, values

TIMES, REMOVALS = FLUID.failures, FLUID.scheme.removals
EM = ["normal", "lognormal", "extreme_value", "weibull", "birnbaum_saunders"]


def arrays(sample):
    return sample.failures, sample.scheme.removals


def truth(name):
    return np.array(list(MEMBERS[name].values()))


def test_ng_example():
    # Ng (2002), Example 6.2: the log times have mu = 2.222 and sigma = 1.026.
    status, (shape, scale), _, _ = calls.fit_mle("weibull", TIMES, REMOVALS)
    assert status == api.SUCCESS
    assert_allclose([np.log(scale), 1 / shape], [2.222, 1.026], atol=5e-4)


@pytest.mark.parametrize("n", [60, 1200])  # the second needs more work space than the stack gives
@pytest.mark.parametrize("name", FAMILIES)
def test_fit_is_that_of_python(name, n):
    sample = observe(name, "progressive", n)
    # With a row of removals for each sample a batch takes no vector lanes, so every bit agrees.
    fits = lt.fit_many(*(np.tile(x, (2, 1)) for x in arrays(sample)), name)
    status, params, cov, loglik = calls.fit_mle(name, *arrays(sample))
    assert (status, loglik) == (api.SUCCESS, fits.loglik[0])
    assert_array_equal(params, values(fits)[:, 0])
    assert_allclose(cov, fits.cov[0], rtol=1e-13)
    assert_array_equal(cov, cov.T)


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("removals", [None, [0] * 40])
def test_a_complete_sample_may_be_in_any_order(name, removals):
    times = member(name).ppf(np.random.default_rng(1).random(40))
    assert_allclose(calls.fit_mle(name, times, removals)[1], values(lt.fit(times, name)), rtol=1e-9)


def test_optional_results_may_be_null():
    params, loglik = np.empty(2), np.empty(1)
    assert calls.call("fit_mle", api.WEIBULL, 8, TIMES, REMOVALS, params, None, None) == 0
    arguments = api.WEIBULL, 8, TIMES, REMOVALS, params, loglik, None, None
    assert calls.call("log_likelihood", *arguments) == 0
    assert_allclose(loglik, lt.fit(FLUID, "weibull").loglik, rtol=1e-14)


@pytest.mark.parametrize(
    ("name", "times", "removals"),
    [
        ("weibull", [2.0], None),
        ("normal", [2.0, 2.0], [0, 3]),
        ("exponential2", [2.0, 2.0], None),
        ("weibull3", TIMES, REMOVALS),
        ("weibull", [1e-300, 1e300], [0, 10**6]),  # the scale overflows
    ],
)
def test_no_estimate(name, times, removals):
    with pytest.raises(lt.NoEstimateError):
        lt.fit(lt.Sample(times, removals=removals), name)
    assert_refused(calls.fit_mle(name, times, removals), api.NO_ESTIMATE)


@pytest.mark.parametrize(
    ("times", "removals"),
    [
        ([], None),
        ([1, np.nan], None),
        ([1, np.inf], [0, 1]),
        ([0, 1], None),
        ([-1, 1], None),
        ([2, 1], [1, 0]),
        ([1, 2], [-1, 1]),
        ([1, 2], [2**62, 2**62]),
        ([1, 2], [2**53, 0]),
    ],
)
def test_bad_samples(times, removals):
    assert_refused(calls.fit_mle("weibull", times, removals), api.BAD_INPUT)
    assert_refused(calls.log_likelihood("weibull", times, removals, [1, 1]), api.BAD_INPUT)
    assert_refused(calls.em_step("weibull", times, removals, [1, 1]), api.BAD_INPUT)


@pytest.mark.parametrize("params", [[0, 1], [1, -1], [np.nan, 1], [1, np.inf], None])
def test_bad_parameters(params):
    bits = np.random.PCG64(1)
    assert_refused(calls.log_likelihood("weibull", TIMES, REMOVALS, params), api.BAD_INPUT)
    assert_refused(calls.em_step("weibull", TIMES, REMOVALS, params), api.BAD_INPUT)
    assert_refused(calls.draw_sample("weibull", REMOVALS, params, bits), api.BAD_INPUT)
    assert bits.state == np.random.PCG64(1).state


@pytest.mark.parametrize("family", [0, -1, 16, api.PRECEDENCE, 2**31 - 1])
def test_an_unknown_family_writes_nothing_of_unknown_length(family):
    status, params, cov, loglik = calls.results("fit_mle", [family, 8, TIMES, None], 1, 1, ())
    assert (status, params[0], cov[0]) == (api.BAD_INPUT, calls.GUARD, calls.GUARD)
    assert np.isnan(loglik)


def test_each_required_argument_is_checked():
    bits, out = np.random.PCG64(1), np.empty(8)
    good = {
        "fit_mle": ([api.WEIBULL, 8, TIMES, None, out, None, None], [2, 4]),
        "log_likelihood": ([api.WEIBULL, 8, TIMES, None, [1, 1], out, None, None], [2, 4, 5]),
        "em_step": ([api.WEIBULL, 8, TIMES, None, [1, 1], out], [2, 4, 5]),
        "draw_sample": ([api.WEIBULL, 8, None, [1, 1], bits.ctypes.bit_generator, out], [3, 4, 5]),
    }
    for name, (arguments, pointers) in good.items():
        assert calls.call(name, *arguments) == api.SUCCESS
        for place, bad in [(0, 0), (1, 0), (1, -1), (1, 2**62), *((i, None) for i in pointers)]:
            changed = [*arguments[:place], bad, *arguments[place + 1 :]]
            assert calls.call(name, *changed) == api.BAD_INPUT


@pytest.mark.parametrize("name", REGULAR)
def test_likelihood_and_derivatives_away_from_the_maximum(name):
    sample = observe(name, "progressive", 12)
    params = truth(name) * [1.3, 0.8][: len(MEMBERS[name])]
    status, loglik, score, information = calls.log_likelihood(name, *arrays(sample), params)

    def derivative(*places):
        orders = [places.count(i) for i in range(len(params))]
        with mp.workdps(30):
            return float(mp.diff(lambda *x: textbook.loglik(sample, name, x), params, orders))

    places = range(len(params))
    assert status == api.SUCCESS
    assert_allclose(loglik, derivative(), rtol=1e-13)
    assert_allclose(score, [derivative(i) for i in places], rtol=1e-11)
    assert_allclose(information, [[-derivative(i, j) for i in places] for j in places], rtol=1e-11)


@pytest.mark.parametrize("unit", [1e-100, 1e100])
@pytest.mark.parametrize(("name", "powers"), [("weibull", [0, 1]), ("normal", [1, 1])])
def test_a_change_of_unit(name, powers, unit):
    units = unit ** np.array(powers)
    _, loglik, score, information = calls.log_likelihood(name, TIMES, REMOVALS, [2, 5])
    scaled = calls.log_likelihood(name, TIMES * unit, REMOVALS, [2, 5] * units)
    assert_allclose(scaled[1], loglik - 8 * np.log(unit), rtol=1e-14)
    assert_allclose(scaled[2] * units, score, rtol=1e-13)
    assert_allclose(scaled[3] * np.outer(units, units), information, rtol=1e-13)


def test_an_overflow_is_reported():
    assert_refused(calls.log_likelihood("weibull", TIMES, None, [1e4, 1]), api.NUMERICAL_ERROR)
    assert_refused(calls.em_step("weibull", TIMES, REMOVALS, [1e4, 1]), api.NUMERICAL_ERROR)


def test_unsupported_families():
    for name in THRESHOLD:
        assert_refused(calls.log_likelihood(name, TIMES, None, truth(name)), api.UNSUPPORTED)
    for name in set(FAMILIES) - set(EM):
        assert_refused(calls.em_step(name, TIMES, REMOVALS, truth(name)), api.UNSUPPORTED)


@pytest.mark.parametrize("name", EM)
def test_em_climbs_to_the_maximum(name):
    sample = observe(name, "progressive")
    params, heights = truth(name) * [1.5, 0.5], []
    for _ in range(150):
        heights.append(calls.log_likelihood(name, *arrays(sample), params)[1])
        arguments = calls.code(name), sample.m, *arrays(sample), params, params
        assert calls.call("em_step", *arguments) == api.SUCCESS
    assert np.all(np.diff(heights) > -1e-12)
    assert_allclose(params, values(lt.fit(sample, name)), rtol=1e-8)


@pytest.mark.parametrize("name", ["normal", "extreme_value"])
@pytest.mark.parametrize("start", [(1.0, 2.0), (12.0, 1.0), (4.0, 0.9)])
def test_em_step_maximises_the_expected_likelihood(name, start):
    loc, scale = start
    law = lt.distribution(name, loc=loc, scale=scale)

    def filled(f):  # the sum of f over all 19 lives, with the withdrawn ones averaged
        def beyond(t):
            top = max(t, loc) + 12 * scale
            return integrate.quad(lambda x: f(x) * law.pdf(x), t, top, epsabs=0)[0] / law.sf(t)

        return sum(f(t) + (r and r * beyond(t)) for t, r in zip(TIMES, REMOVALS, strict=True))

    mean = filled(lambda x: x) / 19
    if name == "normal":
        expected = mean, np.sqrt(filled(lambda x: (x - mean) ** 2) / 19)
    else:

        def tilted(s, power):
            return filled(lambda x: x**power * np.exp(x / s))

        sigma = optimize.brentq(lambda s: tilted(s, 1) / tilted(s, 0) - mean - s, 0.3, 9)
        expected = sigma * np.log(tilted(sigma, 0) / 19), sigma
    assert_allclose(calls.em_step(name, TIMES, REMOVALS, start)[1], expected, rtol=1e-8)


def test_em_step_from_far_away():
    times = 1e9 + np.array([0, 1, 3, 7])
    moved = calls.em_step("normal", times, None, [0, 1])[1]
    assert_allclose(moved, [times.mean(), times.std()], rtol=1e-14)


def test_em_step_without_a_maximum():
    assert_refused(calls.em_step("normal", [1, 1], [0, 2], [0, 1]), api.NO_ESTIMATE)


@pytest.mark.parametrize("removals", [[0], [3, 0, 10**12, 2], [1] * 1500])
@pytest.mark.parametrize("name", FAMILIES)
def test_draws_are_those_of_python(name, removals):
    bits, generator = np.random.PCG64(5), np.random.default_rng(5)
    for expected in _sampler.draw(member(name), np.array([removals]), 2, generator):
        status, times = calls.draw_sample(name, removals, truth(name), bits)
        assert status == api.SUCCESS
        assert_array_equal(times, expected)


def test_threads_do_not_disturb_each_other():
    def work(seed):
        bits, found = np.random.PCG64(seed), []
        for name in FAMILIES:
            times = calls.draw_sample(name, [1] * 2000, truth(name), bits)[1]
            found.append(calls.fit_mle(name, times, [1] * 2000)[1])
        return np.concatenate(found)

    with ThreadPoolExecutor(4) as pool:
        assert_array_equal(list(pool.map(work, range(4))), list(map(work, range(4))))
