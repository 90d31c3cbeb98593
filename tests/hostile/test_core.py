"""Spoilt arguments: samples, schemes, distributions, fits, intervals and simulation.

The result types (`Interval` and the like) hold what they are given, and are left out. Each option
is spoilt once; further families and methods get only the arguments that reach their kernels.
"""

import inspect

import numpy as np
import pytest

import lifetime as lt
from tests.hostile.trial import Call

TIMES = [0.6, 0.9, 1.1, 1.3, 1.4, 1.7, 2.1]
REMOVALS = [0, 1, 0, 0, 1, 0, 1]
FAILED = [1, 0, 1, 1, 0, 1, 1]
COUNTS, ENTRY = [1, 2, 1, 3, 1, 1, 2], [0, 0.1, 0, 0.5, 0, 1, 0.2]
ROWS = [TIMES, [0.5, 1, 1.2, 1.3, 1.5, 1.6, 2]]
PROGRESSIVE = lt.Sample(TIMES, removals=REMOVALS)
STOPPED = lt.Sample.type1(TIMES, 10, stop=2.2)
RANDOM = lt.RandomScheme(10, 7, law="binomial", p=0.3)
FAMILIES = [x for x in lt.families.__all__ if x != "polynomial_exponential"]
LIFE = lt.distribution("weibull", shape=2, scale=3)
FEW = {"n_resamples": 39, "rng": 1}

ESTIMATORS = [
    ("weibull", {"method": "em"}),
    ("lognormal", {"method": "amle"}),
    ("half_normal", {"method": "amle"}),
    ("logistic", {"method": "blue"}),
    ("exponential2", {"method": "blue"}),
    ("gamma", {"method": "pivotal", "fixed": {"shape": 2}}),
    ("weibull", {"method": "pivotal_linear", "fixed": {"shape": 2}}),
    ("birnbaum_saunders", {"method": "moments", "bias_correction": "formula"}),
    ("birnbaum_saunders", {"method": "modified_moments"}),
    ("normal", {"information": "missing"}),
    ("weibull", {"information": "expected", "bias_correction": "jackknife"}),
    ("weibull3", {"fixed": {"loc": 0.1}}),
]
INTERVALS = [
    *((PROGRESSIVE, "weibull", x) for x in ("exact", "lr", "log_wald")),
    *((STOPPED, "lognormal", x) for x in ("rstar", "adjusted_lr", "corrected_score")),
    *((PROGRESSIVE, x, "auto") for x in ("exponential2", "half_normal", "burr12", "gamma")),
    (PROGRESSIVE, "birnbaum_saunders", "pivotal"),
    (STOPPED, "normal", "wald"),
]


def rows(sample):
    return repr([sample, sample.low, sample.high, sample.counts, sample.entry, sample.scheme])


def numbers(fit):
    return repr([fit, fit.params, fit.se, fit.cov, fit.loglik])


def only(function, *names, **options):
    """Return the function with these parameters alone."""

    def narrowed(*args):
        return function(**dict(zip(names, args, strict=True)), **options)

    kind = inspect.Parameter.POSITIONAL_ONLY
    narrowed.__signature__ = inspect.Signature([inspect.Parameter(x, kind) for x in names])
    return narrowed


def data():
    extras = {"counts": COUNTS, "entry": ENTRY, "read": rows}
    yield Call("Scheme", lt.Scheme, REMOVALS)
    yield Call("Scheme.type2", lt.Scheme.type2, 10, 4)
    yield Call("Scheme.complete", lt.Scheme.complete, 4)
    yield Call("RandomScheme", lt.RandomScheme, 10, 4, read=lambda x: repr(x.mean()))
    yield Call("RandomScheme", lt.RandomScheme, 10, 4, law="binomial", p=0.3)
    yield Call("RandomScheme.rvs", RANDOM.rvs, 3, rng=1)
    yield Call("RandomScheme.pmf", RANDOM.pmf, REMOVALS)
    yield Call("RandomScheme.logpmf", RANDOM.logpmf, REMOVALS)
    yield Call("Sample", lt.Sample, TIMES, removals=REMOVALS, read=rows)
    yield Call("Sample.type2", lt.Sample.type2, TIMES, 10, read=rows)
    yield Call("Sample.type1", lt.Sample.type1, TIMES, 10, stop=3, read=rows)
    yield Call("Sample.right_censored", lt.Sample.right_censored, TIMES, FAILED, **extras)
    yield Call("Sample.intervals", lt.Sample.intervals, TIMES, np.add(TIMES, 1), **extras)
    yield Call("Sample.from_scipy", lt.Sample.from_scipy, STOPPED.to_scipy())


