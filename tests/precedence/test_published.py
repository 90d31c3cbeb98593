"""Published figures.

The tables and examples are those of H. K. T. Ng (2002), Contributions to Parametric and
Nonparametric Inference in Life Testing, PhD thesis, McMaster University. The data, which it quotes
from Nelson, are minutes to breakdown of an insulating fluid.
"""

import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lifetime as lt
from lifetime.precedence import critical_values, null_distribution, power, precedence_test

type2 = lt.Scheme.type2
GROUP_2 = [0.0, 0.18, 0.55, 0.66, 0.71, 1.3, 1.63, 2.17, 2.75, 10.6]
GROUP_3 = [0.49, 0.64, 0.82, 0.93, 1.08, 1.99, 2.06, 2.15, 2.57, 4.75]
GROUP_6 = [1.34, 1.49, 1.56, 2.1, 2.12, 3.83, 3.97, 5.13, 7.21, 8.71]

EXAMPLES = [
    ("3.1", GROUP_2, 7, "maximal", 3, 0.625),
    ("3.1", GROUP_2, 7, "rank_sum_minimal", 110, 0.848),
    ("3.1", GROUP_2, 7, "rank_sum_maximal", 125, 0.825),
    ("3.2", GROUP_6, 6, "maximal", 5, 0.097),
    ("3.2", GROUP_6, 6, "rank_sum_minimal", 77, 0.029),
    ("3.2", GROUP_6, 6, "rank_sum_maximal", 81, 0.023),
    ("3.2", GROUP_6, 6, "rank_sum_expected", 79, 0.025),
    ("4.2", GROUP_2, 6, "precedence", 5, 0.672),
    ("4.2", GROUP_2, 6, "weighted", 30, 0.744),
    ("4.2", GROUP_2, 6, "weighted_maximal", 15, 0.756),
    ("5.1", GROUP_6, 5, "precedence", 7, 0.185),
    ("5.1", GROUP_6, 5, "maximal", 5, 0.081),
]


@pytest.mark.parametrize(("example", "y", "r", "statistic", "value", "pvalue"), EXAMPLES)
def test_examples(example, y, r, statistic, value, pvalue):
    found = precedence_test(GROUP_3, y, r=r, statistic=statistic)
    assert (found.statistic, round(found.pvalue, 3)) == (value, pvalue)


def test_progressive_example():
    # Example 5.1. Its p-value of 0.006 is P(T > 50): it leaves out the observed value.
    y = lt.Sample([1.34, 1.49, 1.56, 2.12, 5.13], removals=[3, 0, 0, 0, 2])
    assert precedence_test(GROUP_3, y, statistic="weighted").statistic == 67
    found = precedence_test(GROUP_3, y, statistic="weighted_maximal")
    assert (found.statistic, found.counts.tolist()) == (50, [5, 0, 0, 2, 3])
    law = null_distribution(10, y.scheme, statistic="weighted_maximal")
    assert round(law.sf(50), 3) == 0.006
    assert found.pvalue == pytest.approx(law.sf(50) + law.pmf(50), rel=1e-14)


