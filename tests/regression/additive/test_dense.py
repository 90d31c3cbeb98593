"""Every result against dense algebra and numerical derivatives."""

import functools
import itertools
from unittest import mock

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

from lifetime.regression import fit_additive
from lifetime.regression._additive import _influence
from tests.regression.additive import obvious

pytestmark = pytest.mark.filterwarnings("ignore:the term in")

SMOOTHING = {"log": 1.0, "identity": 0.02, "sqrt": 0.5}
# Each family meets each link, and the shapes of the model take turns.
SHAPES = itertools.cycle([(1, None, False), (2, 7, True), (1, 9, True), (3, 6, False)])
CASES = [(*pair, *next(SHAPES)) for pair in itertools.product(obvious.FAMILIES, SMOOTHING)]
Z95 = special.ndtri(0.975)


@functools.cache
def fitted(family, link, terms, max_knots, censored, precision=None):
    y, x, z = obvious.simulate(50, terms, family)
    z = z.round(2)  # some ties
    sample = obvious.censor(y) if censored else y
    fit = fit_additive(
        sample,
        x,
        z,
        family=family,
        link=link,
        smoothing=SMOOTHING[link] * np.arange(1, terms + 1),
        max_knots=max_knots,
        fixed=precision and {"precision": precision},
    )
    return fit, obvious.Dense(fit, sample, x, z), z


every_case = pytest.mark.parametrize("case", CASES, ids=str)


@every_case
def test_estimate_is_a_maximum_with_that_covariance(case):
    fit, dense, _ = fitted(*case)
    assert np.linalg.eigvalsh(dense.information).min() > 0
    assert dense.score() @ np.linalg.solve(dense.information, dense.score()) < 1e-12
    outside = np.ix_([0, 1, -1], [0, 1, -1])
    assert_allclose(fit.cov, np.linalg.inv(dense.information)[outside], rtol=1e-5)
    assert_allclose(list(fit.se.values()), np.sqrt(fit.cov.diagonal()))


@every_case
def test_likelihoods_degrees_and_criteria(case):
    fit, dense, _ = fitted(*case)
    loglik, (edf, smoother_df) = dense.loglik().sum(), dense.degrees()
    penalized = loglik - dense.beta @ dense.penalty @ dense.beta / 2
    assert_allclose([fit.loglik, fit.penalized_loglik], [loglik, penalized], rtol=1e-10)
    assert_allclose([fit.edf, fit.smoother_df], [edf, smoother_df], rtol=1e-6)
    assert_allclose(fit.aic, -2 * loglik + 2 * (3 + sum(edf)))
    assert_allclose(fit.bic, -2 * loglik + np.log(50) * (3 + sum(edf)))
    assert_allclose(fit.penalized_aic, -2 * penalized + 2 * (3 + sum(smoother_df)))


@every_case
def test_bands_between_and_beyond_the_knots(case):
    fit, dense, z = fitted(*case)
    at, cov = np.linspace(0.5, 3.5, 23), np.linalg.inv(dense.information)[:-1, :-1]
    for k in range(z.shape[1]):
        rows, own = dense.term_rows(k, at), dense.owner == k
        value, se = rows @ dense.beta[own], np.sqrt(np.vecdot(rows @ cov[np.ix_(own, own)], rows))
        wanted = [value, se, value - Z95 * se, value + Z95 * se]
        assert_allclose(fit.term(k, at), wanted, rtol=1e-6, atol=1e-6)
        assert abs(fit.term(k, z[:, k]).value.sum()) < 1e-11


@every_case
def test_predictions(case):
    fit, dense, z = fitted(*case)
    x, z = np.array([-0.5, 0.0, 1.0]), np.repeat([[1.3], [2.222], [3.05]], z.shape[1], axis=1)
    mean = obvious.MEANS[fit._problem.link_name]
    eta, se = dense.delta_method(lambda eta, delta: eta, x, z)
    _, mean_se = dense.delta_method(lambda eta, delta: mean(eta), x, z)
    wanted = [mean(eta), mean_se, mean(np.maximum(eta - Z95 * se, 0)), mean(eta + Z95 * se)]
    assert_allclose(fit.mean(x, z), wanted, rtol=1e-6)

    log, se = dense.delta_method(lambda *at: np.log(dense.call("ppf", *at, 0.1)), x, z)
    wanted = np.exp([log, log + np.log(se), log - Z95 * se, log + Z95 * se])
    assert_allclose(fit.quantile(0.1, x, z), wanted, rtol=1e-6)

    t = mean(eta) * [0.3, 1.0, 1.6]
    logit, se = dense.delta_method(
        lambda *at: dense.call("logsf", *at, t) - dense.call("logcdf", *at, t), x, z
    )
    value, low, high = special.expit([logit, logit - Z95 * se, logit + Z95 * se])
    wanted = [value, value * special.expit(-logit) * se, low, high]
    assert_allclose(fit.reliability(t, x, z), wanted, rtol=1e-5)


