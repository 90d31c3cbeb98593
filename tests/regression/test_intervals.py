import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lifetime as lt
from lifetime import Sample
from lifetime._inference import higher_order
from lifetime.regression import fit
from tests.regression.cases import (
    CELSIUS,
    ENERGY,
    HIGHER_ORDER,
    LAWS,
    LOGGED,
    MOTORETTES,
    USE,
    draw,
    highest,
    loglik,
)

# Hours to failure of glass capacitors, the first 4 of 8: `capacitor` in R's survival.
CAPACITORS = [
    Sample.type2(times, 8)
    for times in [
        [439, 904, 1092, 1105],
        [572, 690, 904, 1090],
        [315, 315, 439, 628],
        [258, 258, 347, 588],
        [959, 1065, 1065, 1087],
        [216, 315, 455, 473],
        [241, 315, 332, 380],
        [241, 241, 435, 455],
    ]
]
STRESS = {"celsius": [170] * 4 + [180] * 4, "volts": [200, 250, 300, 350] * 2}
CUTOFF = stats.chi2.ppf(0.95, 1) / 2


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("lr", [8.343282683, 11.31969737, 0.22336915, 0.5129314507]),
        ("corrected_score", [8.398154657, 11.37270731, 0.2287600477, 0.5437920414]),
        ("adjusted_lr", [8.278794799, 11.65115605, 0.2437888963, 0.5992400036]),
        ("auto", [8.29746762, 11.40707974, 0.2300825536, 0.536503805]),
    ],
)
def test_motorettes_against_a_separate_program(method, expected):
    result = fit(MOTORETTES, 1000 / (273.15 + CELSIUS))
    found = [result.interval(name, method=method) for name in ("x1", "sigma")]
    assert_allclose(np.ravel(found), expected, rtol=1e-7)


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("lr", [-0.008076443426, -0.003759414542, 0.2745520971, 0.5004135014]),
        ("corrected_score", [-0.008000703853, -0.003828832863, 0.2905013997, 0.5680075232]),
        ("adjusted_lr", [-0.008297798965, -0.003551543611, 0.295568427, 0.556957055]),
        ("auto", [-0.008296649247, -0.003552526176, 0.2943328494, 0.5543741742]),
    ],
)
def test_capacitors_against_a_separate_program(method, expected):
    result = fit(CAPACITORS, STRESS)
    found = [result.interval(name, method=method) for name in ("volts", "sigma")]
    assert_allclose(np.ravel(found), expected, rtol=1e-7)


def test_use_condition_against_a_separate_program():
    result = fit(MOTORETTES, ENERGY, family="lognormal")
    assert_allclose(result.quantile(0.1, USE), [21937.65865, 6959.15139, 10856.29819, 43717.32764])
    expected = [0.9245702213, 0.07582054512, 0.6544443083, 0.9934136123]
    assert_allclose(result.reliability(20_000, USE), expected, rtol=1e-7)


def test_a_scheme_across_rows_against_a_separate_program():
    minutes = [0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35]
    result = fit(Sample(minutes, removals=[0, 0, 3, 0, 3, 0, 0, 5]), np.arange(19) % 3)
    assert_allclose(result.interval("x1"), [-0.9251700545, 1.389811887], rtol=1e-7)


@pytest.mark.parametrize(
    ("family", "design"),
    [
        ("weibull", "late intervals"),
        ("normal", "late"),
        ("logistic", "inspected once"),
        ("exponential", "intervals"),
    ],
)
def test_likelihood_ratio_limits_lie_on_the_cutoff(family, design):
    sample, x = draw(family, design)
    result, row = fit(sample, x, family=family), np.array([0.5, 1])
    top = np.array(list(result.params.values()))

    def at_slope(slope, rest):
        return loglik(sample, x, family, np.insert(rest, 1, slope))

    def at_b10(y, rest):
        sigma = 1 if family == "exponential" else rest[-1]
        intercept = y - row @ rest[:2] - sigma * LAWS[family].ppf(0.1)
        return loglik(sample, x, family, np.insert(rest, 0, intercept))

    slope, b10 = result.interval("x1").high, result.quantile(0.1, row).low
    y = np.log(b10) if family in LOGGED else b10
    tops = [
        highest(lambda rest: at_slope(slope, rest), np.delete(top, 1)),
        highest(lambda rest: at_b10(y, rest), top[1:]),
    ]
    assert_allclose(result.loglik - np.array(tops), CUTOFF, rtol=1e-6)


