"""Systems as the formulas read, with scipy's laws and plain quadrature; and the shared data."""

import itertools
import math

import numpy as np
from scipy import optimize, special

import lifetime as lt

# Zhu, Ng and Chan (2024): min(X1, max(X2, X3, X4)), and ten simulated lifetimes of that system.
SERIES_PARALLEL = [0.25, 0.25, 0.5, 0]
MIXED_PARALLEL = [0, 0.5, 0.25, 0.25]
ORIGINAL = [0.72717, 1.0205, 1.38633, 1.61244, 1.7059, 1.76789, 2.6786, 3.02676, 3.25943, 3.78497]
CONTAMINATED = [*ORIGINAL[:5], *ORIGINAL[6:], 5.48619]
PROGRESSIVE = lt.Sample(ORIGINAL, removals=[2, 0, 0, 1, 0, 0, 0, 0, 0, 3])

_X, _W = np.polynomial.legendre.leggauss(16)


def weibull(scale, shape=2):
    return lt.distribution("weibull", shape=shape, scale=scale)


def signature(cuts):
    """Go through every order in which the components can fail."""
    labels = {label for cut in cuts for label in cut}
    counts = np.zeros(len(labels))
    for order in itertools.permutations(labels):
        counts[min(max(map(order.index, cut)) for cut in cuts)] += 1
    return counts / counts.sum()


def mixture_cdf(s, u):
    return sum(x * special.betainc(i + 1, len(s) - i, u) for i, x in enumerate(s) if x)


def pdf(law, s, t):
    cdf, sf, n = law.cdf(t), law.sf(t), len(s)
    terms = (x * n * math.comb(n - 1, i) * cdf**i * sf ** (n - 1 - i) for i, x in enumerate(s))
    return law.pdf(t) * sum(terms)


def sf(law, s, t):
    return mixture_cdf(s[::-1], law.sf(t))


def loglik(law, s, sample):
    survivors = sample.censored_counts @ np.log(sf(law, s, sample.censored))
    return np.log(pdf(law, s, sample.failures)).sum() + survivors


def nodes(law, start=-np.inf, end=np.inf):
    """Return a rule for integrals from `start` to `end`, with panels between close quantiles."""
    tails = np.append(np.geomspace(1e-24, 1e-2, 12), [0.05, 0.15, 0.3, 0.5])
    edges = np.unique(np.clip([*law.ppf(tails), *law.isf(tails)], start, end))
    logged = edges[0] > 0
    edges = np.log(edges) if logged else edges
    half = np.diff(edges)[:, None] / 2
    x, widths = (edges[:-1, None] + half * (1 + _X)).ravel(), (half * _W).ravel()
    return (np.exp(x), widths * np.exp(x)) if logged else (x, widths)


def moved(law, free, steps):
    params = law.params
    return lt.distribution(
        law.family, **params | {x: params[x] + step for x, step in zip(free, steps, strict=True)}
    )


def slopes(function, law, free, step=1e-5):
    """Return central differences in the free parameters, along the last axis."""
    return np.stack(
        [
            (function(moved(law, free, row)) - function(moved(law, free, -row))) / (2 * step)
            for row in step * np.eye(len(free))
        ],
        axis=-1,
    )


def scores(law, free, s, sample, alpha):
    """Return psi for each system, with the survivors completed by the model."""

    def weighted(t):
        return slopes(lambda x: pdf(x, s, t) ** alpha / alpha, law, free)

    def mean_beyond(start):
        t, weights = nodes(law, start)
        return weights * pdf(law, s, t) @ weighted(t) / sf(law, s, start)

    survivors = np.repeat([mean_beyond(c) for c in sample.censored], sample.censored_counts, axis=0)
    rows = np.vstack([weighted(sample.failures), survivors.reshape(-1, len(free))])
    return rows - mean_beyond(-np.inf)


def masses(sample, s=(1,)):
    """Return the jumps of the component cdf that Kaplan-Meier implies, with the rest at the end."""
    curve = lt.nonparametric.kaplan_meier(sample)
    heights = [
        optimize.brentq(lambda u, p=p: mixture_cdf(s, u) - p, 0, 1, xtol=1e-15) if p < 1 else 1
        for p in curve.cdf(curve.times)
    ]
    return np.append(curve.times, sample.low.max()), np.diff([0, *heights, 1])


def smoothed(times, weights, bandwidth, law):
    """Return masses smoothed by a Gaussian kernel, at the nodes of a rule for the law."""
    t, widths = nodes(law)
    kernel = np.exp(-0.5 * ((t[:, None] - times) / bandwidth) ** 2) / math.sqrt(2 * math.pi)
    return t, widths * (kernel @ weights) / bandwidth


def divergence(law, s, times, weights, alpha):
    t, widths = nodes(law)
    at_data = weights @ pdf(law, s, times) ** alpha
    return widths @ pdf(law, s, t) ** (1 + alpha) - (1 + 1 / alpha) * at_data
