import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lifetime import pivotal
from tests.properties.life_tests import QUICK, SEEDS, UNITS, forms, progressive, rescaled

SPLITS = st.sampled_from(["all", "auto", 2])
MODELS = st.sampled_from(
    [("exponential", None), ("half_normal", None)]
    + [(family, {"shape": 1.7}) for family in ("weibull", "gamma", "loglogistic")]
)


@QUICK
@given(progressive(), UNITS, MODELS, st.sampled_from(["exact", "linear"]))
def test_scale_limits_move_with_the_unit(sample, unit, model, method):
    family, options = model[0], {"fixed": model[1], "method": method}
    moved = np.divide(pivotal.scale_interval(rescaled(sample, unit), family, **options), unit)
    assert moved == pytest.approx(pivotal.scale_interval(sample, family, **options), rel=1e-9)


@QUICK
@given(progressive(), UNITS, SPLITS)
def test_weibull_shape_limits_ignore_the_unit(sample, unit, split):
    moved = pivotal.shape_interval(rescaled(sample, unit), "weibull", split=split)
    assert moved == pytest.approx(pivotal.shape_interval(sample, "weibull", split=split), rel=1e-9)


@QUICK
@given(progressive(), MODELS, SPLITS, st.floats(0.5, 0.9999), st.sampled_from(["less", "greater"]))
def test_a_bound_has_the_pvalue_of_its_level(sample, model, split, level, side):
    (family, fixed), end = model, int(side == "less")
    options = {"alternative": side, "fixed": fixed}
    scale = pivotal.scale_interval(sample, family, confidence_level=level, **options)[end]
    assert pivotal.scale_test(sample, family, scale, **options).pvalue == pytest.approx(1 - level)
    options = {"alternative": side, "split": split}
    shape = pivotal.shape_interval(sample, "weibull", confidence_level=level, **options)[end]
    assert pivotal.shape_test(sample, "weibull", shape, **options).pvalue == pytest.approx(
        1 - level
    )


@QUICK
@given(progressive(0), SEEDS, SPLITS)
def test_the_form_of_a_complete_sample_does_not_matter(sample, seed, split):
    def answers(x):
        return (
            pivotal.shape_test(x, "burr12", 2, split=split).pvalue,
            pivotal.shape_interval(x, "weibull", split=split),
            pivotal.scale_test(x, "half_normal", 2).pvalue,
            pivotal.scale_interval(x, "half_normal"),
        )

    assert len(set(map(answers, forms(sample.failures, seed)))) == 1
