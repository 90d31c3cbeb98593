"""How often each goodness-of-fit test rejects a true family at the 5% level; 5.0 is ideal.

A cell is a percentage of calls of the public test. The samples come from the laws of scipy.stats,
and so not from the tables behind the null draws. One default is changed, to save time: a test makes
199 fresh draws and not 9,999. The size is the same, since at either number 2.5% and 5% are whole
numbers of the equally likely ranks of the statistic among its draws.
"""

from scipy import stats

import lifetime as lt

# A label, with the family, what is fixed in it, and a member.
FAMILIES = {
    "exponential": ("exponential", None, stats.expon(scale=30)),
    "exponential2": ("exponential2", None, stats.expon(10, 30)),
    "half_normal": ("half_normal", None, stats.halfnorm(scale=30)),
    "gamma, shape 2": ("gamma", {"shape": 2}, stats.gamma(2, scale=30)),
    "normal": ("normal", None, stats.norm(100, 30)),
    "weibull": ("weibull", None, stats.weibull_min(1.5, scale=30)),
}
SCHEMES = [lt.Scheme([3, 0, 4, 0, 0, 7]), lt.Scheme.type2(20, 4)]
# A label, with the test and the number of samples that it is given.
TESTS = {
    "Spacings": (lt.gof.spacings_test, 1),
    "Spacings, two samples": (lt.gof.spacings_test, 2),
    "EDF": (lt.gof.edf_test, 1),
    "Shapiro-Wilk": (lt.gof.shapiro_wilk_test, 1),
    "Correlation": (lt.gof.correlation_test, 1),
}
COLUMNS = ["Family", *TESTS]
ROWS = [(label,) for label in FAMILIES]


def measure(samples, rng, label):
    family, fixed, law = FAMILIES[label]
    cells = []
    for test, count in TESTS.values():
        groups = [
            [lt.Sample(x, removals=s) for x in lt.simulate.sample(law, s, size=samples, rng=rng)]
            for s in SCHEMES[:count]
        ]
        rejections = sum(
            test(data, family, fixed=fixed, n_resamples=199, rng=rng).pvalue <= 0.05
            for data in (groups[0] if count == 1 else zip(*groups, strict=True))
        )
        cells.append(f"{100 * rejections / samples:.1f}")
    return cells
