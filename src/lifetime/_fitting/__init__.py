"""Fitting a family to one sample or to many."""

from .many import Fits, fit_many
from .one import fit
from .result import Fit

__all__ = ["Fit", "Fits", "fit", "fit_many"]
