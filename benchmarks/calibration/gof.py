"""How often each goodness-of-fit test rejects a true family at the 5% level; 5.0 is ideal.

A cell is a percentage of samples, for each of two schemes. It is the `power` against a member of
the family. The samples come from scipy.stats, and so not from the tables behind the null draws. To
save time they share one null law of 399,999 draws, where each default test would make 9,999 of its
own; that adds an error of 0.03. The last column, which is not a default, is the test of Ng (2002).
"""

from scipy import stats

import lifetime as lt

# A label, with the family, what is fixed in it, and a member.
FAMILIES = {
    "exponential": ("exponential", None, stats.expon(scale=30)),
    "half_normal": ("half_normal", None, stats.halfnorm(scale=30)),
    "gamma, shape 2": ("gamma", {"shape": 2}, stats.gamma(2, scale=30)),
    "weibull, shape 0.5": ("weibull", {"shape": 0.5}, stats.weibull_min(0.5, scale=30)),
    "loglogistic, shape 3": ("loglogistic", {"shape": 3}, stats.fisk(3, scale=30)),
    "exponential2": ("exponential2", None, stats.expon(10, 30)),
    "normal": ("normal", None, stats.norm(100, 30)),
    "logistic": ("logistic", None, stats.logistic(100, 30)),
    "extreme_value": ("extreme_value", None, stats.gumbel_l(100, 30)),
    "weibull": ("weibull", None, stats.weibull_min(1.5, scale=30)),
    "lognormal": ("lognormal", None, stats.lognorm(0.8, scale=30)),
    "loglogistic": ("loglogistic", None, stats.fisk(2, scale=30)),
}
SCHEMES = [lt.Scheme([3, 0, 4, 0, 0, 7]), lt.Scheme.type2(20, 4)]
# A label, with the test, the schemes of each figure, and the options.
TESTS = {
    "Spacings": ("spacings", SCHEMES, {}),
    "Pooled": ("spacings", [SCHEMES], {}),
    "EDF": ("edf", SCHEMES, {}),
    "Shapiro-Wilk": ("shapiro_wilk", SCHEMES, {}),
    "Correlation": ("correlation", SCHEMES, {}),
    "Asymptotic": ("spacings", SCHEMES, {"method": "asymptotic", "moments": "approximate"}),
}
COLUMNS = ["Family", *TESTS]
ROWS = [(label,) for label in FAMILIES]


def measure(samples, rng, label):
    family, fixed, law = FAMILIES[label]
    common = {"fixed": fixed, "n_simulations": samples, "n_resamples": 399_999, "rng": rng}

    def size(test, scheme, options):
        return f"{100 * lt.gof.power(test, law, scheme, family, **common, **options).value:.1f}"

    return [
        "/".join(size(test, scheme, options) for scheme in schemes)
        for test, schemes, options in TESTS.values()
    ]
