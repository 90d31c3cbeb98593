"""The laws and their likelihood as a textbook writes them, in high precision.

Nothing here is arranged for stability or speed, so it shares no trick with the package.
"""

import itertools
import math
from fractions import Fraction

import mpmath as mp
import numpy as np

import lifetime as lt

DIGITS = 60

# One ordinary member of each family.
MEMBERS = {
    "birnbaum_saunders": {"alpha": 0.6, "beta": 3.0},
    "burr12": {"c": 2.5, "k": 1.5},
    "exponential": {"scale": 3.0},
    "exponential2": {"loc": -1.0, "scale": 3.0},
    "extreme_value": {"loc": 2.0, "scale": 1.5},
    "gamma": {"shape": 2.5, "scale": 1.5},
    "half_normal": {"scale": 3.0},
    "inverse_gaussian": {"mean": 3.0, "shape": 9.0},
    "lindley": {"rate": 0.7},
    "logistic": {"loc": 2.0, "scale": 1.5},
    "loglogistic": {"shape": 4.5, "scale": 3.0},
    "lognormal": {"mu": 1.0, "sigma": 0.7},
    "normal": {"loc": 2.0, "scale": 1.5},
    "weibull": {"shape": 1.7, "scale": 3.0},
    "weibull3": {"shape": 2.5, "scale": 3.0, "loc": -1.0},
}
FAMILIES = list(MEMBERS)
# Families that are made by a call, and have no name to ask for, with their polynomials' terms.
POLYNOMIALS = {
    lt.families.polynomial_exponential([0, 0.1, 1]): [0, 0.2, 0.5],
    lt.families.polynomial_exponential([1, 0, 1], binomial=False): [1, 0, 1],
    lt.families.polynomial_exponential([2, 0, 0, 0.5, 1, 0]): [2, 0, 0, 5 / 6, 5 / 24],
}
THRESHOLD = ["exponential2", "weibull3"]
REGULAR = [name for name in FAMILIES if name not in THRESHOLD]
WHOLE_LINE = ["extreme_value", "logistic", "normal"]
LOCATION_SCALE = [*WHOLE_LINE, "weibull", "lognormal", "loglogistic"]
POSITIVE = [name for name in REGULAR if name not in WHOLE_LINE]
TWO_PARAMETER = [name for name in REGULAR if len(MEMBERS[name]) == 2]

# Nelson's insulating fluid at 34 kV, in minutes, as Viveros and Balakrishnan censored it.
# Taken from Ng (2002).
FLUID = lt.Sample(
    [0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35], removals=[0, 0, 3, 0, 3, 0, 0, 5]
)
# The logarithms as Ng (2002) prints them.
LOG_FLUID = lt.Sample(
    [-1.6608, -0.2485, -0.0409, 0.27, 1.0224, 1.5789, 1.8718, 1.9947], removals=FLUID.scheme
)
# McCool's bearings, in hours, from Ng (2002), chapter 11.
BEARINGS = [152.7, 172.0, 172.5, 173.3, 193.0, 204.7, 216.5, 234.9, 262.6, 422.6]


def values(fit):
    return np.array(list(fit.params.values()))


def member(name):
    return lt.distribution(name, **{"rate": 0.9} if name in POLYNOMIALS else MEMBERS[name])


def _from_hazard(cumulative, hazard):
    return hazard * mp.exp(-cumulative), -mp.expm1(-cumulative), mp.exp(-cumulative)


def _normal(z, slope):
    return mp.npdf(z) * slope, mp.ncdf(z), mp.ncdf(-z)


def _logistic(odds, slope):
    return slope * odds / (1 + odds) ** 2, odds / (1 + odds), 1 / (1 + odds)


def _gamma(t, shape, scale):
    x = t / scale
    density = mp.exp(shape * mp.log(x) - x - mp.loggamma(shape)) / t
    if x < shape:
        cdf = density * t / shape * mp.hyp1f1(1, shape + 1, x, maxterms=10**6)
        return density, cdf, 1 - cdf
    sf = mp.gammainc(shape, x, regularized=True)
    return density, 1 - sf, sf


def _inverse_gaussian(t, mean, shape):
    root = mp.sqrt(shape / t)
    z, second = root * (t / mean - 1), mp.exp(2 * shape / mean) * mp.ncdf(-root * (t / mean + 1))
    return mp.npdf(z) * root / t, mp.ncdf(z) + second, mp.ncdf(-z) - second


