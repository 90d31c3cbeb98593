"""Fitting a family to one sample or to many."""

from .known_shape import weibayes
from .many import Fits, fit_many
from .one import fit
from .ranking import rank_families
from .result import Fit

__all__ = ["Fit", "Fits", "fit", "fit_many", "rank_families", "weibayes"]
