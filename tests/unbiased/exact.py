"""The unbiased estimators as plain sums over every total shape, in exact fractions."""

import functools
import math
from fractions import Fraction

import numpy as np

import lifetime as lt


def family_of(c):
    """Return the family whose polynomial is the sum of c[k] t**k/k!."""
    terms = [x / math.factorial(k) for k, x in enumerate(c)]
    return lt.families.polynomial_exponential(terms, binomial=False)


@functools.cache
def _shapes(c, n):
    g = np.ones(1, object)
    for _ in range(n):
        g = np.convolve(g, np.array([0, *c], object))
    return g


def a(c, n, e, s):
    terms = ((g, j + e - 1) for j, g in enumerate(_shapes(c, n)) if g and j + e > 0)
    return sum(g * s**power / math.factorial(power) for g, power in terms) if s > 0 else 0


def p(c, d, x):
    return sum(y * x**k / math.factorial(k) for k, y in enumerate(c[d:]) if y)


def estimates(c, n, total, x, number=Fraction):
    """Return the pdf, the cdf, the sf and its standard error, for whole numbers c."""
    total, x, orders = number(total), number(x), range(len(c))
    divisor = a(c, n, 0, total)
    pdf = p(c, 0, x) * a(c, n - 1, 0, total - x) / divisor
    own = np.array([p(c, d, x) for d in orders], object)
    sf = sum(own[d] * a(c, n - 1, d + 1, total - x) for d in orders) / divisor
    pairs = enumerate(np.convolve(own, own))
    both = sum(pair * a(c, n - 2, e + 2, total - 2 * x) for e, pair in pairs) / divisor
    return float(pdf), float(1 - sf), float(sf), math.sqrt(max(sf * sf - both, 0))


def totals(c, n, rate, cuts=(), nodes=24):
    """Return nodes and weights for a mean over the total of n lives."""
    edges = np.union1d(np.array([0, 0.5, 1.5, 4, 12, 50]) * n * len(c) / 2 / rate, cuts)
    x, w = np.polynomial.legendre.leggauss(nodes)
    half = np.diff(edges)[:, None] / 2
    t, w = (edges[:-1, None] + half * (1 + x)).ravel(), (half * w).ravel()
    norm = sum(x / rate ** (k + 1) for k, x in enumerate(c)) ** n
    return t, w * np.array([a(c, n, 0, s) for s in t]) * np.exp(-rate * t) / norm


def with_total(c, n, total):
    return lt.unbiased.fit(np.full(n, total / n), family_of(c))
