"""Wald limits for a probability, on the scale of its log odds."""

import numpy as np
from scipy import special

from .._inference.intervals import sided
from .._results import Floats


def logit_limits(
    value: Floats, complement: Floats, se: Floats, confidence_level: float
) -> tuple[Floats, Floats]:
    """Return the limits. `complement` is 1 - value, with the digits that value loses near 1."""

    def limits(zetas: Floats) -> Floats:
        with np.errstate(all="ignore"):
            steps = zetas[:, None] * (se / value / complement)
            log_odds = np.log(value) - np.log(complement) + steps
            return np.where((se == 0) | (value * complement == 0), value, special.expit(log_odds))

    low, high = sided(limits, (0.0, 1.0), confidence_level, "two-sided")
    return np.minimum(low, value), np.maximum(high, value)
