"""A test that demonstrates a reliability, for a Weibull law of known shape."""

import bisect
import math
import sys
from typing import NamedTuple

import numpy as np
from scipy import special

from .. import _checks
from .._pivots import order_kernel
from .._results import Frozen, format_fields
from ..families._distribution import Distribution

MAX_FAILURES = 10**6
ROUNDING = 4 * sys.float_info.epsilon  # a test this much too short is long enough


def _chance(n: int, failures: int, cumulative: float) -> float:
    """Return the chance of at most `failures` among n, at a cumulative hazard."""
    return float(order_kernel.tails(failures + 1, n - failures, np.array([cumulative]), True)[0])


class _Claim(NamedTuple):
    reliability: float
    mission_time: float
    shape: float
    failures: int
    level: float

    def hazard_needed(self, n: int) -> float:
        """Return the cumulative hazard at which n units fail the test with the chance `level`."""
        if not self.failures:
            return -math.log1p(-self.level) / n
        zeta = special.ndtri(np.array([self.level]))
        return float(order_kernel.quantiles(self.failures + 1, n - self.failures, zeta)[0])

    def time_needed(self, n: int) -> float:
        """Return the shortest test of n units."""
        ratio = np.float64(self.hazard_needed(n)) / -math.log(self.reliability)
        half = ratio ** (0.5 / self.shape)
        return float(self.mission_time * half * half)

    def hazard_at(self, time: float) -> float:
        """Return the cumulative hazard of the law that just meets the claim."""
        ratio = np.float64(time) / self.mission_time
        logs = math.log(time) - math.log(self.mission_time)
        power = ratio**self.shape if 1e-300 < ratio < 1e300 else np.exp(self.shape * logs)
        return float(-math.log(self.reliability) * power)


class DemonstrationPlan(Frozen):
    """Run `n` units for `test_time`, and pass if at most `allowed_failures` of them fail.

    Attributes
    ----------
    n : int
        The units to test.
    test_time : float
        How long each runs.
    allowed_failures : int
        The most failures with which the test is passed.
    consumer_risk : float
        The chance of passing with just the claimed reliability. It is 1 - confidence_level, or
        less because `n` was rounded up.

    Examples
    --------
    >>> import lifetime as lt
    >>> plan = lt.design.demonstration_plan(0.9, 1000, shape=2, test_time=1000)
    >>> plan.n, round(plan.consumer_risk, 4)
    (29, 0.0471)
    """

    n: int
    test_time: float
    allowed_failures: int
    consumer_risk: float
    _claim: _Claim

    def __init__(self, claim: _Claim, n: int, test_time: float) -> None:
        self.__dict__.update(
            n=n,
            test_time=test_time,
            allowed_failures=claim.failures,
            consumer_risk=_chance(n, claim.failures, claim.hazard_at(test_time)),
            _claim=claim,
        )

    def pass_probability(self, distribution: Distribution) -> float:
        """Return the chance of passing the test, if the lives follow a given law.

        Parameters
        ----------
        distribution : Distribution
            Of any family, from `lifetime.distribution` or a fit.

        Returns
        -------
        float

        Examples
        --------
        Units that are 99% reliable still fail a test for 90% one time in four:

        >>> import lifetime as lt
        >>> plan = lt.design.demonstration_plan(0.9, 1000, shape=2, n=10)
        >>> round(plan.pass_probability(lt.distribution("weibull", shape=2, scale=10_000)), 3)
        0.753
        """
        if not isinstance(distribution, Distribution):
            raise ValueError(
                f"distribution must come from lt.distribution or be a fit's .distribution, got "
                f"{_checks.show(distribution)}"
            )
        hazard = distribution.cumulative_hazard(self.test_time)
        return _chance(self.n, self.allowed_failures, hazard)

    def __repr__(self) -> str:
        claim = self._claim
        return (
            f"Test for {100 * claim.reliability:.10g}% reliability at {claim.mission_time:.6g}, "
            f"with {100 * claim.level:.10g}% confidence and a Weibull shape of {claim.shape:.6g}\n"
            + format_fields(self)
        )


def demonstration_plan(
    reliability: float,
    mission_time: float,
    *,
    shape: float,
    n: int | None = None,
    test_time: float | None = None,
    allowed_failures: int = 0,
    confidence_level: float = 0.95,
) -> DemonstrationPlan:
    """Find the fewest units, or the shortest test, that can demonstrate a reliability.

    Parameters
    ----------
    reliability : float
        The probability of outliving `mission_time` that is to be shown. For a B10 life it is 0.9.
    mission_time : float
        The age to which it refers.
    shape : float
        The known Weibull shape. It does not matter if the test lasts just `mission_time`.
    n : int, optional
        The units available, to find the test time.
    test_time : float, optional
        How long each unit can run, to find the units. Give either this or `n`.
    allowed_failures : int
        The most failures with which the test is passed, up to a million. Failed units are not
        replaced.
    confidence_level : float
        A product that falls short of `reliability` fails the test with at least this chance.

    Returns
    -------
    DemonstrationPlan

    See Also
    --------
    lifetime.weibayes : The bounds that a finished test gives.

    Notes
    -----
    At the claimed reliability R a unit outlives the test with the chance
    R**((test_time/mission_time)**shape), and the number of failures is binomial. The plan holds
    the chance of at most `allowed_failures` to 1 - confidence_level.

    If no failure is allowed and none occurs, `lifetime.weibayes` returns R as its bound, or more
    where `n` was rounded up. With failures it also uses their times, so the two can differ.

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.design.demonstration_plan(0.9, 1000, shape=2, n=10, allowed_failures=1)
    Test for 90% reliability at 1000, with 95% confidence and a Weibull shape of 2
    n                 10
    test_time         2180.93
    allowed_failures  1
    consumer_risk     0.05
    """
    claim = _Claim(
        _checks.fraction(reliability, "reliability"),
        _checks.positive(mission_time, "mission_time"),
        _checks.positive(shape, "shape"),
        _checks.integer(allowed_failures, "allowed_failures", 0, MAX_FAILURES),
        _checks.fraction(confidence_level, "confidence_level"),
    )
    if (n is None) == (test_time is None):
        raise ValueError(
            "give either n, to find the test time, or test_time, to find the units; got "
            f"n={_checks.show(n)} and test_time={_checks.show(test_time)}"
        )
    with np.errstate(all="ignore"):
        if n is not None:
            n = _checks.integer(n, "n", 1)
            if n <= claim.failures:
                raise ValueError(
                    f"n={n} must exceed allowed_failures={claim.failures}, or every test passes"
                )
            time = claim.time_needed(n)
            if not sys.float_info.min <= time < math.inf:
                raise ValueError(
                    f"with n={n} and shape={claim.shape} the test time is beyond the range of "
                    "floating-point numbers"
                )
            return DemonstrationPlan(claim, n, time)

        time = _checks.positive(test_time, "test_time")
        reached = claim.hazard_at(time) * (1 + ROUNDING)
        sizes = range(claim.failures + 1, _checks.MAX_UNITS + 1)

        def is_enough(n: int) -> bool:
            # By either measure, since a large shape or a small one magnifies rounding.
            return claim.hazard_needed(n) <= reached or claim.time_needed(n) <= time

        place = bisect.bisect_left(sizes, True, key=is_enough)
        if place == len(sizes):
            raise ValueError(f"test_time={time} is too short: it would take over 2**53 units")
        return DemonstrationPlan(claim, sizes[place], time)
