"""What the location-scale families share: the time, or its log, is mu + sigma Z."""

from abc import abstractmethod
from typing import Any, ClassVar

import numpy as np

from .._results import Floats
from ._base import Estimates, Family, Params
from ._moments import moment_from_cumulants


class LocationScaleFamily(Family):
    """A family in which mu and sigma are the parameters, unless a subclass says otherwise."""

    _spread: ClassVar[int] = 1  # the place of the parameter that sets sigma

    @property
    @abstractmethod
    def _line(self) -> "LineFamily":
        """The family of mu + sigma Z itself."""

    def _mu_sigma(self, params: Any) -> tuple[Any, Any]:
        """Return mu and sigma, as numbers or arrays."""
        return params[0], params[1]

    def _standardize_rows(self, times: Floats) -> Floats:
        """Return rows of ascending times, or their logs, with the last at 0 and in a plain unit."""
        last = times[:, -1:]
        if not self._positive_times:
            return (times - last) / (last - times[:, :1])
        near = np.log1p((times - last) / last)
        return np.where(near > -0.5, near, np.log(times) - np.log(last))

    def _restore(self, times: Floats, mu: Floats, sigma: Floats) -> Floats:
        """Return the parameters, given mu and sigma for `_standardize_rows`."""
        last = times[:, -1]
        if self._positive_times:
            return np.array([np.log(last) + mu, sigma])
        return np.array([last + (last - times[:, 0]) * mu, (last - times[:, 0]) * sigma])

    def _jacobian(self, sigma: Floats) -> Floats:
        """Return the gradients of the parameters in (mu, sigma), per sigma, as in `Information`."""
        jacobian = np.zeros((len(sigma), 2, 2))
        jacobian[:, 1 - self._spread, 0] = sigma
        jacobian[:, self._spread, 1] = 1 if self._spread else -1
        return jacobian

    def _estimates(self, times: Floats, mu: Floats, sigma: Floats, precision: Floats) -> Estimates:
        """Return standardised estimates whose covariance is sigma**2 over `precision`."""
        params = self._restore(times, mu, sigma)
        params[:, ~((sigma > 0) & np.isfinite(params).all(axis=0))] = np.nan
        tilt = -precision[:, 0, 1] / precision[:, 0, 0]
        root = np.zeros(precision.shape)
        root[:, 0, 0] = precision[:, 0, 0] ** -0.5
        root[:, 1, 1] = (precision[:, 1, 1] + tilt * precision[:, 0, 1]) ** -0.5
        root[:, 0, 1] = tilt * root[:, 1, 1]
        return Estimates(params, lambda at: self._jacobian(self._mu_sigma(at)[1]) @ root)

    def _standard(self) -> Params:
        """Return the parameters at mu = 0 and sigma = 1."""
        return 0.0, 1.0


class LineFamily(LocationScaleFamily):
    """loc + scale Z, on the whole line."""

    @abstractmethod
    def _cumulant(self, n: int) -> float:
        """Return cumulant `n` of Z."""

    def _hidden_information(self, z: Floats) -> Floats:
        """Return (2, 2, ...): sigma**2 times the information in a life known to exceed each z.

        Only the families with an EM sweep define it.
        """
        raise TypeError(f"{self.name} has no missing information")

    @property
    def _line(self) -> "LineFamily":
        return self

    def _moment(self, params: Params, order: float) -> float:
        loc, scale = params
        return moment_from_cumulants(loc, scale, order, self._cumulant)

    def _std(self, params: Params) -> float:
        return float(params[1] * self._cumulant(2) ** 0.5)


class ShapeScaleFamily(LocationScaleFamily):
    """scale exp(Z/shape)."""

    _spread = 0

    def _mu_sigma(self, params: Any) -> tuple[Any, Any]:
        shape, scale = params
        return np.log(scale), 1 / shape

    def _restore(self, times: Floats, mu: Floats, sigma: Floats) -> Floats:
        return np.array([1 / sigma, times[:, -1] * np.exp(mu)])

    def _standard(self) -> Params:
        return 1.0, 1.0