# The table, the statistic, n1, the scheme, alpha, the critical value and its level as printed.
CRITICAL = [
    ("1.1", "precedence", 30, type2(50, 1), 0.05, 3, "0.04942"),
    ("1.1", "precedence", 30, type2(50, 3), 0.05, 5, "0.06494"),
    ("1.1", "precedence", 30, type2(50, 6), 0.05, 8, "0.05190"),
    ("2.1", "maximal", 20, type2(20, 2), 0.05, 5, "0.04691"),
    ("2.1", "maximal", 20, type2(20, 6), 0.05, 6, "0.06025"),
    ("3.1", "rank_sum_minimal", 15, type2(20, 2), 0.05, 143, "0.052"),
    ("3.1", "rank_sum_minimal", 15, type2(20, 7), 0.05, 185, "0.053"),
    ("3.1", "rank_sum_maximal", 30, type2(50, 2), 0.05, 1767, "0.048"),
    ("3.1", "rank_sum_maximal", 30, type2(50, 7), 0.05, 1578, "0.050"),
    ("3.2", "rank_sum_expected", 20, type2(20, 2), 0.1, 386, "0.107"),
    ("3.2", "rank_sum_expected", 20, type2(20, 6), 0.1, 370, "0.101"),
    ("4.1", "weighted", 30, type2(30, 2), 0.05, 174, "0.05139"),
    ("4.1", "weighted", 30, type2(30, 5), 0.05, 280, "0.04996"),
    ("4.2", "weighted_maximal", 15, type2(15, 2), 0.05, 70, "0.04205"),
    ("4.2", "weighted_maximal", 15, type2(15, 5), 0.05, 72, "0.04942"),
    ("5.1", "weighted", 10, [3, 0, 0, 0, 2], 0.05, 56, "0.05092"),
    ("5.1", "weighted", 30, [37, 3, 3, 3], 0.05, 212, "0.04965"),
    ("5.1", "weighted", 30, [9, 9, 9, 9, 9], 0.05, 290, "0.05121"),
    ("5.2", "weighted_maximal", 20, [5, 6, 6], 0.05, 84, "0.05222"),
    ("5.2", "weighted_maximal", 20, [13, 1, 1, 1], 0.05, 80, "0.05595"),
]


@pytest.mark.parametrize(("table", "statistic", "n1", "scheme", "alpha", "value", "size"), CRITICAL)
def test_critical_values(table, statistic, n1, scheme, alpha, value, size):
    low, high, level = critical_values(n1, scheme, statistic=statistic, alpha=alpha, rule="nearest")
    assert (low if statistic.startswith("rank_sum") else high) == value
    assert f"{level:.{len(size) - 2}f}" == size


@pytest.mark.parametrize(
    ("table", "statistic", "n1", "scheme", "value", "printed"),
    [
        ("3.3b", "rank_sum_minimal", 20, type2(20, 5), 279, [0.052337, 0.050050, 0.033710]),
        ("3.4a", "rank_sum_maximal", 30, type2(50, 7), 1460, [0.010015, 0.009892, 0.002479]),
        ("3.5c", "rank_sum_expected", 15, type2(15, 5), 205, [0.098716, 0.097286, 0.086658]),
    ],
)
def test_approximations(table, statistic, n1, scheme, value, printed):
    methods = "exact", "edgeworth", "asymptotic"
    found = [null_distribution(n1, scheme, statistic=statistic, method=m) for m in methods]
    assert_allclose([law.cdf(value) for law in found], printed, rtol=0, atol=1e-6)


@pytest.mark.parametrize(
    ("table", "statistic", "removals", "printed"),
    [
        ("2.2", "maximal", [0, 0, 7], [0.241783, 0.468023, 0.645608, 0.766413, 0.844902]),
        ("3.6", "rank_sum_minimal", [0, 8], [0.40396, 0.69831, 0.85319, 0.92692, 0.96212]),
        ("4.3", "precedence", [0, 0, 7], [0.24581, 0.48087, 0.65212, 0.76460, 0.83731]),
        ("5.3", "weighted", [6, 2], [0.35013, 0.63832, 0.80730, 0.89596, 0.94204]),
        ("5.3", "weighted_maximal", [4, 4], [0.32292, 0.59495, 0.76692, 0.86471, 0.91958]),
    ],
)
def test_exact_power(table, statistic, removals, printed):
    options = {"statistic": statistic, "rule": "nearest"}
    found = [power(10, removals, cdf_power=gamma, **options).value for gamma in range(2, 7)]
    assert_allclose(found, printed, rtol=0, atol=6e-6)


def test_simulated_power():
    # Table 2.3 prints a simulated 0.7197.
    options = {"statistic": "precedence", "n_simulations": 50_000, "rng": 1}
    found = power(10, [9], distribution=stats.expon(), shift=0.5, **options)
    assert found.value == pytest.approx(0.7197, abs=0.011)
