"""EM, approximate MLEs, BLUEs, moments and the pivotal estimates."""

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose

import lifetime as lt
from lifetime import Sample
from lifetime._fitting import em
from lifetime._inference import likelihood
from tests import textbook
from tests.textbook import (
    BEARINGS,
    FLUID,
    LOCATION_SCALE,
    LOG_FLUID,
    MEMBERS,
    member,
    observe,
    values,
)

EM_FAMILIES = ["normal", "lognormal", "extreme_value", "weibull", "birnbaum_saunders"]
BS = "birnbaum_saunders"


@pytest.mark.parametrize("design", ["progressive", "type1", "random"])
@pytest.mark.parametrize("name", EM_FAMILIES)
def test_em_never_falls_and_agrees_with_newton(name, design):
    sample, family = observe(name, design), getattr(lt.families, name)
    fit, newton = lt.fit(sample, name, method="em", information="observed"), lt.fit(sample, name)
    assert 5 < fit.n_iter < em.MAX_SWEEPS  # EM got there by itself
    assert_allclose(values(fit), values(newton), rtol=1e-8)
    assert_allclose(fit.cov, newton.cov, rtol=1e-6)

    source, sweep = likelihood.load(sample, family), em.sweep_of(family)
    points = [(0.3 * source.top(-1, 0)[0], -1.0)]
    for _ in range(60):
        points.append(sweep.run(source, *points[-1], np.inf, np.inf, 1)[:2])
    rises = np.diff([source.at(*point) for point in points])
    assert rises[0] > 0.1
    assert rises.min() > -1e-12


def test_em_is_not_stopped_by_a_crawl():
    fit = lt.fit(Sample.type2([1, 2], 10_000), "normal", method="em")
    assert_allclose(values(fit), [9.14, 2.02], atol=0.005)


def test_ng_examples_6_1_and_6_2():
    times = [-3.1538, -0.84064, -0.79798, -0.65705, -0.58301, -0.12642, -0.1145]
    normal = lt.fit(Sample(times, removals=[1, 2, 0, 1, 2, 0, 3]), "normal", method="em")
    assert_allclose(values(normal), [-0.10071, 1.14316], atol=5e-5)
    assert_allclose(normal.cov, [[0.14468, 0.05596], [0.05596, 0.10199]], atol=2e-5)
    assert_allclose(normal.complete_information - normal.missing_information, normal.information())

    fit = lt.fit(LOG_FLUID, "extreme_value", method="em")
    assert_allclose(values(fit), [2.22196, 1.0263807], atol=2e-6)
    assert_allclose(fit.complete_information, [[18.03585, 7.62527], [7.62527, 32.89163]], atol=3e-5)
    assert_allclose(
        fit.missing_information, [[10.44181, 11.99591], [11.99591, 19.43904]], atol=3e-5
    )
    assert_allclose(fit.cov, [[0.16197, 0.05262], [0.05262, 0.09143]], atol=1e-5)


def test_missing_information_in_the_weibull_parameters():
    sample = Sample.intervals([0, *FLUID.low], [np.inf, *FLUID.high], counts=[4, *FLUID.counts])
    fit = lt.fit(sample, "weibull", information="missing")
    assert_allclose(np.linalg.inv(fit.complete_information - fit.missing_information), fit.cov)
    assert_allclose(fit.cov, lt.fit(FLUID, "weibull", method="em").cov, rtol=1e-7)


def test_monte_carlo_em():
    sample = Sample.type2(BEARINGS[:8], 10)
    fits = [lt.fit(sample, BS, method="monte_carlo_em", n_resamples=200, rng=x) for x in (1, 1, 2)]
    assert fits[0].params == fits[1].params != fits[2].params
    assert_allclose(values(fits[0]), values(lt.fit(sample, BS)), rtol=2e-3)


def test_monte_carlo_em_where_em_needs_ten_thousand_sweeps():
    sample = Sample.type2([49.5, 52.4, 53.9, 54.9, 55.7, 56.4, 56.9, 57.4, 57.9, 58.3], 3000)
    fit = lt.fit(sample, BS, method="monte_carlo_em", n_resamples=5000, rng=1)
    # The maximum, by scipy's optimiser. The slow sweeps drift about it by under a standard error.
    assert np.all(abs(values(fit) - [0.18120, 94.858]) < list(lt.fit(sample, BS).se.values()))


def test_amle_of_ng_example_7_1():
    # By the formulas of section 7.3, in a separate program.
    fit = lt.fit(LOG_FLUID, "normal", method="amle")
    assert_allclose([*values(fit), *fit.cov[0]], [1.88118894, 1.61605675, 0.25422353, 0.10815405])


