"""A caller's weight function: checked, and carried on past the range of the doubles."""

import math
from collections.abc import Callable
from typing import NamedTuple, NoReturn, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._panels import NODES, Flags
from .._results import Floats
from ..families._distribution import Distribution
from ._logits import LARGEST, standard_at, time_at
from ._table import EDGES

WeightFunction: TypeAlias = Callable[..., ArrayLike]

TINY = 1e-300  # nearer to 0, a time or a weight is about to lose digits


def check_callable(weight: object) -> None:
    """Refuse a weight that is no function."""
    if not callable(weight):
        raise ValueError(f"weight must be a vectorised function, got {_checks.show(weight)}")


def refuse_value(values: Floats, bad: Flags, *points: Floats) -> NoReturn:
    """Raise for the first bad value of a weight."""
    i = int(bad.argmax())
    where = ", ".join(f"{x.flat[i]:.6g}" for x in points)
    cause = "a weight cannot be negative" if values.flat[i] < 0 else "it cannot be normalised"
    raise ValueError(f"weight({where}) is {values.flat[i]:.6g}: {cause}")


def evaluate(weight: WeightFunction, *points: Floats) -> Floats:
    """Return the values of a weight, which sees flat arrays of its own; none is negative."""
    size = points[0].size
    try:
        answer = weight(*(x.flatten() for x in points))
    except (TypeError, ValueError) as error:
        arrays = "one array" if len(points) == 1 else "two arrays"
        raise ValueError(f"weight must be vectorised, and take {arrays}: {error}") from error
    values = _checks.to_doubles(_checks.numeric_array(answer, "weight(...)", booleans=True))
    if values.shape not in ((), (size,)):
        raise ValueError(f"weight returned shape {values.shape} for {size} points: give one each")
    values = np.broadcast_to(values, size).reshape(points[0].shape)
    if np.any(values < 0):
        refuse_value(values, values < 0, *points)
    return values


def _logit(_: Distribution, z: Floats) -> Floats:
    return z


def _time(parent: Distribution, z: Floats) -> Floats:
    return np.clip(time_at(parent, z), -LARGEST, LARGEST)


SCALES = (_logit, standard_at, _time)  # on which the log of a weight may be straight


class End(NamedTuple):
    """The last logit on one side at which a weight can be computed, and what lies beyond."""

    logit: float
    log_weight: float
    slope: float  # of the log weight, outwards; -inf where the weight is 0 beyond
    scale: Callable[[Distribution, Floats], Floats] = _logit  # what the slope is taken in
    guessed: bool = False  # there is no good reason to trust the slope
    time: float | None = None  # where the weight ends the support

    def beyond(self, parent: Distribution, z: Floats) -> Floats:
        """Return the log weight at logits past this end."""
        places = self.scale(parent, np.append(z, self.logit))
        logs: Floats = self.log_weight + self.slope * np.abs(places[:-1] - places[-1])
        return logs

    def last_slope(self, parent: Distribution, outwards: int) -> float:
        """Return the mean slope in the logit, from this end to far beyond the tables."""
        reach = 1e3 * EDGES[-1]
        far = self.beyond(parent, np.array([self.logit + outwards * reach]))[0]
        return float((far - self.log_weight) / reach)


class Weight:
    """The log of a weight as a function of the parent's logit.

    Far out, a time or its weight over- or underflows. From there the log weight goes on along a
    straight line, if it has been straight on one of `SCALES`. That is exact for a power or an
    exponential of the time.
    """

    def __init__(self, function: WeightFunction, parent: Distribution) -> None:
        check_callable(function)
        self.function, self.parent = function, parent
        z = (EDGES[:-1, None] + np.diff(EDGES)[:, None] * (NODES[:-1] + 1) / 2).ravel()
        x, values, sound = self._probe(z)
        broken = ~np.isfinite(values) & (np.abs(z) < 3)
        if broken.any():
            refuse_value(values, broken, x)
        if not sound.any():
            raise ValueError(
                f"weight cannot be normalised: it is zero at every time tried under {parent}"
            )
        first, last = np.flatnonzero(sound)[[0, -1]]
        low = self._end(z[first], z[max(first - 1, 0)], z[last])
        high = self._end(z[last], z[min(last + 1, len(z) - 1)], z[first])
        self.ends, self.slopes = (
            (low, high),
            (low.last_slope(parent, -1), high.last_slope(parent, 1)),
        )

    def _probe(self, z: Floats) -> tuple[Floats, Floats, Flags]:
        """Return times, weights (NaN at a time out of range), and which have all their digits."""
        x, values = time_at(self.parent, z), np.full(len(z), math.nan)
        usable = np.isfinite(x) & ((np.abs(x) > TINY) | (not self.parent._frame().logged))
        if usable.any():
            values[usable] = evaluate(self.function, x[usable])
        return x, values, (values > TINY) & (values < math.inf)

    def _end(self, inside: float, outside: float, other: float) -> End:
        for _ in range(11 * (inside != outside)):
            z = np.linspace(inside, outside, 33)
            last = max(np.flatnonzero(self._probe(z)[2][:-1]), default=0)
            inside, outside = z[last], z[last + 1]
        step = math.copysign(min(abs(inside), abs(inside - other)) / 4, inside - other)
        z = np.array([outside, inside, inside - step, inside - 2 * step])
        x, values, _ = self._probe(z)
        logs = np.log(values[1:])
        if values[0] == 0 and values[1] > 1e3 * TINY:
            return End(inside, logs[0], -math.inf, time=x[1])
        # A weight that is flat up to an inf or a NaN may hide anything beyond.
        in_range = TINY < abs(x[0]) < math.inf and inside != outside
        sudden = bool(in_range and 1e3 * TINY < values[1] < 1e-3 / TINY)
        rises = -np.diff(logs)
        for scale in SCALES:
            slope, before = rises / np.abs(np.diff(scale(self.parent, z[1:])))
            if abs(slope - before) <= 1e-9 * abs(slope) or np.abs(rises).max() < 1e-13:
                return End(inside, logs[0], slope, scale, sudden)
        slope = rises[0] / abs(step)
        grows = not values[0] <= TINY and math.isfinite(slope)
        return End(inside, logs[0], slope if grows else -math.inf, guessed=True)

    def logs(self, z: Floats, x: Floats | None) -> Floats:
        """Return the log weights at logits, whose times are `x` if those are known."""
        (low, high), logs = self.ends, np.full(z.shape, math.nan)
        for end, past in [(low, z < low.logit), (high, z > high.logit)]:
            if past.any():
                logs[past] = end.beyond(self.parent, z[past])
        inside = (z >= low.logit) & (z <= high.logit)
        if x is not None:  # the weight itself says on which side of a jump a time lies
            for end in self.ends:
                inside |= np.abs(z - end.logit) < 1e-9 * (end.time is not None)
        if inside.any():
            times = time_at(self.parent, z[inside]) if x is None else x[inside]
            values = evaluate(self.function, times)
            if not np.isfinite(values).all():
                refuse_value(values, ~np.isfinite(values), times)
            logs[inside] = np.log(values)
        return logs
