import pytest

import lifetime as lt
from lifetime import precedence
from tests.hostile.trial import Call

X, Y, REMOVALS = [1.0, 2.5, 6.0], [2.0, 3.0, 7.0], [1, 0, 2]
LIFE = lt.distribution("weibull", shape=2, scale=1)
LAWS = [
    precedence.null_distribution(4, REMOVALS, **options)
    for options in ({}, {"method": "edgeworth"}, {"statistic": "weighted_maximal"})
]


def moments(law):
    return law.mean(), law.var(), law.skew(), law.kurtosis(), law.cdf(20)


judge, power = precedence.precedence_test, precedence.power
CALLS = [
    Call("precedence.precedence_test", judge, X, Y),
    Call("precedence.precedence_test", judge, X, Y, n1=5, r=2, method="edgeworth"),
    Call("precedence.precedence_test", judge, X, Y, statistic="maximal", alternative="two-sided"),
    Call("precedence.null_distribution", precedence.null_distribution, 4, REMOVALS, read=moments),
    Call("precedence.critical_values", precedence.critical_values, 4, REMOVALS),
    Call("precedence.critical_values", precedence.critical_values, 4, [3, 2], statistic="maximal"),
    Call("precedence.power", power, 4, REMOVALS, hazard_ratio=2),
    Call("precedence.power", power, 4, REMOVALS, cdf_power=2, statistic="maximal"),
    Call("precedence.power", power, 4, REMOVALS, distribution=[LIFE] * 2, n_simulations=9, rng=1),
    Call("precedence.sample_size", precedence.sample_size, hazard_ratio=50, r=2, max_n=6),
    Call("precedence.sample_size", precedence.sample_size, cdf_power=50, fraction=0.5, max_n=6),
    *(
        Call(f"precedence.NullDistribution.{name}", getattr(law, name), [4, 12.5, 20])
        for law in LAWS
        for name in ("pmf", "cdf", "sf")
    ),
]


@pytest.mark.parametrize("call", CALLS, ids=repr)
def test_spoilt_arguments(call):
    call.check()
