"""The sampling law of the total of a complete sample, and the estimates that each total gives.

Totals are in units of their mean, and w is the log of such a total.
"""

import math

import numpy as np
from scipy import special

from .. import _checks
from .._inference.likelihood import maximize_rows
from .._results import Floats
from ..families._distribution import Distribution
from ._conditional import Conditional
from ._fit import as_mixture

_TAIL = 1e-290  # of the total, left out at either end


class Total:
    """The total of n lives from a true law."""

    def __init__(self, law: object, n: int, name: str) -> None:
        if not isinstance(law, Distribution):
            raise ValueError(f"{name} must come from lt.distribution, got {_checks.show(law)}")
        self.family, self.law, self.n = as_mixture(law.family, f"{name}={law}"), law, n
        self.mean = law.mean()
        if not 1e-250 < self.mean < 1e250:
            raise ValueError(f"{name}={law} has a mean outside 1e-250 to 1e250: change the unit")
        assert law.params is not None
        self.rate = float(self.family._rate(np.array([*law.params.values()]))[0])
        self.unit = n * self.mean
        self.given = Conditional(self.family._log_coefficients, n, math.log(self.unit))
        self.shapes = np.arange(1.0, self.given.degree + 2)
        self._at_mean = self.given.log_divisor(np.ones(1))[0]

    def log_density(self, w: Floats) -> Floats:
        """Return the log of the density of w, over its value at 0."""
        # Two terms of size n cancel, so both must see the same rounded total.
        totals = np.exp(w)
        log_divisor = self.given.log_divisor(totals) - self._at_mean
        logs: Floats = log_divisor + w - self.rate * self.unit * (totals - 1)
        return logs

    def edges(self, step: float) -> Floats:
        """Return panels in w that are at most `step`, and 3 standard deviations of any part, wide.

        The rate times the total mixes gamma laws, whose square roots have a deviation of about 1/2.
        """
        low = special.gammaincinv(self.n * (self.given.p.first + 1), _TAIL)
        high = special.gammainccinv(self.n * self.shapes[-1], _TAIL)
        turn = max(low, (3 / step) ** 2)  # where the two widths are equal
        early = np.arange(math.log(low), math.log(turn), step)
        late = 2 * np.log(np.arange(math.sqrt(turn), math.sqrt(high) + 1.5, 1.5))
        return np.concatenate([early, late]) - math.log(self.rate * self.unit)

    def fitted_rates(self, w: Floats) -> Floats:
        """Return the maximum likelihood estimates, which are those from one life at the mean."""
        means = np.clip(self.mean * np.exp(w), 1e-300, 1e300)[:, None]
        removals = np.zeros((1, 1), np.int64)
        found = maximize_rows(means, removals, self.family, {}, ascending=False, first_row=0)
        return self.family._rate(found.params[0])

    def weights(self, rates: Floats) -> Floats:
        """Return the weights of the shapes, in a row for each rate."""
        return np.exp(self.family._log_weights(rates))
