"""What the laws that are derived from another have in common."""

import math
from abc import abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from .._results import Floats
from ._distribution import Distribution, Frame


class Derived(Distribution):
    """The parent's time at a random probability. It keeps the parent's support and frame."""

    _parent: Distribution
    _label: str

    @abstractmethod
    def _has_variance(self) -> bool: ...

    @abstractmethod
    def _mean_of_y(self) -> float:
        """Return the mean of the frame's y, where that is not a log."""

    @abstractmethod
    def _log_mean_exp(self, log_function: Callable[[Floats], Floats]) -> float:
        """Return the log of the mean of a positive function of the frame's y."""

    def _frame(self) -> Frame:
        return self._parent._frame()

    def _support(self) -> tuple[float, float]:
        return self._parent._support()

    def _std(self) -> float:
        if not self._has_variance():
            return math.inf
        # Centred values, since the second moment less the squared mean would cancel.
        frame = self._frame()
        if not frame.logged:
            centre = self._mean_of_y()
            spread = self._log_mean_exp(lambda y: 2 * np.log(abs(y - centre)))
            return float(frame.unit * np.exp(spread / 2))
        centre = self._log_mean_exp(lambda y: y)
        if centre == math.inf:
            return math.inf
        spread = self._log_mean_exp(
            lambda y: 2 * (np.maximum(y, centre) + np.log(-np.expm1(-abs(y - centre))))
        )
        return float(frame.stretch(np.array(spread / 2)))

    def to_scipy(self) -> Any:
        from ._scipy import wrap

        return wrap(self)

    def __repr__(self) -> str:
        return f"<{self._label}>"
