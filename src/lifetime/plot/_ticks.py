"""Round, uncrowded ticks on bent axes, for any view. This module loads matplotlib."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import rcParams, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from ._canvas import percent


def _by_rank() -> list[float]:
    """Return the fractions to mark on probability paper, the most wanted first."""
    tens = 10.0 ** -np.arange(2, 16)
    ranked = [0.1, 0.5, 0.9, *np.column_stack([1 - tens, tens]).ravel()]
    ranked += [0.2, 0.05, 0.02, 0.7, 0.3, 0.95, 0.8, 0.4, 0.6, 0.98, 0.995]
    return ranked + [float(f"{digit}e-{k}") for digit in (5, 2) for k in range(3, 16)]


class _Spaced(ticker.Locator):
    """Ticks taken from a ranked list, each if its label has room."""

    axis: Any

    def _ranked(self, low: float, high: float) -> Sequence[float]:
        raise NotImplementedError

    def __call__(self) -> Any:
        return self.tick_values(*self.axis.get_view_interval())

    def _fit(self, ranked: Sequence[float], low: float, high: float, room: float) -> list[float]:
        values = np.array([x for x in ranked if low <= x <= high])
        scale = self.axis.get_transform().transform
        gap = abs(np.diff(scale(np.array([low, high]))).item()) / room
        taken: dict[float, float] = {}
        for value, place in zip(values, scale(values), strict=True):
            if all(abs(place - other) >= gap for other in taken.values()):
                taken[value] = place
        return sorted(taken)

    def tick_values(self, vmin: float, vmax: float) -> Any:
        low, high = sorted([vmin, vmax])
        room = max(self.axis.get_tick_space(), 2)
        found = self._fit(self._ranked(low, high), low, high, 1.3 * room)
        if len(found) >= min(4, room):
            return found
        even = ticker.MaxNLocator(min(room, 6), steps=[1, 2, 5, 10]).tick_values(low, high)
        return max(found, self._fit(even, low, high, 1.3 * room), key=len)


class Fractions(_Spaced):
    """The ticks of probability paper."""

    def _ranked(self, low: float, high: float) -> Sequence[float]:
        return _by_rank()


class Decades(_Spaced):
    """Ticks for a log scale: powers of ten, and 2 and 5 times them if all have room."""

    def _ranked(self, low: float, high: float) -> Sequence[float]:
        first, last = math.log10(low), math.log10(high)
        each = min(max(self.axis.get_tick_space(), 2), 12) / max(last - first, 1e-3)
        stride, digits = math.ceil(1 / each), (1, 2, 5) if each > 2.7 else (1,)
        powers = [k for k in range(math.floor(first), math.ceil(last) + 1) if k % stride == 0]
        return [float(f"{digit}e{k}") for digit in digits for k in powers]


class Numbers(ticker.Formatter):
    """Plain numbers, or on an axis that reaches very far, all with an exponent."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        sizes = np.abs([x for x in values if x] or [1.0])
        if sizes.min() >= 1e-4 and sizes.max() <= 1e6:
            return [self.fix_minus(f"{x:.12g}") for x in values]
        texts = (np.format_float_scientific(x, 13, trim="-", exp_digits=1) for x in values)
        return [self.fix_minus(text.replace("+", "").replace(".e", "e")) for text in texts]

    def format_data_short(self, value: float) -> str:
        return f"{value:.5g}"


class Percent(ticker.Formatter):
    """Fractions in percent. The margins beyond 0 and 1 have no labels."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        text = percent(min(abs(x), 1)) if -1e-15 < x < 1 + 1e-15 else ""
        return text.replace("%", r"\%") if rcParams["text.usetex"] else text

    def format_data_short(self, value: float) -> str:
        return percent(value, 5)


def use_log(ax: Axes, side: str) -> None:
    """Give the side "x" or "y" a log scale."""
    ax.set(**{f"{side}scale": "log"})
    axis: Axis = getattr(ax, f"{side}axis")
    axis.set_major_locator(Decades())
    axis.set_major_formatter(Numbers())
    axis.set_minor_formatter(ticker.NullFormatter())


def use_counts(axis: Axis) -> None:
    """Mark whole numbers only."""
    axis.set_major_locator(ticker.MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))


def use_percent(axis: Axis) -> None:
    """Label fractions in percent."""
    axis.set_major_formatter(Percent())
