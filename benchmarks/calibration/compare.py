"""How often the default homogeneity test rejects a true null at nominal 5%, in percent.

Under a scheme this is `lt.compare.power`. Where no parameter enters the null law, it judges every
sample against one exact or simulated region. A bootstrap gets 199 resamples of each sample instead
of 9,999: alpha (B + 1) is whole for both, so the number of resamples adds no error of its own to
the level. Under time censoring each sample goes through `homogeneity_test`, and those that it
refuses for too few failures are drawn again.
"""

import numpy as np

import lifetime as lt

TWO = [lt.Scheme.type2(10, 4), lt.Scheme([3, 0, 4, 0, 0, 7])]
SCHEMES = {
    "five groups, 3 of 10": [lt.Scheme.type2(10, 3)] * 5,
    "4 of 10, and removals 3, 0, 4, 0, 0, 7": TWO,
    "complete: 5, 5": [5, 5],
    "complete: 5, 8, 12": [5, 8, 12],
}
# The groups, the units of each, and the share expected to fail.
STOPS = {
    "Type-I, three groups of 10, 50% fail": (3, 10, 0.5),
    "Type-I, two groups of 40, 50% fail": (2, 40, 0.5),
}
CENSORED, COMPLETE = [*list(SCHEMES)[:2], *STOPS], list(SCHEMES)[2:]
LAWS = {
    "exponential": lt.distribution("exponential", scale=1),
    "exponential2": lt.distribution("exponential2", loc=0, scale=1),
    "weibull": lt.distribution("weibull", shape=1, scale=1),
    **{f"gamma, shape {x}": lt.distribution("gamma", shape=x, scale=1) for x in (0.2, 5)},
    **{
        f"inverse_gaussian, shape/mean {x}": lt.distribution("inverse_gaussian", mean=1, shape=x)
        for x in (1, 10)
    },
}
TESTS = [
    ("exponential", "scale", CENSORED),
    ("exponential2", "scale", CENSORED),
    ("weibull", "scale", CENSORED),  # and so extreme value loc, which is the same test of the logs
    ("weibull", "shape", CENSORED),  # and extreme value scale
    *[(f"gamma, shape {x}", name, COMPLETE) for name in ("scale", "shape") for x in (0.2, 5)],
    *[(f"inverse_gaussian, shape/mean {x}", "mean", COMPLETE) for x in (1, 10)],
    ("inverse_gaussian, shape/mean 1", "shape", COMPLETE),
]
COLUMNS = ["Family", "Parameter", "Design", "Size"]
ROWS = [(law, parameter, design) for law, parameter, designs in TESTS for design in designs]


def size_when_stopped(samples, rng, law, parameter, k, n, share):
    stop, pvalues = law.ppf(share), []
    while len(pvalues) < samples:
        for lives in law.ppf(rng.random((min(1000, samples - len(pvalues)), k, n))):
            groups = [lt.Sample.type1(life[life <= stop], n, stop=stop) for life in lives]
            try:
                pvalues.append(lt.compare.homogeneity_test(groups, law.family, parameter).pvalue)
            except lt.NoEstimateError:
                continue
    return np.mean(np.array(pvalues) <= 0.05)


def measure(samples, rng, name, parameter, design):
    law = LAWS[name]
    if design in STOPS:
        size = size_when_stopped(samples, rng, law, parameter, *STOPS[design])
    else:
        draws = 199 if design in COMPLETE else None
        size = lt.compare.power(
            law, SCHEMES[design], parameter, n_simulations=samples, n_resamples=draws, rng=rng
        ).value
    return [f"{100 * size:.1f}"]
