"""Smoothing by a criterion and by degrees of freedom."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lifetime as lt
from lifetime.regression import fit_additive
from tests.regression.additive import obvious

pytestmark = pytest.mark.filterwarnings("ignore:the term in")


def criterion(name, data, smoothing, **options):
    try:
        fit = fit_additive(*data, smoothing=smoothing, **options)
    except lt.NoEstimateError:
        return np.inf
    if fit.edf.sum() > len(fit.fitted) / 3:
        return np.inf
    if name == "marginal_likelihood":
        return obvious.Dense(fit, *data).marginal()
    return getattr(fit, name)


@pytest.mark.parametrize("name", ["aic", "bic", "penalized_aic"])
def test_search_beats_a_grid(name):
    data = obvious.simulate(90, seed=4)
    fit = fit_additive(*data, smoothing=name)
    grid = [*np.geomspace(1e-5, 1e3, 17), *fit.smoothing * [0.99, 1.01], np.inf]
    assert getattr(fit, name) < min(criterion(name, data, smoothing) for smoothing in grid)


def test_the_lower_of_two_valleys_wins():
    rng = np.random.default_rng(3)
    z = np.linspace(0, 1, 200)
    y = np.exp(np.sin(5 * z) + 0.36 * np.sin(70 * z) + 0.25 * rng.normal(size=200))
    first, ridge, second = (criterion("bic", (y, None, z), s) for s in (0.1, 3e-3, 7e-5))
    assert second < first < ridge
    assert fit_additive(y, None, z, smoothing="bic").bic < min(first, second)


@pytest.mark.parametrize(("name", "terms"), [("marginal_likelihood", 2), ("aic", 3)])
def test_several_terms_reach_a_joint_minimum(name, terms):
    data = obvious.simulate(90, terms)
    fit = fit_additive(*data, smoothing=name, max_knots=8)
    least = criterion(name, data, fit.smoothing, max_knots=8)
    for step in *np.eye(terms), *-np.eye(terms):
        assert least < criterion(name, data, fit.smoothing * (1 + 0.01 * step), max_knots=8)


@pytest.mark.filterwarnings("ignore:aic is least")
def test_one_term_does_not_use_up_the_degrees_of_freedom():
    rng = np.random.default_rng(0)
    x, z = rng.normal(size=45), rng.uniform(size=(45, 2))
    y = np.exp(
        0.3 * x + np.sin(6 * z).sum(axis=1) / 2 + 2 * np.arcsinh(rng.normal(size=45) / 40**0.5)
    )
    assert fit_additive(y, x, z, smoothing="aic").aic < criterion("aic", (y, x, z), [0.0015, 0.03])


def test_the_default_is_the_marginal_likelihood_and_can_be_repeated():
    y, x, z = obvious.simulate(family="weibull")
    data, options = (obvious.censor(y), x, z), {"family": "weibull", "max_knots": 12}
    fit = fit_additive(*data, **options)
    values = [
        criterion("marginal_likelihood", data, fit.smoothing * c, **options)
        for c in (0.99, 1, 1.01)
    ]
    assert np.argmin(values) == 1
    assert_allclose(fit_additive(*data, smoothing=fit.smoothing, **options).cov, fit.cov, rtol=1e-6)


def test_a_straight_term_is_a_normal_result():
    z = np.linspace(0, 1, 60)
    fit = fit_additive(np.exp(z + 0.2 * (-1) ** np.arange(60)), None, z)
    assert (fit.smoothing[0], fit.edf[0], fit.smoother_df[0]) == (np.inf, 1, 2)


@pytest.mark.parametrize("terms", [1, 2])
def test_a_winner_on_the_bound_warns(terms):
    rng = np.random.default_rng(1)
    z = rng.uniform(size=(24, terms))
    y = np.exp(np.sin(9 / terms * z).sum(axis=1) + 0.01 * rng.normal(size=24))
    with pytest.warns(lt.LifetimeWarning, match="edge of its search"):
        fit = fit_additive(y, None, z, fixed={"precision": 2e4})
    assert 8 - 1e-3 < fit.edf.sum() <= 8


def test_too_few_failures_for_any_curve():
    with pytest.warns(lt.LifetimeWarning, match="edge of its search"):
        assert fit_additive([1, 3, 2], None, [1, 2, 3]).edf == 1


@pytest.mark.filterwarnings("ignore:aic is least")
def test_negative_weights_do_not_lure_the_search():
    # Close to a singular information the AIC falls without bound.
    rng = np.random.default_rng(502)
    for _ in range(12):
        z, y = rng.uniform(size=20), rng.lognormal(0, 1.5, 20)
        fit = fit_additive(y, None, z, family="weibull", link="sqrt", smoothing="aic")
        assert fit.edf[0] > 0.99


@pytest.mark.parametrize("df", [2.0001, 4, [3, 9], 11.999])
def test_degrees_of_freedom(df):
    y, x, z = obvious.simulate(80, 2)
    fit = fit_additive(obvious.censor(y, 0.1), x, z, df=df, max_knots=12)
    assert_allclose(fit.smoother_df, df, rtol=1e-9)
    again = fit_additive(obvious.censor(y, 0.1), x, z, smoothing=fit.smoothing, max_knots=12)
    assert_allclose(again.smoother_df, df, rtol=1e-8)


def test_degrees_of_freedom_with_very_unequal_weights():
    rng = np.random.default_rng(1)
    z = rng.uniform(size=80)
    y = (1e-6 + z - z.min()) * rng.lognormal(0, 0.1, 80)
    assert_allclose(fit_additive(y, None, z, link="identity", df=4).smoother_df, 4)


def test_too_many_degrees_of_freedom_have_no_fit():
    with pytest.raises(lt.NoEstimateError, match="fewer degrees of freedom"):
        fit_additive(*obvious.simulate(20), df=19)


def test_too_little_smoothing_has_no_fit():
    with pytest.raises(lt.NoEstimateError, match="more smoothing or fewer knots"):
        fit_additive([3, 9, 4, 12, 5, 14, 6, 11], None, np.arange(8), smoothing=1e-6)