@every_case
def test_residuals(case):
    fit, dense, z = fitted(*case)
    mean, at = obvious.MEANS[fit._problem.link_name], (dense.eta, dense.delta)
    assert_allclose(fit.fitted, mean(dense.eta), rtol=1e-11)
    assert_allclose(fit.residuals, (dense.y - fit.fitted) / dense.call("std", *at))
    assert_allclose(fit.quantile_residuals, special.ndtri(dense.call("cdf", *at, dense.y)))
    working = (dense.y - fit.fitted) / obvious.slope(lambda h: mean(dense.eta + h), 1e-3)
    terms = [fit.term(k, column).value for k, column in enumerate(z.T)]
    assert_allclose(fit.partial_residuals, (terms + working).T, atol=1e-9)


def check_influence(fit, matrix, **options):
    values, vectors = np.linalg.eigh(matrix)
    top = vectors[:, -1] * np.sign(vectors[np.abs(vectors[:, -1]).argmax(), -1])
    for work in 0, np.inf:  # by passes over the units, and in the coordinates
        with mock.patch.object(_influence, "_DENSE_WORK", work):
            found = fit.influence(**options)
        assert_allclose(found.curvature, matrix.diagonal(), rtol=1e-5, atol=1e-8)
        assert_allclose(found.max_curvature, values[-1], rtol=1e-5)
        assert_allclose(found.direction, top, atol=1e-5)


@pytest.mark.parametrize("case", CASES[::2], ids=str)
@pytest.mark.parametrize("perturbation", ["case_weight", "response", "precision"])
def test_influence(case, perturbation):
    fit, dense, _ = fitted(*case)
    for on in "all", "coef", "smooth", "precision":
        check_influence(fit, dense.curvatures(perturbation, on), perturbation=perturbation, on=on)


@pytest.mark.parametrize("case", CASES[1::3], ids=str)
def test_known_precision(case):
    fit, dense, _ = fitted(*case, 25.0)
    assert (fit.params["precision"], fit.se["precision"]) == (25, 0)
    assert np.abs(dense.score()[:-1]).max() < 1e-7
    assert_allclose(fit.cov, np.pad(np.linalg.inv(dense.mean_block)[:2, :2], (0, 1)), rtol=1e-5)
    assert_allclose(fit.aic, -2 * fit.loglik + 2 * (2 + fit.edf.sum()))
    for on in "all", "coef", "smooth":
        matrix = dense.curvatures("precision", on, free=False)
        check_influence(fit, matrix, perturbation="precision", on=on)


def test_negative_weights_with_a_knot_at_every_value():
    y, x, z = obvious.simulate(40, family="weibull", precision=4)
    fit = fit_additive(
        y, x, z.round(2), family="weibull", link="identity", smoothing=0.01, max_knots=None
    )
    dense = obvious.Dense(fit, y, x, z.round(2))
    assert dense.weights.min() < 0
    assert_allclose([fit.edf, fit.smoother_df], dense.degrees(), rtol=1e-6)


def test_expected_information_is_the_mean_of_the_observed():
    y, x, z = obvious.simulate(40, precision=3)
    fit = fit_additive(y, x, z, link="sqrt", smoothing=1, max_knots=8, information="expected")
    dense = obvious.Dense(fit, y, x, z)
    scores, weights = np.polynomial.hermite_e.hermegauss(40)
    half = scores[:, None] / np.sqrt(2 * dense.delta)
    dense.y = fit.fitted * dense.delta / (dense.delta + 1) * np.exp(2 * np.arcsinh(half))
    pairs = ("eta", "eta"), ("eta", "delta"), ("delta", "delta")
    own, mixed, corner = (-weights @ dense.second(*pair) / weights.sum() for pair in pairs)
    block, border = dense.design.T * own @ dense.design, (dense.design.T @ mixed)[:, None]
    cov = np.linalg.inv(np.block([[block + dense.penalty, border], [border.T, corner.sum()]]))
    assert_allclose(fit.cov, cov[np.ix_([0, 1, -1], [0, 1, -1])], rtol=1e-5)
    assert_allclose(2 + fit.edf, np.linalg.solve(block + dense.penalty, block).trace(), rtol=1e-6)


def test_every_vector_path(each_path):
    fit, _, _ = fitted(*CASES[1])
    again, _, _ = fitted.__wrapped__(*CASES[1])
    assert_allclose(again.cov, fit.cov, rtol=1e-9)
