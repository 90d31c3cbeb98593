"""Life against stress, and the pictures of an additive model."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lifetime as lt
from tests.plot.drawn import artists, band, bend, legend, xy

MOTORS = lt.datasets.motorettes()
ARRHENIUS = lt.regression.fit(MOTORS.samples, lt.regression.arrhenius(MOTORS.X))
HOT, VOLTS = np.array([[0, 0, 0, 1, 1, 1], [1, 2, 3, 1, 2, 3]])
LIVES = np.array([90.0, 50, 33, 41, 30, 12])
TWO = lt.regression.fit(LIVES, {"hot": HOT, "$volts$": VOLTS}, family="lognormal")
Z = np.random.default_rng(1).permutation(np.linspace(0, 1, 40))
Y = np.exp(np.sin(6 * Z) + 0.2 * np.cos(100 * Z) + 1.5 * (np.arange(40) == 7))
ADDITIVE = lt.regression.fit_additive(Y, None, {"load": Z}, df=5)


def test_arrhenius_lines_are_straight_against_celsius(ax):
    lt.plot.life_stress(ARRHENIUS, transform="arrhenius", p=0.1, span=(130, 220), ax=ax)
    celsius, life = xy(ax, "quantile")
    intercept, energy, sigma = ARRHENIUS.params.values()
    x = 11604.518 / (celsius + 273.15)
    assert_allclose(celsius[[0, -1]], [130, 220])
    assert_allclose(life, np.exp(intercept + energy * x) * (-np.log(0.9)) ** sigma, rtol=1e-5)
    assert bend(ax, celsius, life) < 1e-9
    assert_allclose(np.unique(xy(ax, "points")[0].round(9)), [170, 190, 220])
    assert_allclose(xy(ax, "censored")[:, 0], [150, 8064])
    _, low, high = band(ax)
    assert_allclose([low[0], high[0]], ARRHENIUS.quantile(0.1, x[0])[2:], rtol=1e-5)


@pytest.mark.parametrize(("transform", "sign"), [("inverse_power", -1), ("log", 1)])
def test_a_power_law_is_straight_against_the_stress(transform, sign, ax):
    fit = lt.regression.fit(LIVES, sign * np.log(VOLTS))
    lt.plot.life_stress(fit, transform=transform, p=0.5, confidence_level=None, ax=ax)
    assert_allclose(xy(ax, "points"), [VOLTS, LIVES])
    assert bend(ax, *xy(ax, "quantile")) < 1e-9


def test_other_covariates_select_the_units_or_move_them(ax):
    lt.plot.life_stress(TWO, "$volts$", at={"hot": 1}, p=0.5, ax=ax)
    assert_allclose(xy(ax, "points"), [VOLTS[3:], LIVES[3:]])
    volts, life = xy(ax, "quantile")
    slopes = np.linalg.lstsq(np.c_[np.ones(6), HOT, VOLTS], np.log(LIVES))[0]
    assert_allclose(np.log(life), slopes[0] + slopes[1] + slopes[2] * volts)
    lt.plot.life_stress(TWO, 1, ax=ax)
    assert_allclose(xy(ax, "points", 2)[1], LIVES * np.exp(slopes[1] * (0.5 - HOT)))
    assert "Lives moved to hot = 0.5" in legend(ax)
    assert ax.get_xlabel() == r"\$volts\$"


def test_intervals_against_stress(ax):
    sample = lt.Sample.intervals([0, 4, 9, 0, 2, 3], [4, 9, np.inf, 2, 3, 3])
    lt.plot.life_stress(lt.regression.fit(sample, HOT), confidence_level=None, ax=ax)
    assert_allclose(xy(ax, "early"), [[0, 1], [4, 2]])
    assert_allclose(xy(ax, "intervals")[1], [4, 9, np.nan, 2, 3, np.nan])


def test_a_term_with_censored_units(ax):
    fit = lt.regression.fit_additive(lt.Sample.right_censored(Y, Y < 2), None, {"load": Z}, df=5)
    lt.plot.term(fit, "load", confidence_level=0.9, ax=ax)
    z, value = xy(ax, "term")
    expected = fit.term(0, z, confidence_level=0.9)
    assert_allclose([value, *band(ax)[1:]], [expected.value, expected.low, expected.high])
    assert_allclose(xy(ax, "censored"), [Z[Y >= 2], fit.partial_residuals[Y >= 2, 0]])
    assert_allclose(xy(ax, "points")[0], Z[Y < 2])
    assert ax.get_xlabel() == "load"


def test_the_envelope_rings_an_outlier(ax):
    result = ADDITIVE.envelope(n_resamples=99, rng=1)
    lt.plot.envelope(result, ax=ax)
    assert_allclose(xy(ax, "points")[1], np.sort(ADDITIVE.quantile_residuals))
    assert_allclose(band(ax), [result.median, result.low, result.high])
    assert ADDITIVE.quantile_residuals[7] == xy(ax, "outside")[1, -1]


@pytest.mark.parametrize("measure", ["curvature", "direction"])
def test_influence_numbers_an_outlier(measure, ax):
    result = ADDITIVE.influence()
    lt.plot.influence(result, measure=measure, top=1, ax=ax)
    assert_allclose(xy(ax, "points"), [np.arange(40), getattr(result, measure)])
    assert [note.get_text() for note in artists(ax, "note")] == ["7"]


@pytest.mark.parametrize(
    ("name", "fit", "options", "message"),
    [
        ("life_stress", ADDITIVE, {}, "must come from"),
        ("life_stress", TWO, {"covariate": "cold"}, "use 'hot'"),
        ("life_stress", TWO, {"at": {"hot": 1}}, "not another covariate"),
        ("life_stress", TWO, {"transform": "arrhenius"}, "cannot have given"),
        ("life_stress", TWO, {"transform": "log", "span": (0, 1)}, "above 0"),
        ("life_stress", TWO, {"p": 10}, "between 0 and 1"),
        ("term", TWO, {}, "must come from"),
        ("term", ADDITIVE, {"k": 1}, "at most 0"),
        ("envelope", ADDITIVE, {}, "must come from"),
        ("influence", ADDITIVE, {}, "must come from"),
    ],
)
def test_refusals(name, fit, options, message, ax):
    with pytest.raises(ValueError, match=message):
        getattr(lt.plot, name)(fit, ax=ax, **options)
