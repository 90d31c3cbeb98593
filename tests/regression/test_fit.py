import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import lifetime as lt
from lifetime import Sample
from lifetime.regression import fit
from tests.regression.cases import ENERGY, LAWS, LOGGED, MOTORETTES, USE, by_unit, draw, loglik

# The estimates, their errors and the log-likelihood from R, with x = 1/(kT), of
#   survreg(Surv(time, status) ~ x, imotor, dist = ..., control = list(rel.tolerance = 1e-13))
SURVREG = """
-13.35300324 0.8379390616 0.3254442914 1.500572629 0.05999784347 0.06837065908 -146.2542961
-13.85750351 0.8552581378 0.5967874853 2.179831336 0.08662514295 0.1090163819 -148.5373062
-13.26546955 0.8305215905 0.2839820838 1.67708267 0.06689646442 0.06104009001 -147.0394698
-16.3465286 0.9765017074 4.320951507 0.1720634313 -155.3333974
-50260.00998 2165.314435 1311.635025 4903.662552 197.0384743 284.9931845 -166.4094346
-50492.90702 2156.811624 2007.460285 6796.035887 268.8164221 381.0599344 -166.3518997
-50117.35331 2142.5622 1166.924167 6125.116375 242.8054453 241.8774405 -166.8427094
"""
# The same with Surv(low, high, type = "interval2"), had failures been found every 500 hours.
SURVREG_INSPECTED = """
-12.44316547 0.8055652162 0.4017851496 1.883576984 0.07534815659 0.09495193747 -44.87050276
-13.95749336 0.8612738488 0.6923562561 2.672609884 0.1062239277 0.151141225 -46.95118455
-12.88743265 0.8182538315 0.3526681574 2.191820517 0.0870269673 0.08652726209 -45.98499235
-15.90544232 0.9592595916 4.298247422 0.1710509815 -49.92289281
-52453.66346 2259.078491 1648.483396 6499.027644 261.975904 406.7041058 -55.55777256
-55263.99192 2346.772525 2433.119657 8815.944608 349.5841255 541.2373624 -55.47703047
-53973.75664 2296.269062 1440.235036 8181.453494 323.9535052 340.9266735 -55.84268628
"""


def summary(result):
    return [*result.params.values(), *result.se.values(), result.loglik]


def line(table, family):
    return np.array(table.split("\n")[1 + list(LAWS).index(family)].split(), float)


