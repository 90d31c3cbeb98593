"""Probability paper: the axes on which a family's distribution function is straight."""

from typing import TYPE_CHECKING

import numpy as np

from .._results import Floats
from ..families._base import Family
from ..families._distribution import Distribution

if TYPE_CHECKING:
    from matplotlib.axes import Axes

EDGE = 2.0**-53  # fractions of 0 and 1 are drawn this far inside, which is out of view


def is_logged(family: Family) -> bool:
    """Whether time is on a log scale, as it is for a positive family with a shape."""
    return family._positive_times and len(family.parameters) > 1


class Paper:
    """The height of each fraction: the standardised time, or its log, by which it has failed."""

    def __init__(self, law: Distribution) -> None:
        assert law.family is not None
        self.law, self.logged = law, is_logged(law.family)

    def height(self, p: Floats) -> Floats:
        with np.errstate(all="ignore"):
            t = np.asarray(self.law.ppf(np.clip(np.nan_to_num(p), 1e-30, 1 - EDGE)))
            return np.log(t) if self.logged else t

    def fraction(self, height: Floats) -> Floats:
        with np.errstate(all="ignore"):
            height = np.nan_to_num(height)
            return np.asarray(self.law.cdf(np.exp(height) if self.logged else height))

    def rule(self, ax: "Axes") -> None:
        """Give an axes these scales."""
        from matplotlib.ticker import PercentFormatter

        ax.set_xscale("log" if self.logged else "linear")
        ax.set_yscale("function", functions=(self.height, self.fraction))
        ax.yaxis.set_major_formatter(PercentFormatter(1))
