"""The distribution that a family has at given parameters."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .._kernels import member as kernels
from .._results import Floats
from ._base import Family, Params
from ._distribution import Distribution, Frame


class Member(Distribution):
    """A member of a family. The kernels work inside the support, and this class at its ends."""

    family: Family
    _values: Params

    def __init__(self, family: Family, values: Params) -> None:
        self.__dict__.update(family=family, _values=values)

    @property
    def params(self) -> dict[str, float]:
        """The parameters, in the family's order."""
        return dict(zip(self.family.parameters, self._values, strict=True))

    def _kernel(self) -> kernels.Member:
        return kernels.Member(self.family._law, *self.family._place(self._values))

    def _support(self) -> tuple[float, float]:
        return self.family._shift(self._values) if self.family._law.logged else -math.inf, math.inf

    def _apply(
        self, kernel: Callable[[Floats], None], x: Floats, ends: tuple[float, float, float]
    ) -> Floats:
        """Run a kernel inside the support; `ends` go below it, at its start, and at infinity."""
        start, shift = self._support()[0], self.family._shift(self._values)
        inside = (x > start) & (x < math.inf)
        if inside.all():
            x -= shift
            kernel(x)
            return x
        result = np.select([x < start, x == start], ends[:2], ends[2])
        result[inside] = self._apply(kernel, x[inside], ends)
        return result

    def _log_hazard_ends(self) -> tuple[float, float]:
        first, last = np.log(self.family._hazard_ends(self._values))
        return first, last

    def _logpdf(self, x: Floats) -> Floats:
        ends = -math.inf, self._log_hazard_ends()[0], -math.inf
        return self._apply(self._kernel().log_density, x, ends)

    def _logcdf(self, x: Floats) -> Floats:
        return self._apply(self._kernel().log_cdf, x, (-math.inf, -math.inf, 0.0))

    def _logsf(self, x: Floats) -> Floats:
        return self._apply(self._kernel().log_sf, x, (0.0, 0.0, -math.inf))

    def _log_hazard(self, x: Floats) -> Floats:
        return self._apply(self._kernel().log_hazard, x, (-math.inf, *self._log_hazard_ends()))

    def _time_at(self, cumulative: Floats) -> Floats:
        self._kernel().invert(cumulative)
        if shift := self.family._shift(self._values):
            cumulative += shift
        return cumulative

    def _frame(self) -> Frame:
        origin, unit, _, _ = self.family._place(self._values)
        return Frame(self.family._law.logged, origin, unit, self.family._shift(self._values))

    def _standard_at(self, cumulative: Floats) -> Floats:
        self._kernel().invert(cumulative, True)
        return cumulative

    def _tail_powers(self) -> tuple[float, float]:
        return self.family._tail_powers(self._values)

    def _sensitivity(self, y: Floats) -> tuple[Floats, Floats, Floats]:
        """Return log H at standardised times, its gradient, and its derivative in y.

        The gradient has a row for each time, and is in the logs of the positive parameters.
        """
        kernel = self._kernel()
        log_cumulative, gradient, slope = kernel.sensitivity(y)
        gradient = gradient @ np.linalg.inv(kernel.jacobian())
        if gradient.shape[1] < len(self._values):
            by_loc = -slope / self._frame().stretch(y)
            gradient = np.insert(gradient, self.family.parameters.index("loc"), by_loc, axis=1)
        return log_cumulative, gradient, slope

    def _moment(self, order: float) -> float:
        return self.family._moment(self._values, order)

    def _std(self) -> float:
        return self.family._std(self._values)

    def to_scipy(self) -> Any:
        from scipy import stats

        with np.errstate(over="ignore"):
            return self.family._scipy(stats, self._values)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Member):
            return NotImplemented
        return (self.family, self._values) == (other.family, other._values)

    def __hash__(self) -> int:
        return hash((self.family, self._values))

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value:.6g}" for name, value in self.params.items())
        return f"{self.family.name}({values})"
