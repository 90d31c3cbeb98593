"""The few starts of the search for a minimum, against many."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lifetime as lt
from lifetime.systems import _law, _options, _problem

SIGNATURE = np.array([0.25, 0.25, 0.5, 0])
WINDOWS = np.array([(a, a + w) for w in (0.3, 0.5, 0.8) for a in np.linspace(0, 1 - w, 6)])


@pytest.mark.parametrize("seed", range(5))
def test_no_start_finds_a_better_minimum_that_keeps_a_majority(seed):
    rng = np.random.default_rng(seed)
    usual, odd = (lt.distribution("weibull", shape=b, scale=a) for b, a in [(2, 3), (6, 60)])
    lives = np.sort(
        np.hstack(
            [_law.draw(usual, SIGNATURE, (1, 30), rng), _law.draw(odd, SIGNATURE, (1, 20), rng)]
        )[0]
    )
    options = _options.check_options("divergence")
    estimator = _problem.pose(lt.families.weibull, None, SIGNATURE, options).estimator(50)
    ends = estimator.survey(lives, np.ones(50, np.int64), np.zeros(50, np.int64), WINDOWS)
    ends = ends[ends[:, 4] < 0.499]
    fit = lt.systems.fit(lives, SIGNATURE, "weibull", method="divergence")
    assert_allclose([*fit.params.values()], ends[ends[:, 2].argmax(), :2], rtol=1e-5)
