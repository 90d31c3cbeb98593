"""The pictures, without their rendering."""

from functools import partial

import numpy as np
from suite.common import field_data, member

import lifetime as lt

LIFE = member("weibull")


def field(n):
    return lt.Sample.right_censored(*field_data(n))


def stressed(n):
    stress = np.linspace(1, 4, n)
    return np.random.default_rng(1).weibull(3, n) / stress, stress


def additive(n):
    lives, stress = stressed(n)
    return lt.regression.fit_additive(lives, None, stress, df=3)


def picture(name, *args, **options):
    return partial(getattr(lt.plot, name), *args, **options)


CASES = {
    **{
        f"plot.{name}, {n:,} units": lambda k, name=name, n=n: picture(
            name, field(n * k), "weibull"
        )
        for name in ("probability", "survival", "hazard", "likelihood")
        for n in (100, 10_000)
    },
    "plot.timeline, m = 25": lambda k: picture("timeline", [1] * 25 * k, LIFE),
    "plot.timeline, 10,000 units": lambda k: picture("timeline", field(10_000 * k)),
    "plot.null_distribution, 10 against 10 [4]": lambda k: picture(
        "null_distribution", lt.precedence.null_distribution(10 * k, [1] * 5 * k), 100
    ),
    "plot.power, 20 points": lambda k: picture(
        "power", np.arange(20 * k), [lt.Power(0.5, 0.01, 0.05)] * 20 * k
    ),
    "plot.operating_characteristic, m = 10": lambda k: picture(
        "operating_characteristic",
        lt.design.SamplingPlan("weibull", [1] * 10 * k, 3),
        n_simulations=10_000,
    ),
    "plot.life_stress, 50 units": lambda k: picture(
        "life_stress", lt.regression.fit(*stressed(50 * k))
    ),
    "plot.term, 1,000 units": lambda k: picture("term", additive(1000 * k)),
    "plot.envelope, 100 units": lambda k: picture(
        "envelope", additive(100 * k).envelope(n_resamples=39, rng=1)
    ),
    "plot.influence, 1,000 units": lambda k: picture("influence", additive(1000 * k).influence()),
}
