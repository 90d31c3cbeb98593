import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lifetime as lt
from tests.textbook import FAMILIES, FLUID, observe

Z = stats.norm.ppf(0.975) * np.array([-1, 1])


def test_the_three_scales():
    fit = lt.fit(FLUID, "weibull")
    value, se = fit.params["scale"], fit.se["scale"]
    assert_allclose(fit.interval("scale", method="wald"), value + Z * se)
    assert_allclose(fit.interval("scale", method="log_wald"), value * np.exp(Z * se / value))
    reciprocal = 1 / value - Z * se / value**2
    assert_allclose(fit.interval("scale", method="reciprocal_wald"), 1 / reciprocal)
    assert fit.quantile(0.1, method="reciprocal_wald").high == np.inf


def test_insulating_fluid_in_50_digits():
    b10 = lt.fit(FLUID, "lognormal").quantile(0.1, method="wald")
    assert_allclose(b10, [0.8287927265, 0.4369150534, -0.02754504247, 1.685130496], rtol=1e-9)
    fit = lt.fit(FLUID, "weibull")
    limits = [fit.reliability(2, method=method)[2:] for method in ("wald", "log_wald")]
    assert_allclose(limits, [[0.6405705817, 0.9557088975], [0.5820510822, 0.9103417826]], 1e-9)


@pytest.mark.parametrize("name", FAMILIES)
def test_errors_are_the_delta_method(name):
    fit = lt.fit(observe(name, "progressive"), name)

    def targets(key, step):
        law = lt.distribution(name, **{**fit.params, key: fit.params[key] + step})
        return np.array([law.ppf(0.1), law.sf(2)])

    gradient = np.array([(targets(key, 1e-5) - targets(key, -1e-5)) / 2e-5 for key in fit.params])
    found = [fit.quantile(0.1, method="wald").se, fit.reliability(2, method="wald").se]
    assert_allclose(found, np.sqrt(np.diag(gradient.T @ fit.cov @ gradient)), rtol=1e-8)


def test_only_a_reliability_is_clipped():
    fit = lt.fit(FLUID, "weibull")
    assert fit.reliability(0.05, method="wald").high == 1
    assert fit.reliability(40, method="wald").low == 0
    assert fit.quantile(0.01, method="wald").low < 0
    assert fit.quantile(0.01, method="wald", alternative="less").low == 0


@pytest.mark.parametrize("method", ["wald", "log_wald", "lr"])
@pytest.mark.parametrize("name", ["weibull", "lognormal", "gamma", "burr12"])
def test_extreme_targets_are_never_nan(name, method):
    fit = lt.fit(FLUID, name)
    for found in (
        fit.quantile([5e-324, 1e-300, 1 - 1e-16], method=method),
        fit.reliability([5e-324, 1e-100, 1e4, 1.7e308], method=method),
    ):
        assert np.all((found.low <= found.value) & (found.value <= found.high) & (found.se >= 0))


def test_arrays_keep_their_shape():
    fit = lt.fit(FLUID, "weibull")
    found = fit.quantile([[0.1], [0.5]])
    assert [x.shape for x in found] == [(2, 1)] * 4
    assert tuple(x[1, 0] for x in found) == fit.quantile(0.5)
    assert fit.reliability([]).low.shape == (0,)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda f: f.interval("shape"), "name='shape' is not available in normal; use 'loc'"),
        (lambda f: f.interval("scale"), "fixed at 2.0"),
        (lambda f: f.interval("loc", method="log_wald"), "for loc of normal .*'lr', .*'wald'$"),
        (lambda f: f.quantile(0.1, method="log_wald"), "for a quantile of normal"),
        (lambda f: f.reliability(1, method="reciprocal_wald"), "for a reliability"),
        (lambda f: f.interval("loc", confidence_level=95), "confidence_level must lie strictly"),
        (lambda f: f.interval("loc", alternative="lower"), "'two-sided', 'less', 'greater'"),
        (lambda f: f.interval("loc", n_resamples=0), "n_resamples must be at least 1"),
        (lambda f: f.quantile([0.5, 1]), r"p\[1\] is 1.0"),
        (lambda f: f.reliability(np.nan), "t is nan"),
        (lambda f: f.information(kind="sandwich"), "kind='sandwich'"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call(lt.fit(FLUID, "normal", fixed={"scale": 2}))
