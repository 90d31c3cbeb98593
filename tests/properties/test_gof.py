import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lifetime import gof
from lifetime._kernels import simd
from tests.properties.life_tests import QUICK, SEEDS, UNITS, forms, progressive

FAMILIES = st.sampled_from(["exponential", "exponential2", "half_normal", "weibull", "normal"])
TESTS = [gof.spacings_test, gof.edf_test, gof.shapiro_wilk_test, gof.correlation_test]
FEW = {"n_resamples": 99, "rng": 1}


@QUICK
@given(progressive(0), SEEDS, st.sampled_from(TESTS), FAMILIES)
def test_the_form_of_a_complete_sample_does_not_matter(sample, seed, test, family):
    options = FEW | ({"statistic": "cramer_von_mises"} if test is gof.edf_test else {})
    assert len({repr(test(x, family, **options)) for x in forms(sample.failures, seed)}) == 1


@QUICK
@given(progressive(0), SEEDS, UNITS)
def test_positions_and_spacings_of_each_form(sample, seed, unit):
    plain, *others = forms(sample.failures, seed)
    for x in others:
        np.testing.assert_array_equal(gof.plotting_band(x), gof.plotting_band(plain * unit))
        np.testing.assert_array_equal(gof.plotting_positions(x), gof.plotting_positions(plain))
        np.testing.assert_allclose(gof.spacings(x) * unit, gof.spacings(plain * unit), rtol=1e-11)


@QUICK
@given(progressive(), FAMILIES)
def test_the_pvalue_is_the_tail_of_the_null_law(sample, family):
    result = gof.spacings_test(sample, family, alternative="less", **FEW)
    tail = gof.null_distribution("spacings", sample.scheme, family, **FEW).cdf(result.statistic)
    assert result.pvalue == pytest.approx(tail if result.method == "exact" else 0.99 * tail + 0.01)


@QUICK
@given(progressive(50), st.floats(0.01, 1 - 1e-12))
def test_bands_rise_and_hold_the_median(sample, level):
    low, high = gof.plotting_band(sample, confidence_level=level)
    table = np.array([low, gof.plotting_positions(sample, method="median"), high])
    assert (np.diff(table, axis=0) > 0).all()
    assert (np.diff(table, axis=1) > 0).all()


@pytest.mark.parametrize("path", simd.available())
def test_every_path_gives_the_baseline_results(path, select_path):
    def results():
        found = [test([1.0, 2.5, 2.7, 6.0, 11.0], "weibull", **FEW) for test in TESTS]
        return [(result.statistic, result.pvalue) for result in found]

    select_path("baseline")
    expected = results()
    select_path(path)
    np.testing.assert_allclose(results(), expected, rtol=1e-12)
