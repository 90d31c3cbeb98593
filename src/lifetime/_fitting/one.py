"""Fitting one sample."""

from collections.abc import Mapping

from .. import _checks, _parallel
from .._data import SampleLike, as_sample
from .._inference.targets import Model
from ..families._registry import FamilyLike, as_family
from . import estimators
from .result import INFORMATION, Fit


def fit(
    sample: SampleLike,
    family: FamilyLike,
    *,
    method: str = "mle",
    fixed: Mapping[str, float] | None = None,
    information: str | None = None,
    bias_correction: str | None = None,
    n_resamples: int | None = None,
    rng: _parallel.Seed = None,
    workers: _parallel.Workers = 1,
) -> Fit:
    """Fit a family of lifetime laws to a sample.

    Parameters
    ----------
    sample : Sample or array_like
        The data, under any censoring and truncation; an array is a complete sample.
        ``exponential2`` takes right censoring only.
    family : str or object
        A family of `lifetime.families`, or its name.
    method : {"mle"}
        The estimator: maximum likelihood.
    fixed : dict, optional
        Parameters with known values. They stay in the result, with a standard error of 0.
    information : {"observed", "expected"}, optional
        The matrix that is inverted for the covariance, by default the first; see
        `Fit.information`. It sets the standard errors and the Wald intervals, and nothing else.
    bias_correction : None
        The estimate is not corrected for bias.
    n_resamples, rng, workers : optional
        For estimators that simulate. Maximum likelihood does not: it refuses `n_resamples`, and
        the other two have no effect.

    Returns
    -------
    Fit

    Raises
    ------
    NoEstimateError
        If the likelihood has no maximum. The message gives the reason.
    ValueError
        If the family is positive and the sample has a negative time or a failure at zero.

    See Also
    --------
    fit_many : Many samples under one scheme, far faster than in a loop.

    Notes
    -----
    A failure adds log f(t) to the log-likelihood, and any other row log(F(high) - F(low)), with
    low raised to the age at entry. Late entry subtracts log S(entry).

    The times are standardised first, so a change of unit changes only the unit (but for
    ``burr12`` and ``lindley``, which have no scale parameter). No starting values are needed.

    Examples
    --------
    >>> import lifetime as lt
    >>> minutes = [0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35]
    >>> sample = lt.Sample(minutes, removals=[0, 0, 3, 0, 3, 0, 0, 5])
    >>> lt.fit(sample, "weibull")
    weibull fit by mle, log-likelihood -25.6503
    19 units, 8 failures, progressive Type-II with removals [0, 0, 3, 0, 3, 0, 0, 5]
           estimate        se
    shape  0.974323  0.293102
    scale   9.22542   3.73535
    """
    sample, family = as_sample(sample), as_family(family)
    estimator = estimators.choose(method, bias_correction)
    kind = "observed" if information is None else information
    _checks.option(kind, "information", INFORMATION)
    known = estimators.check_fixed(family, fixed)
    if n_resamples is not None:
        raise ValueError(
            f"n_resamples={_checks.show(n_resamples)} does not apply: method={method!r} draws "
            "nothing"
        )
    _parallel.check_simulation(rng, workers)
    return Fit(Model(sample, family, known, estimator.one(sample, family, known)), method, kind)
