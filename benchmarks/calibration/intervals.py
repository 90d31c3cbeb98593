"""How often the default 90% interval misses on each side; 5.0/5.0 is ideal.

A cell is the percentage of samples with the lower limit too high / the upper limit too low. Samples
with fewer than two failures, or without an estimate, are drawn again.
"""

from functools import partial

import numpy as np
from scipy import optimize

import lifetime as lt

# The parameters of each family, with the one that sets the spread.
FAMILIES = {
    "weibull": ({"shape": 1.0, "scale": 1.0}, "shape"),
    "lognormal": ({"mu": 0.0, "sigma": 1.0}, "sigma"),
    "loglogistic": ({"shape": 1.0, "scale": 1.0}, "shape"),
    "gamma": ({"shape": 2.0, "scale": 1.0}, "shape"),
    "birnbaum_saunders": ({"alpha": 0.5, "beta": 1.0}, "alpha"),
}


def under_scheme(removals, law):
    def draws(rng):
        while True:
            for times in lt.simulate.sample(law, removals, size=1000, rng=rng):
                yield lt.Sample(times, removals=removals)

    return draws


def stopped(n, share, law):
    stop = law.ppf(share)

    def draws(rng):
        while True:
            for life in law.ppf(rng.random((1000, n))):
                yield lt.Sample.type1(life[life <= stop], n, stop=stop)

    return draws


def uniformly_censored(n, share, law):
    grid = (np.arange(2000) + 0.5) / 2000
    end = optimize.brentq(lambda end: law.cdf(end * grid).mean() - share, 1e-3, 1e3)

    def draws(rng):
        while True:
            for life in law.ppf(rng.random((1000, n))):
                seen = end * rng.random(n)
                yield lt.Sample.right_censored(np.minimum(life, seen), life <= seen)

    return draws


DESIGNS = {
    "Type-II, 5 of 10": partial(under_scheme, lt.Scheme.type2(10, 5)),
    "Type-II, 4 of 20": partial(under_scheme, lt.Scheme.type2(20, 4)),
    "Removals 3, 0, 4, 0, 0, 7": partial(under_scheme, lt.Scheme([3, 0, 4, 0, 0, 7])),
    "Type-I, 10 units, 50% fail": partial(stopped, 10, 0.5),
    "Type-I, 20 units, 25% fail": partial(stopped, 20, 0.25),
    "Type-I, 20 units, 15% fail": partial(stopped, 20, 0.15),
    "Uniform censoring, 20 units, 37% fail": partial(uniformly_censored, 20, 0.37),
}
COLUMNS = ["Family", "Design", "Shape or spread", "B10"]
ROWS = [(family, design) for family in FAMILIES for design in DESIGNS]


def measure(samples, rng, family, design):
    params, spread = FAMILIES[family]
    law = lt.distribution(family, **params)
    draws = DESIGNS[design](law)(rng)
    truth, misses, done = np.array([params[spread], law.ppf(0.1)]), np.zeros((2, 2)), 0
    while done < samples:
        sample = next(draws)
        if sample.m < 2:
            continue
        try:
            fit = lt.fit(sample, family)
        except lt.NoEstimateError:
            continue
        first = fit.interval(spread, confidence_level=0.9)
        b10 = fit.quantile(0.1, confidence_level=0.9)
        misses += [[first.low, b10.low] > truth, [first.high, b10.high] < truth]
        done += 1
    return [f"{low:.1f}/{high:.1f}" for low, high in (100 * misses / samples).T]
