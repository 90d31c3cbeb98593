"""Life regression: how stress and other covariates change the life of a unit."""

from ._fit import fit
from ._result import RegressionFit
from ._stress import arrhenius, inverse_power

__all__ = ["RegressionFit", "arrhenius", "fit", "inverse_power"]
