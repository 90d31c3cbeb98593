"""The covariates in which the usual laws of acceleration are linear."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks

BOLTZMANN = 1.380649e-23 / 1.602176634e-19  # in eV/K; the SI fixes both numbers
ABSOLUTE_ZERO = -273.15


def arrhenius(celsius: ArrayLike) -> Any:
    """Return 1/(kT), the covariate whose coefficient is the activation energy in eV.

    Parameters
    ----------
    celsius : float or array_like
        Temperatures in degrees Celsius.

    Returns
    -------
    float or ndarray
        In 1/eV, with T in kelvins and k Boltzmann's constant.

    See Also
    --------
    inverse_power, fit

    Notes
    -----
    By the Arrhenius law life is proportional to exp(E/(kT)), so its log is linear in 1/(kT). Use
    it with a family of log times, such as "weibull" or "lognormal".

    Examples
    --------
    At 0.7 eV, a test at 125 degrees runs 78 times as fast as use at 55:

    >>> import numpy as np
    >>> import lifetime as lt
    >>> use, test = lt.regression.arrhenius([55, 125])
    >>> round(float(np.exp(0.7 * (use - test))))
    78
    """
    values = _checks.floats(celsius, "celsius")
    valid = (values > ABSOLUTE_ZERO) & (values < np.inf)
    _checks.require(valid, "celsius", values, f"it must be finite and above {ABSOLUTE_ZERO}")
    result = 1 / BOLTZMANN / (values - ABSOLUTE_ZERO)
    return result if values.ndim else float(result)


def inverse_power(stress: ArrayLike) -> Any:
    """Return -log(stress), the covariate whose coefficient is the n in life = A/stress**n.

    Parameters
    ----------
    stress : float or array_like
        Positive stresses, such as voltages or loads, in any one unit.

    Returns
    -------
    float or ndarray

    See Also
    --------
    arrhenius, fit

    Notes
    -----
    Use it with a family of log times, such as "weibull" or "lognormal". The intercept is log A.

    Examples
    --------
    >>> import lifetime as lt
    >>> volts = lt.regression.inverse_power([10, 10, 20, 20])
    >>> round(lt.regression.fit([80, 160, 10, 20], volts).params["x1"], 6)
    3.0
    """
    values = _checks.floats(stress, "stress")
    valid = (values > 0) & (values < np.inf)
    _checks.require(valid, "stress", values, "it must be positive and finite")
    result = 0.0 - np.log(values)
    return result if values.ndim else float(result)
