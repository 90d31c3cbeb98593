"""Data sets, and the regression model written out in the obvious way."""

import numpy as np
from scipy import optimize, stats

import lifetime as lt
from lifetime import Sample

LAWS = {
    "weibull": stats.gumbel_l,
    "lognormal": stats.norm,
    "loglogistic": stats.logistic,
    "exponential": stats.gumbel_l,
    "extreme_value": stats.gumbel_l,
    "normal": stats.norm,
    "logistic": stats.logistic,
}
LOGGED = list(LAWS)[:4]
HIGHER_ORDER = ["rstar", "adjusted_lr", "corrected_score"]

# Hours to failure of motor insulation: `imotor` in R's survival.
MOTORETTES = [
    Sample.type1([], 10, stop=8064),
    Sample.type1([1764, 2772, 3444, 3542, 3780, 4860, 5196], 10, stop=5448),
    Sample.type1([408, 408, 1344, 1344, 1440], 10, stop=1680),
    Sample.type1([408, 408, 504, 504, 504], 10, stop=528),
]
CELSIUS = np.array([150, 170, 190, 220])
ENERGY = lt.regression.arrhenius(CELSIUS)
USE = lt.regression.arrhenius(130)


def by_unit(cells, covariates):
    """Return the times, the failure flags and the covariates of every unit in some cells."""
    times = np.concatenate([np.repeat(x.low, x.counts) for x in cells])
    failed = np.concatenate([np.repeat(x.low == x.high, x.counts) for x in cells])
    return times, failed, np.repeat(covariates, [x.n for x in cells], axis=0)


def draw(family, design, n=40, seed=1):
    """Return a sample under one kind of observation, and its two covariates."""
    rng = np.random.default_rng(seed)
    x = np.column_stack([rng.normal(size=n), np.arange(n) % 2])
    y = 1 + x @ [0.5, -0.7]
    y += 0.8 * LAWS[family].rvs(size=n, random_state=rng)
    seen, time = rng.normal(1, 1, n), np.exp if family in LOGGED else np.positive
    last, grid = np.minimum(y, seen), np.floor(2 * y) / 2
    if design == "complete":
        return Sample(time(y)), x
    if design == "inspected once":
        ends = np.where(y < seen, [np.full(n, -np.inf), time(seen)], [time(seen), [np.inf] * n])
        return Sample.intervals(*ends), x
    low, high = np.where(np.arange(n) % 3, [grid, grid + 0.5], y)
    low, high = np.where(y > seen, [seen, [np.inf] * n], [low, high])
    entry = time(low - rng.integers(0, 8, n) / 2 - 0.1 * (low == high))
    return {
        "random": Sample.right_censored(time(last), y <= seen),
        "intervals": Sample.intervals(time(low), time(high)),
        "late": Sample.right_censored(time(last), y <= seen, entry=time(last - 4 * rng.random(n))),
        "late intervals": Sample.intervals(time(low), time(high), entry=entry),
    }[design], x


def loglik(sample, x, family, params):
    """Return the log-likelihood at (intercept, slopes, sigma), without sigma if exponential."""
    law, sigma = LAWS[family], 1 if family == "exponential" else params[-1]
    mu, exact = params[0] + x @ params[1 : 1 + x.shape[1]], sample.low == sample.high

    def residual(t):
        return ((np.log(np.maximum(t, 0)) if family in LOGGED else t) - mu) / sigma

    with np.errstate(all="ignore"):
        start, end = law.logsf(residual(sample.low)), law.logsf(residual(sample.high))
        density = law.logpdf(residual(sample.low)) - np.log(sigma)
        density -= np.log(sample.low) if family in LOGGED else 0
        terms = np.where(exact, density, start + np.log(-np.expm1(end - start)))
        if sample.entry is not None:
            terms -= law.logsf(residual(sample.entry))
    return sample.counts @ terms


def highest(function, start):
    """Return the maximum of a function near a start."""
    return -optimize.minimize(lambda v: -function(v), start, method="SLSQP", tol=1e-11).fun
