"""Planning."""

from functools import partial

from suite.common import SCHEME, member

import lifetime as lt
from lifetime import design

LIFE = member("weibull")
PLAN = design.SamplingPlan("weibull", SCHEME, 2)


def with_deadline(n):
    shortest = lt.order_statistics.mean(LIFE, lt.Scheme.type2(n, 3))[-1]
    return partial(design.optimal_scheme, LIFE, n, 3, max_duration=3 * shortest)


def deciding(m):
    scheme = lt.Scheme([1] * m)
    sample = lt.Sample(lt.simulate.sample(LIFE, scheme, rng=1), removals=scheme)
    return partial(design.SamplingPlan("weibull", scheme, 2).accept, sample, 10)


CASES = {
    "design.information, m = 200 [2]": lambda k: partial(design.information, LIFE, [1] * 200 * k),
    "design.evaluate, m = 200 [2]": lambda k: partial(design.evaluate, LIFE, [1] * 200 * k),
    "design.optimal_scheme, 15 of 30 [3]": lambda k: partial(
        design.optimal_scheme, LIFE, 30 * k, 15 * k
    ),
    "design.optimal_scheme, 3 of 100 by a deadline [3]": lambda k: with_deadline(100 * k),
    "design.sampling_plan, 10,000 samples": lambda k: partial(
        design.sampling_plan,
        "weibull",
        acceptable=0.02,
        rejectable=0.15,
        n_simulations=10_000 * k,
        rng=1,
    ),
    "design.demonstration_plan, 10 failures": lambda k: partial(
        design.demonstration_plan, 0.99, 100, shape=2, test_time=150, allowed_failures=10 * k
    ),
    "SamplingPlan.oc, 20,000 samples": lambda k: partial(PLAN.oc, 0.1, n_simulations=20_000 * k),
    "SamplingPlan.accept, m = 1,000": lambda k: deciding(1000 * k),
}
