"""The integral of a positive function of a logit, from either end, held as polynomials."""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from .._panels import TO_INTEGRAL, TO_SERIES, WEIGHTS, Flags, refine, roughness
from .._results import Counts, Floats

# The first panel ends: close together in the body, so that narrow features of a weight are seen,
# and doubling in the tails. The offset keeps a pole at the median off the nodes.
_TAIL = 8 * 2.0 ** np.arange(1, 38)
EDGES = np.concatenate([-_TAIL[::-1], np.linspace(-8, 8, 65), _TAIL]) + 0.01 * math.e
SPAN = 5  # of the log of the function in a panel, so that a part of it keeps its digits
BLOCK = 2**14


class Table:
    """The integral of exp(`log_function`), resolved down to exp(-`depth`) of the function's top.

    `log_total` is inf if the function does not die off, and -inf if it is zero throughout.
    `doubt` is the share of the total that could not be resolved.
    """

    def __init__(self, log_function: Callable[[Floats], Floats], depth: float) -> None:
        top, log_largest = -math.inf, -math.inf
        ends = log_function(EDGES[[0, -1]])

        def examine(z: Floats, _: Counts) -> tuple[Floats, Flags, Flags]:
            nonlocal top, log_largest
            logs = log_function(z)
            peak, width = logs.max(axis=1), z[:, -1] - z[:, 0]
            span, values = peak - logs.min(axis=1), np.exp(logs - peak[:, None])
            size = peak + np.log(width)
            top = max(top, peak.max())
            log_largest = max(log_largest, size.max(where=span <= SPAN, initial=-math.inf))
            # Rounding in the logit and in the log itself sets a floor.
            noise = 4e-15 * (np.abs(peak) + span * np.maximum(np.abs(z[:, 0]), 1) / width)
            error = roughness(values)
            wanted = (peak > top - depth) & ((span > SPAN) | (error > 1e-13 + noise))
            steep = (span > SPAN) & (span < math.inf)
            needed = steep | (np.log(error) + size > log_largest - 25)
            return logs, wanted & (ends.max() < top - depth), needed

        panels = refine(EDGES[:-1], EDGES[1:], np.arange(len(EDGES) - 1), examine)
        self.doubt = 0.0
        if top == -math.inf or not ends.max() < top - depth:
            self.log_total = top if top == -math.inf else math.inf
            return
        order = np.argsort(panels.low)
        self.edges, logs = np.append(panels.low[order], EDGES[-1]), panels.values[order]
        peak = logs.max(axis=1)
        self.values = np.exp(logs - np.where(peak > -math.inf, peak, 0)[:, None])
        log_unit = peak - top + np.log(np.diff(self.edges) / 2)
        log_mass = log_unit + np.log(self.values @ WEIGHTS)
        log_sum = np.logaddexp.reduce(log_mass)
        self.log_total, self.log_unit = float(top + log_sum), log_unit - log_sum
        self.doubt = float(np.exp(self.log_unit) @ roughness(self.values))
        shares = log_mass - log_sum
        # The logs of the shares below and above each edge.
        self.below = np.append(-math.inf, np.logaddexp.accumulate(shares))
        self.above = np.append(np.logaddexp.accumulate(shares[::-1])[::-1], -math.inf)

    def _outwards(self, upper: bool) -> tuple[Floats, Floats, Floats, Floats]:
        """Return edges, units, values and shares from the end of one tail, mirrored if upper."""
        if upper:
            return -self.edges[::-1], self.log_unit[::-1], self.values[::-1, ::-1], self.above[::-1]
        return self.edges, self.log_unit, self.values, self.below

    def log_share(self, z: Floats, upper: bool) -> Floats:
        """Return the log of the share of the integral below or above each logit."""
        edges, log_unit, values, shares = self._outwards(upper)
        z = np.clip(-z if upper else z, edges[0], edges[-1])
        panel = np.searchsorted(edges[1:-1], z, "right")
        place = 2 * (z - edges[panel]) / (edges[panel + 1] - edges[panel]) - 1
        series, part = (values @ TO_INTEGRAL).T, np.empty(len(z))
        for start in range(0, len(z), BLOCK):
            block = slice(start, start + BLOCK)
            part[block] = chebyshev.chebval(place[block], series[:, panel[block]], tensor=False)
        logs: Floats = np.logaddexp(shares[panel], log_unit[panel] + np.log(np.maximum(part, 0)))
        return logs

    def logit_at(self, log_share: Floats, upper: bool) -> Floats:
        """Invert `log_share`."""
        edges, log_unit, values, shares = self._outwards(upper)
        panel = np.searchsorted(shares[1:-1], log_share)
        wanted = np.exp(log_share - log_unit[panel]) * -np.expm1(shares[panel] - log_share)
        place = np.empty(len(panel))
        for start in range(0, len(panel), BLOCK):
            block = slice(start, start + BLOCK)
            place[block] = _solve(values[panel[block]], wanted[block])
        z: Floats = edges[panel] + (place + 1) / 2 * (edges[panel + 1] - edges[panel])
        return -z if upper else z


def _solve(values: Floats, wanted: Floats) -> Floats:
    """Return where in its panel each integral reaches a value, by Newton's method in a bracket."""
    integral, density = TO_INTEGRAL.T @ values.T, TO_SERIES.T @ values.T
    low, high = np.full(len(wanted), -1.0), np.ones(len(wanted))
    place: Floats = np.clip(2 * wanted / integral.sum(axis=0) - 1, -1, 1)
    for _ in range(60):
        excess = chebyshev.chebval(place, integral, tensor=False) - wanted
        low, high = np.where(excess < 0, place, low), np.where(excess < 0, high, place)
        new = place - excess / chebyshev.chebval(place, density, tensor=False)
        new = np.where((new >= low) & (new <= high), new, (low + high) / 2)
        step, place = np.abs(new - place), new
        if step.max() < 1e-12:
            break
    return place
