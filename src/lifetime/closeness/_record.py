"""The law of a record."""

import math

import numpy as np
from scipy import special

from .. import _checks
from .._results import Floats
from ..families._distribution import Distribution
from ..families._registry import DistributionLike
from ..families._registry import distribution as member
from ._logits import LEAST_LOGIT, as_law, logit_of_hazard, time_at
from ._tilted import Tilted

MAX_INDEX = 10**6
MAX_K = 10**9


def check_kind(k: object, lower: object) -> tuple[int, bool]:
    """Return the two options that say which records are meant."""
    return _checks.integer(k, "k", 1, MAX_K), _checks.flag(lower, "lower")


class Record(Tilted):
    """A k-record, whose -log S, or -log F for a lower one, has a gamma law.

    Negating the logit turns a lower record into an upper one.
    """

    _gamma: Distribution
    _index: int
    _k: int
    _sign: int

    def __init__(self, parent: Distribution, index: int, k: int, lower: bool) -> None:
        kind = ("lower " if lower else "upper ") + (f"{k}-record" if k > 1 else "record")
        self.__dict__.update(
            _parent=parent,
            _rates=(k, index) if lower else (index, k),
            _log_power=index - 1 if lower else 0,
            _label=f"law of {kind} {index} of {parent}",
            _gamma=member("gamma", shape=index, scale=1 / k),
            _index=index,
            _k=k,
            _sign=-1 if lower else 1,
        )

    def _log_first_term(self, z: Floats) -> Floats:
        """Return the log of the gamma cdf where its argument, exp(z), underflows."""
        return self._index * (z + math.log(self._k)) - math.lgamma(self._index + 1)

    def _log_density(self, z: Floats, x: Floats | None = None) -> Floats:
        z = self._sign * z
        logs = self._gamma._logpdf(np.logaddexp(0, z).ravel()).reshape(z.shape)
        early = self._log_first_term(z) + math.log(self._index)
        return np.where(z < LEAST_LOGIT, early, logs + special.log_expit(z))

    def _log_tail(self, z: Floats, upper: bool) -> Floats:
        z = self._sign * z
        if upper == (self._sign > 0):
            return self._gamma._logsf(np.logaddexp(0, z))
        logs = self._gamma._logcdf(np.logaddexp(0, z))
        return np.where(z < LEAST_LOGIT, self._log_first_term(z), logs)

    def _log_rate(self, z: Floats, x: Floats) -> Floats:
        if self._sign > 0:
            far = self._gamma._log_hazard(np.logaddexp(0, z))
        else:
            far = np.full(len(z), math.log(self._index))
        return np.where(z > -LEAST_LOGIT, far, self._log_density(z) - self._log_tail(z, True))

    def _logit_at(self, cumulative: Floats) -> Floats:
        own = self._sign * logit_of_hazard(cumulative)
        early = (own + math.lgamma(self._index + 1)) / self._index - math.log(self._k)
        z, usual = early, early + math.log(self._k) > -40
        z[usual] = logit_of_hazard(time_at(self._gamma, own[usual]))
        return self._sign * z


def record(
    distribution: DistributionLike, index: int, *, k: int = 1, lower: bool = False
) -> Distribution:
    """Return the law of a record in an endless sequence of independent lifetimes.

    Parameters
    ----------
    distribution : Distribution or str
        The law of the lifetimes.
    index : int
        Which record, counted from 1, and at most a million.
    k : int, default 1
        A k-record is each new value of the k-th largest lifetime so far. The first is the smallest
        of the first k lifetimes.
    lower : bool, default False
        Follow the k-th smallest lifetime instead.

    Returns
    -------
    Distribution
        With every method. Its `family` and `params` are None.

    See Also
    --------
    within_records, weighted

    Notes
    -----
    At an upper k-record, k times the cumulative hazard has a gamma law of shape `index`. At a
    lower one the same holds for -k log F.

    Examples
    --------
    >>> import lifetime as lt
    >>> life = lt.distribution("exponential", scale=100)
    >>> third = lt.closeness.record(life, 3)
    >>> round(third.mean(), 6), round(third.sf(500), 4)
    (300.0, 0.1247)
    """
    parent = as_law(distribution, "distribution")
    return Record(parent, _checks.integer(index, "index", 1, MAX_INDEX), *check_kind(k, lower))
