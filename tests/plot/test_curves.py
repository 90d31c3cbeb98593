"""Survival and hazard curves."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lifetime as lt
from tests.plot.drawn import FLUID, INSPECTED, LATE, artists, band, legend, xy

SMALL = lt.Sample.right_censored([4, 4, 7, 9, 12, 15], [1, 1, 0, 1, 0, 0])


def test_kaplan_meier_alone(ax):
    lt.plot.survival(SMALL, ax=ax)
    assert_allclose(xy(ax, "steps"), [[0, 4, 4, 9, 9, 15], np.repeat([1, 2 / 3, 4 / 9], 2)])
    assert_allclose(xy(ax, "censored"), [[7, 12, 15], [2 / 3, 4 / 9, 4 / 9]])
    t, low, high = band(ax)
    reach = np.exp(1.959964 * np.sqrt([2 / 24, 2 / 24 + 1 / 6]) / -np.log([2 / 3, 4 / 9]))
    assert_allclose(t, [4, 9, 15])
    assert_allclose(low[[0, 2]], [2 / 3, 4 / 9] ** reach, rtol=1e-6)
    assert_allclose(high[[0, 2]], [2 / 3, 4 / 9] ** (1 / reach), rtol=1e-6)


def test_an_exponential_fit_has_its_chi_square_band(ax):
    lt.plot.survival(FLUID, "exponential", span=(0, 20), ax=ax)
    total = FLUID.failures @ (FLUID.scheme.removals + 1)
    t, sf = xy(ax, "fit")
    assert_allclose(sf, np.exp(-8 * t / total))
    t, low, high = band(ax)
    rates = stats.chi2.ppf([0.975, 0.025], 16) / (2 * total)
    assert_allclose([low, high], np.exp(-np.outer(rates, t)), rtol=1e-4)
    assert ax.get_xlim() == (0, 20)


def test_turnbull_crosses_its_boxes(ax):
    lt.plot.survival(INSPECTED, ax=ax)
    corners = [[0, 0, 10, 10, 20, 20, 30, 30], np.repeat([1, 0.9, 0.65, 0.2], 2)]
    assert_allclose(xy(ax, "steps"), corners)
    boxes = [path.get_extents().extents for path in artists(ax, "band")[0].get_paths()]
    assert_allclose(boxes, [[0, 0.9, 10, 1], [10, 0.65, 20, 0.9], [20, 0.2, 30, 0.65]])


def test_late_entry(ax):
    lt.plot.survival(LATE, ax=ax)
    t, sf = xy(ax, "steps")
    assert_allclose([t[::2], sf[::2]], [[1, 3, 5, 8], [1, 2 / 3, 4 / 9, 2 / 9]])
    assert "Given survival to 1" in legend(ax)
    fit = lt.fit(LATE, "exponential")
    lt.plot.survival(fit, ax=ax)
    assert_allclose(xy(ax, "steps", 2), [t, sf * np.exp(-1 / fit.params["scale"])])


def test_no_failures(ax):
    lt.plot.survival(lt.Sample.type1([], 30, stop=100), ax=ax)
    assert_allclose(xy(ax, "steps"), [[0, 100], [1, 1]])
    assert "No failures" in legend(ax)


def test_cumulative_hazard_leaves_out_the_infinite_step(ax):
    lt.plot.hazard([1, 2, 3], "exponential", cumulative=True, ax=ax)
    assert_allclose(xy(ax, "steps")[1, ::2], [0, np.log(1.5), np.log(3), np.nan])
    t, cumulative = xy(ax, "fit")
    assert_allclose(cumulative, t / 2, atol=1e-15)


def test_mean_rates(ax):
    lt.plot.hazard(lt.Sample.type1([1, 2, 4, 8], 10, stop=12), ax=ax)
    rates = np.log(10 / 8) / 2, np.log(8 / 6) / 10
    assert_allclose(xy(ax, "steps"), [[0, 2, 2, 12], np.repeat(rates, 2)])
    lt.plot.hazard(INSPECTED, ax=ax)
    assert_allclose(xy(ax, "steps", 2)[1, ::2], np.log([1 / 0.9, 0.9 / 0.65, 0.65 / 0.2]) / 10)


def test_an_infinite_hazard_does_not_flatten_the_curve(ax):
    lt.plot.hazard(lt.distribution("weibull", shape=0.5, scale=1), span=(0, 4), ax=ax)
    t, rate = xy(ax, "fit")
    assert_allclose(rate[1:], 0.5 / np.sqrt(t[1:]))
    assert ax.get_ylim()[1] < 20


def test_refusals(ax):
    sample = lt.Sample.intervals([5, 10], [10, 20], entry=[1, 2])
    with pytest.raises(ValueError, match="give a family"):
        lt.plot.survival(sample, ax=ax)
    with pytest.raises(ValueError, match="no finite time"):
        lt.plot.survival(lt.Sample.intervals([-np.inf], [np.inf]), ax=ax)
    with pytest.raises(ValueError, match="does not apply"):
        lt.plot.hazard(FLUID, "weibull", method="lr", ax=ax)
