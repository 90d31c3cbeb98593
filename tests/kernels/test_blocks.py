"""The families that fill blocks of terms on the vector path, and leave some rows to scalar code."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lifetime as lt
from lifetime._kernels import simd
from tests.textbook import assert_is_maximum, values

# On both sides of each change of formula.
MEMBERS = [
    ("gamma", {"shape": 0.3, "scale": 2}),
    ("gamma", {"shape": 0.7, "scale": 2}),
    ("gamma", {"shape": 80, "scale": 2}),
    ("gamma", {"shape": 200, "scale": 2}),
    ("inverse_gaussian", {"mean": 3, "shape": 1}),
    ("inverse_gaussian", {"mean": 3, "shape": 7e5}),
    ("inverse_gaussian", {"mean": 3, "shape": 1e9}),
    ("birnbaum_saunders", {"alpha": 1e-5, "beta": 3}),
    ("birnbaum_saunders", {"alpha": 4, "beta": 3}),
    ("burr12", {"c": 3, "k": 0.3}),
    ("burr12", {"c": 4, "k": 1e15}),
    ("half_normal", {"scale": 3}),
]


@pytest.mark.parametrize(("name", "params"), MEMBERS)
def test_a_fit_over_both_tails_is_the_maximum_on_every_path(name, params, select_path):
    times = lt.distribution(name, **params).ppf([1e-3, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.96, 0.99])
    failed, counts = np.repeat([True, False], 9), [1, 2, 9, 9, 9, 9, 9, 2, 1] + [1] * 9
    counted = lt.Sample.right_censored(np.tile(times, 2), failed, counts=counts)
    fit = lt.fit(counted, name)
    assert_is_maximum(fit, name)
    # These rows fill more than two blocks, of which the first has no survivor.
    rows = (np.repeat(x, 3 * np.array(counts)) for x in (np.tile(times, 2), failed))
    thrice = lt.Sample.right_censored(*rows)
    for path in simd.available():
        select_path(path)
        found = lt.fit(thrice, name)
        assert_allclose(values(found), values(fit), rtol=1e-10)
        assert_allclose(3 * found.cov.diagonal(), fit.cov.diagonal(), rtol=1e-9)
        assert_allclose(found.loglik, 3 * fit.loglik, rtol=1e-12)