def _birnbaum_saunders(t, alpha, beta):
    up, down = mp.sqrt(t / beta), mp.sqrt(beta / t)
    return _normal((up - down) / alpha, (up + down) / (2 * alpha * t))


def _half_normal(t, scale):
    x = t / scale / mp.sqrt(2)
    return 2 * mp.npdf(t, 0, scale), mp.erf(x), mp.erfc(x)


def polynomial_exponential(terms, t, rate):
    """Return (pdf, cdf, sf) for a density proportional to exp(-rate t) sum of terms[k] t**k."""
    t, rate = mp.mpf(t), mp.mpf(rate)
    masses = {k + 1: a * mp.factorial(k) / rate**k for k, a in enumerate(terms) if a}
    parts = [mass * mp.matrix(_gamma(t, shape, 1 / rate)) for shape, mass in masses.items()]
    return tuple(sum(parts[1:], parts[0]) / sum(masses.values()))


# Each gives (pdf, cdf, sf) inside the support.
LAWS = {
    "birnbaum_saunders": _birnbaum_saunders,
    "burr12": lambda t, c, k: _from_hazard(k * mp.log1p(t**c), k * c * t ** (c - 1) / (1 + t**c)),
    "exponential": lambda t, scale: _from_hazard(t / scale, 1 / scale),
    "exponential2": lambda t, loc, scale: _from_hazard((t - loc) / scale, 1 / scale),
    "extreme_value": lambda t, loc, scale: _from_hazard(
        mp.exp((t - loc) / scale), mp.exp((t - loc) / scale) / scale
    ),
    "gamma": _gamma,
    "half_normal": _half_normal,
    "inverse_gaussian": _inverse_gaussian,
    "lindley": lambda t, rate: _from_hazard(
        rate * t - mp.log1p(rate * t / (1 + rate)), rate**2 * (1 + t) / (1 + rate + rate * t)
    ),
    "logistic": lambda t, loc, scale: _logistic(mp.exp((t - loc) / scale), 1 / scale),
    "loglogistic": lambda t, shape, scale: _logistic((t / scale) ** shape, shape / t),
    "lognormal": lambda t, mu, sigma: _normal((mp.log(t) - mu) / sigma, 1 / (sigma * t)),
    "normal": lambda t, loc, scale: _normal((t - loc) / scale, 1 / scale),
    "weibull": lambda t, shape, scale: _from_hazard(
        (t / scale) ** shape, shape / t * (t / scale) ** shape
    ),
    "weibull3": lambda t, shape, scale, loc: LAWS["weibull"](t - loc, shape, scale),
}


def law(name, params, t):
    """Return (pdf, cdf, sf) at t, at the working precision."""
    params = list(params)
    if t == np.inf:
        return mp.mpf(0), mp.mpf(1), mp.mpf(0)
    if name in POLYNOMIALS and t > 0:
        return polynomial_exponential(POLYNOMIALS[name], t, *params)
    positive = name in POSITIVE or name in POLYNOMIALS
    if t == -np.inf or (t == 0 and positive) or (name == "weibull3" and t <= params[2]):
        return mp.mpf(0), mp.mpf(0), mp.mpf(1)
    return LAWS[name](mp.mpf(t), *map(mp.mpf, params))


def loglik(sample, name, params):
    """Return the log-likelihood, row by row."""
    entries = np.full(len(sample.low), -np.inf) if sample.entry is None else sample.entry
    total = mp.mpf(0)
    for low, high, count, entry in zip(
        sample.low, sample.high, sample.counts, entries, strict=True
    ):
        pdf, cdf, sf = law(name, params, max(low, entry))
        if low < high:
            _, later_cdf, later_sf = law(name, params, high)
            pdf = sf - later_sf if sf < 0.5 else later_cdf - cdf
        total += int(count) * mp.log(pdf / law(name, params, entry)[2])
    return total