@pytest.mark.parametrize("name", [*LOCATION_SCALE, "half_normal"])
def test_amle_approaches_the_mle(name):
    sample = observe(name, "progressive", 6000)
    fit, mle = lt.fit(sample, name, method="amle"), lt.fit(sample, name)
    assert np.all(abs(values(fit) - values(mle)) < 0.05 * np.array(list(mle.se.values())))
    assert_allclose(list(fit.se.values()), list(mle.se.values()), rtol=0.01)
    assert mle.loglik - 0.01 < fit.loglik <= mle.loglik


@pytest.mark.parametrize("name", ["extreme_value", "lognormal", "logistic", "exponential2"])
def test_blue_is_unbiased_with_the_covariance_it_reports(name):
    scheme, truth = [2, 0, 0, 5], np.array(list(MEMBERS[name].values()))
    times = lt.simulate.sample(member(name), scheme, size=40_000, rng=1)
    fits = lt.fit_many(times, scheme, name, method="blue")
    found = np.array(list(fits.params.values()))
    assert np.all(abs(found.mean(axis=1) - truth) < 4 * found.std(axis=1) / 200)
    assert_allclose(np.cov(found), fits.cov[0] * (truth[1] / found[1, 0]) ** 2, rtol=0.06)


def test_blue_of_a_complete_normal_sample_is_the_mean():
    assert_allclose(lt.fit(BEARINGS, "normal", method="blue").params["loc"], np.mean(BEARINGS))


def test_modified_moments():
    fit = lt.fit(BEARINGS, BS, method="modified_moments")
    assert_allclose(values(fit), [0.282489, 212.020378], atol=1e-6)  # Ng (2002), chapter 11
    assert_allclose(list(fit.se.values()), [0.0632, 18.7504], atol=6e-5)

    # Under censoring the filled-in means of T/beta and beta/T are both 1 + alpha**2/2.
    censored = lt.fit(Sample.type2(BEARINGS[:4], 30), BS, method="modified_moments")
    (alpha, beta), law = values(censored), censored.distribution.to_scipy()
    for power in 1, -1:
        hidden = law.expect(lambda t, k=power: (t / beta) ** k, lb=BEARINGS[3], ub=600)
        total = np.sum((BEARINGS[:4] / beta) ** power) + 26 * hidden / law.sf(BEARINGS[3])
        assert_allclose(total / 30, 1 + alpha**2 / 2, rtol=1e-8)


def test_modified_moments_of_a_few_failures_among_thousands():
    times, scheme = [50, 53, 55, 56, 57], lt.Scheme.type2(5000, 5)
    expected = [0.19468054, 103.123018]  # the fixed point, by quadrature
    fit = lt.fit(Sample(times, removals=scheme), BS, method="modified_moments")
    assert_allclose(values(fit), expected, rtol=1e-7)
    fits = lt.fit_many([times], scheme, BS, method="modified_moments")
    assert_allclose(np.ravel(list(fits.params.values())), expected, rtol=1e-7)


@pytest.mark.parametrize("method", ["moments", "modified_moments"])
def test_moment_errors_against_simulation(method):
    times = lt.simulate.sample(member(BS), [0] * 400, size=3000, rng=1)
    fits = lt.fit_many(times, [0] * 400, BS, method=method)
    found, reported = np.cov(list(fits.params.values())), fits.cov.mean(axis=0)
    assert np.all(abs(found - reported) < 0.1 * np.sqrt(np.outer(*[np.diag(reported)] * 2)))


def test_moments_match_the_mean_and_the_variance():
    law = lt.fit(BEARINGS, BS, method="moments").distribution
    assert_allclose([law.mean(), law.var()], [np.mean(BEARINGS), np.var(BEARINGS)], rtol=1e-12)


@pytest.mark.parametrize("method", ["moments", "modified_moments", "em"])
def test_a_tiny_alpha(method):
    times = 1e9 + np.array(BEARINGS)
    assert_allclose(lt.fit(times, BS, method=method).params["alpha"], times.std() / 1e9, rtol=1e-6)


@pytest.mark.parametrize("method", ["pivotal", "pivotal_linear"])
@pytest.mark.parametrize("name", ["exponential", "half_normal", "weibull", "gamma", "loglogistic"])
def test_pivotal_estimates_invert_the_information_where_they_are(name, method):
    fixed = {key: value for key, value in MEMBERS[name].items() if key != "scale"}
    fit = lt.fit(FLUID, name, method=method, fixed=fixed)
    if method == "pivotal":
        assert_allclose(fit.distribution.cumulative_hazard(FLUID.low) @ FLUID.counts, 9)
    with mp.workdps(40):
        bend = mp.diff(lambda x: textbook.loglik(FLUID, name, [*fixed.values(), x]),
                       fit.params["scale"], 2)  # fmt: skip
    assert_allclose(fit.information(), -float(bend), rtol=1e-9)
    assert_allclose(fit.se["scale"], float(-bend) ** -0.5, rtol=1e-9)


