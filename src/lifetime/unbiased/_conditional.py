"""The law of one or two lives of a sample, given the total of all. It is free of the rate.

Let p be the family's polynomial, and B_m the integral of its m-fold convolution, with B_0 = 1.
Given the total T of n lives, the first has the density p(x) B'_(n-1)(T - x)/B'_n(T). Integration
by parts makes either tail a sum of positive terms: the upper one pairs the derivatives of p with
the integrals of B, and the lower one the integrals of p with the derivatives of B. For two lives
the same holds with B_(n-2).

Everything is held as its log. Callers silence numpy's warnings about the log of zero.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from .._kernels.unbiased import polynomials
from .._results import Floats
from ._gauss import unit_rule

MAX_WORK = 1e9  # n**1.5 times the square of the span of the polynomial's powers
BLOCK_VALUES = 2**18
SMALL = 0.1  # a cdf below this is summed by itself


class Polynomial(NamedTuple):
    """The logs of the coefficients of the powers from `first` up."""

    logs: Floats
    first: int

    def at(self, log_s: Floats, steps: range) -> Floats:
        """Return a column for each repeated integral (step > 0) or derivative (step < 0)."""
        return polynomials.ladder(self.logs, self.first, steps, log_s)

    def value(self, log_s: Floats) -> Floats:
        """Return the polynomial itself."""
        return self.at(log_s, range(1))[:, 0]

    def slope(self, log_s: Floats) -> Floats:
        """Return its derivative."""
        return self.at(log_s, range(-1, -2, -1))[:, 0]


def _power(logs: Floats, exponent: int) -> Floats:
    """Return a power of a polynomial whose first and last coefficients are not zero."""
    stride = int(np.gcd.reduce(np.flatnonzero(np.isfinite(logs)))) or 1
    base, result = logs[None, ::stride].copy(), np.zeros((1, 1))
    for bit in f"{exponent:b}":
        result = polynomials.multiply(result, result)
        if bit == "1":
            result = polynomials.multiply(result, base)
    spread = np.full((len(logs) - 1) * exponent + 1, -math.inf)
    spread[::stride] = result[0]
    return spread


def _add_life(total: Polynomial, log_c: Floats, lowest: int) -> Polynomial:
    """Return B_(m+1) from B_m: the sum over k of c_k times its (k + 1)-fold integral."""
    size = len(total.logs)
    logs, result = total.logs, np.full(size + len(log_c) - 1 - lowest, -math.inf)
    for k, log_coefficient in enumerate(log_c):
        logs = logs - np.log(total.first + k + 1.0 + np.arange(size))
        if log_coefficient > -math.inf:
            part = result[k - lowest : k - lowest + size]
            np.logaddexp(part, logs + log_coefficient, out=part)
    return Polynomial(result, total.first + lowest + 1)


def _log_sum(terms: Floats) -> Floats:
    """Return the log of the sum of each row."""
    top = np.maximum(terms.max(axis=1), -1e300)
    sums: Floats = top + np.log(np.exp(terms - top[:, None]).sum(axis=1))
    return sums


def _in_blocks(function: Callable[..., Floats], width: int, *columns: Floats) -> Floats:
    """Apply a function that needs `width` values for each row, in bounded memory."""
    rows = max(1, BLOCK_VALUES // width)
    starts = range(0, len(columns[0]), rows)
    parts = [function(*(column[i : i + rows] for column in columns)) for i in starts]
    return np.concatenate(parts) if parts else np.empty(0)


class Conditional:
    """The law for samples of n. Times are in a unit that should be near the total.

    The methods take flat arrays of times x >= 0 and of their totals.
    """

    def __init__(self, log_coefficients: Floats, n: int, log_unit: float) -> None:
        self.n, self.degree = n, len(log_coefficients) - 1
        lowest = int(np.isfinite(log_coefficients).argmax())
        span = self.degree - lowest
        if n**1.5 * span**2 > MAX_WORK:
            raise ValueError(
                f"n={n} is over the limit of {int((MAX_WORK / span**2) ** (2 / 3) + 1e-6):,} for "
                "this polynomial: use lt.fit, whose bias is negligible at such a size"
            )
        # In units of the mean life the powers that matter have coefficients of moderate size.
        k = np.arange(self.degree + 1)
        per_life = log_coefficients + k * (log_unit - math.log(n))
        per_life -= per_life.max()
        log_c = per_life + (k + 1) * math.log(n)
        self.p = Polynomial((log_c - special.gammaln(k + 1))[lowest:], lowest)

        others = max(n - 2, 0)
        logs, first = _power(per_life[lowest:], others), others * (lowest + 1)
        above = np.arange(len(logs))
        logs += above * math.log(n) - special.gammaln(first + 1.0 + above)
        # The later two come from this one, so that its rounding cancels in their ratios.
        self.rest = [Polynomial(logs - logs.max(), first)]  # B_n, B_(n-1) and B_(n-2)
        for _ in range(n - others):
            self.rest.insert(0, _add_life(self.rest[0], log_c, lowest))

    def log_divisor(self, total: Floats) -> Floats:
        """Return B'_n, which times exp(-rate T) is proportional to the density of the total."""
        distinct, places = np.unique(total, return_inverse=True)
        return self.rest[0].slope(np.log(distinct))[places]

    def _given(
        self, terms: Callable[[Floats, Floats], Floats], x: Floats, total: Floats, lives: int
    ) -> Floats:
        """Return the sum of terms in log x and log(T - lives x), over the divisor."""

        def block(x: Floats, total: Floats) -> Floats:
            log_left = np.log(total) + np.log1p(-lives * x / total)
            return _log_sum(terms(np.log(x), log_left)) - self.log_divisor(total)

        result, inside = np.full(len(x), -math.inf), lives * x < total
        result[inside] = _in_blocks(block, 2 * self.degree + 20, x[inside], total[inside])
        return result

    def log_pdf(self, x: Floats, total: Floats) -> Floats:
        """Return the density of one life."""

        def terms(log_x: Floats, log_left: Floats) -> Floats:
            return (self.p.value(log_x) + self.rest[1].slope(log_left))[:, None]

        return self._given(terms, x, total, 1)

    def log_sf(self, x: Floats, total: Floats, lives: int = 1) -> Floats:
        """Return the chance that one life exceeds x, or that two both do."""

        def terms(log_x: Floats, log_left: Floats) -> Floats:
            own = self.derivatives(log_x)
            own = own if lives == 1 else polynomials.multiply(own, own)
            return own + self.rest[lives].at(log_left, range(lives - 1, lives - 1 + own.shape[1]))

        return self._given(terms, x, total, lives)

    def log_small_cdf(self, x: Floats, total: Floats, lives: int = 1) -> Floats:
        """Return the chance that one life is at most x, or that two both are.

        The cdf must be below `SMALL`, so that the series ends early, and `lives` x below the total.
        """

        def terms(log_x: Floats, log_left: Floats) -> Floats:
            own = self.p.at(log_x, range(1, 2 * self.degree + 20))
            own = own if lives == 1 else polynomials.multiply(own, own)
            return own + self.rest[lives].at(log_left, range(-1, -1 - own.shape[1], -1))

        return self._given(terms, x, total, lives)

    def derivatives(self, log_x: Floats) -> Floats:
        """Return p and all its derivatives, in columns."""
        return self.p.at(log_x, range(0, -self.degree - 1, -1))

    def tails(self, x: Floats, total: Floats) -> tuple[Floats, Floats]:
        """Return the cdf and the sf themselves, each with its relative accuracy."""
        sf = np.exp(self.log_sf(x, total))
        cdf, early = 1 - sf, sf > 1 - SMALL
        cdf[early] = np.exp(self.log_small_cdf(x[early], total[early]))
        sf[early] = 1 - cdf[early]
        return cdf, sf

    def se(self, x: Floats, total: Floats, cdf: Floats, sf: Floats) -> Floats:
        """Return the root of the unbiased estimate of the variance of either tail, or else 0."""
        early = (cdf < SMALL) & (2 * x < total)
        tail, log_both = np.where(early, cdf, sf), np.empty(len(x))
        log_both[early] = self.log_small_cdf(x[early], total[early], 2)
        log_both[~early] = self.log_sf(x[~early], total[~early], 2)
        se: Floats = tail * np.sqrt(np.fmax(-np.expm1(log_both - 2 * np.log(tail)), 0))
        return se


