"""The moments of simulated values, gathered chunk by chunk, with their Monte Carlo errors."""

import functools
import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._kernels import moments
from .._results import Counts, Floats, read_only

# A tail is heavy if one value lies this many sd from the mean and holds this share of the variance.
HEAVY_DISTANCE, HEAVY_SHARE = 10, 0.05
_INFINITIES = [moments.MINUS_INFINITIES, moments.PLUS_INFINITIES]


class Measure(NamedTuple):
    """Simulated figures, and their Monte Carlo standard errors."""

    value: Floats
    se: Floats


@functools.lru_cache(maxsize=32)
def pairs(series: int, joint: int) -> Counts:
    """Return each series with itself, and then the pairs among the first `joint`."""
    alone = [(i, i) for i in range(series)]
    return read_only(np.array([*alone, *itertools.combinations(range(joint), 2)], np.int64))


def _recentring(mean: Floats) -> Floats:
    """Return the matrices that give the powers of u - mean from those of u."""
    one, zero = np.ones_like(mean), np.zeros_like(mean)
    return np.array([[one, zero, zero], [-mean, one, zero], [mean**2, -2 * mean, one]])


class Summary(NamedTuple):
    """Several series of values, as ``_kernels/moments.pyx`` holds them. NaN is no value.

    An infinite value makes a moment and its error infinite.
    """

    joint: int
    frames: Floats
    sums: Floats

    @classmethod
    def of(cls, values: Floats, joint: int = 0) -> "Summary":
        """Summarise a series in each row, with the covariances among the first `joint`."""
        values = np.ascontiguousarray(values)
        return cls(joint, *moments.summarize(values, pairs(len(values), joint)))

    def merge(self, other: "Summary") -> "Summary":
        """Return the summary of the values of both."""
        return Summary(self.joint, *moments.merge(self.pairs, *self[1:], *other[1:]))

    @property
    def pairs(self) -> Counts:
        """The two series of each entry of `covariance`."""
        return pairs(len(self.frames), self.joint)

    @property
    def infinite(self) -> Counts:
        """The number of infinite values in each series."""
        counts: Counts = self.frames[:, _INFINITIES].sum(axis=1).astype(np.int64)
        return counts

    @property
    def size(self) -> Counts:
        """The number of values in each series."""
        return self.sums[: len(self.frames), 0, 0].astype(np.int64) + self.infinite

    def without_infinities(self) -> "Summary":
        """Return the summary of the finite values."""
        frames = self.frames.copy()
        frames[:, _INFINITIES] = 0
        return self._replace(frames=frames)

    def _central(self) -> tuple[Floats, Floats]:
        """Return the size of each pair, and its central moments [p, q, pair] in its units."""
        n = self.sums[:, 0, 0]
        raw = self.sums.transpose(1, 2, 0) / n
        left, right = _recentring(raw[1, 0]), _recentring(raw[0, 1])
        return n, np.einsum("pra,rsa,qsa->pqa", left, raw, right)

    def _powers(self) -> Floats:
        """Return the size of each series, and its central moments 2, 3 and 4 in its unit."""
        n, central = self._central()
        powers = np.array([n, np.maximum(central[1, 1], 0), central[2, 1], central[2, 2]])
        return powers[:, : len(self.frames)]

    def _or_infinite(self, value: Floats, se: Floats) -> Measure:
        return Measure(*np.where(self.infinite, np.inf, [value, se]))

    @np.errstate(all="ignore")
    def mean(self, less: Floats | float = 0.0) -> Measure:
        """Return the means, less some values."""
        unit, centre, _, _, below, above = self.frames.T
        n, second, _, _ = self._powers()
        value = centre * unit - less + self.sums[: len(n), 1, 0] / n * unit
        edge = np.where(above, np.inf, 0) - np.where(below, np.inf, 0) - less
        se = np.where(self.infinite, np.inf, np.sqrt(second / (n - 1)) * unit)
        value = np.where(self.infinite, edge, value)
        return Measure(value, np.where(np.isnan(value), np.nan, se))

    @np.errstate(all="ignore")
    def sd(self, ddof: int = 1) -> Measure:
        """Return the standard deviations."""
        n, second, _, fourth = self._powers()
        sd = np.sqrt(second * n / (n - ddof)) * self.frames[:, moments.UNIT]
        relative = np.sqrt((fourth / second**2 - (n - 3) / (n - 1)) / n)
        return self._or_infinite(sd, np.where(sd == 0, 0, sd * (relative / 2)))

    @np.errstate(all="ignore")
    def root_mean_square(self, less: Floats | float = 0.0) -> Measure:
        """Return the roots of the mean squares of the values less some others."""
        n, second, third, fourth = self._powers()
        bias, sd = self.mean(less).value, self.sd(ddof=0).value
        root = np.hypot(bias, sd)
        b, s = bias / root, sd / root
        spread = (fourth / second**2 - 1) * s * s + 4 * b * s * third / second**1.5 + 4 * b * b
        se = np.where(sd == 0, 0, sd / 2 * np.sqrt(np.maximum(spread, 0))) / np.sqrt(n - 1)
        value, se = self._or_infinite(root, se)
        return Measure(*np.where(np.isnan(less), np.nan, [value, se]))

    @np.errstate(all="ignore")
    def covariance(self) -> Measure:
        """Return the covariance of each pair, from where both have a value."""
        n, central = self._central()
        mixed, apart = central[1, 1], central[2, 0] * central[0, 2]
        spread = np.maximum(central[2, 2] - (mixed**2 * (n - 2) - apart) / (n - 1), 0)
        first, second = self.pairs.T
        powers = np.frexp(self.frames[:, moments.UNIT])[1] - 1
        both = np.array([mixed, np.sqrt(spread / n)]) * n / (n - 1)
        both = np.ldexp(both, powers[first] + powers[second])
        undefined = np.where(first == second, np.inf, np.nan)
        return Measure(*np.where(self.infinite[first] + self.infinite[second], undefined, both))

    @np.errstate(all="ignore")
    def has_heavy_tail(self) -> NDArray[np.bool_]:
        """Whether one finite value sways the moments, so that their errors cannot be trusted."""
        unit, centre, least, greatest, _, _ = self.frames.T
        n, second, _, _ = self._powers()
        farthest = np.maximum(greatest / unit - centre, centre - least / unit) ** 2
        heavy: NDArray[np.bool_] = farthest / second > np.maximum(
            HEAVY_DISTANCE**2, HEAVY_SHARE * n
        )
        return heavy
