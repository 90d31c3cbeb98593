"""A law in terms of z = log(F/S), which keeps the digits of both tails."""

import math
import sys

import numpy as np
from scipy import special

from .. import _checks
from .._results import Counts, Floats
from ..families._distribution import Distribution
from ..families._registry import DistributionLike, as_distribution

LEAST_LOGIT = -700.0  # further down the cumulative hazard underflows
LARGEST = sys.float_info.max
_LEAST_TIME = sys.float_info.min  # with all its digits


def as_law(law: DistributionLike, name: str) -> Distribution:
    """Return a Distribution, or raise under the name of the argument."""
    try:
        return as_distribution(law)
    except ValueError:
        raise ValueError(
            f"{name} must be a Distribution, such as lt.distribution(...) gives, or a "
            f"location-scale family; got {_checks.show(law)}"
        ) from None


def logit_of(law: Distribution, x: Floats) -> Floats:
    """Return the logits of a flat array of times."""
    log_sf = law._logsf(x.copy())
    z = logit_of_hazard(-log_sf)
    early = z < LEAST_LOGIT
    if early.any():
        z[early] = law._logcdf(x[early])
    return z


def logit_of_hazard(cumulative: Floats) -> Floats:
    """Return the logits at which cumulative hazards are reached."""
    z: Floats = cumulative + np.log(-np.expm1(-cumulative))
    return z


def log_hazard_ratio(z: Floats) -> Floats:
    """Return log(H/F), which tends to 0 in the lower tail."""
    z = np.maximum(z, -40)
    ratio: Floats = np.log(np.logaddexp(0, z) / special.expit(z))
    return ratio


def is_blurred(law: Distribution) -> bool:
    """Whether a law is so narrow, for its distance from 0, that few doubles lie in it."""
    low, middle, high = time_at(law, np.array([-1.0, 0, 1]))
    return bool(high - low < 1e-10 * abs(middle))


def _early_times(law: Distribution, log_cdf: Floats) -> Floats:
    """Invert the log of the cdf by bisection over the doubles, taken in order as integers."""

    def double(place: Counts) -> Floats:
        return np.copysign(np.abs(place).view(np.float64), place)

    times = np.full(len(log_cdf), law._support()[0])
    later = log_cdf > law._logcdf(np.nextafter(times[:1], math.inf) + _LEAST_TIME)
    frame, power = law._frame(), law._tail_powers()[0]
    if later.any() and frame.logged and power < math.inf:
        # Most such cdfs are a plain power of the time by now, which spares the search.
        last = law._standard_at(np.exp([LEAST_LOGIT]))
        times[later] = frame.restore(last + (log_cdf[later] - LEAST_LOGIT) / power)
        later[later] = ~(np.abs(law._logcdf(times[later]) / log_cdf[later] - 1) < 1e-15)
    wanted, top = log_cdf[later], np.array(LARGEST).view(np.int64)
    low, high = np.full(len(wanted), -top), np.full(len(wanted), top)
    for _ in range(64 if len(wanted) else 0):
        middle = (low >> 1) + (high >> 1) + (low & high & 1)
        reached = law._logcdf(double(middle)) >= wanted
        low, high = np.where(reached, low, middle), np.where(reached, middle, high)
    times[later] = double(high)
    return times


def time_at(law: Distribution, z: Floats) -> Floats:
    """Return the times at finite logits."""
    x = law._time_at(np.logaddexp(0, np.maximum(z, LEAST_LOGIT)).ravel()).reshape(z.shape)
    early = z < LEAST_LOGIT
    if early.any():
        x[early] = _early_times(law, z[early])
    return x


def standard_at(law: Distribution, z: Floats) -> Floats:
    """Return the y of the law's frame at finite logits, also where the time underflows."""
    y = law._standard_at(np.logaddexp(0, np.maximum(z, LEAST_LOGIT)).ravel()).reshape(z.shape)
    early = z < LEAST_LOGIT
    if early.any():
        frame, power = law._frame(), law._tail_powers()[0]
        x = _early_times(law, z[early])
        found = frame.standardize(x)
        if frame.logged:
            # So near its start, a cdf is a power of the time.
            least = frame.shift + max(1e-300, 1e-9 * abs(frame.shift))
            anchor = np.array([least])
            y0, z0 = frame.standardize(anchor), law._logcdf(anchor.copy())
            if z0[0] > LEAST_LOGIT:
                y0, z0 = y[early], np.array([LEAST_LOGIT])
            beyond = y0 + (z[early] - z0) / power if power < math.inf else y0
            found = np.where(x < least, beyond, found)
        y[early] = found
    return y
