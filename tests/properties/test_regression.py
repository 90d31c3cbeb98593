"""What must hold for a regression on any data."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import lifetime as lt

SEEDS = st.integers(0, 1000)
FAMILIES = st.sampled_from(["weibull", "lognormal", "loglogistic", "exponential", "normal"])
METHODS = st.sampled_from(["rstar", "lr", "adjusted_lr", "wald"])


def data(seed, n=24):
    rng = np.random.default_rng(seed)
    x = rng.random((n, 2))
    return np.exp(x @ [1, -0.5]) * rng.weibull(3, n), x, rng.permutation(n)


def figures(sample, x, family, method):
    fit = lt.regression.fit(sample, x, family=family)
    return [
        fit.loglik,
        *fit.coef,
        *fit.information(kind="expected").flat,
        *fit.interval("x1", method=method),
        *fit.quantile(0.1, [0.3, 0.6], method=method),
        *fit.reliability(1, [0.3, 0.6], method=method),
    ]


@settings(max_examples=6)
@given(SEEDS, FAMILIES, METHODS)
def test_row_order(seed, family, method):
    lives, x, order = data(seed)
    times, failed = np.minimum(lives, 1.6), lives < 1.6
    plain, shuffled = (
        figures(lt.Sample.right_censored(times[rows], failed[rows]), x[rows], family, method)
        for rows in (slice(None), order)
    )
    assert_allclose(shuffled, plain, rtol=1e-7, atol=1e-8)


@settings(max_examples=6)
@given(SEEDS, FAMILIES, METHODS)
def test_a_scheme_without_removals(seed, family, method):
    lives, x, _ = data(seed)
    order = lives.argsort()
    found = figures(lt.Sample(lives[order], removals=[0] * 24), x[order], family, method)
    assert_allclose(found, figures(lives, x, family, method), rtol=1e-7, atol=1e-8)


@settings(max_examples=6)
@given(SEEDS, FAMILIES, st.sampled_from(["rstar", "lr", "adjusted_lr"]), st.floats(0.05, 0.9))
def test_bounds_on_a_quantile_and_on_a_reliability_agree(seed, family, method, p):
    fit, at = lt.regression.fit(*data(seed)[:2], family=family), [0.3, 0.6]
    options = {"method": method, "alternative": "greater"}
    time = fit.quantile(p, at, **options).low
    assert_allclose(fit.reliability(time, at, **options).low, 1 - p, rtol=1e-6)


@settings(max_examples=3)
@given(SEEDS, st.sampled_from(["case_weight", "response", "precision"]), st.integers(-50, 50))
def test_influence_follows_the_rows_in_any_unit(seed, perturbation, power):
    lives, x, order = data(seed, 40)
    plain, changed = (
        lt.regression.fit_additive(y, *rows.T, df=4).influence(perturbation=perturbation)
        for y, rows in [(lives, x), (10.0**power * lives[order], x[order])]
    )
    assert_allclose(changed.curvature, plain.curvature[order], rtol=1e-6)
    assert_allclose(changed.direction, plain.direction[order], atol=1e-7)
