"""Limits, changes of unit, near ties, and sizes at which dense algebra is out of reach."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import interpolate

import lifetime as lt
from lifetime.regression import fit_additive
from tests.regression.additive import obvious

DATA = obvious.simulate()


def summary(fit):
    return np.r_[list(fit.params.values()), list(fit.se.values()), fit.edf, fit.loglik]


def test_a_straight_lognormal_fit_is_least_squares():
    y, x, z = DATA
    fit = fit_additive(y, x, z, family="lognormal", smoothing=np.inf)
    design = np.column_stack([np.ones(60), x, z - z.mean()])
    coef, (squares,), *_ = np.linalg.lstsq(design, np.log(y))
    assert_allclose(fit.coef, coef[:2] + np.array([squares / 120, 0]), rtol=1e-10)
    assert_allclose(fit.params["precision"], 60 / squares, rtol=1e-10)
    assert_allclose(fit.se["x1"] ** 2, np.linalg.inv(design.T @ design)[1, 1] * squares / 60)


def test_a_lognormal_fit_with_known_precision_is_a_smoothing_spline():
    y, _, z = DATA
    y, z = y[z[:, 0].argsort()], np.sort(z[:, 0])
    options = {"family": "lognormal", "max_knots": None, "fixed": {"precision": 20}}
    fit = fit_additive(y, None, z, smoothing=0.1, **options)
    spline = interpolate.make_smoothing_spline(z, np.log(y), lam=0.1 / 20)
    assert_allclose(np.log(fit.fitted), spline(z) + 1 / 40, rtol=1e-8)


@pytest.mark.parametrize("smoothing", [1e16, 1e90, 1e308])
def test_great_smoothing_is_straight(smoothing):
    stiff, straight = (fit_additive(*DATA, smoothing=s) for s in (smoothing, np.inf))
    assert_allclose(summary(stiff), summary(straight), rtol=1e-10)


def test_slight_smoothing_on_few_values_fits_their_means():
    y, _, z = DATA
    z = np.floor(3 * z[:, 0])
    fit = fit_additive(y, None, z, family="lognormal", smoothing=1e-300)
    means = [np.log(y[z == value]).mean() + 0.5 / fit.params["precision"] for value in z]
    assert_allclose(np.log(fit.fitted), means, rtol=1e-10)
    assert_allclose(fit.edf, 5)


@settings(max_examples=15)
@given(st.sampled_from(["log", "identity", "sqrt"]), *3 * [st.integers(-40, 40)])
def test_units_do_not_matter(link, of_y, of_x, of_z):
    y, x, z = DATA
    a, b, c = 10.0 ** np.array([of_y, of_x, of_z])
    unit = {"log": 1, "identity": a, "sqrt": a**0.5}[link]
    fit = fit_additive(y, x, z, link=link, smoothing=0.1)
    other = fit_additive(a * y, b * (x + 5), c * (z - 9), link=link, smoothing=0.1 * c**3 / unit**2)
    assert_allclose(other.fitted, a * fit.fitted, rtol=1e-9)
    assert_allclose([other.se["x1"], *other.edf], [fit.se["x1"] * unit / b, *fit.edf], rtol=1e-9)
    assert_allclose(other.term(0), np.multiply(fit.term(0), unit), rtol=1e-8)


def test_a_smoothing_beyond_doubles_is_reported():
    y, x, z = DATA
    with pytest.warns(lt.LifetimeWarning, match="beyond the range"):
        tiny = fit_additive(y * 1e-250, x, z, link="identity")
    fit = fit_additive(y, x, z, link="identity")
    assert_allclose([*tiny.edf, tiny.se["x1"] * 1e250], [*fit.edf, fit.se["x1"]], rtol=1e-4)


@pytest.mark.parametrize("gap", [1e-8, 1e-15])
@pytest.mark.parametrize("terms", [1, 2])
def test_near_ties_are_ties(gap, terms):
    y, x, z = obvious.simulate(terms=terms)
    z = (2 * z).round(1)
    moved = z + gap * np.arange(60)[:, None] / 10
    tied, near = (fit_additive(y, x, at, smoothing=1, max_knots=None) for at in (z, moved))
    assert len(near.knots[0]) > len(tied.knots[0])
    assert_allclose(summary(near), summary(tied), rtol=1e-6)


def test_tight_clusters_do_not_mislead_a_search():
    y, x, z = obvious.simulate(100)
    z = np.floor(2 * z)
    moved = z + 1e-10 * np.arange(100)[:, None]
    tied, near = (fit_additive(y, x, at, smoothing="aic", max_knots=None) for at in (z, moved))
    assert_allclose(summary(near), summary(tied), rtol=1e-4)


def test_a_far_outlier_is_the_same_on_either_side():
    y, x, z = DATA
    z = np.append(z[1:], 1e4)
    left, right = (fit_additive(y, x, at, smoothing=0.1, max_knots=None) for at in (z, -z))
    assert_allclose(summary(left), summary(right), rtol=1e-6)


def test_a_stray_value_that_rounding_cannot_bridge_warns():
    y, x, z = DATA
    with pytest.warns(lt.LifetimeWarning, match="tiny part of its range"):
        fit_additive(y, x, np.append(z[1:], 9999999), smoothing=np.inf)


def test_the_order_of_terms_and_units_does_not_matter():
    y, x, z = obvious.simulate(terms=3)
    fit = fit_additive(y, x, z, smoothing=[0.5, np.inf, 2])
    other = fit_additive(y[::-1], x[::-1], z[::-1, ::-1], smoothing=[2, np.inf, 0.5])
    assert_allclose(other.cov, fit.cov, rtol=1e-8)
    assert_allclose(other.partial_residuals[::-1, ::-1], fit.partial_residuals, rtol=1e-8)
    assert_allclose(other.term(2), fit.term(0), rtol=1e-7)


def test_a_knot_at_each_of_many_values_in_linear_memory():
    n = 20_000
    y, x, z = obvious.simulate(n)
    capped = fit_additive(y, x, z, smoothing=10, max_knots=400)
    tracemalloc.start()
    fit = fit_additive(y, x, z, smoothing=10, max_knots=None)
    influence = fit.influence()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2000 * n
    assert len(fit.knots[0]) == n
    assert_allclose(summary(fit), summary(capped), rtol=1e-4)
    at = np.linspace(1, 3, 21)
    assert_allclose(fit.term(0, at), capped.term(0, at), atol=1e-6)
    assert_allclose(influence.curvature, capped.influence().curvature, rtol=1e-4)


@pytest.mark.parametrize("family", obvious.FAMILIES)
@pytest.mark.parametrize("precision", [0.05, 1e10])
def test_extreme_precisions(family, precision):
    rng = np.random.default_rng(1)
    z = rng.uniform(size=400)
    y = obvious.call("ppf", family, np.exp(z), precision, rng.uniform(size=400))
    fit = fit_additive(y, None, z, family=family, df=3)
    assert abs(fit.params["precision"] - precision) < 3 * fit.se["precision"] < precision
    known = fit_additive(y, None, z, family=family, df=3, fixed={"precision": precision})
    assert 0 < fit.loglik - known.loglik < 4.5


def test_a_survivor_whose_mean_overflows_adds_nothing():
    y, _, z = DATA
    y = y * np.exp(2 * z[:, 0])
    sample = lt.Sample.right_censored([*y, 1], [1] * 60 + [0])
    fit = fit_additive(sample, None, np.append(z, 5000), smoothing=np.inf)
    assert_allclose(fit.loglik, fit_additive(y, None, z, smoothing=np.inf).loglik)
    assert fit.influence(perturbation="response").curvature[-1] == 0
