import pytest

import lifetime as lt
from lifetime import gof
from tests.hostile.trial import Call

TIMES, REMOVALS = [0.5, 1.5, 2.0, 4.5], [1, 0, 2, 1]
SAMPLE = lt.Sample(TIMES, removals=REMOVALS)
LIFE = lt.distribution("weibull", shape=2, scale=1)
FEW, SHAPE = {"n_resamples": 39, "rng": 1}, {"shape": 2}
RANKS = gof.rank_distribution(REMOVALS)
LAWS = [
    gof.null_distribution("spacings", REMOVALS, method=method, **FEW)
    for method in ("exact", "asymptotic", "monte_carlo")
]


def summary(law):
    return repr((law.mean(), law.var(), law.count, law.marginals))


CALLS = [
    Call("gof.spacings", gof.spacings, TIMES, "gamma", fixed=SHAPE),
    Call("gof.spacings_test", gof.spacings_test, TIMES, **FEW),
    Call("gof.spacings_test", gof.spacings_test, [SAMPLE] * 2, "normal", method="asymptotic"),
    Call("gof.edf_test", gof.edf_test, TIMES, "weibull", **FEW),
    Call("gof.shapiro_wilk_test", gof.shapiro_wilk_test, TIMES, "weibull", fixed=SHAPE, **FEW),
    Call("gof.correlation_test", gof.correlation_test, TIMES, "normal", **FEW),
    Call(
        "gof.correlation_test",
        gof.correlation_test,
        SAMPLE,
        "gamma",
        fixed=SHAPE,
        ranks="all",
        **FEW,
    ),
    Call("gof.null_distribution", gof.null_distribution, "edf", REMOVALS, fixed=None, **FEW),
    Call("gof.power", gof.power, "edf", LIFE, REMOVALS, n_simulations=9, moments="exact", **FEW),
    Call("gof.power", gof.power, "spacings", LIFE, REMOVALS, approximation="linear", **FEW),
    Call("gof.plotting_positions", gof.plotting_positions, TIMES, method="median"),
    Call("gof.plotting_band", gof.plotting_band, TIMES),
    Call("gof.plotting_band", gof.plotting_band, SAMPLE),
    Call("gof.rank_distribution", gof.rank_distribution, REMOVALS, read=summary),
    Call("RankDistribution.pmf", RANKS.pmf, [1, 2, 4, 5]),
    Call("RankDistribution.rvs", RANKS.rvs, 3, rng=1),
    *(
        Call(f"gof.NullDistribution.{name}", getattr(law, name), [0.1, 0.6])
        for law in LAWS
        for name in ("cdf", "sf", "ppf")
    ),
]


@pytest.mark.parametrize("call", CALLS, ids=repr)
def test_spoilt_arguments(call):
    call.check()
