"""Additive regression for lifetimes, by penalised likelihood."""

from ._envelope import Envelope
from ._fit import fit_additive
from ._influence import Influence
from ._result import AdditiveFit

__all__ = ["AdditiveFit", "Envelope", "Influence", "fit_additive"]
