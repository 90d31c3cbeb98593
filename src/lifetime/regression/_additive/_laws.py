"""The families and the links of the additive model."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._kernels.additive.response import Kind
from ..._results import Floats
from ...families._moments import log_gamma_bend, std_from_bend


class Law(NamedTuple):
    """A scale family indexed by its mean and a precision."""

    kind: Kind
    variation: Callable[[float], float]  # sd/mean at a precision
    has_expected: bool = False  # whether the kernel knows the expected information


LAWS = {
    "birnbaum_saunders": Law(
        Kind.BIRNBAUM_SAUNDERS, lambda delta: math.sqrt(2 * delta + 5) / (delta + 1), True
    ),
    "lognormal": Law(Kind.LOGNORMAL, lambda delta: std_from_bend(1, 1 / delta)),
    "weibull": Law(Kind.WEIBULL, lambda delta: std_from_bend(1, log_gamma_bend(1, delta**-0.5))),
}


class Link(NamedTuple):
    """mu = eta**power, or exp(eta) if the power is 0."""

    power: float

    def log_mean(self, eta: Floats) -> Floats:
        """Return log mu."""
        return self.power * np.log(eta) if self.power else eta

    def slope(self, eta: Floats) -> Floats:
        """Return the derivative of log mu."""
        return self.power / eta if self.power else np.ones_like(eta)

    def predictor(self, log_mean: Floats) -> Floats:
        """Return eta."""
        return np.exp(log_mean / self.power) if self.power else log_mean

    def rescale(self, log_unit: float) -> tuple[float, float]:
        """Return a and b such that a + b eta is the predictor of exp(log_unit) mu."""
        return (0.0, math.exp(log_unit / self.power)) if self.power else (log_unit, 1.0)


LINKS = {"log": Link(0), "identity": Link(1), "sqrt": Link(2)}
