"""Probability paper: the axes on which a family's distribution function is straight."""

import sys
from typing import TYPE_CHECKING

import numpy as np

from .._results import Floats
from ..families._distribution import Distribution
from ..families._location_scale import LocationScaleFamily
from ..families._registry import as_distribution

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Fractions of 0 and 1 are drawn here, which is out of view or on its edge.
LEAST, MOST = 1e-30, 1 - 2.0**-53


class Paper:
    """The height of a fraction is the time by which it has failed, or the log of that time.

    Time is on a log scale in a positive family that has a shape. A location-scale family has one
    paper for all its members; in the others the paper depends on the shape.
    """

    def __init__(self, law: Distribution) -> None:
        family = law.family
        assert family is not None
        self.log_time = family._positive_times and len(family.parameters) > 1
        self._law, self._logged = law, self.log_time
        if isinstance(family, LocationScaleFamily):
            self._law, self._logged = as_distribution(family._line), False

    def height(self, p: Floats) -> Floats:
        """Return the heights of fractions."""
        t = np.asarray(self._law.ppf(np.clip(np.nan_to_num(np.asarray(p)), LEAST, MOST)))
        t = np.log(np.clip(t, sys.float_info.min, sys.float_info.max)) if self._logged else t
        return np.where(np.isnan(p), np.nan, t)

    def fraction(self, height: Floats) -> Floats:
        """Return the fractions at heights."""
        t = np.nan_to_num(np.asarray(height))
        with np.errstate(over="ignore", under="ignore"):
            return np.where(
                np.isnan(height), np.nan, self._law.cdf(np.exp(t) if self._logged else t)
            )

    def rule(self, ax: "Axes") -> None:
        """Give an axes these scales. Its data stay times and fractions."""
        from . import _ticks

        if self.log_time:
            _ticks.use_log(ax, "x")
        ax.set_yscale("function", functions=(self.height, self.fraction))
        ax.yaxis.set_major_locator(_ticks.Fractions())
        _ticks.use_percent(ax.yaxis)
