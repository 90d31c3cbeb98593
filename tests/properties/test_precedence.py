import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lifetime import precedence
from lifetime._kernels import simd
from lifetime.precedence._design import STATISTICS
from tests.properties.life_tests import QUICK, SEEDS, SIDES, UNITS, forms, progressive, rescaled

NAMES = st.sampled_from(list(STATISTICS))


@QUICK
@given(progressive(0), progressive(), UNITS, NAMES, SIDES)
def test_the_unit_and_the_order_do_not_matter(x, y, unit, statistic, side):
    options = {"statistic": statistic, "alternative": side}
    moved = precedence.precedence_test(x.failures[::-1] * unit, rescaled(y, unit), **options)
    assert repr(moved) == repr(precedence.precedence_test(x, y, **options))


@QUICK
@given(progressive(0), progressive(0), SEEDS, NAMES)
def test_the_form_of_complete_samples_does_not_matter(x, y, seed, statistic):
    pairs = zip(forms(x.failures, seed), forms(y.failures, seed), strict=True)
    results = {repr(precedence.precedence_test(*xy, r=4, statistic=statistic)) for xy in pairs}
    assert len(results) == 1


@QUICK
@given(progressive(0), progressive(), NAMES, SIDES, st.floats(0.01, 0.6))
def test_the_test_rejects_in_the_region(x, y, statistic, side, alpha):
    options = {"statistic": statistic, "alternative": side}
    result = precedence.precedence_test(x, y, ties="x_first", **options)
    low, high, _ = precedence.critical_values(x.n, y.scheme, alpha=alpha, **options)
    assert (result.pvalue <= alpha * (1 + 1e-9)) == (not low < result.statistic < high)


@pytest.mark.parametrize("path", simd.available())
def test_every_path_gives_the_baseline_law(path, select_path):
    def law():
        null = precedence.null_distribution(25, [1, 0, 3] * 4)
        power = precedence.power(25, [1, 0, 3] * 4, cdf_power=2)
        return np.append(null.pmf(null.support), power)

    select_path("baseline")
    expected = law()
    select_path(path)
    np.testing.assert_allclose(law(), expected, rtol=1e-13)
