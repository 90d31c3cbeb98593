"""A user's own statistic, applied to rows of simulated samples."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .. import _checks
from .._inference.summary import Summary
from .._results import Counts, Floats
from ._estimator import Tally

Function: TypeAlias = Callable[[Floats, Counts], Any]

MAX_VALUES = 200  # in a row; every pair of them has a covariance


def evaluate(function: Function, times: Floats, removals: Counts) -> tuple[tuple[str, ...], Floats]:
    """Return the names of the values, and a row of each."""
    try:
        result = function(times, removals)
    except Exception as error:
        error.add_note(
            f"raised by statistic(times, removals), with times of shape {times.shape} and "
            f"removals of shape {removals.shape}"
        )
        raise
    rows, name = len(times), "the result of statistic"
    if isinstance(result, Mapping):
        names = tuple(map(str, result))
        series = [_checks.numeric_array(x, name, booleans=True) for x in result.values()]
        wrong = [x.shape for x in series if x.shape != (rows,)]
    else:
        array = _checks.numeric_array(result, name, booleans=True)
        wrong = [array.shape] if array.ndim > 2 or array.shape[:1] != (rows,) else []
        series = list(array.T) if array.ndim == 2 else [array]
        names = ("value",) if array.ndim < 2 else tuple(f"value[{i}]" for i in range(len(series)))
    if wrong:
        raise ValueError(
            f"statistic returned shape {wrong[0]} for times of shape {times.shape}: it must return "
            f"shape ({rows},), or ({rows}, k), or a dict of arrays of shape ({rows},)"
        )
    if not 1 <= len(names) <= MAX_VALUES or len(set(names)) < len(names):
        raise ValueError(
            f"statistic must return from 1 to {MAX_VALUES} values for each sample, with distinct "
            f"names; got {len(names)}: {_checks.show(names)}"
        )
    return names, _checks.to_doubles(np.array(series))


class Statistic(NamedTuple):
    """A function, with the names of its values and what they estimate."""

    function: Function
    names: tuple[str, ...]
    truth: tuple[float, ...]

    def tally(self, times: Floats, removals: Counts) -> Tally:
        """Evaluate rows of times, which the function may overwrite."""
        names, values = evaluate(self.function, times, removals)
        if names != self.names:
            raise ValueError(
                f"statistic returned {_checks.show(names)} after {_checks.show(self.names)}: it "
                "must return the same values each time, with NaN for one that does not exist"
            )
        return Tally(Summary.of(values, len(names)), np.zeros((len(names), 0, 2), np.int64))
