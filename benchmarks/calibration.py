"""Measure how often the default 90% interval misses on each side; 5.0/5.0 is ideal.

    python benchmarks/calibration.py [--samples 20000] [--workers 2] [FAMILY ...]

A cell is the percentage of samples with the lower limit too high / the upper limit too low. Samples
with fewer than two failures, or without an estimate, are drawn again. With 20,000 samples the
standard error is 0.15.
"""

import argparse
import os
from concurrent.futures import ProcessPoolExecutor
from functools import partial

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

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


def measure(samples, family, design):
    params, spread = FAMILIES[family]
    law = lt.distribution(family, **params)
    draws = DESIGNS[design](law)(np.random.default_rng([1, *(family + design).encode()]))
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
    cells = [f"{low:.1f}/{high:.1f}" for low, high in (100 * misses / samples).T]
    return f"| {family} | {design} | {' | '.join(cells)} |"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("families", nargs="*", default=list(FAMILIES), metavar="FAMILY")
    parser.add_argument("--samples", type=int, default=20_000)
    parser.add_argument("--workers", type=int, default=1)
    arguments = parser.parse_args()
    rows = [(family, design) for family in arguments.families for design in DESIGNS]
    print("| Family | Design | Shape or spread | B10 |\n|---|---|---|---|")
    with ProcessPoolExecutor(arguments.workers) as pool:
        for line in pool.map(partial(measure, arguments.samples), *zip(*rows, strict=True)):
            print(line, flush=True)
