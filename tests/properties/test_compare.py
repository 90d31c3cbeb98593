import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lifetime as lt
from lifetime import compare
from lifetime._kernels import simd
from lifetime.compare._options import KINDS
from tests.properties.life_tests import QUICK, SEEDS, UNITS, forms, progressive, rescaled

PAIRS = [(family, parameter) for family in KINDS for parameter in KINDS[family]]
FEW = {"n_resamples": 39, "rng": 1}


def outcome(result):
    return result.statistic, result.pvalue


@QUICK
@given(progressive(0), progressive(0), SEEDS, st.sampled_from(PAIRS))
def test_the_form_of_complete_samples_does_not_matter(x, y, seed, pair):
    first, *others = (
        outcome(compare.homogeneity_test(groups, *pair, method="asymptotic"))
        for groups in zip(forms(x.failures, seed), forms(y.failures + 0.5, seed), strict=True)
    )
    for other in others:
        assert other == pytest.approx(first, rel=1e-6, abs=1e-10)


@QUICK
@given(st.lists(progressive(), min_size=2, max_size=4), UNITS)
def test_the_unit_and_the_order_of_groups_do_not_matter_to_the_logrank_test(groups, unit):
    result = compare.logrank_test(groups)
    moved = compare.logrank_test([rescaled(x, unit) for x in groups[::-1]])
    assert moved.statistic == pytest.approx(result.statistic, abs=1e-12)
    assert moved.expected[::-1] == pytest.approx(result.expected)


@QUICK
@given(progressive(0), progressive(0), SEEDS)
def test_counts_are_repeated_rows_in_the_logrank_test(x, y, seed):
    pairs = zip(forms(x.failures, seed), forms(y.failures, seed), strict=True)
    assert len({outcome(compare.logrank_test(groups)) for groups in pairs}) == 1


@QUICK
@given(progressive(), progressive(), st.sampled_from(["lr", "score", "extremal_ratio", "ratio"]))
def test_a_statistic_is_the_critical_value_at_its_pvalue(x, y, name):
    samples = [x, rescaled(y, 2)]
    result = compare.homogeneity_test(samples, "exponential", "scale", statistic=name)
    life, schemes = lt.distribution("exponential", scale=1), [x.scheme, y.scheme]
    region = compare.critical_values(life, schemes, "scale", statistic=name, alpha=result.pvalue)
    assert any(end == pytest.approx(result.statistic, rel=1e-6) for end in region[:2])


@pytest.mark.parametrize("path", simd.available())
def test_every_path_gives_the_baseline_results(path, select_path):
    def results():
        groups = [[1.0, 2.5, 2.7, 6.0, 11.0], [2.0, 3.0, 9.0, 30.0]]
        return [outcome(compare.homogeneity_test(groups, *pair, **FEW)) for pair in PAIRS]

    select_path("baseline")
    expected = results()
    select_path(path)
    np.testing.assert_allclose(results(), expected, rtol=1e-9)
