import numpy as np
import pytest
from numpy.testing import assert_allclose

import lifetime as lt
from lifetime import Sample
from lifetime._fitting import jackknife
from tests.textbook import BEARINGS, FLUID, REGULAR, member, values

BS = "birnbaum_saunders"


@pytest.mark.parametrize(
    ("method", "correction", "expected"),
    [
        ("mle", "formula", [0.313877, 211.528097]),
        ("mle", "jackknife", [0.323068, 211.470377]),
        ("modified_moments", "formula", [0.313877, 211.499462]),
        ("modified_moments", "jackknife", [0.323068, 211.446452]),
    ],
)
def test_ng_bearings(method, correction, expected):
    fit = lt.fit(BEARINGS, BS, method=method, bias_correction=correction)
    assert_allclose(values(fit), expected, atol=1e-6)
    assert f"by {method} with {correction}" in repr(fit)
    assert_allclose(fit.loglik, fit.distribution.logpdf(BEARINGS).sum(), rtol=1e-12)


def test_ng_censored_bearings():
    fit = lt.fit(Sample.type2(BEARINGS[:8], 10), BS, bias_correction="formula")
    assert_allclose(
        [*values(fit), *fit.se.values()], [0.2108, 200.7262, 0.0719, 13.7416], atol=6e-5
    )


def test_ng_corrected_intervals():
    fit = lt.fit(BEARINGS, BS, method="modified_moments", bias_correction="formula")
    found = [fit.interval(key, method="reciprocal_wald", confidence_level=level)
             for key in fit.params for level in (0.9, 0.95)]  # fmt: skip
    assert_allclose(
        np.ravel(found),
        [0.2228, 0.5308, 0.2111, 0.6118, 182.194, 252.0394, 177.4828, 261.6472],
        atol=1e-4,
    )


@pytest.mark.parametrize(
    ("name", "n", "method"),
    [*[(name, n, "mle") for name in [*REGULAR, "exponential2"] for n in (12, 300)],
     (BS, 300, "moments"), ("weibull", 100, "amle"), ("normal", 30, "em")],
)  # fmt: skip
def test_jackknife_against_plain_refitting(name, n, method):
    times = member(name).ppf(np.random.default_rng(1).random(n))
    times[:3] = times[3]
    fit = lt.fit(times, name, method=method, bias_correction="jackknife")
    refits = np.array([values(lt.fit(np.delete(times, j), name, method=method)) for j in range(n)])
    expected = n * values(lt.fit(times, name, method=method)) - (n - 1) * refits.mean(axis=0)
    assert_allclose(values(fit), expected, rtol=1e-7 if method == "em" else 1e-9)
    assert_allclose(fit.cov, np.cov(refits.T, ddof=0) * (n - 1), rtol=1e-6, atol=1e-15)


def test_jackknife_refits_grow_far_slower_than_the_sample(monkeypatch):
    refits, refit = [], jackknife._refit
    monkeypatch.setattr(jackknife, "_refit", lambda *x: refits.append(len(x[2])) or refit(*x))
    times = np.random.default_rng(1).normal(size=30_000)
    fit = lt.fit(times, "normal", bias_correction="jackknife")
    assert sum(refits) < 500
    assert_allclose(fit.params["loc"], times.mean(), atol=1e-9)
    assert_allclose(fit.se["loc"], times.std(ddof=1) / np.sqrt(30_000), rtol=1e-8)


def test_a_jackknife_by_rank_is_refused_at_once_or_not_at_all(monkeypatch):
    refits, refit = [], jackknife._refit
    monkeypatch.setattr(jackknife, "_refit", lambda *x: refits.append(len(x[2])) or refit(*x))
    monkeypatch.setattr(jackknife, "MAX_WORK", 400**2)
    times = np.random.default_rng(1).weibull(2, 401)
    with pytest.raises(ValueError, match="a refit for each of 401 units"):
        lt.fit(times, "weibull", method="amle", bias_correction="jackknife")
    assert not refits
    fit = lt.fit(times[1:], "weibull", method="amle", bias_correction="jackknife")
    assert abs(fit.params["shape"] - 2) < 3 * fit.se["shape"]


