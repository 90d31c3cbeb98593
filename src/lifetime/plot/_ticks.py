"""Round, uncrowded ticks on bent axes, for any view. This module loads matplotlib."""

import math
from abc import ABC, abstractmethod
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


class _Spaced(ticker.Locator, ABC):
    """Ticks taken from a ranked list, each if its label has room."""

    axis: Any

    @abstractmethod
    def _ranked(self, low: float, high: float) -> Sequence[float]: ...

    def __call__(self) -> Any:
        return self.tick_values(*self.axis.get_view_interval())

    def _fit(self, ranked: Sequence[float], low: float, high: float) -> list[float]:
        """Return those of the ticks in view that have room."""
        axis, values = self.axis, [x for x in ranked if low <= x <= high]
        # Matplotlib's measure of room allows a tick three font sizes across, or two up.
        share = 0.75
        if values and axis.axis_name == "x":
            share = (0.65 * max(map(len, axis.major.formatter.format_ticks(values))) + 1) / 3
        first, last, *places = axis.get_transform().transform(np.array([low, high, *values]))
        gap = abs(last - first) * share / max(axis.get_tick_space(), 2)
        taken: dict[float, float] = {}
        for value, place in zip(values, places, strict=True):
            if all(abs(place - other) >= gap for other in taken.values()):
                taken[value] = place
        return sorted(taken)

    def tick_values(self, vmin: float, vmax: float) -> Any:
        low, high = sorted([vmin, vmax])
        found = self._fit(self._ranked(low, high), low, high)
        # A narrow view is nearly linear, and takes even steps.
        for count in (9, 6, 4, 2) if len(found) < 4 else ():
            even = ticker.MaxNLocator(count, steps=[1, 2, 5, 10]).tick_values(low, high)
            inside = [x for x in even if low <= x <= high]
            if len(found) < len(inside) == len(self._fit(inside, low, high)):
                return np.array(inside)
        return np.array(found)


class Fractions(_Spaced):
    """The ticks of probability paper."""

    def _ranked(self, low: float, high: float) -> Sequence[float]:
        return _by_rank()


class Decades(_Spaced):
    """Ticks for a log scale: powers of ten, and 2 and 5 times them if all have room."""

    def _ranked(self, low: float, high: float) -> Sequence[float]:
        first, last = math.log10(low), math.log10(high)
        each = min(max(self.axis.get_tick_space(), 2), 9) / max(last - first, 1e-3)
        stride, digits = math.ceil(1 / each), (1, 2, 5) if each > 3 else (1,)
        powers = [k for k in range(math.floor(first), math.ceil(last) + 1) if k % stride == 0]
        return [float(f"{digit}e{k}") for digit in digits for k in powers]


class Numbers(ticker.Formatter):
    """Plain numbers; all with an exponent if some are far from 1; differences in a narrow view."""

    axis: Any

    def _origin(self) -> float:
        low, high = sorted(self.axis.get_view_interval())
        narrow = 0 < high - low < 1e-5 * high
        return float(round(high, -math.ceil(math.log10(high - low)) - 1)) if narrow else 0.0

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        if origin := self._origin():
            last = 14 - math.floor(math.log10(origin))  # the digits beyond are rounding
            values = [round(x - origin, last) for x in values]
        return self._write(values)

    def _write(self, values: list[float]) -> list[str]:
        sizes = np.abs([x for x in values if x] or [1.0])
        if sizes.min() >= 1e-4 and sizes.max() <= 1e6:
            return [self.fix_minus(f"{x:.14g}") for x in values]
        texts = (np.format_float_scientific(x, 13, trim="-", exp_digits=1) for x in values)
        return [self.fix_minus(text.replace("+", "").replace(".e", "e")) for text in texts]

    def get_offset(self) -> str:
        return f"+{self._write([origin])[0]}" if (origin := self._origin()) else ""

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