def distributions():
    def summary(law):
        return repr([law, law.mean(), law.var(), law.ppf(0.1), law.hazard(1)])

    maker = lt.families.polynomial_exponential
    yield Call("families.polynomial_exponential", maker, [1, 0, 2])
    for name in "pdf", "logpdf", "cdf", "sf", "logsf", "hazard", "cumulative_hazard", "ppf", "isf":
        yield Call(f"Distribution.{name}", getattr(LIFE, name), [0.1, 0.9])
    for family in FAMILIES:
        law = lt.fit(PROGRESSIVE, family).distribution
        yield Call("distribution", lt.distribution, family, **law.params, read=summary)
        for name in "logpdf", "cdf", "hazard", "isf":
            yield Call(f"Distribution.{name}", getattr(law, name), [0.1, 0.9])
        yield Call("Distribution.moment", law.moment, 2)


def fits():
    resampled = {"bias_correction": "bootstrap", "fixed": {"shape": 2}, **FEW}
    yield Call("fit", lt.fit, TIMES, "weibull", read=numbers)
    yield Call("fit", lt.fit, TIMES, "weibull", **resampled, read=numbers)
    yield Call("fit_many", lt.fit_many, ROWS, REMOVALS, "weibull", fixed={"shape": 2}, read=numbers)
    yield Call("fit_many", lt.fit_many, ROWS, [REMOVALS, REMOVALS[::-1]], "gamma", read=numbers)
    for family, options in [*((x, {}) for x in FAMILIES), *ESTIMATORS]:
        yield Call("fit", only(lt.fit, "sample", family=family, **options), TIMES, read=numbers)
        if options.get("method") != "em":
            fit_many = only(lt.fit_many, "times", scheme=[0] * 7, family=family, **options)
            yield Call("fit_many", fit_many, ROWS, read=numbers)
    many = lt.fit_many(ROWS, REMOVALS, "weibull")
    yield Call("Fits.interval", many.interval, "shape", method="log_wald")
    yield Call("rank_families", lt.rank_families, TIMES, ["weibull", "gamma"])
    yield Call("weibayes", lt.weibayes, TIMES, 2)
    yield Call("WeibayesBounds.quantile", lt.weibayes(STOPPED, 2).quantile, [0.1, 0.5])
    yield Call("WeibayesBounds.reliability", lt.weibayes(STOPPED, 2).reliability, [1, 2])


def intervals():
    fit = lt.fit(PROGRESSIVE, "weibull")
    yield Call("Fit.information", fit.information, kind="expected")
    yield Call("Fit.interval", fit.interval, "shape", method="pivotal", **FEW)
    yield Call("Fit.quantile", fit.quantile, [0.1], method="pivotal", **FEW)
    yield Call("Fit.reliability", fit.reliability, [1.0], method="pivotal", **FEW)
    for sample, family, method in INTERVALS:
        fit, options = lt.fit(sample, family), {"method": method, **FEW}
        interval = only(fit.interval, "confidence_level", name=next(iter(fit.params)), **options)
        yield Call("Fit.interval", interval, 0.9)
        yield Call("Fit.quantile", only(fit.quantile, "p", **options), 0.1)
        yield Call("Fit.reliability", only(fit.reliability, "t", **options), 1.0)


def simulation():
    small = {"n_simulations": 5, "rng": 1}
    asked = {"intervals": ["wald"], "quantiles": [0.1], "reliabilities": [2.0]}
    own = {"statistic": lambda times, removals: times[:, 0]}
    study = lt.simulate.study(LIFE, REMOVALS, **small)
    yield Call("simulate.sample", lt.simulate.sample, LIFE, REMOVALS, size=2, rng=1)
    yield Call("simulate.sample", lt.simulate.sample, LIFE, [REMOVALS] * 2, rng=1)
    yield Call("simulate.study", lt.simulate.study, LIFE, REMOVALS, **asked, **small)
    study_of = only(lt.simulate.study, "distributions", "schemes", "truth", **own, **small)
    yield Call("simulate.study", study_of, [LIFE], [RANDOM], {"value": 1})
    yield Call("Study.select", study.select, target="shape", n=10)
    yield Call("Table.select", study.covariances.select, other="scale")


CALLS = [*data(), *distributions(), *fits(), *intervals(), *simulation()]


@pytest.mark.parametrize("call", CALLS, ids=repr)
def test_spoilt_arguments(call):
    call.check()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lt.fit(None, "weibull"), "times is None.*a sample that"),
        (lambda: lt.fit_many(ROWS, [-1] * 7, "weibull"), r"removals\[0\] is -1.*a scheme that"),
        (lambda: lt.rank_families(TIMES, ["weibull", 3]), r"families\[1\]: family=3"),
    ],
)
def test_a_converted_argument_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
