"""Plans and other models."""

from functools import partial

import numpy as np
from growth.forecast import series
from growth.regression import linear, smooth
from growth.systems import fitting
from growth.unbiased import times
from limits.fitting import LIFE, reaching
from suite.common import member
from suite.systems import SIGNATURE

import lifetime as lt
from lifetime import closeness, design, forecast, regression, systems
from lifetime import order_statistics as order

ON_RANKS = {
    "order_statistics.mean": partial(order.mean, LIFE),
    "order_statistics.moment": lambda scheme: order.moment(LIFE, scheme, 2),
    "order_statistics.distribution": lambda scheme: order.distribution(LIFE, scheme, -1).ppf(0.5),
    "design.information": partial(design.information, LIFE),
    "design.evaluate": partial(design.evaluate, LIFE),
    "closeness.within_sample": lambda scheme: closeness.within_sample(LIFE, scheme, 100),
}


def at_random(m, spare, **law):
    return partial(order.mean, LIFE, lt.RandomScheme(m + spare, m, **law))


def pairwise(result):
    return lambda: result.pairwise


def plan(rejectable, **options):
    return partial(
        design.sampling_plan, "weibull", acceptable=0.02, rejectable=rejectable, rng=1, **options
    )


def sets(count, size):
    """Return random cut sets of 24 components, the most that are counted by a table."""
    cuts = np.random.default_rng(1).random((count, 24)).argsort()[:, :size]
    return cuts.tolist()


def spread_over(ranks, n):
    signature = np.where(np.arange(n) < ranks, 1 / ranks, 0)
    return partial(systems.fit, np.linspace(1, 2, 50), signature, "weibull")


def bootstrap(n, count):
    return lambda: fitting(n, covariance="bootstrap", n_resamples=count, rng=1)().se


def contaminated(n, count):
    scheme = lt.Scheme.complete(n)
    return partial(systems.contamination_study, LIFE, SIGNATURE, scheme, n_simulations=count)


