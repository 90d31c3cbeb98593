import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lifetime as lt
from lifetime import Sample
from tests.textbook import FAMILIES, FLUID


def test_at_the_bound_all_survive_with_the_chance_alpha():
    times, counts = np.array([0, 300, 800, 1500]), np.array([4, 3, 2, 5])
    sample = Sample.right_censored(times, [0] * 4, counts=counts)
    bounds = pickle.loads(pickle.dumps(lt.weibayes(sample, 2.5, confidence_level=0.9)))
    assert_allclose(np.prod(bounds.reliability(times) ** counts), 0.1, 1e-13)
    assert_allclose(bounds.reliability(bounds.quantile([0.01, 0.5])), [0.99, 0.5], 1e-13)


def test_with_failures_and_late_entry():
    times, entry = np.array([4.0, 7, 9, 9]), np.array([0, 2, 8.5, 9])
    bounds = lt.weibayes(Sample.right_censored(times, [1, 1, 0, 0], entry=entry), 3)
    assert_allclose(
        bounds.scale**3, 2 * np.sum(times**3 - entry**3) / stats.chi2.ppf(0.95, 6), 1e-13
    )


def test_a_test_that_ends_at_a_failure_gets_the_exact_bound():
    fit = lt.fit(FLUID, "weibull", fixed={"shape": 1.5})
    expected = fit.interval("scale", method="exact", alternative="greater").low
    assert_allclose(lt.weibayes(FLUID, 1.5).scale, expected, 1e-6)


@pytest.mark.parametrize("scale", [1.5, 3])
def test_coverage_with_a_fixed_stop(scale):
    lives = scale * np.random.default_rng(1).weibull(2, (500, 10))
    samples = (Sample.type1(row[row < 1], 10, stop=1) for row in lives)
    covered = np.mean([lt.weibayes(x, 2, confidence_level=0.8).scale <= scale for x in samples])
    assert covered >= 0.8


@pytest.mark.parametrize("unit", [1e-300, 1e300])
def test_extreme_units(unit):
    bound = lt.weibayes(Sample.type1([], 20, stop=unit), 200).scale
    assert_allclose(bound / unit, (20 / -np.log(0.05)) ** (1 / 200), 1e-14)


@pytest.mark.parametrize("name", FAMILIES)
def test_a_fit_without_failures_points_here(name):
    with pytest.raises(lt.NoEstimateError, match=r"lt\.weibayes"):
        lt.fit(Sample.type1([], 5, stop=1), name)


@pytest.mark.parametrize(
    ("sample", "shape", "message"),
    [
        (FLUID, 0, "shape must be positive"),
        (FLUID, 1e-4, "beyond the range"),
        ([-1, 2], 2, "lifetimes are positive"),
        (Sample.intervals([1], [2]), 2, "must be right-censored"),
        (Sample.type1([], 5, stop=0), 2, "no unit was watched"),
    ],
)
def test_bad_input(sample, shape, message):
    with pytest.raises(ValueError, match=message):
        lt.weibayes(sample, shape)
