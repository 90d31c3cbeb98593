import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import lifetime as lt
from lifetime.systems import _study, contamination_study
from tests import textbook
from tests.systems.obvious import SERIES_PARALLEL, slopes, weibull

FIFTY = lt.Scheme.complete(50)


def study(scheme=FIFTY, component=None, **options):
    return contamination_study(component or weibull(3), SERIES_PARALLEL, scheme, rng=1, **options)


@pytest.fixture
def seen(monkeypatch):
    """Collect the ages at the failures of the simulated tests."""
    blocks, run = [], _study._run_tests
    monkeypatch.setattr(_study, "_run_tests", lambda *x: blocks.append(run(*x)) or blocks[-1])
    return blocks


def test_published():
    # Zhu, Ng and Chan (2024), Tables 2 to 4 and Section 3.1.
    clean = study(method="divergence")
    assert clean.sd["scale"] == pytest.approx(0.196, abs=0.015)
    assert 0.91 < clean.coverage["scale"] < 0.97
    plain = study(contaminant=weibull(9), fraction=0.05)
    assert_allclose([plain.coverage["scale"], plain.coverage["shape"]], [0.881, 0.368], atol=0.05)
    robust = study(contaminant=weibull(9), fraction=0.15, method="divergence", alpha=0.9)
    assert robust.efficiency["mean"] == pytest.approx(15, abs=3)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        *((name, {}) for name in textbook.REGULAR),
        ("weibull3", {"fixed": {"loc": -1.0}, "covariance": "information"}),
        ("extreme_value", {"fixed": {"scale": 1.5}, "method": "mle"}),
    ],
)
def test_against_a_loop_of_fits(name, options, seen):
    component, scheme = textbook.member(name), lt.Scheme([3, *[0] * 30, 2])
    options = {"method": "divergence", **options}
    found = study(scheme, component, n_simulations=4, confidence_level=0.6, **options)
    shift = component.params["loc"] if name == "weibull3" else 0
    samples = [lt.Sample(ages + shift, removals=scheme) for ages in seen[0]]
    fits = [lt.systems.fit(x, SERIES_PARALLEL, name, **options) for x in samples]
    plain = [lt.systems.fit(x, SERIES_PARALLEL, name, fixed=options.get("fixed")) for x in samples]

    def errors(fits):
        means = [x.distribution.mean() - component.mean() for x in fits]
        return {
            x: np.array([f.params[x] - v for f in fits]) for x, v in component.params.items()
        } | {"mean": np.array(means)}

    def se_of_mean(fit):
        gradient = slopes(lambda x: np.array(x.mean()), fit.distribution, list(fit.params))
        return math.sqrt(gradient @ fit.cov @ gradient)

    for key, error in errors(fits).items():
        se = np.array([se_of_mean(x) if key == "mean" else x.se[key] for x in fits])
        half, mse = special.ndtri(0.8) * se, np.mean(error**2)
        expected = [error.mean(), error.std(), mse, np.mean(abs(error) <= half), 2 * half.mean()]
        measures = found.bias, found.sd, found.mse, found.coverage, found.width
        assert_allclose([x[key] for x in measures], expected, rtol=1e-5)
        assert found.efficiency[key] * mse == pytest.approx(np.mean(errors(plain)[key] ** 2))


def test_the_count_of_contaminated_systems_is_exact(seen):
    study(lt.Scheme.complete(100), contaminant=weibull(1e9), fraction=0.29, n_simulations=5)
    assert np.sum(seen[0] > 100, axis=1).tolist() == [29] * 5


def test_withdrawals_are_at_random(seen):
    scheme = lt.Scheme([4, 0, 2, 1])
    study(scheme, weibull(3), n_simulations=800)
    system = lt.systems.distribution(weibull(3), SERIES_PARALLEL)
    for i, times in enumerate(np.vstack(seen).T, 1):
        law = lt.order_statistics.distribution(system, scheme, i)
        assert stats.kstest(times, law.cdf).pvalue > 0.002


def test_fits_without_an_estimate_are_counted():
    options = {"method": "divergence", "censored": "kaplan_meier", "n_simulations": 60}
    with pytest.warns(lt.LifetimeWarning, match="puts the 40%"):
        found = study(lt.Scheme.type2(50, 30), **options)
    assert 10 < found.n_failed < 50
    assert found.bias["scale"] < -0.3
    with pytest.raises(lt.NoEstimateError, match="none of the 5 simulated tests"):
        study([0], n_simulations=5)


def test_bootstrap_intervals_wait_until_they_are_used():
    options = {"method": "divergence", "target": "kernel", "n_simulations": 6, "n_resamples": 30}
    found = pickle.loads(pickle.dumps(study(**options)))
    assert "coverage" not in repr(found)
    assert found.width["scale"] == pytest.approx(2 * 1.96 * 0.2, rel=0.25)
    with ThreadPoolExecutor(2) as pool:
        other = study(workers=pool, **options)
    assert repr(pickle.loads(pickle.dumps(other))) == repr(found)


def test_workers_and_units_change_nothing():
    first = study(n_simulations=300)
    assert study(n_simulations=300, workers=2).mse == first.mse
    huge = study(component=weibull(3e200), n_simulations=300)
    assert huge.sd["mean"] == pytest.approx(1e200 * first.sd["mean"])
    assert huge.coverage == first.coverage


def test_a_component_without_a_mean():
    with pytest.warns(lt.LifetimeWarning, match="no finite mean"):
        found = study(component=lt.distribution("loglogistic", shape=1, scale=2), n_simulations=20)
    assert math.isnan(found.bias["mean"])
    assert abs(found.bias["shape"]) < 0.2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"component": "weibull"}, "component must be a member of a family"),
        ({"fraction": 0.1}, "needs a contaminant"),
        ({"fraction": 2, "contaminant": weibull(9)}, "fraction must lie from 0 to 1"),
        ({"contaminant": 9}, "contaminant must be a distribution"),
        ({"contaminant": textbook.member("normal")}, "gives lives before 0"),
        ({"family": "gamma"}, "family is not an option of the fit"),
        ({"fixed": {"shape": 2, "scale": 3}}, "nothing to estimate"),
        ({"n_simulations": 0}, "n_simulations must be at least 1"),
        ({"n_simulations": 10**8}, "over the limit"),
        ({"scheme": lt.Scheme.type2(10**8, 5)}, "over the limit"),
        ({"confidence_level": 95}, "confidence_level must lie"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(ValueError, match=message):
        study(**options)
