"""Goodness-of-fit tests and probability plots for progressively Type-II censored samples.

No statistic depends on the unknown location or scale, so nothing is estimated. A p-value comes
from the exact null law where there is one, and otherwise from a simulated one; the level is exact
either way.
"""

from ._null import NullDistribution, null_distribution
from ._positions import plotting_band, plotting_positions
from ._power import power
from ._ranks import RankDistribution, rank_distribution
from ._tests import correlation_test, edf_test, shapiro_wilk_test, spacings, spacings_test

__all__ = [
    "NullDistribution",
    "RankDistribution",
    "correlation_test",
    "edf_test",
    "null_distribution",
    "plotting_band",
    "plotting_positions",
    "power",
    "rank_distribution",
    "shapiro_wilk_test",
    "spacings",
    "spacings_test",
]
