import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import lifetime as lt
from tests.textbook import FAMILIES, member

SCHEME = lt.Scheme([3, 0, 2, 0, 4])


@pytest.mark.parametrize("name", FAMILIES)
def test_every_family_inverts_the_same_draws(name):
    draws = lt.simulate.sample(lt.distribution("exponential", scale=1), SCHEME, size=500, rng=1)
    times = lt.simulate.sample(member(name), SCHEME, size=500, rng=1)
    assert_allclose(member(name).cumulative_hazard(times), draws, rtol=1e-10)
    assert np.all(np.diff(times) >= 0)


def run_a_test(lives, removals):
    """The experiment itself. The lives are in random order, so any survivors can be withdrawn."""
    lives, seen = list(lives), []
    for count in removals:
        seen.append(lives.pop(np.argmin(lives)))
        del lives[:count]
    return seen


def test_against_running_the_experiment():
    law = member("gamma")
    lives = law.to_scipy().rvs((4000, SCHEME.n), random_state=1)
    slow = np.array([run_a_test(row, SCHEME.removals) for row in lives])
    fast = lt.simulate.sample(law, SCHEME, size=20_000, rng=2)
    assert stats.ks_2samp(slow, fast).pvalue.min() > 0.001
    assert stats.ks_2samp(np.diff(slow), np.diff(fast)).pvalue.min() > 0.001


def test_a_scheme_for_each_row():
    removals = np.array([[4, 0], [0, 4]] * 40_000)
    times = lt.simulate.sample(lt.distribution("exponential", scale=1), removals, rng=1)
    assert_allclose([times[::2, 1].mean(), times[1::2, 1].mean()], [7 / 6, 11 / 30], rtol=0.02)


def test_a_frozen_scipy_law():
    law = member("weibull")
    found = [lt.simulate.sample(x, SCHEME, size=50, rng=1) for x in (law, law.to_scipy())]
    assert_allclose(*found, rtol=1e-12)


def test_overflow_is_quiet():
    law = lt.distribution("exponential2", loc=1.7e308, scale=1e308)
    assert np.isinf(lt.simulate.sample(law, [0] * 9, rng=1)[-1])


def test_shapes():
    shapes = [lt.simulate.sample(member("normal"), SCHEME, size=n).shape for n in (None, 0, 1, 3)]
    assert shapes == [(5,), (0, 5), (1, 5), (3, 5)]


def test_seeds():
    def draw(rng):
        return lt.simulate.sample(member("normal"), SCHEME, size=60_000, rng=rng)

    generator = np.random.default_rng(7)
    assert_array_equal(draw(generator), draw(7))
    assert not np.any(draw(generator) == draw(7))
    assert len(np.unique(draw(7))) == 300_000  # no chunk repeats another


@pytest.mark.parametrize(
    ("law", "scheme", "options", "message"),
    [
        ("weibull", SCHEME, {}, "must come from lt.distribution"),
        (stats.poisson(2), SCHEME, {}, "continuous"),
        (stats.norm(0, -1), SCHEME, {}, "valid parameters"),
        (stats.norm([0, 1]), SCHEME, {}, "one scipy law"),
        (stats.norm(), lt.RandomScheme(5, 2), {}, r"scheme.rvs\(size\)"),
        (stats.norm(), [[0, 1], [1, 0]], {"size": 3}, "size=3 but scheme has 2 rows"),
        (stats.norm(), [[0, -1]], {}, r"scheme\[0, 1\] is -1"),
        (stats.norm(), SCHEME, {"size": 2.5}, "whole number"),
        (stats.norm(), SCHEME, {"size": 10**13}, "over the limit"),
        (stats.norm(), SCHEME, {"rng": -1}, "rng must be"),
        (stats.norm(), SCHEME, {"workers": 1.5}, "workers must be"),
    ],
)
def test_bad_input(law, scheme, options, message):
    with pytest.raises(ValueError, match=message):
        lt.simulate.sample(law, scheme, **options)
