"""Bad input and oversized work get a reason."""

import subprocess
import sys

import pytest
from scipy import stats

import lifetime as lt
from lifetime import gof
from tests.gof.published import FLUID, REMOVALS

TESTS = [gof.spacings_test, gof.edf_test, gof.shapiro_wilk_test, gof.correlation_test]
LAW = stats.expon()
HUGE = lt.Sample([1, 2, 4], removals=[10**9, 0, 0])


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize(
    ("sample", "options", "message"),
    [
        ([1], {}, "sample has 1 failure, but at least"),
        ([1, 2], {"family": "normal"}, "sample has 2 failures, but at least 3"),
        ([0, 0, 0], {}, "no spread"),
        ([3, 3, 3], {"family": "exponential2"}, "no spread"),
        ([0, 1, 2], {"family": "weibull"}, "failure at 0.0, but weibull"),
        (lt.Sample.type1([1, 2, 4], 9, stop=5), {}, "Type-I stopped"),
        (lt.Sample.type1([1, 2, 4], 3, stop=5), {}, "Type-I stopped"),
        (lt.Sample.right_censored([1, 2, 3, 4], [1, 0, 1, 1]), {}, "right-censored"),
        (FLUID, {"family": "gamma"}, "family='gamma' cannot be tested"),
        (FLUID, {"family": "lindley"}, "cannot be tested"),
        (FLUID, {"family": "normal", "fixed": {"loc": 0}}, "fixed={'loc': 0.0} cannot"),
        (FLUID, {"fixed": {"scale": 1}}, "cannot be tested"),
        (FLUID, {"family": "weibull", "fixed": {"shape": 0}}, "must be positive"),
        (FLUID, {"family": "weibull", "fixed": {"shape": 1e-300}}, "floating-point"),
        (FLUID, {"family": "gamma", "fixed": {"shape": 1e300}}, "floating-point"),
        (FLUID, {"n_resamples": 0}, "n_resamples must be at least 1"),
        (FLUID, {"rng": "seed"}, "rng must be"),
        (FLUID, {"workers": 0}, "workers must be"),
    ],
)
def test_every_test_refuses(test, sample, options, message):
    with pytest.raises(ValueError, match=message):
        test(sample, **options)


REFUSALS = {
    "failure at -1.0": lambda: gof.spacings([-1, 1, 2]),
    "overflow": lambda: gof.spacings([1e308, 1.5e308]),
    "at least 3": lambda: gof.correlation_test([1, 2]),
    r"sample\[1\] has 1 failure": lambda: gof.spacings_test([FLUID, [1]]),
    r"sample\[1\]: times\[0\] is nan": lambda: gof.spacings_test([FLUID, [float("nan")]]),
    r"scheme\[0\] has 1 failure": lambda: gof.null_distribution("spacings", [[1], [0, 0]]),
    "only the spacings test": lambda: gof.edf_test([FLUID, FLUID]),
    "method='exact' is not": lambda: gof.spacings_test(FLUID, "normal", method="exact"),
    "method='asymptotic' is not": lambda: gof.power("edf", LAW, REMOVALS, method="asymptotic"),
    "moments='true' is not": lambda: gof.spacings_test(FLUID, moments="true"),
    "test='chi' is not": lambda: gof.null_distribution("chi", REMOVALS),
    "'ranks' is not an option": lambda: gof.null_distribution("edf", REMOVALS, ranks="all"),
    "ties.*cramer_von_mises": lambda: gof.edf_test([1, 2, 2, 4], transform="spacings"),
    "sample has ties": lambda: gof.edf_test([1, 2, 4, 4]),
    "or a failure at 0": lambda: gof.edf_test([0, 2, 3, 4]),
    "the last is infinite": lambda: gof.spacings([1, 2], "loglogistic", fixed={"shape": 1}),
    "is random": lambda: gof.null_distribution("spacings", lt.RandomScheme(9, 3)),
    "p is 2": lambda: gof.null_distribution("spacings", REMOVALS).ppf(2),
    "alpha must lie": lambda: gof.power("spacings", LAW, REMOVALS, alpha=1),
    "use 'greater'": lambda: gof.power("edf", LAW, REMOVALS, alternative="less"),
    "spacings test only": lambda: gof.power("edf", LAW, REMOVALS, approximation="ratio"),
    "several samples": lambda: gof.power("spacings", LAW, [REMOVALS] * 2, approximation="linear"),
    "gave a failure at -": lambda: gof.power("spacings", stats.norm(), REMOVALS),
    "failure near -": lambda: gof.power("spacings", stats.norm(), REMOVALS, approximation="ratio"),
    "each of the 2 failures": lambda: gof.rank_distribution([1, 1]).pmf([1, 2, 3]),
    "0 failures": lambda: gof.plotting_positions(lt.Sample.type1([], 3, stop=1)),
    "without late entry": lambda: gof.plotting_band(lt.Sample.intervals([1, 2], [1, 3])),
    "confidence_level": lambda: gof.plotting_band(FLUID, confidence_level=1),
    "alternative=None": lambda: gof.spacings_test(FLUID, alternative=None),
    "n_resamples=18 is too few": lambda: gof.power("edf", LAW, REMOVALS, n_resamples=18),
    "n_resamples=38 is too few": lambda: gof.power("shapiro_wilk", LAW, REMOVALS, n_resamples=38),
    # Limits
    "use moments='approximate'": lambda: gof.spacings_test(HUGE, "normal"),
    "ranks, over.*use ranks='mean'": lambda: gof.correlation_test(HUGE, ranks="all"),
    "steps, over": lambda: gof.null_distribution("correlation", [1] * 9000, ranks="all"),
    "n_resamples=10000000 would": lambda: gof.edf_test(range(1, 2000), n_resamples=10**7),
    "n_simulations=.* would": lambda: gof.power("spacings", LAW, REMOVALS, n_simulations=10**12),
    "plotting_band needs": lambda: gof.plotting_band(HUGE),
    "marginals needs": lambda: gof.rank_distribution(HUGE.scheme).marginals,
    "count needs": lambda: gof.rank_distribution(HUGE.scheme).count,
    "rvs needs": lambda: gof.rank_distribution(HUGE.scheme).rvs(1),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusal(message):
    with pytest.raises(ValueError, match=message):
        REFUSALS[message]()


@pytest.mark.parametrize("approximation", [None, "ratio"])
def test_a_law_that_overflows(approximation):
    with pytest.raises(lt.ConvergenceError, match="too extreme"):
        gof.power("spacings", stats.lomax(0.001), [0] * 9, approximation=approximation)


def test_a_test_loads_nothing_heavy():
    code = """
import sys, lifetime as lt
lt.gof.edf_test([1, 2, 4], "weibull", n_resamples=9)
assert not {"scipy.stats", "scipy.optimize", "matplotlib", "pandas"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_dict_of_samples_is_pooled_but_not_one_of_columns():
    fluid = lt.datasets.insulating_fluid()
    for samples in fluid.groups, fluid.groups.values():
        assert gof.spacings_test(samples).pvalue == gof.spacings_test(fluid.samples).pvalue
    with pytest.raises(ValueError, match=r"sample\['b'\] has 1 failure"):
        gof.spacings_test({"a": lt.Sample([1, 2]), "b": lt.Sample([1])})
    with pytest.raises(ValueError, match=r"read its columns with lt\.read_sample"):
        gof.spacings_test({"time": [1, 2, 3], "failed": [1, 1, 1]})
