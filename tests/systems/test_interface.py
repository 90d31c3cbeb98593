import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lifetime as lt
from lifetime.systems import _bootstrap, fit
from tests.systems.obvious import ORIGINAL, PROGRESSIVE, SERIES_PARALLEL, weibull

ROBUST = {"method": "divergence"}
RESAMPLED = {"covariance": "bootstrap", "rng": 1}


def test_the_result_is_a_frozen_fit():
    found = pickle.loads(pickle.dumps(fit(PROGRESSIVE, SERIES_PARALLEL, "weibull", **ROBUST)))
    assert isinstance(found, lt.Fit)
    assert (found.method, found.sample.m) == ("divergence", 10)
    assert "sandwich covariance" in repr(found)
    assert "signature [0.25, 0.25, 0.5, 0]" in repr(found)
    assert found.system.sf(2) == lt.systems.distribution(found.distribution, SERIES_PARALLEL).sf(2)
    assert found.interval("shape") == found.interval("shape", method="wald")
    assert found.quantile(0.1, method="log_wald", alternative="greater").high == np.inf
    assert "weibull component fit by divergence (alpha=0.5, target=system" in repr(found)
    with pytest.raises(AttributeError):
        found.system = None
    with pytest.raises(ValueError, match=r"method='lr' is not available.*use 'auto', 'wald'"):
        found.interval("shape", method="lr")
    with pytest.raises(ValueError, match=r"method='exact' is not available.*use 'auto', 'lr'"):
        fit(ORIGINAL, SERIES_PARALLEL, "weibull").quantile(0.1, method="exact")


def test_published_bootstrap():
    # Zhu, Ng and Chan (2024), Table 5, from 250 resamples.
    found = fit(ORIGINAL, SERIES_PARALLEL, "weibull", alpha=0.25, **ROBUST, **RESAMPLED)
    assert found.se["scale"] == pytest.approx(0.400, abs=0.04)


def test_bootstrap_of_each_design():
    times = np.sort(np.random.default_rng(1).exponential(size=160))
    for sample in (
        lt.Sample.type2(times[:60], 160),
        lt.Sample.type1(times[times < 0.5], 160, stop=0.5),
        lt.Sample.right_censored(times, np.arange(160) % 4 > 0),
    ):
        found = fit(sample, [1, 0], "exponential", n_resamples=400, **RESAMPLED)
        expected = fit(sample, [1, 0], "exponential", covariance="sandwich").se["scale"]
        assert found.se["scale"] == pytest.approx(expected, rel=0.15)


def test_the_bootstrap_covariance_has_the_divisor_b(monkeypatch):
    refits = np.random.default_rng(1).lognormal(size=(7, 2))
    monkeypatch.setattr(_bootstrap, "_refit", lambda *_: refits)
    found = fit(ORIGINAL, [1], "weibull", n_resamples=7, **RESAMPLED)
    assert_allclose(found.cov, np.cov(refits.T, ddof=0), rtol=1e-12)


def test_the_bootstrap_waits_and_depends_on_its_seed_alone():
    def made(**options):
        options |= {"target": "component", "n_resamples": 230, "alpha": 0.1}
        return fit(ORIGINAL, SERIES_PARALLEL, "weibull", **ROBUST, **options)

    rng = np.random.default_rng(1)
    first = made(rng=rng)
    assert first.system.mean() > 0
    assert "_with_errors" not in vars(first)
    assert "bootstrap covariance" in repr(made(rng=1))
    rng.random()
    with ThreadPoolExecutor(2) as pool:
        others = [made(rng=1, workers=2), made(rng=1, workers=pool)]
    for other in others:
        assert_array_equal(pickle.loads(pickle.dumps(other)).cov, first.cov)


def test_warnings_of_the_covariances():
    found = fit(lt.Sample.type1([1], 10, stop=2), [0, 1], "exponential", **RESAMPLED)
    with pytest.warns(lt.LifetimeWarning, match=r"only \d+ of the 999 bootstrap samples"):
        assert found.se["scale"] > 0
    found = fit([*ORIGINAL, 1e300], [1], "weibull", covariance="information", **ROBUST)
    with pytest.warns(lt.LifetimeWarning, match="not positive definite"):
        assert found.interval("shape") == (0, np.inf)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "em"}, "method='em' is not available"),
        ({"alpha": 0.9}, "alpha=0.9 does not apply with method='mle'"),
        ({"alpha": 1.1, **ROBUST}, "alpha must lie from 0 to 1"),
        ({"alpha": np.nan, **ROBUST}, "alpha must be a finite number"),
        ({"target": "kernel"}, "not available with method='mle'; use 'system'"),
        ({"censored": "kaplan_meier"}, "not available with method='mle'; use 'model'"),
        ({"target": "kernel", "censored": "model", **ROBUST}, "use 'kaplan_meier'"),
        ({"bandwidth": 1, **ROBUST}, "bandwidth=1 does not apply with target='system'"),
        ({"bandwidth": 0, "target": "kernel", **ROBUST}, "bandwidth must be positive"),
        ({"target": "component", "covariance": "sandwich", **ROBUST}, "use 'bootstrap', 'inf"),
        ({"n_resamples": 1}, "n_resamples must be at least 2"),
        ({"n_resamples": 10**8, **RESAMPLED}, "over the limit"),
        ({"fixed": {"rate": 1}}, "is not a parameter of weibull"),
        ({"rng": "seed"}, "rng must be"),
        ({"workers": 0}, "workers must be"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        fit(ORIGINAL, SERIES_PARALLEL, "weibull", **options)


@pytest.mark.parametrize(
    ("sample", "options", "message"),
    [
        ([2, 2, 2], {}, "a single failure time fits every unit"),
        (lt.Sample.type1([2], 5, stop=3), ROBUST, "as many distinct failure times"),
        (lt.Sample.type1([2], 5, stop=3), {"alpha": 0, **ROBUST}, "as many distinct failure times"),
        (lt.Sample.type1([], 5, stop=3), {}, "no failures"),
        (lt.Sample.type1([], 5, stop=3), ROBUST, "no failures"),
        ([1, 2, 2, 2, 2, 3], {"target": "kernel", **ROBUST}, "quartiles of the failures"),
        ([0, 1, 2], ROBUST, "weibull lifetimes are positive"),
        (lt.Sample.intervals([0, 1], [1, 3]), {}, "must be right-censored"),
        (lt.Sample.right_censored([2, 3], [1, 1], entry=[1, 0]), {}, "without late entry"),
    ],
)
def test_samples_without_an_estimate(sample, options, message):
    with pytest.raises(ValueError, match=message):
        fit(sample, SERIES_PARALLEL, "weibull", **options)


def test_the_least_data_that_suffice():
    assert fit(lt.Sample.type1([2], 5, stop=3), SERIES_PARALLEL, "weibull").se["shape"] > 0
    # With one exponential time t, x = t/scale solves (x - 1) exp(-alpha x) = -alpha/(1 + alpha)**2.
    x = 2 / fit([2], [1], "exponential", **ROBUST).params["scale"]
    assert (x - 1) * np.exp(-x / 2) == pytest.approx(-2 / 9)


def test_too_many_components():
    with pytest.raises(ValueError, match="a fit takes up to 10000 and 2000"):
        fit(ORIGINAL, lt.systems.k_out_of_n(1, 10_001), weibull(3).family)
    with pytest.raises(ValueError, match="its mass spans 2500"):
        fit(ORIGINAL, np.full(2500, 1 / 2500), "weibull")