def test_jackknife_in_batches():
    times = np.array([[5, 1, 2, 4.0], [1, 1, 1, 2.0]])
    fits = lt.fit_many(times, [0] * 4, "normal", bias_correction="jackknife")
    assert fits.converged.tolist() == [True, False]
    assert_allclose(fits.cov[0], lt.fit(times[0], "normal", bias_correction="jackknife").cov)


def test_bootstrap_removes_a_known_bias():
    # The mean of the estimated scale is (m - 1)/m of the true one, and loc is scale/n too high.
    options = {"bias_correction": "bootstrap", "n_resamples": 100_000, "rng": 1}
    fit = lt.fit(FLUID, "exponential2", **options)
    assert_allclose(values(fit), [0.19 - 8.635 / 19, 8.635 * 8 / 7], rtol=0.01, atol=0.005)
    assert fit.params == lt.fit(FLUID, "exponential2", workers=2, **options).params


@pytest.mark.parametrize("name", REGULAR)
def test_bootstrap_in_every_family(name):
    scheme = [1] * 30
    sample = Sample(lt.simulate.sample(member(name), scheme, rng=1), removals=scheme)
    plain = lt.fit(sample, name)
    fit = lt.fit(sample, name, bias_correction="bootstrap", n_resamples=300, rng=1)
    refits = lt.fit_many(
        lt.simulate.sample(plain.distribution, scheme, size=300, rng=1), scheme, name
    )
    for (key, value), positive in zip(plain.params.items(), plain.distribution.family._positive,
                                      strict=True):  # fmt: skip
        mean = np.nanmean(refits.params[key])
        assert_allclose(fit.params[key], value**2 / mean if positive else 2 * value - mean)
    assert_allclose(fit.loglik, lt.fit(sample, name, fixed=fit.params).loglik, rtol=1e-11)
    assert_allclose(fit.cov @ fit.information(), np.eye(len(fit.cov)), atol=1e-10)


def test_an_indefinite_information_warns():
    with pytest.warns(lt.LifetimeWarning, match="not positive definite.*pivotal"):
        fit = lt.fit([1, 3], BS, bias_correction="formula")
    assert np.isnan(fit.cov).all()
    assert fit.interval("alpha", method="wald") == (0, np.inf)
    assert np.isnan(fit.quantile(0.1).se)


@pytest.mark.parametrize(
    ("sample", "name", "correction", "message"),
    [
        (FLUID, BS, "jackknife", "needs a complete one; use 'bootstrap', 'formula'"),
        (FLUID, "weibull", "formula", "for weibull by mle; use 'bootstrap'"),
        (Sample.type1([1, 2], 5, stop=3), BS, "bootstrap", "Type-II or progressive one; use None"),
        ([1, 2], BS, "jackknife", "needs 3 units"),
        ([1, 1, 2], "weibull", "jackknife", "refits lack estimates"),
        (Sample.type2([1, 1.01], 3), "gamma", "formula", "not available"),
    ],
)
def test_what_does_not_apply(sample, name, correction, message):
    with pytest.raises(ValueError, match=message):
        lt.fit(sample, name, bias_correction=correction)


def test_fixed_parameters_stay_fixed():
    with pytest.raises(ValueError, match="nothing to correct"):
        lt.fit([1, 2, 4], "normal", fixed={"loc": 2, "scale": 1}, bias_correction="jackknife")
    with pytest.warns(lt.LifetimeWarning):
        fit = lt.fit([1, 2, 4], "gamma", fixed={"shape": 0.1}, method="pivotal_linear")
    assert fit.se["shape"] == 0
    assert np.isnan(fit.cov).tolist() == [[False, False], [False, True]]
