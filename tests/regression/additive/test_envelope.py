"""Simulated envelopes."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lifetime as lt
from lifetime import _parallel
from lifetime.regression import fit_additive
from tests.regression.additive import obvious


@pytest.mark.parametrize(
    ("family", "link", "kind"),
    [
        ("birnbaum_saunders", "identity", "quantile"),
        ("lognormal", "sqrt", "standardized"),
        ("weibull", "log", "quantile"),
    ],
)
def test_against_refits_of_the_same_draws(family, link, kind):
    y, x, z = obvious.simulate(40, family=family)
    y, x, z = (column[z[:, 0].argsort()] for column in (y, x, z))  # the order of the draws
    options = {"family": family, "link": link, "smoothing": 1}
    fit = fit_additive(y, x, z, **options)
    (hazards,) = _parallel.run_seeded([lambda rng: rng.standard_exponential((9, 40))], 5, 1)
    samples = obvious.call("isf", family, fit.fitted, fit.params["precision"], np.exp(-hazards))
    name = "quantile_residuals" if kind == "quantile" else "residuals"
    rows = np.sort([getattr(fit_additive(y, x, z, **options), name) for y in samples])
    found = fit.envelope(kind=kind, confidence_level=0.8, n_resamples=9, rng=5)
    wanted = np.quantile(rows, [0.1, 0.5, 0.9], axis=0)
    assert_allclose([found.low, found.median, found.high], wanted, atol=1e-4)
    assert_array_equal(found.residuals, np.sort(getattr(fit, name)))


class Pickling(ThreadPoolExecutor):
    def submit(self, task):
        return super().submit(pickle.loads(pickle.dumps(task)))


def test_workers_change_nothing():
    fit = fit_additive(*obvious.simulate(200), smoothing=1)
    alone = fit.envelope(n_resamples=99, rng=1)
    with Pickling(2) as pool:
        for workers in 3, pool:
            assert_array_equal(fit.envelope(n_resamples=99, rng=1, workers=workers).low, alone.low)


def test_a_sample_without_a_fit_is_drawn_again():
    y, x, z = obvious.simulate(12)
    fit = fit_additive(y, x, z, df=5)
    solver = fit._problem.solver()
    solver.move(fit._point.theta)
    draws = np.random.default_rng(1).standard_exponential((40, 12))
    assert np.isnan(solver.refit(fit._point.smoothing, 1e-10, draws)).any()
    envelope = fit.envelope(n_resamples=40, rng=1)
    assert (envelope.low < envelope.median).all()


def test_refusals():
    y, x, z = obvious.simulate()
    with pytest.raises(ValueError, match="needs a complete sample"):
        fit_additive(obvious.censor(y), x, z, smoothing=1).envelope()
    with pytest.raises(ValueError, match="use at most 2236962"):
        lt.regression.fit_additive(y, x, z, smoothing=1).envelope(n_resamples=10**7)
