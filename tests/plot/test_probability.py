"""Probability paper."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lifetime as lt
from lifetime.families._registry import NAMES
from tests.plot.drawn import FLUID, INSPECTED, LATE, artists, band, bend, field_data, legend, xy

AT_RISK = np.array([19, 18, 17, 13, 12, 8, 7, 6])


def test_progressive_positions_line_and_band(ax):
    fit = lt.fit(FLUID, "weibull")
    assert lt.plot.probability(fit, confidence_level=0.9, ax=ax) is ax
    assert_allclose(xy(ax, "points"), [FLUID.failures, 1 - np.cumprod(AT_RISK / (AT_RISK + 1))])
    t, p = xy(ax, "fit")
    assert_allclose(p, stats.weibull_min.cdf(t, fit.params["shape"], scale=fit.params["scale"]))
    # The band is found up and down, and must agree with the limits of quantiles across.
    t, low, high = (column[::12] for column in band(ax))
    assert_allclose(fit.quantile(high, confidence_level=0.9).low, t, rtol=1e-3)
    assert_allclose(fit.quantile(low, confidence_level=0.9).high, t, rtol=1e-3)
    assert legend(ax) == ["weibull(shape=0.9743, scale=9.225)", "90% pointwise limits (exact)"]
    heights = ax.yaxis.get_transform().transform(p)
    assert_allclose(heights, np.log(-np.log1p(-p)))


@pytest.mark.parametrize("family", NAMES)
def test_each_family_is_straight_on_its_paper(family, ax):
    sample = lt.Sample(lt.datasets.ball_bearings().sample.failures / 60)
    lt.plot.probability(sample, family, confidence_level=None, ax=ax)
    t, p = xy(ax, "fit")
    assert bend(ax, t[p > 0], p[p > 0]) < 1e-8
    x, y = xy(ax, "points")
    assert ax.get_xlim()[0] < x.min() < x.max() < ax.get_xlim()[1]
    assert ax.get_ylim()[0] < y.min() < y.max() < ax.get_ylim()[1]


def test_random_censoring_and_ties(ax):
    sample = lt.Sample.right_censored([2, 3, 5, 8], [1, 0, 1, 0], counts=[1, 1, 2, 1])
    lt.plot.probability(sample, ax=ax)
    assert_allclose(xy(ax, "points"), [[2, 5, 5], 1 - np.cumprod([5 / 6, 3 / 4, 2 / 3])])


def test_median_ranks_and_their_limits(ax):
    lt.plot.probability([3, 1, 2], positions="median", point_limits=True, ax=ax)
    law = stats.beta([1, 2, 3], [3, 2, 1])
    assert_allclose(xy(ax, "points")[1], law.median())
    assert_allclose(xy(ax, "limits")[1].reshape(3, 3).T[:2], law.interval(0.95))


def test_late_entry_starts_from_the_fit(ax):
    fit = lt.fit(LATE, "exponential")
    lt.plot.probability(fit, ax=ax)
    reached = np.exp(-1 / fit.params["scale"])
    assert_allclose(xy(ax, "points"), [[3, 5, 8], 1 - reached * np.cumprod([3 / 4, 3 / 4, 2 / 3])])


def test_inspections_give_the_fractions_found(ax):
    lt.plot.probability(INSPECTED, ax=ax)
    assert_allclose(xy(ax, "points"), [[10, 20, 30], [0.1, 0.35, 0.8]])
    assert not artists(ax, "flats")


def test_turnbull_points_sit_on_the_flats_and_mid_step(ax):
    lt.plot.probability(lt.Sample.intervals([0, 4, 6, 7], [2, 4, 7, 9]), ax=ax)
    assert_allclose(xy(ax, "points"), [[3, 4, 7], [0.25, 0.375, 0.75]])
    assert_allclose(xy(ax, "flats")[0, :2], [2, 4])


def test_intervals_with_late_entry(ax):
    rows = {"low": [5, 10, 20], "high": [10, 20, np.inf], "counts": [2, 5, 3]}
    fit = lt.fit(lt.Sample.intervals(**rows, entry=[5, 5, 5]), "exponential")
    lt.plot.probability(fit, ax=ax)
    assert_allclose(xy(ax, "points")[1], 1 - fit.distribution.sf(5) * np.array([0.8, 0.3]))
    lt.plot.probability(lt.Sample.intervals(**rows, entry=[1, 2, 3]), ax=ax)
    assert not artists(ax, "points", 2)
    assert "No model-free estimate: intervals with late entry" in legend(ax)


def test_no_failures(ax):
    sample = lt.Sample.type1([], 30, stop=100)
    with pytest.raises(lt.NoEstimateError, match="weibayes"):
        lt.plot.probability(sample, ax=ax)
    lt.plot.probability(lt.weibayes(sample, 2), span=(10, 500), ax=ax)
    t, p = xy(ax, "fit")
    assert_allclose(t[[0, -1]], [10, 500])
    assert_allclose(p, 1 - 0.05 ** ((t / 100) ** 2 / 30))


def test_a_law_of_negative_times_over_log_paper_keeps_the_view(ax):
    for family in ("weibull", "normal"):
        lt.plot.probability(FLUID, family, confidence_level=None, ax=ax)
    assert ax.get_xscale() == "log"
    assert ax.get_xlim()[0] > 0.05


def test_a_large_sample_is_thinned_and_takes_wald_limits(ax):
    sample = field_data(50_000)
    lt.plot.probability(sample, ax=ax)
    x, _ = xy(ax, "points")
    assert len(x) == 20_000 < sample.m
    assert_allclose([x[:5000], x[-5000:]], [sample.failures[:5000], sample.failures[-5000:]])
    assert legend(ax)[1] == "95% pointwise limits (log_wald)"


@pytest.mark.parametrize(("n", "stop"), [(400, 30), (10_001, 5)])
def test_an_interpolated_band_is_the_band(n, stop, ax):
    fit = lt.fit(field_data(n, stop), "weibull")
    lt.plot.probability(fit, method="lr", ax=ax)
    t, low, high = (column[5::25] for column in band(ax))
    direct = fit.reliability(t, method="lr")
    assert_allclose([low, high], [1 - direct.high, 1 - direct.low], rtol=0.02)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (FLUID, {"positions": "top"}, "positions='top' is not available"),
        (LATE, {"positions": "median"}, "not available for this sample"),
        (FLUID, {"span": (0, 5)}, "two positive numbers"),
        (FLUID, {"span": (5, 1)}, "ascending"),
        (FLUID, {"confidence_level": 95}, "between 0 and 1"),
        (FLUID, {"method": "best"}, "method='best' is not available"),
        (FLUID, {"method": "lr", "confidence_level": None}, "does not apply"),
        (FLUID, {"point_limits": True, "confidence_level": None}, "point_limits needs"),
        (lt.fit(FLUID, "gamma"), {"family": "weibull"}, "has its law already"),
        ("file.csv", {}, "data must be a Fit"),
        ({"a": FLUID}, {}, "is a dict: pass one of its values"),
        (lt.order_statistics.distribution("weibull", [1, 1], 1), {}, "has no family"),
    ],
)
def test_refusals_draw_nothing(data, options, message, ax):
    with pytest.raises(ValueError, match=message):
        lt.plot.probability(data, ax=ax, **options)
    assert not ax.has_data()


def test_a_fit_to_systems_is_drawn_as_the_system(ax):
    # A series of two Weibull components is a Weibull too, so the line is that of a plain fit.
    fit = lt.systems.fit(FLUID, [1, 0], "weibull")
    lt.plot.probability(fit, ax=ax)
    t, p = xy(ax, "fit")
    assert_allclose(p, lt.fit(FLUID, "weibull").distribution.cdf(t), rtol=1e-7)
    assert legend(ax)[0].startswith("Systems of weibull(")
    with pytest.raises(ValueError, match="a fit to systems"):
        lt.plot.likelihood(fit)


@pytest.mark.parametrize("draw", [lt.plot.probability, lt.plot.survival])
def test_one_failure_leaves_exponential2_without_a_band(ax, draw):
    draw(lt.Sample.right_censored([3, 5, 6], [1, 0, 0]), "exponential2", ax=ax)
    t, y = xy(ax, "fit")
    sf = np.exp(-np.maximum(t - 3, 0) / 5)
    assert_allclose(y, sf if draw is lt.plot.survival else 1 - sf, atol=1e-12)
    assert not artists(ax, "band")
    assert "No limits: they need two failures" in legend(ax)


def test_times_over_the_whole_range_of_floats(ax):
    lt.plot.probability([1e-300, 1, 1e300], "lognormal", ax=ax)
    ax.figure.draw_without_rendering()
    low, high = ax.get_xlim()
    assert 0 < low <= 1e-300
    assert 1e300 <= high < np.inf
