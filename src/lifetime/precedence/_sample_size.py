"""The smallest experiment that reaches a power."""

import math
from collections.abc import Callable
from typing import TypeAlias

from .. import _checks
from .._data import Scheme, SchemeLike, as_scheme
from .._results import Frozen, format_fields
from ._budget import MAX_STEPS, Budget
from ._critical import SLACK, Criterion, check_criterion
from ._design import STATISTICS, Design
from ._law import Lehmann
from ._power import check_lehmann, exact_power, the_one_given

MAX_SCAN_STEPS = 10 * MAX_STEPS
MAX_SIZES = 20_000  # tried in one scan

StoppingRule: TypeAlias = Callable[[int], Scheme | None]


class SampleSize(Frozen):
    """The outcome of `sample_size`.

    Attributes
    ----------
    n1 : int
        The units of X.
    scheme : Scheme
        That of Y, whose `n` and `m` are n2 and r.
    power, level : float
        The exact power and the attained size of the test.

    Examples
    --------
    >>> import lifetime as lt
    >>> size = lt.precedence.sample_size(hazard_ratio=5, fraction=0.5)
    >>> size.scheme.n == size.n1, size.power >= 0.8, size.level <= 0.05
    (True, True, True)
    """

    n1: int
    scheme: Scheme
    power: float
    level: float

    def __init__(self, n1: int, scheme: Scheme, power: float, level: float) -> None:
        self.__dict__.update(n1=n1, scheme=scheme, power=power, level=level)

    def __repr__(self) -> str:
        return format_fields(self)


def _ceil(x: float) -> int:
    """Round up to a count, without being misled by a product such as 0.1 * 30."""
    return max(1, math.ceil(x - 1e-9))


def _stopping_rule(r: object, fraction: object, scheme: object) -> StoppingRule:
    """Return the function that gives the scheme of n2 units, or None to skip that size."""
    given = the_one_given(r=r, fraction=fraction, scheme=scheme)
    if given == "r":
        failures = _checks.integer(r, "r", 1)
        return lambda n2: Scheme.type2(n2, failures) if n2 >= failures else None
    if given == "fraction":
        share = _checks.positive(fraction, "fraction")
        if share > 1:
            raise ValueError(f"fraction must be at most 1, got {_checks.show(fraction)}")
        return lambda n2: Scheme.type2(n2, _ceil(share * n2))
    if not callable(scheme):
        raise ValueError(
            f"scheme must be a function of n2 that returns a scheme or None, got "
            f"{_checks.show(scheme)}"
        )

    def checked(n2: int) -> Scheme | None:
        removals = scheme(n2)
        plan = None if removals is None else as_scheme(removals)
        if plan is not None and plan.n != n2:
            raise ValueError(f"scheme({n2}) gave {plan}, which has {plan.n} units and not {n2}")
        return plan

    return checked


def _require_reachable(
    target: float, statistic: str, criterion: Criterion, hypothesis: Lehmann
) -> None:
    """Spare the scan where the power can never exceed the size."""
    ratio, side = hypothesis.ratio, criterion.alternative
    backwards = (side == "less" and ratio < 1) or (side == "greater" and ratio > 1)
    # A sum moves with the ratio. A maximum need not.
    hopeless = ratio == 1 or (backwards and STATISTICS[statistic].linear)
    if hopeless and criterion.rule == "conservative" and target > criterion.alpha * (1 + SLACK):
        name = "cdf_power" if hypothesis.cdf_power else "hazard_ratio"
        raise ValueError(
            f"power={target} is out of reach: with {name}={ratio} and alternative={side!r} the "
            f"power is at most alpha. X fails sooner ('less') if {name} is above 1"
        )


def sample_size(
    *,
    power: float = 0.8,
    hazard_ratio: float | None = None,
    cdf_power: float | None = None,
    r: int | None = None,
    fraction: float | None = None,
    scheme: Callable[[int], SchemeLike | None] | None = None,
    ratio: float = 1.0,
    max_n: int = 300,
    statistic: str = "rank_sum_expected",
    alpha: float = 0.05,
    alternative: str = "less",
    rule: str = "conservative",
) -> SampleSize:
    """Return the smallest experiment whose precedence test has a given exact power.

    Give one of `hazard_ratio` and `cdf_power`, and one of `r`, `fraction` and `scheme`.

    Parameters
    ----------
    power : float
        The power to reach.
    hazard_ratio, cdf_power : float, optional
        The alternative, as in `power`.
    r : int, optional
        Stop at this failure of Y. Sizes with fewer units of Y are skipped.
    fraction : float, optional
        Stop at failure ``ceil(fraction * n2)`` of Y.
    scheme : callable, optional
        A function of n2 that returns a scheme of n2 units, or None to skip that size.
    ratio : float
        The units of Y for each unit of X: ``n2 = ceil(ratio * n1)``.
    max_n : int
        The largest n1 to try.
    statistic, alpha, alternative, rule
        As in `critical_values`.

    Returns
    -------
    SampleSize
        With `n1`; `scheme`, whose `n` and `m` are n2 and r; and the attained `power` and `level`.

    Raises
    ------
    ValueError
        For bad input, if no n1 up to `max_n` reaches the power, and once the scan has taken 1e12
        steps or 20,000 sizes.

    See Also
    --------
    power

    Notes
    -----
    The attained size moves in steps, so the power is saw-toothed in n1 and every size is tried in
    turn. A larger experiment than the one returned can fall short of the target. With a fixed `r`
    and a `hazard_ratio` the power levels off below 1.

    Examples
    --------
    >>> import lifetime as lt
    >>> plan = lt.precedence.sample_size(hazard_ratio=2.5, fraction=0.5)
    >>> plan.n1, plan.scheme.n, plan.scheme.m, round(plan.power, 3)
    (27, 27, 14, 0.81)
    """
    target, ratio = _checks.fraction(power, "power"), _checks.positive(ratio, "ratio")
    max_n = _checks.integer(max_n, "max_n", 1)
    _checks.option(statistic, "statistic", STATISTICS)
    criterion = check_criterion(alpha, alternative, rule)
    hypothesis = check_lehmann(hazard_ratio, cdf_power)
    scheme_of = _stopping_rule(r, fraction, scheme)
    _require_reachable(target, statistic, criterion, hypothesis)

    steps, outcome, best = 0.0, "every size was skipped", -1.0
    for n1 in range(1, max_n + 1):
        if steps > MAX_SCAN_STEPS or n1 > MAX_SIZES:
            raise ValueError(
                f"power={target} is not reached by n1={n1 - 1}, where the scan met its limit of "
                f"{MAX_SCAN_STEPS:g} steps or {MAX_SIZES} sizes: {outcome}"
            )
        if ratio * n1 > _checks.MAX_UNITS:
            raise ValueError(f"ratio={ratio} with n1={n1} asks for more than 2**53 units of Y")
        plan = scheme_of(_ceil(ratio * n1))
        if plan is None:
            continue
        design = Design(n1, plan, statistic)
        budget = Budget(design, f"no smaller experiment reaches power={target}")
        value, _, level = exact_power(design, criterion, hypothesis, budget)
        if value >= target:
            return SampleSize(n1, plan, value, level)
        steps += budget.spent
        if value > best:
            best, outcome = value, f"the best was {value:.4g}, at n1={n1}"
    raise ValueError(f"power={target} is not reached by max_n={max_n}: {outcome}")
