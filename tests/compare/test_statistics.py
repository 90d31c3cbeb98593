"""The statistics against plain formulas, general fits and identities."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, special

import lifetime as lt
from lifetime._kernels.compare import pooled
from lifetime.compare import _extreme_value, homogeneity_test
from tests.compare.samples import GAMMA, PAIR, PROGRESSIVE, ROWS, STATISTICS, STOPPED


def run(samples, family, parameter, name="lr"):
    return homogeneity_test(samples, family, parameter, statistic=name, n_resamples=39, rng=1)


def merge(samples):
    low, high, counts = (
        np.concatenate([getattr(x, name) for x in samples]) for name in ("low", "high", "counts")
    )
    return lt.Sample.intervals(low, high, counts=counts)


def share(samples, family, name):
    """Return the common value of a parameter and the log-likelihood, by a search over fits."""

    def loss(log):
        return -sum(lt.fit(x, family, fixed={name: np.exp(log)}).loglik for x in samples)

    best = optimize.minimize_scalar(loss, (0, 1), tol=1e-10)
    return np.exp(best.x), -best.fun


def check_against_fits(samples, family, free, given_free=None):
    fits = [lt.fit(x, family) for x in samples]
    common, loglik = share(samples, family, free)
    result = run(samples, family, free)
    assert result.statistic == pytest.approx(
        2 * (sum(fit.loglik for fit in fits) - loglik), rel=1e-9
    )
    assert_allclose(result.estimates, [fit.params[free] for fit in fits], rtol=1e-9)
    assert result.common == pytest.approx(common, rel=1e-6)
    if given_free:
        result, merged = run(samples, family, given_free), lt.fit(merge(samples), family)
        assert result.statistic == pytest.approx(2 * (loglik - merged.loglik), rel=1e-9)
        assert result.common == pytest.approx(merged.params[given_free], rel=1e-9)
        fits = [lt.fit(x, family, fixed={free: common}) for x in samples]
        assert_allclose(result.estimates, [fit.params[given_free] for fit in fits], rtol=1e-6)


@pytest.mark.parametrize("samples", [PROGRESSIVE, STOPPED])
@pytest.mark.parametrize(
    "test",
    ["weibull shape scale", "extreme_value scale loc", "exponential scale", "exponential2 scale"],
)
def test_censored_ratios_are_those_of_the_fits(samples, test):
    check_against_fits(samples, *test.split())


@pytest.mark.parametrize(
    "test", ["gamma shape scale", "inverse_gaussian shape", "inverse_gaussian mean"]
)
def test_complete_ratios_are_those_of_the_fits(test):
    check_against_fits([lt.Sample(x) for x in PAIR], *test.split())


@pytest.mark.usefixtures("each_path")
@pytest.mark.parametrize("marginal", [False, True])
def test_shared_scale_on_every_path(marginal):
    rng, starts = np.random.default_rng(1), np.array([0, 2, 5, 12])
    x = rng.standard_cauchy((11, 12)) ** 3
    units = np.array([1, 1e15, 1, 1, 1, 1e9, 1, 1, 2, 1, 1, 1])
    scale, loc, loglik = pooled.extreme_value_scale(x, np.ones(12), units, starts, marginal)
    for row in range(11):
        groups = list(zip(np.split(x[row], [2, 5]), np.split(units, [2, 5]), strict=True))

        def slope(b, groups=groups):
            means = [special.softmax((y - y.max()) / b + np.log(w)) @ y for y, w in groups]
            gaps = [np.sum(mean - y) for mean, (y, _) in zip(means, groups, strict=True)]
            return sum(gaps) - (12 - 3 * marginal) * b

        b = optimize.brentq(slope, 1e-6, 1e12, xtol=1e-300, maxiter=500)
        u = np.array([b * special.logsumexp(y / b, b=w / len(y)) for y, w in groups])
        value = (x[row].sum() - u @ [2, 3, 7]) / b - (12 - 3 * marginal) * np.log(b)
        assert (scale[row], loglik[row]) == pytest.approx((b, value), rel=1e-10)
        assert_allclose(loc[row], u, atol=1e-9 * b)
    alone = pooled.extreme_value_scale(x[9:10], np.ones(12), units, starts, marginal)
    assert alone[0][0] == scale[9]


@pytest.mark.parametrize("removals", [[0, 0, 3, 0, 3, 0, 0, 5], [0, 900], [1] * 400])
def test_information_agrees_with_the_general_one(removals):
    c, squares = _extreme_value._censored_information(lt.Scheme(removals))
    m, matrix = len(removals), lt.design.information("extreme_value", removals).matrix
    assert_allclose([[m, m * c], [m * c, squares + m * c * c]], matrix, rtol=1e-9)


def test_extreme_value_scores_are_the_matrix_forms():
    def form(fits, shared):
        """Return the score test that parameter 1 - shared is equal, if `shared` is common."""
        gradient, matrix = np.zeros(6), np.zeros((6, 6))
        for i, (x, (loc, scale)) in enumerate(zip(PROGRESSIVE, fits, strict=True)):
            z, units = (x.failures - loc) / scale, x.scheme.removals + 1
            places = [2 * i, 1 if shared else 2 * i + 1]
            gradient[places] += [units @ np.exp(z) - x.m, z @ (units * np.exp(z) - 1) - x.m]
            matrix[np.ix_(places, places)] += lt.design.information(
                "extreme_value", x.scheme
            ).matrix
        return gradient @ np.linalg.pinv(matrix) @ gradient

    merged = lt.fit(merge(PROGRESSIVE), "extreme_value").params.values()
    by_loc, by_scale = (run(PROGRESSIVE, "extreme_value", x, "score") for x in ("loc", "scale"))
    assert by_loc.statistic == pytest.approx(form([merged] * 3, True), rel=1e-8)
    fits = [(loc, by_scale.common) for loc in by_loc.estimates]
    assert by_scale.statistic == pytest.approx(form(fits, False), rel=1e-8)


@pytest.mark.parametrize(
    ("samples", "test", "value"),
    [  # Thiagarajah (1992), section 3.7, example 2, recomputed to more digits
        (GAMMA, "gamma scale fixed_shape_lr", 10.76736605396393),
        (GAMMA, "gamma scale bartlett", 10.503838541641292),
        (GAMMA, "gamma shape score", 0.3258318764801469),
    ],
)
def test_gamma_statistics(samples, test, value):
    assert run(samples, *test.split()).statistic == pytest.approx(value, rel=1e-9)


def test_weibull_bartlett_and_shape_ratio():
    matrices = [lt.design.information("extreme_value", x.scheme).matrix for x in PROGRESSIVE]
    h = np.array([2 * np.linalg.det(x) / x[0, 0] - 4 for x in matrices])
    result = run(PROGRESSIVE, "weibull", "shape", "bartlett")
    sums = (h + 2) / result.estimates
    plain = h @ np.log(sums.sum() / h.sum() * h / sums)
    assert result.statistic == pytest.approx(plain / (1 + (np.sum(2 / h) - 2 / h.sum()) / 12))
    merged = lt.fit(merge(PROGRESSIVE), "weibull").params["shape"]
    ratio = run(PROGRESSIVE, "weibull", "scale", "shape_ratio").statistic
    assert ratio == pytest.approx(result.common / merged)


def test_inverse_gaussian_statistics():
    groups = [np.array(x) for x in PAIR]
    n, mean = np.array([4, 6]), np.array([x.mean() for x in groups])
    v = np.array([np.sum(1 / x - 1 / x.mean()) for x in groups])
    mu = run(PAIR, "inverse_gaussian", "mean").common
    weights = n / (v / n + (mean / mu - 1) ** 2 / mean)
    between = n @ (1 / mean - n.sum() / (n @ mean))
    expected = {
        "wald": n**2 / v @ ((mean - mu) ** 2 / mean**3),
        "score": weights @ (mean - mu) ** 2 / mu**3,
        "reciprocals": weights @ (1 / mean - weights.sum() / (weights @ mean)),
        "between_reciprocals": between,
        "pooled_reciprocals": between / (v.sum() / 8),
    }
    found = {name: run(PAIR, "inverse_gaussian", "mean", name).statistic for name in expected}
    assert found == pytest.approx(expected, rel=1e-11)


def test_inverse_gaussian_fit_is_global():
    rng, n = np.random.default_rng(1), np.array([2.0, 30, 5, 8, 3])
    means, spreads = rng.lognormal(size=(300, 5)), rng.lognormal(-2, 3, (300, 5))
    common, least = pooled.inverse_gaussian_mean(means, spreads, n)
    for x, spread, mu, value in zip(means, spreads, common, least, strict=True):
        grid = np.r_[mu, np.geomspace(x.min(), x.max(), 1000), x][:, None]
        values = np.log1p((x / grid - 1) ** 2 / spread) @ n
        assert value == pytest.approx(values[0], rel=1e-11)
        assert value <= values.min() * (1 + 1e-11)


def test_inverse_gaussian_fit_at_a_flat_peak():
    # The two terms are mirror images, and their curvatures cancel midway.
    means, spreads = np.array([[1, 0.5]]), np.array([[0.25, 0.0625]])
    common, least = pooled.inverse_gaussian_mean(means, spreads, np.array([5.0, 5.0]))
    assert (common[0], least[0]) == (
        pytest.approx(2 / 3, rel=1e-4),
        pytest.approx(10 * np.log(2), rel=1e-13),
    )


@pytest.mark.parametrize(("family", "parameter", "name"), STATISTICS)
def test_units_do_not_matter(family, parameter, name):
    plain = run(PAIR, family, parameter, name)
    for unit in 1e-200, 1e200:
        result = run([np.multiply(x, unit) for x in PAIR], family, parameter, name)
        factor = unit if name == "between_reciprocals" else 1
        assert result.statistic * factor == pytest.approx(plain.statistic, rel=1e-11)
        assert result.pvalue == pytest.approx(plain.pvalue, rel=1e-11)
        factor = 1 if parameter == "shape" and family != "inverse_gaussian" else unit
        assert_allclose(result.estimates / factor, plain.estimates, rtol=1e-11)


@pytest.mark.parametrize(("family", "parameter"), ROWS)
def test_counts_and_identical_groups(family, parameter):
    counted = lt.Sample.right_censored([3, 1, 7, 50], [1, 1, 1, 0], counts=[2, 1, 3, 0])
    listed = [1, 3, 3, 7, 7, 7]
    first, second = (run([x, PAIR[1]], family, parameter) for x in (counted, listed))
    assert (first.statistic, first.pvalue) == pytest.approx(
        (second.statistic, second.pvalue), rel=1e-11
    )
    same = run([listed] * 3, family, parameter)
    assert 0 <= same.statistic < 1e-12
    assert same.pvalue == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize(("weibull", "line"), [("scale", "loc"), ("shape", "scale")])
@given(power=st.floats(-9, 1.5), seed=st.integers(0, 1000))
def test_weibull_is_extreme_value_in_logs(weibull, line, power, seed):
    rng = np.random.default_rng(seed)
    times = [np.exp(10**power * rng.normal(size=n)) for n in (2, 5, 3)]
    first, second = run(times, "weibull", weibull), run(map(np.log, times), "extreme_value", line)
    assert first.statistic == pytest.approx(second.statistic, rel=1e-8)


def test_tight_gamma_data_give_the_normal_tests():
    groups = [1 + np.array(x) * 2.0**-40 for x in ([1, 2, 6], [3, 8, 10, 19])]
    squares, n = np.array([14, 134]), np.array([3, 4])
    result = run(groups, "gamma", "shape")
    assert result.statistic == pytest.approx(n @ np.log(148 / 7 * n / squares), rel=1e-9)
    assert run(groups, "gamma", "scale").statistic == pytest.approx(7 * np.log(232 / 148), rel=1e-9)


def test_a_common_shape_needs_spread_in_one_group_only():
    for family in "weibull", "gamma":
        samples = [lt.Sample(x) for x in ([3.0], [2.0, 2.0], [1.0, 4.0, 6.0])]
        loglik = share(samples, family, "shape")[1] - lt.fit(merge(samples), family).loglik
        assert run(samples, family, "scale").statistic == pytest.approx(2 * loglik, rel=1e-8)


def test_a_unit_censored_at_zero_adds_nothing():
    padded = lt.Sample.right_censored([0, *PAIR[0]], [0, 1, 1, 1, 1])
    for family in "weibull", "exponential":
        expected = run(PAIR, family, "scale").statistic
        assert run([padded, PAIR[1]], family, "scale").statistic == pytest.approx(expected)