ROW_METHODS = [
    *[(name, {"method": method}) for name in LOCATION_SCALE for method in ("amle", "blue")],
    ("half_normal", {"method": "amle", "information": "expected"}),
    ("exponential", {"method": "blue"}),
    ("exponential2", {"method": "blue"}),
    ("gamma", {"method": "pivotal", "fixed": {"shape": 2}}),
    ("gamma", {"information": "expected"}),
    ("inverse_gaussian", {"information": "expected"}),
    ("weibull", {"information": "missing"}),
    (BS, {"method": "modified_moments", "bias_correction": "formula"}),
    (BS, {"information": "expected", "bias_correction": "formula"}),
]


@pytest.mark.parametrize(("name", "options"), ROW_METHODS)
def test_fit_many_is_fit_row_by_row(name, options):
    scheme = [2, 0, 0, 1, 0, 0, 0, 3]
    times = lt.simulate.sample(member(name), scheme, size=4, rng=1)
    times[2] = times[2, 0]
    fits = lt.fit_many(times, scheme, name, **options)
    assert fits.converged[2] == (len(MEMBERS[name]) == 1 or "fixed" in options)
    for i in np.flatnonzero(fits.converged):
        fit = lt.fit(Sample(times[i], removals=scheme), name, **options)
        assert_allclose([x[i] for x in fits.params.values()], values(fit), rtol=1e-9)
        assert_allclose(fits.cov[i], fit.cov, rtol=1e-7)
        exact = lt.fit(fit.sample, name, fixed=fit.params).loglik
        assert_allclose([fits.loglik[i], fit.loglik], exact, rtol=1e-9)


@pytest.mark.parametrize("unit", [1e-200, 1e200])
@pytest.mark.parametrize(("name", "method"), [
    ("normal", "em"), ("weibull", "em"), ("logistic", "amle"), ("loglogistic", "blue"),
    ("half_normal", "amle"), ("exponential2", "blue"), (BS, "modified_moments"),
])  # fmt: skip
def test_any_unit(name, method, unit):
    sample = observe(name, "progressive")
    scaled = Sample(sample.failures * unit, removals=sample.scheme)
    found = [lt.fit(x, name, method=method).quantile(0.2, method="wald") for x in (sample, scaled)]
    assert_allclose(np.divide(found[1], unit), found[0], rtol=1e-7)


@pytest.mark.parametrize(
    ("sample", "name", "method"),
    [
        ([2, 2], "normal", "amle"),
        (Sample.type2([2], 5), "weibull", "blue"),
        ([2, 2], "exponential2", "blue"),
        ([2, 2], BS, "modified_moments"),
        ([1] * 9 + [1000], BS, "moments"),
        (Sample.type2([1, 3, 100], 33), BS, "em"),
        (Sample.type2([1, 3, 100], 33), BS, "modified_moments"),
    ],
)
def test_no_estimate(sample, name, method):
    with pytest.raises(lt.NoEstimateError, match=name):
        lt.fit(sample, name, method=method)


@pytest.mark.parametrize(
    ("sample", "name", "options", "message"),
    [
        (FLUID, "logistic", {"method": "em"}, "for logistic; use 'mle', 'amle', 'blue'$"),
        (observe("weibull", "type1"), "weibull", {"method": "blue"}, "Type-II.*use 'mle', 'em'$"),
        (observe("weibull", "late"), "weibull", {"method": "em"}, "right-censored.*use 'mle'$"),
        (FLUID, BS, {"method": "moments"}, "needs a complete one"),
        (FLUID, "weibull", {"method": "em", "fixed": {"shape": 1}}, "'pivotal', 'pivotal_linear'"),
        (FLUID, "gamma", {"method": "pivotal"}, "use 'mle'$"),
        (FLUID, BS, {"information": "missing"}, "use 'observed', 'expected'$"),
        (FLUID, "weibull", {"method": "blue", "information": "expected"}, "use None"),
        ([0, 1, 2], "weibull", {"method": "amle"}, "lifetimes are positive"),
        (FLUID, BS, {"method": "monte_carlo_em", "n_resamples": 10**7}, "over the limit"),
    ],
)
def test_what_does_not_apply(sample, name, options, message):
    with pytest.raises(ValueError, match=message):
        lt.fit(sample, name, **options)


@pytest.mark.parametrize(
    ("scheme", "options"),
    [([0, 1], {"method": "em"}), ([0, 1], {"bias_correction": "bootstrap"}),
     ([[0, 1]], {"method": "amle"})],
)  # fmt: skip
def test_what_fit_many_leaves_out(scheme, options):
    with pytest.raises(ValueError, match=r"in fit_many|a scheme for each row"):
        lt.fit_many([[1, 2]], scheme, "weibull", **options)
