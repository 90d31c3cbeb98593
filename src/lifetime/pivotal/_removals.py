"""The chance of removal, under binomial removals."""

import math
from collections.abc import Sequence

import numpy as np

from .. import _checks
from .._data import Sample, Scheme, SchemeLike, as_removal_rows, count_at_risk
from .._fitting import fit
from .._inference.intervals import two_sided_deviate
from .._results import Estimate


def _count_trials(scheme: SchemeLike) -> tuple[float, float]:
    """Return how often a spare unit left and how often one stayed, before the last failure."""
    removals = as_removal_rows(scheme).astype(np.int64)
    spare = count_at_risk(removals) - np.arange(removals.shape[-1], 0, -1)
    return float(removals[..., :-1].sum(dtype=float)), float(spare[..., 1:].sum(dtype=float))


def _pool(scheme: SchemeLike | Sequence[SchemeLike]) -> list[SchemeLike]:
    """Return the schemes of a list, which may differ in length, or else the argument alone."""
    if isinstance(scheme, list | tuple) and scheme:
        first = scheme[0]
        if isinstance(first, Scheme | list | tuple) or np.ndim(first):
            return list(scheme)
    return [scheme]  # type: ignore[list-item]


def removal_probability(
    scheme: SchemeLike | Sequence[SchemeLike], *, confidence_level: float = 0.95
) -> Estimate[float]:
    """Estimate the chance that a spare unit is withdrawn at a failure.

    This is the `p` of a `lifetime.RandomScheme` with the binomial law. The lifetimes say nothing
    about it.

    Parameters
    ----------
    scheme : Scheme, array_like, or a list of them
        The removals that were seen. A list, or an array with a scheme in each row, is pooled; the
        schemes may differ in size.
    confidence_level : float
        Strictly between 0 and 1.

    Returns
    -------
    Estimate
        The maximum likelihood estimate, its standard error, and likelihood-ratio limits. An
        estimate of 0 or 1 has a standard error of 0, and is one of the limits.

    Raises
    ------
    ValueError
        If no unit could have been withdrawn before the last failure.

    Notes
    -----
    Each of the n - m spare units that is still on test makes one trial at each failure but the
    last. The number of trials is random, so binomial (Clopper-Pearson) limits would not be exact.

    Examples
    --------
    >>> import lifetime as lt
    >>> [round(x, 3) for x in lt.pivotal.removal_probability([3, 1, 2, 0, 4])]
    [0.222, 0.08, 0.095, 0.4]
    """
    level = _checks.fraction(confidence_level, "confidence_level")
    left, stayed = map(sum, zip(*map(_count_trials, _pool(scheme)), strict=True))
    trials = left + stayed
    if not trials:
        raise ValueError(
            f"scheme={_checks.show(scheme)} says nothing about the chance of removal: that takes "
            "at least two failures, and more units than failures"
        )
    if trials > _checks.MAX_UNITS:
        raise ValueError(f"scheme holds {trials:.3g} chances of removal, over the limit of 2**53")
    if not left or not stayed:
        drop = two_sided_deviate(level) ** 2 / (2 * trials)
        if left:
            return Estimate(1.0, 0.0, math.exp(-drop), 1.0)
        return Estimate(0.0, 0.0, 0.0, -math.expm1(-drop))
    # The same likelihood as that of exponential lives inspected once, at time 1.
    inspected = Sample.intervals([0, 1], [1, math.inf], counts=[left, stayed])
    scales = fit(inspected, "exponential").interval("scale", confidence_level=level, method="lr")
    high, low = (-math.expm1(-1 / scale) for scale in scales)
    return Estimate(left / trials, math.sqrt(left * stayed / trials**3), low, high)
