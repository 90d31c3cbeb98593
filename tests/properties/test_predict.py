import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lifetime as lt
from lifetime._kernels import simd
from lifetime.predict import withdrawn
from tests.properties.life_tests import QUICK, SEEDS, UNITS, forms, progressive, rescaled

FAMILIES = ["weibull", "lognormal", "logistic", "exponential2", "half_normal", "gamma"]
FEW = {"n_resamples": 39, "rng": 1}


def answers(sample, family, method="calibrated"):
    p = withdrawn(sample, family, stage=sample.m, order=2)
    points = [p.point(method=name) for name in ("median", "mean", "mode", "pivotal")]
    return np.array([*points, *p.interval(confidence_level=0.8, method=method, **FEW)])


def with_survivors(sample):
    return lt.Sample(sample.failures, removals=[*sample.scheme.removals[:-1], 5])


@QUICK
@given(
    progressive().map(with_survivors),
    UNITS,
    st.sampled_from(FAMILIES),
    st.sampled_from(["calibrated", "plug_in", "linear"]),
)
def test_predictions_move_with_the_unit(sample, unit, family, method):
    moved = answers(rescaled(sample, unit), family, method) / unit
    assert moved == pytest.approx(answers(sample, family, method), rel=1e-6)


@QUICK
@given(progressive(0), SEEDS)
def test_a_type2_sample_is_a_progressive_one(sample, seed):
    times = forms(sample.failures, seed)[0]
    staged = with_survivors(lt.Sample(times))
    type2 = lt.Sample.type2(times, staged.n)
    assert answers(type2, "weibull") == pytest.approx(answers(staged, "weibull"), rel=1e-8)


@QUICK
@given(progressive().map(with_survivors), st.sampled_from(FAMILIES), st.floats(0.01, 0.999))
def test_a_plug_in_bound_inverts_the_cdf(sample, family, level):
    p = withdrawn(sample, family, stage=sample.m, order=3)
    bound = p.interval(confidence_level=level, method="plug_in", alternative="less").high
    assert p.cdf(bound) == pytest.approx(level)


@pytest.mark.parametrize("path", simd.available())
@pytest.mark.parametrize("family", ["weibull", "lognormal", "birnbaum_saunders"])
def test_every_path_gives_the_baseline_limits(family, path, select_path):
    sample = lt.Sample([1.0, 1.5, 1.7, 2.2, 3.0], removals=[1, 0, 2, 0, 3])
    select_path("baseline")
    expected = answers(sample, family)
    select_path(path)
    assert answers(sample, family) == pytest.approx(expected, rel=1e-7)
