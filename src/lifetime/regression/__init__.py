"""Life regression: how stress and other covariates change the life of a unit."""

from ._additive import AdditiveFit, Envelope, Influence, fit_additive
from ._fit import fit
from ._result import RegressionFit
from ._stress import arrhenius, inverse_power

__all__ = [
    "AdditiveFit",
    "Envelope",
    "Influence",
    "RegressionFit",
    "arrhenius",
    "fit",
    "fit_additive",
    "inverse_power",
]
