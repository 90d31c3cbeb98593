"""The unbiased estimates from one sample."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._data import Sample, SampleLike, as_sample
from .._pivots.samples import failures_and_scheme
from .._results import Counts, Estimate, Floats, Frozen, read_only
from ..families._base import Family
from ..families._registry import NAMES, FamilyLike, as_family
from ..families._traits import GammaMixtureFamily
from ._conditional import Conditional
from ._logit import logit_limits


class UnbiasedFit(Frozen):
    """Minimum-variance unbiased estimates of a law, as `fit` returns them.

    The methods take a time or an array of any shape. From the total time on test onwards the
    estimated density and reliability are 0.

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.unbiased.fit([1.0, 4.0], "lindley")
    lindley fit by minimum-variance unbiased estimation
    2 units, 2 failures, complete
    """

    _family: Family
    _sample: Sample
    _law: Conditional  # in units of the total time on test
    _total: tuple[float, int]  # that total, which may overflow, as a factor and a power of 2

    def __init__(self, sample: Sample, family: GammaMixtureFamily, units: Counts) -> None:
        exponent = math.frexp(sample.failures[-1])[1]
        factor = math.fsum(np.ldexp(sample.failures, -exponent) * units)
        log_total = math.log(factor) + exponent * math.log(2)
        law = Conditional(family._log_coefficients, sample.m, log_total)
        self.__dict__.update(_family=family, _sample=sample, _law=law, _total=(factor, exponent))

    def _shares(self, times: Floats) -> tuple[Floats, Floats]:
        """Return times as shares of the total, from 0 up, and the total itself."""
        factor, exponent = self._total
        return np.ldexp(np.maximum(times.ravel(), 0), -exponent) / factor, np.ones(times.size)

    def pdf(self, x: ArrayLike) -> Any:
        """Estimate the density at `x`.

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.unbiased.fit([1.0, 2.0, 5.0], "exponential").pdf(4), 6)
        0.125
        """
        times, (factor, exponent) = _checks.floats(x, "x"), self._total
        with np.errstate(all="ignore"):
            logs = self._law.log_pdf(*self._shares(times))
            density = np.exp(logs - math.log(factor) - exponent * math.log(2))
        return _shaped(np.where(times.ravel() < 0, 0.0, density), times)

    def cdf(self, x: ArrayLike) -> Any:
        """Estimate P(T <= x).

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.unbiased.fit([1.0, 2.0, 5.0], "exponential").cdf(4), 6)
        0.75
        """
        times = _checks.floats(x, "x")
        with np.errstate(all="ignore"):
            return _shaped(self._law.tails(*self._shares(times))[0], times)

    def reliability(self, t: ArrayLike, *, confidence_level: float = 0.95) -> Estimate[Any]:
        """Estimate the probability that a unit outlives a time.

        Parameters
        ----------
        t : float or array_like
            The time.
        confidence_level : float
            Strictly between 0 and 1.

        Returns
        -------
        Estimate
            Of floats, or of arrays shaped like `t`. ``se**2`` is the unbiased estimate of the
            variance; where that is negative, `se` is 0 and both limits equal the value. The limits
            are Wald's on the scale of the log odds, and so approximate.

        Examples
        --------
        >>> import lifetime as lt
        >>> estimates = lt.unbiased.fit(lt.datasets.relief_times().sample, "lindley")
        >>> [round(x, 3) for x in estimates.reliability(2.0)]
        [0.378, 0.088, 0.226, 0.559]
        """
        times = _checks.floats(t, "t")
        level = _checks.fraction(confidence_level, "confidence_level")
        with np.errstate(all="ignore"):
            x, total = self._shares(times)
            cdf, sf = self._law.tails(x, total)
            se = self._law.se(x, total, cdf, sf)
        columns = sf, se, *logit_limits(sf, cdf, se, level)
        return Estimate(*(_shaped(read_only(column), times) for column in columns))

    def __repr__(self) -> str:
        how = "minimum-variance unbiased estimation"
        return f"{self._family.name} fit by {how}\n{self._sample._describe()}"


def _shaped(values: Floats, times: Floats) -> Any:
    return values.reshape(times.shape) if times.ndim else float(values[0])


def as_mixture(family: Family | None, what: str) -> GammaMixtureFamily:
    """Return a family that has unbiased estimators, or raise with those that do."""
    if not isinstance(family, GammaMixtureFamily):
        names = [x for x in NAMES if isinstance(as_family(x), GammaMixtureFamily)]
        raise ValueError(
            f"{what} has no unbiased estimators here; use {_checks.quote_all(names)} or a family "
            "from lt.families.polynomial_exponential"
        )
    return family


def fit(sample: SampleLike, family: FamilyLike) -> UnbiasedFit:
    """Return the minimum-variance unbiased estimates of a density and a reliability.

    Parameters
    ----------
    sample : Sample or array_like
        A complete sample of at least 2 lives. For "exponential" it may also be Type-II or
        progressive Type-II, with at least 2 failures.
    family : str or object
        "exponential", "lindley", or a family from `lifetime.families.polynomial_exponential`.

    Returns
    -------
    UnbiasedFit
        With ``pdf``, ``cdf`` and ``reliability``. `lifetime.stress_strength` takes two of them.

    See Also
    --------
    accuracy : Whether these estimates beat maximum likelihood, which they need not.

    Notes
    -----
    The total time on test is complete and sufficient, so the estimates are the law of one life
    given that total. With d the difference between the highest and the lowest power of the
    polynomial, n**1.5 d**2 may be at most 1e9: a million lives for ``lindley``, and 231,000 for a
    cubic.

    References
    ----------
    Ruidas, Mukherjee, Choudhury, Maiti and Adhya (2024), "One parameter polynomial exponential
    distribution with binomial mixture".

    Examples
    --------
    >>> import lifetime as lt
    >>> family = lt.families.polynomial_exponential([0, 0.1, 1])
    >>> estimates = lt.unbiased.fit(lt.datasets.relief_times().sample, family)
    >>> estimates.cdf([1, 2, 3]).round(3)
    array([0.228, 0.606, 0.842])
    """
    sample, family = as_sample(sample), as_family(family)
    family = as_mixture(family, f"family={family.name!r}")
    memoryless = len(family._log_coefficients) == 1
    if not memoryless and (sample.scheme is None or sample.m < sample.n):
        raise ValueError(
            f"sample must be complete for unbiased estimates of {family.name} (lt.fit takes any "
            f"censoring); got {sample._describe()}"
        )
    _, scheme = failures_and_scheme(sample, family)
    if sample.m < 2:
        raise ValueError(f"sample must have at least 2 failures; got {sample._describe()}")
    return UnbiasedFit(sample, family, 1 + scheme.removals)