def log_both_exceeded(
    stress: Conditional, strength: Conditional, v: Floats, scales: tuple[float, float]
) -> Floats:
    """Return the density of two stresses that add up to v and are exceeded by two strengths.

    Each total is 1 in its own unit, and `scales` takes v to the two units.
    """
    share, weights = unit_rule(stress.degree + strength.degree + 1)  # exact, for a polynomial
    one = np.ones(1)

    def block(v: Floats) -> Floats:
        u, w = scales[0] * v, scales[1] * v
        # The nodes are symmetric, so the second life of each pair is the first one's mirror image.
        own = stress.p.value(np.log(np.outer(u, share)).ravel()).reshape(len(v), -1)
        first = strength.derivatives(np.log(np.outer(w, share)).ravel()).reshape(*own.shape, -1)
        pairs = polynomials.multiply(
            first.reshape(own.size, -1), np.ascontiguousarray(first[:, ::-1]).reshape(own.size, -1)
        ).reshape(*own.shape, -1)
        pairs += strength.rest[2].at(np.log1p(-w), range(1, pairs.shape[2] + 1))[:, None]
        pairs += (own + own[:, ::-1] + np.log(weights))[:, :, None]
        return _log_sum(pairs.reshape(len(v), -1)) + stress.rest[2].slope(np.log1p(-u)) + np.log(u)

    logs = _in_blocks(block, len(share) * (2 * strength.degree + 1), v) + np.log(scales[0])
    result: Floats = logs - stress.log_divisor(one) - strength.log_divisor(one)
    return result