@pytest.mark.parametrize("family", LAWS)
@pytest.mark.parametrize("design", ["complete", "random", "late intervals", "inspected once"])
def test_a_constant_column_gives_the_limits_of_one_sample(family, design):
    sample, _ = draw(family, design, 20)
    one, result = lt.fit(sample, family), fit(sample, [2] * 20, family=family, intercept=False)
    methods = ["lr", "wald", *(HIGHER_ORDER if design in ("complete", "random") else [])]
    for method in methods:
        assert_allclose(
            result.quantile(0.1, 2, method=method), one.quantile(0.1, method=method), 1e-6
        )
    for method in "lr", "log_wald":
        found = result.reliability([-1, 0, 2, np.inf], 2, method=method)
        assert_allclose(found, one.reliability([-1, 0, 2, np.inf], method=method), rtol=1e-6)


@pytest.mark.parametrize("method", ["lr", *HIGHER_ORDER])
def test_targets_that_share_a_constraint_share_their_limits(method):
    sample, x = draw("lognormal", "random", 25)
    result = fit(sample, x, family="lognormal")
    bound = result.quantile(0.1, [1, 0], method=method, alternative="greater")
    found = result.reliability(bound.low, [1, 0], method=method, alternative="greater")
    assert_allclose([found.low, found.high, bound.high], [0.9, 1, np.inf], rtol=1e-8)
    median = result.quantile(0.5, [0, 0], method=method)
    assert_allclose(np.log(median[2:]), result.interval("intercept", method=method), rtol=1e-8)


def test_rstar_nearly_gives_the_t_and_chi_square_limits():
    sample, x = draw("normal", "complete", 15)
    result, levels = fit(sample, x, family="normal"), [0.025, 0.975]
    t = (np.array(result.interval("x1")) - result.params["x1"]) / result.se["x1"] * np.sqrt(12 / 15)
    assert_allclose(stats.t.cdf(t, 12), levels, atol=2e-3)
    squares = 15 * (result.params["sigma"] / np.array(result.interval("sigma"))) ** 2
    assert_allclose(stats.chi2.sf(squares, 12), levels, atol=3e-3)


def test_cells_of_every_kind_may_come_in_any_order():
    cells = [
        Sample([1, 2, 4], removals=[2, 0, 1]),
        Sample.type1([2, 3], 5, stop=4),
        Sample.right_censored([3, 4, 5, 6], [0, 1, 0, 1]),
        Sample.right_censored([2, 4, 7, 9], [0, 0, 1, 1]),
        [4, 7],
    ]
    x = np.arange(5)
    for method in HIGHER_ORDER:
        forward, backward = (fit(cells[::s], x[::s]).interval("x1", method=method) for s in (1, -1))
        assert_allclose(forward, backward, rtol=1e-8)


def test_a_common_stop_is_one_design_by_cell_or_by_unit():
    cells = [Sample.type1(times, 4, stop=9) for times in ([1, 2, 5], [3, 8], [7])]
    pooled = Sample.type1([1, 2, 5, 3, 8, 7], 12, stop=9)
    results = fit(cells, [0, 1, 2]), fit(pooled, [0, 0, 0, 1, 1, 2, 0, 1, 1, 2, 2, 2])
    for method in HIGHER_ORDER:
        assert_allclose(*(r.interval("x1", method=method) for r in results), rtol=1e-8)


def test_in_a_large_sample_the_corrections_agree():
    sample, x = draw("weibull", "random", 2500)
    result = fit(sample, x)
    lr, rstar, score = (
        np.array(result.interval("sigma", method=m)) for m in ("lr", "rstar", "corrected_score")
    )
    assert abs(rstar - score).max() < 0.1 * abs(rstar - lr).min()


