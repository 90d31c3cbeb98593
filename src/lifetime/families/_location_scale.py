"""What the families on the whole line share."""

from abc import abstractmethod

from ._base import Family, Params, Place
from ._moments import moment_from_cumulants


class LocationScaleFamily(Family):
    """loc + scale Z, where Z has a fixed law."""

    @abstractmethod
    def _cumulant(self, n: int) -> float:
        """Return cumulant `n` of Z."""

    def _place(self, params: Params) -> Place:
        return Place(*params)

    def _moment(self, params: Params, order: float) -> float:
        loc, scale = params
        return moment_from_cumulants(loc, scale, order, self._cumulant)

    def _std(self, params: Params) -> float:
        return float(params[1] * self._cumulant(2) ** 0.5)
