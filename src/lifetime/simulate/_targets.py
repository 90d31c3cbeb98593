"""What a study estimates: its true value, and its estimates from one fit or from a batch."""

from typing import NamedTuple

import numpy as np

from .._inference import targets
from .._inference.targets import Model, Target
from .._kernels.limits import TargetKind
from .._results import Floats
from ..families._base import Family, Solutions
from ..families._distribution import Distribution
from ..families._foreign import ScipyLaw
from ..families._location_scale import LocationScaleFamily
from ..families._member import Member


class Quantity(NamedTuple):
    """A parameter, the quantile at a probability, or the reliability at a time."""

    name: str
    kind: TargetKind = TargetKind.PARAMETER
    at: float = 0.0

    def true_value(self, law: Distribution | ScipyLaw) -> float:
        """Return the quantile or the reliability of a law."""
        source = law.frozen if isinstance(law, ScipyLaw) else law
        with np.errstate(all="ignore"):
            return float((source.ppf if self.kind == TargetKind.QUANTILE else source.sf)(self.at))

    def of_model(self, model: Model) -> Target:
        """Return the estimate from one sample."""
        if self.kind == TargetKind.PARAMETER:
            place = model.family.parameters.index(self.name)
            value, se = (np.array([x[place]]) for x in model.solution[:2])
            return targets.parameter(model.family, self.name, value, se)
        find = targets.quantile if self.kind == TargetKind.QUANTILE else targets.reliability
        return find(model, np.array([self.at]))


class Line:
    """A batch of fits as mu + sigma Z, which gives all their quantiles or reliabilities at once."""

    def __init__(self, family: Family, fits: Solutions) -> None:
        params, se = fits.params, fits.se
        relative = np.where(np.array(family._positive)[:, None], se / params, se)
        if isinstance(family, LocationScaleFamily):
            self.standard = Member(family, family._standard())
            self.mu, self.sigma = family._mu_sigma(params)
            self.mu_se = relative[1 - family._spread]
            sigma_se = self.sigma * relative[family._spread] * (1 if family._spread else -1)
            tie = np.where(se.all(axis=0), fits.cov[:, 0, 1] / se[0] / se[1], 0)
            # The error of sigma, in the direction of that of mu and across it.
            self.along, self.across = sigma_se * tie, sigma_se * np.sqrt(np.maximum(1 - tie**2, 0))
        else:
            self.standard = Member(family, (1.0,))
            self.mu, self.sigma, self.mu_se = np.log(params[0]), 1.0, relative[0]
            self.along = self.across = 0.0

    def _se_at(self, z: Floats) -> Floats:
        se: Floats = np.hypot(self.mu_se + z * self.along, z * self.across)
        return se

    def estimate(self, quantity: Quantity) -> Target:
        """Return the target for a quantile or a reliability, with an entry for each fit."""
        at, logged = np.array([quantity.at]), self.standard.family._positive_times
        if quantity.kind == TargetKind.QUANTILE:
            z = self.standard._standard_at(-np.log1p(-at))
            value, se = self.mu + self.sigma * z, self._se_at(z)
            if logged:
                value = np.exp(value)
                se *= value
            bounds = self.standard._support()
            return Target(quantity.kind, quantity.name, at, value, se, bounds)
        z = ((np.log(np.maximum(at, 0)) if logged else at) - self.mu) / self.sigma
        log_cumulative, _, slope = self.standard._kernel().sensitivity(z)
        log_cumulative = np.where(np.isfinite(z), log_cumulative, z)
        spread = np.where(np.isinf(log_cumulative), 0, slope * self._se_at(z) / self.sigma)
        return targets.from_log_hazard(at, log_cumulative, spread)
