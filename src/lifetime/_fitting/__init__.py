"""Fitting a family to one sample or to many."""

from .known_shape import WeibayesBounds, weibayes
from .many import Fits, fit_many
from .one import fit
from .ranking import Ranking, rank_families
from .result import Fit

__all__ = [
    "Fit",
    "Fits",
    "Ranking",
    "WeibayesBounds",
    "fit",
    "fit_many",
    "rank_families",
    "weibayes",
]
