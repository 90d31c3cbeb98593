"""The joint maximum and its Wald interval."""

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lifetime as lt
from lifetime.predict import withdrawn
from tests import textbook
from tests.predict.test_plug_in import density
from tests.textbook import FLUID


@pytest.mark.parametrize(
    ("name", "fixed", "order"),
    [
        *[(name, {}, 2) for name in textbook.REGULAR if name != "inverse_gaussian"],
        ("inverse_gaussian", {"mean": 10}, 2),  # these data give it no finite mean
        ("weibull", {"shape": 2}, 3),
        ("weibull", {"shape": 4}, 1),
        ("normal", {"loc": 5}, 3),
    ],
    ids=str,
)
def test_against_the_textbook_hessian(name, fixed, order):
    p = withdrawn(FLUID, name, stage=3, order=order, fixed=fixed, estimate="joint")
    free = [x for x in p.params if x not in fixed]
    peak = [p.point(method="mode"), *(p.params[x] for x in free)]

    def joint(y, *values):
        params = (p.params | dict(zip(free, values, strict=True))).values()
        return textbook.loglik(FLUID, name, params) + mp.log(
            density(name, params, 0.96, order, 3, y)
        )

    unit = np.eye(len(peak), dtype=int)
    with mp.workdps(20):
        score = [float(mp.diff(joint, peak, row.tolist())) for row in unit]
        hessian = [[float(mp.diff(joint, peak, (a + b).tolist())) for a in unit] for b in unit]
    cov = np.linalg.inv(-np.array(hessian))
    se = np.sqrt(np.diag(cov))
    assert np.all(abs(cov @ score) < 1e-8 * se)
    expected = np.maximum(peak[0] + stats.norm.ppf([0.25, 0.75]) * se[0], 0.96)
    assert_allclose(p.interval(method="wald", confidence_level=0.5), expected, rtol=1e-7)


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("fixed", [{}, {"loc": -1.0}])
def test_a_threshold(order, fixed):
    # The life adds one factor 1/scale to the likelihood, and its rise has a mode of its own.
    loc = fixed.get("loc", 0.19)
    scale = (FLUID.failures - loc) @ (FLUID.scheme.removals + 1) / 9
    p = withdrawn(FLUID, "exponential2", stage=5, order=order, fixed=fixed, estimate="joint")
    assert_allclose(list(p.params.values()), [loc, scale], rtol=1e-9)
    assert_allclose(p.point(method="mode"), 2.78 + scale * np.log(3 / (4 - order)), rtol=1e-9)


def test_a_known_threshold_only_moves_the_wald_limits():
    moved = lt.Sample(FLUID.failures + 1, removals=FLUID.scheme)
    options = {"stage": 8, "order": 4}
    found = withdrawn(FLUID, "exponential2", fixed={"loc": -1}, **options).interval(method="wald")
    expected = withdrawn(moved, "exponential", **options).interval(method="wald")
    assert_allclose(np.add(found, 1), expected, rtol=1e-8)


def test_on_the_boundary_the_unit_fails_as_it_is_withdrawn():
    p = withdrawn(FLUID, "half_normal", stage=8, order=1, estimate="joint")
    tied = lt.Sample([*FLUID.failures, 7.35], removals=[0, 0, 3, 0, 3, 0, 0, 0, 4])
    assert p.point(method="mode") == 7.35
    assert_allclose(p.params["scale"], lt.fit(tied, "half_normal").params["scale"])


def test_a_life_out_of_range():
    sample, fixed = lt.Sample([1.0], removals=[1]), {"mu": 1e12}
    with pytest.raises(lt.ConvergenceError, match="beyond the range of doubles"):
        withdrawn(sample, "lognormal", stage=1, order=1, fixed=fixed, estimate="joint")


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_the_unit_of_time_and_the_estimate_do_not_matter(unit):
    scaled = lt.Sample(FLUID.failures * unit, removals=FLUID.scheme)
    found = withdrawn(scaled, "weibull", stage=8, order=3).interval(method="wald")
    plain = withdrawn(FLUID, "weibull", stage=8, order=3, estimate="joint").interval(method="wald")
    assert_allclose(np.divide(found, unit), plain, rtol=1e-7)
