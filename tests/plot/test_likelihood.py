"""Likelihood contours and profiles."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lifetime as lt
from tests.plot.drawn import FLUID, artists, field_data, legend, xy


def weibull_loglik(sample, shape, scale):
    z = (sample.low[:, None] / scale) ** shape
    failed = (sample.low == sample.high)[:, None]
    return sample.counts @ (failed * np.log(shape * z / sample.low[:, None]) - z)


@pytest.mark.parametrize(
    ("sample", "rtol"), [(FLUID, 1e-5), (field_data(400, 40), 1e-3), (field_data(9000), 0.03)]
)
def test_contours_lie_at_their_levels(sample, rtol, ax):
    fit = lt.fit(sample, "weibull")
    lt.plot.likelihood(fit, confidence_level=[0.5, 0.9], ax=ax)
    assert_allclose(xy(ax, "top").ravel(), list(fit.params.values()))
    for level, line in zip([0.9, 0.5], artists(ax, "contour"), strict=True):
        shape, scale = line.get_xydata()[~np.isnan(line.get_xdata())].T
        falls = fit.loglik - weibull_loglik(sample, shape, scale)
        assert_allclose(falls, -np.log1p(-level), rtol=rtol)
        assert shape.min() < fit.params["shape"] < shape.max()
    assert ("Normal approximation" in legend(ax)) == (sample.m >= 5000)


def test_the_mark_is_the_maximum_for_any_estimator(ax):
    fit = lt.fit(FLUID, "weibull", method="blue")
    lt.plot.likelihood(fit, parameters=("scale", "shape"), confidence_level=0.5, ax=ax)
    assert_allclose(xy(ax, "top").ravel(), [9.2254, 0.97432], rtol=1e-4)


def test_the_profile_of_one_parameter(ax):
    lt.plot.likelihood([1, 2, 6], "exponential", confidence_level=0.9, ax=ax)
    scale, relative = xy(ax, "profile")
    assert_allclose(relative, (3 / scale) ** 3 * np.exp(3 - 9 / scale))
    assert_allclose(xy(ax, "level")[1], np.exp(-stats.chi2.ppf(0.9, 1) / 2))


def test_an_unbounded_region_stays_open(ax):
    lt.plot.likelihood([1, 2, 4, 15, 40], "inverse_gaussian", confidence_level=0.9, ax=ax)
    mean, shape = xy(ax, "contour")
    assert np.ptp(shape[mean == np.nanmin(mean)]) == 0
    assert np.ptp(shape[mean == np.nanmax(mean)]) > 1


def test_limits_near_the_largest_double_do_not_overflow_the_view(ax):
    sample = lt.Sample.intervals([-np.inf, -np.inf, 2, 1], [1, 3, np.inf, np.inf])
    lt.plot.likelihood(sample, confidence_level=0.95, ax=ax)
    assert 1e-60 < ax.get_ylim()[0] < ax.get_ylim()[1] < 1e60


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (FLUID, {"parameters": ("shape", "shape")}, "two different"),
        (FLUID, {"parameters": "loc", "family": "exponential2"}, "use 'scale'"),
        (FLUID, {"confidence_level": []}, "has 0 values"),
        (FLUID, {"confidence_level": [0.5, 1]}, r"confidence_level\[1\]"),
        (lt.fit(FLUID, "exponential", fixed={"scale": 1}), {}, "no free parameter"),
        (lt.distribution("exponential", scale=1), {}, "a Fit or a sample"),
    ],
)
def test_refusals(data, options, message, ax):
    with pytest.raises(ValueError, match=message):
        lt.plot.likelihood(data, ax=ax, **options)
