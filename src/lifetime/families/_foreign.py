"""Frozen laws of scipy.stats, where a sampler takes them in place of a Distribution."""

import math
import sys
from typing import Any, Protocol

import numpy as np

from .. import _checks
from .._results import Floats
from ._distribution import Distribution


class Drawable(Protocol):
    """What a sampler needs of a law."""

    def _time_at(self, cumulative: Floats) -> Floats: ...


class ScipyLaw:
    """A frozen continuous law of scipy.stats."""

    def __init__(self, frozen: Any) -> None:
        self.frozen = frozen

    def _time_at(self, cumulative: Floats) -> Floats:
        # Each half comes from its own tail, so that no probability is rounded near 1.
        early = cumulative < math.log(2)
        times = np.empty_like(cumulative)
        times[early] = self.frozen.ppf(-np.expm1(-cumulative[early]))
        times[~early] = self.frozen.isf(np.exp(-cumulative[~early]))
        return times

    def _logpdf(self, x: Floats) -> Floats:
        return np.asarray(self.frozen.logpdf(x), np.float64)

    def _logsf(self, x: Floats) -> Floats:
        return np.asarray(self.frozen.logsf(x), np.float64)


def as_drawable(law: object, name: str = "distribution") -> Distribution | ScipyLaw:
    """Return a Distribution as it is, or wrap a frozen scipy law."""
    if isinstance(law, Distribution):
        return law
    stats = sys.modules.get("scipy.stats")  # whoever holds a scipy law has imported it
    if stats is None or not isinstance(getattr(law, "dist", None), stats.rv_continuous):
        raise ValueError(
            f"{name} must come from lt.distribution, or be a frozen continuous law of "
            f"scipy.stats; got {_checks.show(law)}"
        )
    frozen: Any = law
    with np.errstate(all="ignore"):
        median = frozen.ppf(0.5)
    if np.ndim(median) or not np.isfinite(median):
        raise ValueError(
            f"{name} must be one scipy law with valid parameters, but its median is {median}"
        )
    return ScipyLaw(frozen)
