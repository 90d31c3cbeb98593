"""The ranks that progressive failures would have had among all n lifetimes.

Imagine that the withdrawn units go on ageing. Each failure is then an ordinary order statistic of
a random rank, and the rank is independent of the lifetimes and of their law.
"""

from typing import TypeAlias

import numpy as np

from .._data import RandomScheme, Scheme, SchemeLike, as_scheme
from .._kernels import ranks as kernels
from .._results import Counts, Floats

MAX_RANKS = 50_000
MAX_RANDOM_SPARE = 5000  # the walk holds a square of this side
MAX_RANDOM_WORK = 5e9  # steps, each of a few nanoseconds

AnyScheme: TypeAlias = SchemeLike | RandomScheme


def _settle(scheme: AnyScheme) -> Scheme | RandomScheme:
    """Return a fixed scheme for a random one that has only one outcome."""
    if not isinstance(scheme, RandomScheme):
        return as_scheme(scheme)
    if scheme.m in (1, scheme.n) or scheme.p == 0:
        return Scheme.type2(scheme.n, scheme.m)
    if scheme.p == 1:
        return Scheme(Scheme.type2(scheme.n, scheme.m).removals[::-1])
    return scheme


def check_top(top: int, what: str) -> None:
    """Refuse to work through more ranks than the limit."""
    if top > MAX_RANKS:
        raise ValueError(
            f"{what} can end with the failure of rank {top} among all its units, over the limit of "
            f"{MAX_RANKS}; at this size use simulation (lt.simulate.sample) or, in a fit, the "
            "observed information"
        )


class Ranks:
    """The laws of the ranks under a fixed or a random scheme."""

    def __init__(self, scheme: AnyScheme) -> None:
        self.scheme = scheme = _settle(scheme)
        self.n, self.m = scheme.n, scheme.m
        self.top = self.n - (int(scheme.removals[-1]) if isinstance(scheme, Scheme) else 0)

    @property
    def highest(self) -> Counts:
        """The highest possible rank of each failure. The lowest is its number."""
        if isinstance(self.scheme, Scheme):
            return self.n + 1 - self.scheme.at_risk
        return np.append(1, np.arange(self.n - self.m + 2, self.n + 1))

    def walk(self) -> kernels.Walk:
        """Return the compiled walk, unless it would be too long."""
        scheme = self.scheme
        check_top(self.top, "scheme")
        if isinstance(scheme, Scheme):
            return kernels.FixedWalk(scheme.at_risk)
        spare = self.n - self.m
        work = self.m * spare**2 / 2 * (1 if scheme.p is None else 1 + spare / 15)
        if work > MAX_RANDOM_WORK or spare > MAX_RANDOM_SPARE:
            raise ValueError(
                f"scheme={scheme} needs {work:.2g} steps with {spare} spare units, over the limit "
                f"of {MAX_RANDOM_WORK:.2g} steps or {MAX_RANDOM_SPARE} units; at this size use "
                "lt.simulate.sample(distribution, scheme.rvs(size))"
            )
        return kernels.RandomWalk(self.n, self.m, scheme.law == "stagewise", scheme.p)

    def observed(self, factors: Floats | None = None) -> Floats:
        """Return the chance that each rank is seen to fail, or the mean factor of that failure."""
        scaled = self.walk().totals(np.ones(self.m) if factors is None else factors)
        return np.ldexp(scaled, -kernels.MASS_EXPONENT)

    def log_weights(self, number: int) -> Floats:
        """Return the log of the chance of each rank for one failure, up to the last that counts."""
        scaled = np.trim_zeros(self.walk().totals(np.append(np.zeros(number - 1), 1)), "b")
        with np.errstate(divide="ignore", under="ignore"):
            # Scaling by a power of two first keeps every digit of the likely ranks.
            mantissa, exponent = np.frexp(scaled)
            logs: Floats = np.log(mantissa) + (exponent - kernels.MASS_EXPONENT) * np.log(2)
        return logs