def newton_step(fit, name):
    """Return the Newton step from a fit, in standard errors, and the covariance there.

    The derivatives are numerical, in the free parameters.
    """
    start, se = list(fit.params.values()), list(fit.se.values())
    free = [i for i, error in enumerate(se) if error]

    def at(*steps):
        params = list(map(mp.mpf, start))
        for i, step in zip(free, steps, strict=True):
            params[i] += step * se[i]
        return loglik(fit.sample, name, params)

    with mp.workdps(DIGITS):
        h, unit = mp.mpf(10) ** -20, mp.eye(len(free))
        k, centre = len(free), at(*[0] * len(free))

        def slope_and_bend(direction):
            ahead, behind = at(*(h * direction)), at(*(-h * direction))
            return (ahead - behind) / (2 * h), (ahead - 2 * centre + behind) / h**2

        slopes, bends = zip(*(slope_and_bend(unit[:, i]) for i in range(k)), strict=True)
        hessian = mp.diag(bends)
        for i, j in itertools.combinations(range(k), 2):
            both = slope_and_bend(unit[:, i] + unit[:, j])[1]
            hessian[i, j] = hessian[j, i] = (both - bends[i] - bends[j]) / 2
        inverse = -(hessian**-1)
        step = np.array((inverse * mp.matrix(slopes)).tolist(), float).ravel()
        scales = np.array(se)[free]
        return step, np.array(inverse.tolist(), float) * np.outer(scales, scales), float(centre)


DESIGNS = ["progressive", "type1", "random", "inspected", "current_status", "late", "late_mixed"]


def observe(name, design, n=30, seed=1):
    """Return lives drawn from the ordinary member, as a test of the given design would see them."""
    rng, life = np.random.default_rng(seed), member(name)
    u, other = rng.random((2, n))
    t = life.ppf(u)
    if design == "progressive":
        scheme = lt.Scheme([2, 0, 1] * (n // 6))
        return lt.Sample(lt.simulate.sample(life, scheme, rng=rng), removals=scheme)
    if design == "type1":
        return lt.Sample.type1(t[u < 0.6], n, stop=life.ppf(0.6))
    seen = life.ppf(other)
    if design == "random":
        return lt.Sample.right_censored(np.minimum(t, seen), t <= seen, counts=1 + np.arange(n) % 3)
    if design == "current_status":
        return lt.Sample.intervals(
            np.where(t > seen, seen, -np.inf), np.where(t > seen, np.inf, seen)
        )
    low, high = life.ppf(np.floor(5 * u) / 5), life.ppf(np.ceil(5 * u) / 5)
    if design == "inspected":
        return lt.Sample.intervals(low, high)
    # A unit that enters at the quantile q has a life from the law beyond q.
    q = 0.4 * other * (np.arange(n) % 2) + 1e-3
    u = q + (1 - q) * u
    t, entry = life.ppf(u), life.ppf(q)
    if design == "late":
        return lt.Sample.right_censored(np.minimum(t, life.ppf(0.9)), u < 0.9, entry=entry)
    exact = np.arange(n) % 3 == 0
    low, high = life.ppf(np.floor(5 * u) / 5), life.ppf(np.ceil(5 * u) / 5)
    return lt.Sample.intervals(np.where(exact, t, low), np.where(exact, t, high), entry=entry)


def assert_is_maximum(fit, name):
    """Check the estimate, its covariance and its log-likelihood against the textbook."""
    step, cov, value = newton_step(fit, name)
    free = np.array(list(fit.se.values())) > 0
    np.testing.assert_array_less(abs(step), 1e-7)
    se = np.sqrt(np.diag(cov))
    np.testing.assert_array_less(abs(fit.cov[free][:, free] - cov) / np.outer(se, se), 1e-7)
    np.testing.assert_allclose(fit.loglik, value, rtol=1e-11)


def all_schemes(n, m):
    """Return the removals of every scheme with m failures of n."""
    cuts = itertools.combinations(range(1, n), m - 1)
    return [tuple(int(gap) - 1 for gap in np.diff([0, *cut, n])) for cut in cuts]


def exponential_terms(removals):
    """Return (c, g) with P(H(X_m) > t) = sum of c exp(-g t): the alternating sum, in fractions."""
    rates = lt.Scheme(removals).at_risk.tolist()
    return [(math.prod(Fraction(h, h - g) for h in rates if h != g), g) for g in rates]


def weibull_moment(removals, shape, order):
    """Return E X_m**order for the Weibull law of scale 1, by the alternating sum."""
    with mp.workdps(50 + len(removals)):
        power = mp.mpf(order) / shape
        terms = (
            mp.mpf(c.numerator) / c.denominator / mp.mpf(g) ** power
            for c, g in exponential_terms(removals)
        )
        return float(mp.gamma(1 + power) * mp.fsum(terms))