@pytest.mark.parametrize("family", LAWS)
def test_motorettes_against_survreg(family):
    times, failed, x = by_unit(MOTORETTES, ENERGY)
    for sample, rows in (MOTORETTES, ENERGY), (Sample.right_censored(times, failed), x):
        assert_allclose(summary(fit(sample, rows, family=family)), line(SURVREG, family), 2e-9)
    low = np.where(failed, times // 500 * 500, times)
    sample = Sample.intervals(np.where(low, low, -np.inf), np.where(failed, low + 500, np.inf))
    assert_allclose(summary(fit(sample, x, family=family)), line(SURVREG_INSPECTED, family), 2e-9)


def test_quantile_against_survreg():
    # predict(fit, data.frame(x = 1/(k * 403.15)), type = "quantile", p = 0.1, se.fit = TRUE)
    found = fit(MOTORETTES, ENERGY).quantile(0.1, USE, method="wald")
    assert_allclose(found[:2], [22796.9504635, 5618.2710217], rtol=1e-9)


@pytest.mark.parametrize("design", ["intervals", "inspected once", "late", "late intervals"])
@pytest.mark.parametrize("family", ["weibull", "exponential", "normal", "loglogistic"])
def test_is_the_peak_of_the_obvious_likelihood(family, design):
    sample, x = draw(family, design)
    result = fit(sample, x, family=family)
    top = np.array(list(result.params.values()))
    assert_allclose(result.loglik, loglik(sample, x, family, top), rtol=1e-12)
    assert_allclose(result.cov @ result.information(), np.eye(len(top)), atol=1e-10)
    assert_allclose(np.sqrt(np.diag(result.cov)), list(result.se.values()), rtol=1e-12)
    for direction in np.random.default_rng(1).normal(size=(4, len(top))):
        step = 1e-3 * np.linalg.cholesky(result.cov) @ direction
        up, down = (loglik(sample, x, family, top + s) - result.loglik for s in (step, -step))
        assert abs(up - down) < 2e-8
        assert_allclose(-(up + down), step @ result.information() @ step, rtol=1e-4)


@pytest.mark.parametrize("family", LAWS)
def test_distribution_and_residuals(family):
    sample, x = draw(family, "random")
    result = fit(sample, x, family=family)
    y = np.log(sample.low) if family in LOGGED else sample.low
    z = (y - result.coef[0] - x @ result.coef[1:]) / result.params.get("sigma", 1)
    assert_allclose(result.residuals, z, atol=1e-12)
    assert_allclose(result.distribution(x[3]).sf(sample.low[3]), LAWS[family].sf(z[3]), rtol=1e-12)
    assert_allclose(result.reliability(sample.low, x, method="wald").value, LAWS[family].sf(z))


def test_residuals_list_every_unit():
    times, failed, x = by_unit(MOTORETTES, ENERGY)
    expected = fit(Sample.right_censored(times, failed), x).residuals
    assert_allclose(fit(MOTORETTES, ENERGY).residuals, expected)
    inspected = fit(Sample.intervals([0, 1, 4, 2, 3], [2, 4, np.inf, 2, 3]), [1, 1, 2, 2, 1])
    at = np.log([2, 2, 4, 2, 3]) - inspected.coef[0] - inspected.coef[1] * np.array([1, 1, 2, 2, 1])
    assert_allclose(inspected.residuals, at / inspected.params["sigma"])


def test_complete_normal_data_give_least_squares():
    sample, x = draw("normal", "complete")
    result = fit(sample, x, family="normal", intercept=False)
    coef, squares = np.linalg.lstsq(x, sample.low)[:2]
    assert_allclose(list(result.params.values()), [*coef, np.sqrt(squares[0] / 40)], rtol=1e-12)
    assert_allclose(result.information(kind="expected"), result.information(), atol=1e-8)


def test_counts_equal_repeated_rows():
    (sample, x), counts = draw("weibull", "random", 12), np.arange(12) % 4
    times, failed = sample.low, sample.low == sample.high
    short = fit(Sample.right_censored(times, failed, counts=counts), x)
    long = fit(
        Sample.right_censored(times.repeat(counts), failed.repeat(counts)), x.repeat(counts, 0)
    )
    assert_allclose(summary(short), summary(long), rtol=1e-10)
    assert_allclose(short.residuals, long.residuals, rtol=1e-9)
    for method in "rstar", "corrected_score":
        assert_allclose(*(r.interval("x1", method=method) for r in (short, long)), rtol=1e-7)


def test_units_censored_at_birth_add_nothing():
    sample, x = draw("weibull", "random", 15)
    padded = Sample.right_censored([0, *sample.low], [0, *(sample.low == sample.high)])
    results = [
        fit(sample, x, information="expected"),
        fit(padded, np.vstack([[9, 9], x]), information="expected"),
    ]
    assert_allclose(*map(summary, results), rtol=1e-10)
    assert_allclose(*(r.interval("x1") for r in results), rtol=1e-8)


@given(st.integers(-200, 200), st.integers(-200, 200), st.sampled_from(["weibull", "logistic"]))
def test_a_change_of_units_changes_only_the_units(of_time, of_x, family):
    times, failed, x = by_unit(MOTORETTES, ENERGY)
    t, s = 10.0**of_time, 10.0**of_x
    plain, scaled = (
        fit(Sample.right_censored(times * a, failed), x * b, family=family)
        for a, b in ((1, 1), (t, s))
    )
    assert_allclose(np.divide(scaled.quantile(0.1, USE * s), t), plain.quantile(0.1, USE), 1e-8)


def test_a_far_origin_and_a_minute_spread_keep_their_digits():
    rng = np.random.default_rng(1)
    x, noise = np.arange(20.0), np.round(rng.normal(size=20) * 256) / 256
    plain = fit(noise, x, family="extreme_value")
    far = fit(3 * x + noise / 2**25, x + 2**30, family="extreme_value")
    assert_allclose(np.multiply(far.interval("sigma"), 2**25), plain.interval("sigma"), rtol=1e-5)
    assert_allclose(far.residuals, plain.residuals, atol=1e-5)


def test_exponential_far_from_its_data():
    times = [1e-150, 1e150, 1.0, 1e-90, 1e-20, 1e-60]
    result = fit(times, [0, 0, 0, 1, 1, 1], family="exponential")
    assert_allclose(result.coef, [np.log(1e150 / 3), np.log(1e-170)], rtol=1e-12)


def test_exponential_with_late_entry_and_nearly_equal_times():
    times = 2 + 1e-7 * np.arange(4)
    sample = Sample.right_censored(times, [1] * 4, entry=[1] * 4)
    assert_allclose(fit(sample, [0, 0, 1, 1], family="exponential").coef, 0, atol=1e-6)


@pytest.mark.parametrize("rare", [False, True])
def test_many_rows_give_the_fit_of_their_counts(rare):
    # The climb starts from the fit of a few rows, unless those miss a rare level.
    (sample, x), counts = draw("weibull", "random"), np.full(40, 400)
    times, failed = sample.low, sample.low == sample.high
    if rare:
        counts[failed.argmax()], x[:, 1] = 1, np.arange(40) == failed.argmax()
    rows = np.repeat(np.arange(40), counts)[::-1]
    short = fit(Sample.right_censored(times, failed, counts=counts), x)
    long = fit(Sample.right_censored(times[rows], failed[rows]), x[rows])
    assert_allclose(summary(long), summary(short), rtol=1e-8)


def test_a_huge_number_stands_for_an_open_end():
    sample, x = draw("normal", "intervals")
    closed = Sample.intervals(sample.low, np.minimum(sample.high, 1e300))
    assert_allclose(*(summary(fit(s, x, family="normal")) for s in (sample, closed)), rtol=1e-9)


@pytest.mark.parametrize("family", ["weibull", "logistic", "lognormal", "exponential"])
@pytest.mark.parametrize("n", [12, 400])
def test_expected_information_by_quadrature(family, n):
    # 400 units are enough for the stops to be merged and the rows interpolated.
    sample, x = draw(family, "random", n)
    result, law = fit(sample, x, family=family, information="expected"), LAWS[family]
    y, design = np.log(sample.low) if family in LOGGED else sample.low, np.insert(x, 0, 1, axis=1)
    sigma, order = result.params.get("sigma", 1), y.argsort()
    left = np.cumprod(1 - (sample.high == np.inf)[order] / np.arange(n, 0, -1))
    stops, chances = np.append(y[order], np.inf), -np.diff([1, *left, 0])

    # With s the gradient of the log hazard, the information sums s s' over the failures.
    z = np.linspace(-40, 5 if law is stats.gumbel_l else 30, 70_001)
    slope = np.gradient(law.logpdf(z) - law.logsf(z), z)
    scores, ends = [slope, 1 + z * slope], (stops - (design @ result.coef)[:, None]) / sigma
    expected = np.zeros((4, 4))
    for i, j in np.ndindex(2, 2):
        terms = scores[i] * scores[j] * law.pdf(z) * (z[1] - z[0])
        weights = np.interp(ends, z, np.cumsum(terms) - terms / 2) @ chances
        a, b = (np.c_[design * (1 - part), np.full(n, part)] for part in (i, j))
        expected += (a.T * weights) @ b / sigma**2
    expected = expected[: len(result.params), : len(result.params)]
    assert_allclose(result.information(kind="expected"), expected, atol=1e-6 * expected.max())
    assert_allclose(
        result.cov @ result.information(kind="expected"), np.eye(len(expected)), 0, 1e-9
    )


@pytest.mark.parametrize("family", ["normal", "logistic", "extreme_value"])
def test_expected_information_adds_up_over_cells(family):
    # Two equal cells have a slope of 0, and each the fit that it has alone.
    for cell in Sample([1, 2, 4], removals=[2, 0, 1]), Sample.type1([2, 3], 5, stop=4):
        one = lt.fit(cell, family).information(kind="expected")
        rows = np.array([[[1, x, 0], [0, 0, 1]] for x in (2, 5)])
        found = fit([cell, cell], [2, 5], family=family).information(kind="expected")
        assert_allclose(found, np.sum(rows.mT @ one @ rows, axis=0), rtol=1e-7)


def test_result_is_frozen_and_picklable():
    result = fit(MOTORETTES, {"energy": ENERGY})
    b10 = result.quantile(0.1, {"energy": USE})
    copy = pickle.loads(pickle.dumps(result))
    assert repr(copy) == repr(result)
    assert copy.quantile(0.1, {"energy": USE}) == b10
    assert "40 units in 4 cells, 17 failures" in repr(result)
    assert not any(x.flags.writeable for x in (copy.coef, copy.cov, result.residuals))
    with pytest.raises(AttributeError, match="immutable"):
        result.loglik = 0


def test_stress_transforms():
    assert_allclose(lt.regression.arrhenius(26.85), 1 / (8.617333262e-5 * 300), rtol=1e-10)
    assert type(lt.regression.inverse_power(2)) is float
    assert_allclose(lt.regression.inverse_power([[1, np.e]]), [[0, -1]])
    with pytest.raises(ValueError, match=r"celsius\[1\] is -300.0: .* above -273.15"):
        lt.regression.arrhenius([20, -300])
    with pytest.raises(ValueError, match=r"stress is 0\.0: it must be positive"):
        lt.regression.inverse_power(0)