def counted(n):
    """Return n units in 100 rows, and a covariate."""
    x, counts = np.linspace(0, 1, 100), np.full(100, n // 100)
    counts[0] += n % 100
    lives = np.exp(x) * np.random.default_rng(1).weibull(3, 100)
    return lt.Sample.right_censored(lives, np.ones(100, bool), counts=counts), x


def residuals(n):
    fit = regression.fit(*counted(n))
    return lambda: fit.residuals


def additive(sample, z, **options):
    return partial(regression.fit_additive, sample, None, z, **options)


def knots(each):
    rng = np.random.default_rng(1)
    return additive(rng.weibull(3, 5000), rng.random((5000, 2)), max_knots=each)


CASES = {
    **{
        f"{name}, rank 50,000": lambda over, f=f: partial(f, reaching(50_000 + over, 25_000))
        for name, f in ON_RANKS.items()
    },
    "order_statistics.mean, random, m (n - m)^2 of 1e10": lambda over: at_random(
        10**4 + over, 1000
    ),
    "order_statistics.mean, random, n - m of 5,000": lambda over: at_random(10, 5000 + over),
    "order_statistics.mean, binomial removals": lambda over: at_random(
        147 + over, 1000, law="binomial", p=0.01
    ),
    "order_statistics.cov, 2,000 failures": lambda over: partial(
        order.cov, LIFE, [1] * (2000 + over)
    ),
    "order_statistics.cov, 2,000 failures to rank 10,000": lambda over: partial(
        order.cov, LIFE, reaching(10_000 + over, 2000)
    ),
    "Closeness.pairwise, 2,000 failures to rank 10,000": lambda over: pairwise(
        closeness.within_sample(LIFE, reaching(10_000 + over, 2000), 100)
    ),
    "Closeness.pairwise, 2,000 records": lambda over: pairwise(
        closeness.within_records(LIFE, 2000 + over, 1000)
    ),
    "design.optimal_scheme, m (n - m)^2 of 1.6e8": lambda over: partial(
        design.optimal_scheme, LIFE, 1025 + over, 334
    ),
    "design.optimal_scheme, 50,000 units": lambda over: partial(
        design.optimal_scheme, LIFE, 50_000 + over, 49_950
    ),
    "design.sampling_plan, 10,000 units": lambda over: plan(
        0.02211 if over else 0.02213, n_simulations=10_000
    ),
    "design.sampling_plan, 1e8 failures": lambda over: plan(
        0.05, n_simulations=1_040_000 if over else 1_000_000
    ),
    "SamplingPlan.oc, 1e10 failures": lambda over: partial(
        design.SamplingPlan("weibull", [1] * 10, 2).oc, 0.1, n_simulations=10**9 + over
    ),
    "design.demonstration_plan, 2^53 units, 1e6 failures": lambda over: partial(
        design.demonstration_plan, 0.99, 100, shape=2, n=2**53, allowed_failures=10**6 + over
    ),
    "design.demonstration_plan, 2^53 units": lambda over: partial(
        design.demonstration_plan, 0.99, 100, shape=2, n=2**53 + over
    ),
    "closeness.record, index 1e6": lambda over: lambda: closeness.record(LIFE, 10**6 + over).mean(),
    "closeness.record, k of 1e9": lambda over: (
        lambda: closeness.record(LIFE, 10**6, k=10**9 + over).mean()
    ),
    "closeness.within_records, 50,000": lambda over: partial(
        closeness.within_records, LIFE, 50_000 + over, 1000
    ),
    "systems.signature, 2,000 components": lambda over: partial(
        systems.signature, cuts=[range(i, i + 3) for i in range(1998 + over)]
    ),
    "systems.signature, 200,000 sets": lambda over: partial(
        systems.signature, cuts=sets(200_000 + over, 9)
    ),
    "systems.signature, 2e6 labels": lambda over: partial(
        systems.signature, cuts=sets(125_000 + over, 16)
    ),
    "systems.signature, entangled sets [late]": lambda over: partial(
        systems.signature,
        cuts=np.random.default_rng(1).integers(100 if over else 24, size=(300, 4)),
    ),
    "systems.k_out_of_n, 1e6 components": lambda over: (
        lambda: systems.distribution(LIFE, systems.k_out_of_n(500_000, 10**6 + over)).mean()
    ),
    "systems.distribution, 1e6 components": lambda over: (
        lambda: systems.distribution(LIFE, np.full(10**6 + over, 1 / (10**6 + over))).ppf(0.1)
    ),
    "systems.fit, 10,000 components": lambda over: spread_over(1, 10_000 + over),
    "systems.fit, mass on 2,000 failures": lambda over: spread_over(2000 + over, 10_000),
    "systems.fit, bootstrap, 1e7 fits": lambda over: bootstrap(10, 10**7 + over),
    "systems.fit, bootstrap, 1e9 times": lambda over: bootstrap(10_000, 10**5 + over),
    "systems.contamination_study, 1e7 fits, 1e9 times": lambda over: contaminated(
        100, 10**7 + over
    ),
    "systems.contamination_study, 1e7 systems": lambda over: contaminated(10**7 + over, 2),
    "unbiased.fit, lindley, n of 1e6": lambda over: partial(
        lt.unbiased.fit, times(10**6 + over), "lindley"
    ),
    "unbiased.accuracy, unbiased, n of 1e6": lambda over: partial(
        lt.unbiased.accuracy, member("lindley"), 10**6 + over, at=2, method="unbiased"
    ),
    "unbiased.accuracy, n of 1e9": lambda over: partial(
        lt.unbiased.accuracy, member("exponential"), 10**9 + over, at=2
    ),
    "forecast.grey, 4e7 readings times orders": lambda over: partial(
        forecast.grey, series(400), order=np.linspace(0.01, 1, 10**5 + over)
    ),
    "forecast.grey, 4e7 readings": lambda over: partial(
        forecast.grey, series(4 * 10**7 + over), order=1
    ),
    "GreyModel.predict, 4e7 readings": lambda over: partial(
        forecast.grey(np.full(100, 5.0), order=1, forcing="constant").predict,
        4 * 10**7 - 100 + over,
    ),
    **{
        f"forecast.{name}, binomial, 44,721 readings": lambda over, name=name: partial(
            getattr(forecast, name), series(44_721 + over), 0.5, accumulation="binomial"
        )
        for name in ("accumulate", "difference")
    },
    "regression.fit, 500 coefficients": lambda over: linear(20_000, 499 + over),
    "RegressionFit.residuals, 1e8 units": lambda over: residuals(10**8 + over),
    "regression.fit_additive, 2,000 knots": lambda over: knots(1000 + over),
    "regression.fit_additive, 1e7 counted units": lambda over: additive(*counted(10**7 + over)),
    "AdditiveFit.envelope, 2^27 residuals": lambda over: partial(
        smooth(2**10).envelope, n_resamples=2**17 + over, rng=1
    ),
}
