"""The shape pivots, which rise with the shape and are free of the other parameter.

They are handled as the growth that ``shape_kernel.pyx`` describes. At the true shape the ratios
T_j/T_m are m - 1 ordered uniforms. So the growth beyond split j is the (m - j)-th smallest of m - 1
exponentials, and the growth over all splits is their sum.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from .._data import Sample
from .._results import Counts, Floats
from ..families._base import Family
from ..families._traits import ShapePivotFamily
from . import exponentials, order_kernel, shape_kernel
from .samples import failures_and_scheme

ALL = 0  # the split that stands for every split


def parameter(family: Family) -> str | None:
    """Return the name of the shape that has a pivot, if any."""
    return family._shape if isinstance(family, ShapePivotFamily) else None


class Pivot(NamedTuple):
    """The pivot at one split of m >= 2 failures."""

    family: ShapePivotFamily
    m: int
    split: int

    @property
    def _softened(self) -> bool:
        return self.family._shape_form == "log1p_power"

    def growth(self, logs: Floats, gaps: Floats, at_risk: Counts, shape: float) -> Floats:
        """Return the growth of each row of log times, given their differences as well."""
        return shape_kernel.growth(logs, gaps, at_risk, self.split, self._softened, shape)

    def tails(self, growth: Floats) -> tuple[Floats, Floats]:
        """Return the cdf and sf of the growth at the true shape."""
        if self.split == ALL:
            return exponentials.sum_tails(self.m - 1, growth)
        tails = partial(order_kernel.tails, self.m - self.split, self.split, growth)
        return tails(False), tails(True)

    def quantiles(self, zetas: Floats) -> Floats:
        """Return its quantiles at the probabilities Phi(zeta)."""
        if self.split == ALL:
            return exponentials.sum_quantiles(self.m - 1, zetas)
        return order_kernel.quantiles(self.m - self.split, self.split, zetas)

    def _spell_out(self, sample: Sample) -> tuple[Floats, Floats, Counts]:
        times, scheme = failures_and_scheme(sample, self.family)
        first = max(self.split, 1)
        if times[first - 1] == times[-1]:
            raise ValueError(
                f"failures {first} to {self.m} of sample are all at {times[-1]}, so the pivot is 0 "
                f"for every {self.family._shape}"
                + ("; use an earlier split" if times[0] < times[-1] else "")
            )
        return np.log(times), shape_kernel.log_gaps(times), scheme.at_risk

    def observed(self, sample: Sample, shape: float) -> Floats:
        """Return the growth of a sample, in an array of one."""
        logs, gaps, at_risk = self._spell_out(sample)
        return self.growth(logs[None], gaps[None], at_risk[None], shape)

    def limits(self, sample: Sample, zetas: Floats) -> Floats:
        """Return the limit of the shape for each normal deviate; inf if the pivot stays below."""
        logs, gaps, at_risk = self._spell_out(sample)
        start = 1 / gaps.sum()
        found = self.quantiles(zetas)
        for i in np.flatnonzero((found > 0) & (found < np.inf)):
            found[i] = shape_kernel.solve(
                logs, gaps, at_risk, self.split, self._softened, start, found[i]
            )
        return found


def require_two_failures(m: int, name: str) -> None:
    """Raise unless there is a spacing to compare with the first."""
    if m < 2:
        raise ValueError(f"{name} has {m} failure{'s' * (m != 1)}, but a shape pivot needs two")


def limits(sample: Sample, family: Family, zetas: Floats) -> Floats:
    """Return the limits of the shape from the pivot that combines every split."""
    if not isinstance(family, ShapePivotFamily):
        raise ValueError(f"family={family.name!r} has no shape pivot")
    require_two_failures(sample.m, "sample")
    return Pivot(family, sample.m, ALL).limits(sample, zetas)