@pytest.mark.parametrize("most_rows", [2000, 50])
def test_a_unit_with_its_own_coefficient_gets_the_nodes_of_its_design(monkeypatch, most_rows):
    sample, x = draw("weibull", "random", 80)
    x[:, 1] = np.arange(80) == np.argmax(sample.low == sample.high)
    monkeypatch.setattr(higher_order, "MAX_ROWS", most_rows)
    found = fit(sample, x).interval("x2")
    monkeypatch.undo()
    monkeypatch.setattr(higher_order, "MAX_PAIRS", 10**6)
    assert_allclose(found, fit(sample, x).interval("x2"), rtol=1e-9 if most_rows > 80 else 0.01)


def test_at_the_origin_of_a_fit_without_intercept_only_sigma_matters():
    sample, x = draw("normal", "random")
    result = fit(sample, x, family="normal", intercept=False)
    for row in [0, 0], [1e-12, 0]:
        expected = stats.norm.ppf(0.9) * np.array(result.interval("sigma"))
        assert_allclose(result.quantile(0.9, row)[2:], expected, rtol=1e-7)
    assert result.quantile(0.5, [0, 0]) == pytest.approx((0, 0, 0, 0), abs=1e-14)


@pytest.mark.parametrize("family", ["weibull", "normal"])
def test_weak_inspections_leave_limits_open(family):
    # An infinite sigma, under which half fail at once and the rest never, fits nearly as well.
    sample = Sample.intervals([-np.inf, 1, -np.inf, 2], [1, np.inf, 2, np.inf], counts=[4, 6, 6, 4])
    one, result = lt.fit(sample, family), fit(sample, np.empty((4, 0)), family=family)
    assert result.interval("sigma").high == np.inf
    assert_allclose(result.quantile(0.1, []), one.quantile(0.1), rtol=1e-6)
    assert_allclose(result.reliability(5, []), one.reliability(5), rtol=1e-6)


def test_late_entry_limits_follow_a_second_peak():
    # At a given reliability the likelihood has one peak near the estimate, and a higher one on a
    # ridge towards an infinite sigma, where r stays below 0.9.
    sample = Sample.intervals([-3, 0, 0, -2], [-2, 1, np.inf, -1], entry=[-4, -2, -2, -4])
    result = fit(sample, np.empty((4, 0)), family="normal")
    assert_allclose(result.reliability(1, [])[2:], [0, 0.579164987], rtol=1e-7)
    assert result.interval("sigma").high == np.inf


def test_a_flat_top_is_left_to_the_likelihood_ratio():
    tight = np.linspace(-0.1, 0.1, 200)
    result = fit([tight, [-1, 1]], [0, 1], family="logistic")
    assert result.interval("x1") == result.interval("x1", method="lr")
    with pytest.raises(ValueError, match="method='rstar' is not available"):
        result.interval("x1", method="rstar")


def test_fractions_broadcast_against_rows():
    result, rows = fit(CAPACITORS, STRESS), [[170, 200], [150, 100], [175, 400]]
    table = result.quantile([[0.1], [0.5]], rows)
    assert table.low.shape == (2, 3)
    assert_allclose([column[1, 2] for column in table], result.quantile(0.5, rows[2]), rtol=1e-9)
    assert result.reliability([], rows[0]).low.shape == (0,)


def test_only_wald_limits_depend_on_the_information():
    observed, expected = (fit(MOTORETTES, ENERGY, information=x) for x in ("observed", "expected"))
    assert observed.interval("x1") == expected.interval("x1")
    sigma, step = expected.params["sigma"], stats.norm.ppf([0.025, 0.975]) * expected.se["sigma"]
    assert_allclose(expected.interval("sigma", method="wald"), sigma + step)
    assert_allclose(expected.interval("sigma", method="log_wald"), sigma * np.exp(step / sigma))
    found = expected.interval("sigma", method="reciprocal_wald")
    assert_allclose(found, sigma / (1 - step / sigma))
