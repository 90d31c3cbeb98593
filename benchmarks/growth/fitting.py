"""Samples, schemes, distributions, fits and their intervals."""

from functools import partial

import numpy as np
from suite.common import MEMBERS, SCHEME, draw, field_data, member

import lifetime as lt


def progressive(m, family="weibull", removed=1):
    removals = np.full(m, removed)
    return lt.Sample(lt.simulate.sample(member(family), removals, rng=1), removals=removals)


def field(n):
    return lt.Sample.right_censored(*field_data(n))


def inspected(n):
    times = field_data(n)[0]
    return lt.Sample.intervals(times, 1.2 * times, entry=times / 3)


def fit(sample, size, family, **options):
    return lambda k: partial(lt.fit, sample(size * k), family, **options)


def fit_many(size, family, **options):
    return lambda k: partial(lt.fit_many, draw(family, size * k), SCHEME, family, **options)


def quantile(sample, size, family, method):
    return lambda k: partial(lt.fit(sample(size * k), family).quantile, 0.1, method=method, rng=1)


def band(method):
    fitted = lt.fit(progressive(25), "weibull")
    return lambda k: partial(fitted.reliability, np.linspace(5, 200, 50 * k), method=method)


def law(family, name):
    return lambda k: partial(getattr(member(family), name), np.linspace(0, 1, 20_000 * k))


complete = partial(progressive, removed=0)
fatigue = partial(progressive, family="birnbaum_saunders")
JACKKNIFE, BOOTSTRAP = {"bias_correction": "jackknife"}, {"bias_correction": "bootstrap", "rng": 1}
CASES = {
    "Scheme, m = 100,000": lambda k: partial(lt.Scheme, [1] * 100_000 * k),
    "RandomScheme.rvs, 10,000": lambda k: partial(lt.RandomScheme(50, 25).rvs, 10_000 * k),
    "RandomScheme.pmf, m = 10,000": lambda k: partial(
        lt.RandomScheme(20_000 * k, 10_000 * k).pmf, [1] * 10_000 * k
    ),
    "Sample, 100,000": lambda k: partial(lt.Sample, field_data(100_000 * k)[0]),
    "Sample.right_censored, 100,000": lambda k: partial(
        lt.Sample.right_censored, *field_data(100_000 * k)
    ),
    "Sample.to_scipy, 200,000": lambda k: field(200_000 * k).to_scipy,
    **{
        f"Distribution.{name}, {family}, 20,000": law(family, name)
        for family in ("weibull", "gamma")
        for name in ("hazard", "ppf")
    },
    **{
        f"fit, {family}, m = 2,000": fit(partial(progressive, family=family), 2000, family)
        for family in MEMBERS
    },
    "fit, 100,000 field rows": fit(field, 100_000, "weibull"),
    "fit, 1,000 intervals with late entry": fit(inspected, 1000, "weibull"),
    "fit, em, m = 500": fit(progressive, 500, "weibull", method="em"),
    "fit, amle, m = 10,000": fit(progressive, 10_000, "weibull", method="amle"),
    "fit, blue, m = 25 [2]": fit(progressive, 25, "weibull", method="blue"),
    "fit, pivotal, m = 2,000": fit(progressive, 2000, "half_normal", method="pivotal"),
    "fit, modified_moments, m = 500": fit(
        fatigue, 500, "birnbaum_saunders", method="modified_moments"
    ),
    "fit, monte_carlo_em, m = 5": fit(
        fatigue, 5, "birnbaum_saunders", method="monte_carlo_em", n_resamples=20, rng=1
    ),
    "fit, jackknife, 1,000": fit(complete, 1000, "weibull", **JACKKNIFE),
    "fit, jackknife of amle, 200 [2]": fit(complete, 200, "weibull", method="amle", **JACKKNIFE),
    "fit, bootstrap, m = 25": fit(progressive, 25, "weibull", **BOOTSTRAP),
    "Fit.information, expected, m = 200 [2]": lambda k: partial(
        lt.fit(progressive(200 * k), "weibull").information, kind="expected"
    ),
    "Fit.information, expected, 2,000 field rows": lambda k: partial(
        lt.fit(field(2000 * k), "weibull").information, kind="expected"
    ),
    **{
        f"Fit.quantile, {method}, m = 100": quantile(progressive, 100, "lognormal", method)
        for method in ("exact", "pivotal", "rstar", "lr")
    },
    **{
        f"Fit.quantile, {method}, 2,000 field rows": quantile(field, 2000, "weibull", method)
        for method in ("rstar", "adjusted_lr", "corrected_score", "lr")
    },
    "Fit.quantile, weibull3, m = 100": quantile(
        partial(progressive, family="weibull3"), 100, "weibull3", "lr"
    ),
    "Fit.interval, shape pivot, m = 1,000": lambda k: partial(
        lt.fit(progressive(1000 * k, "burr12"), "burr12").interval, "c"
    ),
    **{f"Fit.reliability, {x}, 50 times": band(x) for x in ("exact", "rstar", "lr")},
    "fit_many, weibull, 20,000": fit_many(20_000, "weibull"),
    "fit_many, gamma, 200": fit_many(200, "gamma"),
    "fit_many, blue, 2,000": fit_many(2000, "weibull", method="blue"),
    "fit_many, expected information, 500": fit_many(500, "weibull", information="expected"),
    "Fits.interval, 20,000": lambda k: partial(
        fit_many(20_000, "weibull")(k)().interval, "shape", method="log_wald"
    ),
    "rank_families, 2,000 field rows": lambda k: partial(lt.rank_families, field(2000 * k)),
    "weibayes, 100,000 field rows": lambda k: partial(lt.weibayes, field(100_000 * k), 1.5),
}
