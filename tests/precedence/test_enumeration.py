"""Small designs against plain enumeration in exact fractions."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import lifetime as lt
from tests.precedence import obvious
from tests.precedence.obvious import ALTERNATIVES, STATISTICS, chance_of, law_of

DESIGNS = [
    (1, (0,)),
    (1, (2, 0, 1)),
    (5, (3,)),
    (3, (0, 0, 0)),
    (4, (0, 0, 3)),
    (4, (2, 1)),
    (3, (1, 1, 1)),
    (4, (2, 0, 1, 0)),
    (9, (1, 0)),
]
each_design = pytest.mark.parametrize(("n1", "removals"), DESIGNS, ids=str)
each_statistic = pytest.mark.parametrize("statistic", STATISTICS)


def floats(values):
    return [float(x) for x in values]


@each_design
@pytest.mark.usefixtures("each_path")
def test_null_law(n1, removals):
    for statistic in STATISTICS:
        want = law_of(statistic, n1, removals)
        points = np.arange(min(want) - 1, max(want) + 1.1, 0.25, dtype=float)
        pmf = floats(want.get(t, 0) for t in points)
        cdf = floats(chance_of(want, low=t) for t in points)
        sf = floats(chance_of(want, high=t + 0.1) for t in points)
        law = lt.precedence.null_distribution(n1, removals, statistic=statistic)
        # One value at a time first, since an array may leave the whole law behind.
        assert_allclose([law.cdf(t) for t in points[::2]], cdf[::2], rtol=1e-14)
        assert_allclose([law.sf(t) for t in points[::2]], sf[::2], rtol=1e-14)
        assert_allclose([law.pmf(points), law.cdf(points), law.sf(points)], [pmf, cdf, sf], 1e-14)
        assert law.support.tolist() == list(want)


@each_design
@each_statistic
def test_moments(n1, removals, statistic):
    want = law_of(statistic, n1, removals)
    law = lt.precedence.null_distribution(n1, removals, statistic=statistic)
    found = [law.mean(), law.var(), law.skew(), law.kurtosis()]
    assert_allclose(found, obvious.moments(want, want.values()), rtol=1e-13, atol=1e-14)


@each_design
@each_statistic
def test_critical_values(n1, removals, statistic):
    want = law_of(statistic, n1, removals)
    alphas = [1e-6, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 0.99]
    for alpha, alternative, rule in product(alphas, ALTERNATIVES, ["conservative", "nearest"]):
        ends = obvious.region(want, statistic, alpha, alternative, rule)
        low, high, level = lt.precedence.critical_values(
            n1, removals, statistic=statistic, alpha=alpha, alternative=alternative, rule=rule
        )
        assert [low, high] == ends, (alpha, alternative, rule)
        assert level == pytest.approx(float(chance_of(want, *ends)), rel=1e-14, abs=0)


@each_design
@pytest.mark.parametrize("name", ["hazard_ratio", "cdf_power"])
@pytest.mark.parametrize("ratio", [2**-20, 0.75, 2.5])
def test_exact_power(n1, removals, name, ratio):
    for statistic, alternative in product(STATISTICS, ALTERNATIVES):
        options = {"statistic": statistic, "alpha": 0.3, "alternative": alternative}
        low, high, level = lt.precedence.critical_values(n1, removals, **options)
        want = chance_of(law_of(statistic, n1, removals, **{name: ratio}), low, high)
        found = lt.precedence.power(n1, removals, **options, **{name: ratio})
        assert found == pytest.approx((float(want), 0, level), rel=1e-14, abs=0)


@settings(max_examples=150)
@given(st.data(), st.sampled_from(DESIGNS[:-1]), st.sampled_from(STATISTICS))
def test_pvalues_over_every_order_of_the_ties(data, design, statistic):
    (n1, removals), times = design, st.integers(0, 3)
    x = data.draw(st.lists(times, max_size=n1))
    y = sorted(data.draw(st.lists(times, min_size=len(removals), max_size=len(removals))))
    low, high = [sum(t < u for t in x) for u in y], [sum(t <= u for t in x) for u in y]
    between = product(*(range(a, b + 1) for a, b in zip(low, high, strict=True)))
    orders = {"x_first": [high], "y_first": [low]}
    orders["conservative"] = [order for order in between if list(order) == sorted(order)]
    law, sample = law_of(statistic, n1, removals), lt.Sample(y, removals=removals)

    def value(order):
        return obvious.value(statistic, n1, removals, np.diff(order, prepend=0).tolist())

    for ties, alternative in product(orders, ALTERNATIVES):
        sides = ALTERNATIVES[:2] if alternative == "two-sided" else [alternative]
        tails = {
            side: max(obvious.one_tail(law, statistic, side, value(c)) for c in orders[ties])
            for side in sides
        }
        tail = min(tails.values())
        found = lt.precedence.precedence_test(
            x, sample, n1=n1, statistic=statistic, ties=ties, alternative=alternative
        )
        assert found.pvalue == pytest.approx(float(min(1, len(sides) * tail)), rel=1e-14, abs=0)
        assert found.tied == (low != high)
        # The counts are those of a possible order, which gives the statistic and the tail.
        order = np.cumsum(found.counts).tolist()
        assert order in map(list, orders[ties])
        assert found.statistic == value(order)
        assert tail in [obvious.one_tail(law, statistic, s, found.statistic) for s in sides]
