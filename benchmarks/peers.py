"""The same fit in each peer, with its estimate in our parameters.

An adapter takes the ages of all units and whether each failed, in the form that `units` gives.
"""

import importlib.util
import shutil
import subprocess
import warnings
from functools import cache, partial

import numpy as np
from suite.common import SCHEME, draw


def same(*params):
    return params


def swapped(first, second):
    return second, first


# For each family: the peer's name for it, its options, and the map from its parameters to ours.
SCIPY = {
    "weibull": ("weibull_min", {"floc": 0}, lambda c, _, scale: (c, scale)),
    "lognormal": ("lognorm", {"floc": 0}, lambda s, _, scale: (np.log(scale), s)),
    "loglogistic": ("fisk", {"floc": 0}, lambda c, _, scale: (c, scale)),
    "extreme_value": ("gumbel_l", {}, same),
    "normal": ("norm", {}, same),
    "logistic": ("logistic", {}, same),
    "exponential": ("expon", {"floc": 0}, lambda _, scale: (scale,)),
    "half_normal": ("halfnorm", {"floc": 0}, lambda _, scale: (scale,)),
    "gamma": ("gamma", {"floc": 0}, lambda a, _, scale: (a, scale)),
    "birnbaum_saunders": ("fatiguelife", {"floc": 0}, lambda c, _, scale: (c, scale)),
    "burr12": ("burr12", {"floc": 0, "fscale": 1}, lambda c, d, *_: (c, d)),
    "inverse_gaussian": ("invgauss", {"floc": 0}, lambda mu, _, scale: (mu * scale, scale)),
    "exponential2": ("expon", {}, same),
    "weibull3": ("weibull_min", {}, lambda c, loc, scale: (c, scale, loc)),
}
SURPYVAL = {
    "weibull": ("Weibull", {}, swapped),
    "lognormal": ("LogNormal", {}, same),
    "loglogistic": ("LogLogistic", {}, swapped),
    "extreme_value": ("Gumbel", {}, same),
    "normal": ("Normal", {}, same),
    "logistic": ("Logistic", {}, same),
    "exponential": ("Exponential", {}, lambda rate: (1 / rate,)),
    "gamma": ("Gamma", {}, lambda shape, rate: (shape, 1 / rate)),
    "birnbaum_saunders": ("BirnbaumSaunders", {}, same),
    "inverse_gaussian": ("InverseGaussian", {}, same),
    "exponential2": ("Exponential", {"offset": True}, lambda rate, loc: (loc, 1 / rate)),
    "weibull3": ("Weibull", {"offset": True}, lambda scale, shape, loc: (shape, scale, loc)),
}
LIFELINES = {
    "weibull": ("WeibullFitter", lambda f: (f.rho_, f.lambda_)),
    "lognormal": ("LogNormalFitter", lambda f: (f.mu_, f.sigma_)),
    "loglogistic": ("LogLogisticFitter", lambda f: (f.beta_, f.alpha_)),
    "exponential": ("ExponentialFitter", lambda f: (f.lambda_,)),
}
RELIABILITY = {
    "weibull": ("Fit_Weibull_2P", lambda f: (f.beta, f.alpha)),
    "lognormal": ("Fit_Lognormal_2P", lambda f: (f.mu, f.sigma)),
    "loglogistic": ("Fit_Loglogistic_2P", lambda f: (f.beta, f.alpha)),
    "extreme_value": ("Fit_Gumbel_2P", lambda f: (f.mu, f.sigma)),
    "normal": ("Fit_Normal_2P", lambda f: (f.mu, f.sigma)),
    "exponential": ("Fit_Exponential_1P", lambda f: (1 / f.Lambda,)),
    "gamma": ("Fit_Gamma_2P", lambda f: (f.beta, f.alpha)),
    "exponential2": ("Fit_Exponential_2P", lambda f: (f.gamma, 1 / f.Lambda)),
    "weibull3": ("Fit_Weibull_3P", lambda f: (f.beta, f.alpha, f.gamma)),
}
SURVREG = {
    "weibull": ("weibull", lambda mu, sigma: (1 / sigma, np.exp(mu))),
    "lognormal": ("lognormal", same),
    "loglogistic": ("loglogistic", lambda mu, sigma: (1 / sigma, np.exp(mu))),
    "extreme_value": ("extreme", same),
    "normal": ("gaussian", same),
    "logistic": ("logistic", same),
    "exponential": ("exponential", lambda mu, _: (np.exp(mu),)),
}


def units(times, removals):
    """Return the age of every unit of a progressive sample, and whether it failed."""
    ages = np.concatenate([times, np.repeat(times, removals)])
    return ages, np.arange(len(ages)) < len(times)


def with_scipy(family, ages, failed):
    from scipy import stats

    name, options, convert = SCIPY[family]
    data = stats.CensoredData.right_censored(ages, ~failed)
    return convert(*getattr(stats, name).fit(data, **options))


def with_surpyval(family, ages, failed):
    import surpyval

    name, options, convert = SURPYVAL[family]
    model = getattr(surpyval, name).fit(ages, 1 - failed, **options)
    return convert(*model.params, *[model.gamma] * len(options))


def with_lifelines(family, ages, failed):
    import lifelines

    name, read = LIFELINES[family]
    return read(getattr(lifelines, name)().fit(ages, failed))


def with_reliability(family, ages, failed):
    from reliability import Fitters

    name, read = RELIABILITY[family]
    quiet = {"show_probability_plot": False, "print_results": False}
    return read(getattr(Fitters, name)(ages[failed], ages[~failed], **quiet))


_PYTHON = {
    "scipy": (SCIPY, with_scipy),
    "surpyval": (SURPYVAL, with_surpyval),
    "lifelines": (LIFELINES, with_lifelines),
    "reliability": (RELIABILITY, with_reliability),
}
PYTHON = {name: peer for name, peer in _PYTHON.items() if importlib.util.find_spec(name)}


def yardstick():
    """Return surpyval's fit of the small Weibull sample by its name, if surpyval is installed."""
    if "surpyval" not in PYTHON:
        return {}
    sample = units(draw("weibull"), SCHEME.removals)
    return {"surpyval fit": partial(with_surpyval, "weibull", *sample)}


def quietly(fit, *arguments):
    """Fit without the warnings that the peers give on their way to the maximum."""
    with warnings.catch_warnings(action="ignore"):
        return fit(*arguments)


@cache
def has_survreg():
    command = ["Rscript", "-e", "library(survival)"]
    return bool(shutil.which("Rscript")) and not subprocess.run(command).returncode


def time_survreg(family, ages, failed):
    """Return survreg's estimate, and its least time for a fit as measured inside R."""
    name, convert = SURVREG[family]
    program = f"""
        library(survival)
        input <- file("stdin"); x <- matrix(scan(input, quiet = TRUE), nrow = 2); close(input)
        age <- x[1, ]; failed <- x[2, ]
        fit <- function() survreg(Surv(age, failed) ~ 1, dist = "{name}")
        model <- fit()
        count <- max(1, 5000 %/% length(age))
        seconds <- min(replicate(3, system.time(for (i in 1:count) fit())[["elapsed"]])) / count
        cat(sprintf("%.17g", c(coef(model), model$scale, seconds)))
    """
    rows = "\n".join(f"{age!r} {int(x)}" for age, x in zip(ages.tolist(), failed, strict=True))
    done = subprocess.run(
        ["Rscript", "-e", program], input=rows, stdout=subprocess.PIPE, text=True, check=True
    )
    mu, sigma, seconds = map(float, done.stdout.split())
    return convert(mu, sigma), seconds
