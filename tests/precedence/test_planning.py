"""Simulated power and sample sizes."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

import lifetime as lt
from lifetime.precedence import critical_values, power, precedence_test, sample_size
from tests.precedence.obvious import STATISTICS

REMOVALS = [2, 0, 4, 0, 0, 3, 0, 8]
NORMAL = lt.distribution("normal", loc=0, scale=1)


@pytest.mark.parametrize("statistic", STATISTICS)
@pytest.mark.parametrize(
    ("exact", "lives"),
    [
        ({"hazard_ratio": 4}, [lt.distribution("weibull", shape=2, scale=s) for s in (1, 2)]),
        ({"hazard_ratio": 0.5}, (stats.expon(scale=2), lt.distribution("exponential", scale=1))),
        ({"cdf_power": 2}, (stats.uniform(), stats.powerlaw(2))),
    ],
)
def test_simulation_agrees_with_the_exact_power(statistic, exact, lives):
    options = {"statistic": statistic, "alternative": "two-sided", "alpha": 0.1}
    want = power(25, REMOVALS, **options, **exact)
    value, se, level = power(25, REMOVALS, distribution=lives, rng=1, **options)
    assert abs(value - want.value) < 4 * se
    assert (se, level) == (math.sqrt(value * (1 - value) / 10_000), want.level)


def test_a_shift_against_whole_experiments():
    rng, runs = np.random.default_rng(1), 1500
    x, y = rng.normal(size=(runs, 12)), rng.normal(0.8, size=(runs, 12))
    share = np.mean([precedence_test(a, b, r=5).pvalue <= 0.05 for a, b in zip(x, y, strict=True)])
    found = power(12, lt.Scheme.type2(12, 5), distribution=NORMAL, shift=0.8, rng=2)
    assert abs(found.value - share) < 4 * math.hypot(found.se, math.sqrt(0.25 / runs))


@pytest.mark.parametrize("life", [stats.uniform(), lt.distribution("weibull", shape=9, scale=1)])
@pytest.mark.parametrize(("shift", "want"), [(5, 1), (1e308, 1), (-5, 0)])
def test_a_shift_past_the_ends_of_the_lives(life, shift, want):
    assert power(9, REMOVALS, distribution=life, shift=shift, n_simulations=99)[:2] == (want, 0)


def test_workers_change_no_result():
    options = {"distribution": NORMAL, "shift": 0.5, "n_simulations": 40_000}
    want = power(25, REMOVALS, rng=1, **options)
    with ThreadPoolExecutor(2) as pool:
        for workers in 3, pool:
            assert power(25, REMOVALS, rng=1, workers=workers, **options) == want
    assert power(25, REMOVALS, rng=2, **options) != want


@pytest.mark.parametrize(
    "option", [{"hazard_ratio": 9}, {"cdf_power": 9}, {"distribution": NORMAL}]
)
def test_no_region_has_no_power(option):
    assert critical_values(2, [0, 0]) == (-np.inf, np.inf, 0)
    assert power(2, [0, 0], **option) == (0, 0, 0)


@pytest.mark.parametrize("statistic", ["rank_sum_expected", "weighted_maximal"])
@pytest.mark.parametrize("name", ["hazard_ratio", "cdf_power"])
@pytest.mark.parametrize(("ratio", "want"), [(5e-324, 0), (1e-200, 0), (1e200, 1), (1.7e308, 1)])
def test_ratios_over_all_doubles(statistic, name, ratio, want):
    assert power(25, REMOVALS, statistic=statistic, **{name: ratio}).value == want


def halves(n2):
    return None if n2 % 2 else [1] * (n2 // 2)


@pytest.mark.parametrize(
    ("stopping", "scheme_of"),
    [
        ({"r": 6, "ratio": 1.5}, lambda n: n >= 4 and lt.Scheme.type2(-(-3 * n // 2), 6)),
        ({"fraction": 0.3}, lambda n: lt.Scheme.type2(n, -(-3 * n // 10))),
        ({"fraction": 1, "ratio": 0.7}, lambda n: lt.Scheme.complete(-(-7 * n // 10))),
        ({"scheme": halves}, lambda n: halves(n) and lt.Scheme(halves(n))),
    ],
)
@pytest.mark.parametrize(
    "options",
    [
        {"hazard_ratio": 4},
        {"hazard_ratio": 0.1, "alternative": "greater", "alpha": 0.1},
        {"cdf_power": 4, "statistic": "weighted_maximal", "alternative": "two-sided"},
    ],
)
def test_sample_size_is_the_first_that_suffices(stopping, scheme_of, options):
    found = sample_size(power=0.7, **stopping, **options)
    powers = [power(n, scheme_of(n), **options) for n in range(1, found.n1 + 1) if scheme_of(n)]
    assert found.scheme == scheme_of(found.n1)
    assert (found.power, 0, found.level) == powers[-1]
    assert [p.value >= 0.7 for p in powers].index(True) == len(powers) - 1


def test_ceilings_allow_for_rounding():
    seen = []
    with pytest.raises(ValueError, match="every size was skipped"):
        sample_size(hazard_ratio=2, scheme=seen.append, ratio=1.1, max_n=50)
    assert (1.1 * 50 > 55, seen[-1]) == (True, 55)
