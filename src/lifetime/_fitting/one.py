"""Fitting one sample."""

from collections.abc import Mapping

import numpy as np

from .. import _parallel
from .._data import SampleLike, as_sample
from .._errors import warn
from .._inference import likelihood
from .._inference.targets import Model
from ..families._registry import FamilyLike, as_family
from . import arguments
from .result import Fit

_MODEL_DEFAULTS = tuple(Model._field_defaults.values())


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
        ``exponential2`` and ``weibull3`` take right censoring only.
    family : str or object
        A family of `lifetime.families`, or its name.
    method : str
        The estimator. An error lists those that the family and the sample allow.

        - "mle": maximum likelihood, by Newton's method.
        - "em": the same estimate by the EM algorithm; for ``normal``, ``lognormal``,
          ``extreme_value``, ``weibull`` and ``birnbaum_saunders`` under right censoring.
        - "amle", "blue": the explicit approximate MLE and the best linear unbiased estimate; for
          the location-scale families under a scheme. Also "amle" for ``half_normal``, and "blue"
          for the two exponentials.
        - "pivotal", "pivotal_linear": for a scale under a scheme; for ``exponential``,
          ``half_normal``, or ``weibull``, ``gamma`` or ``loglogistic`` with a fixed shape.
        - "modified_moments", "monte_carlo_em", "moments": for ``birnbaum_saunders``; the last
          from a complete sample.
    fixed : dict, optional
        Parameters with known values. They stay in the result, with a standard error of 0.
    information : {"observed", "expected", "missing"}, optional
        The matrix that is inverted for the covariance; it sets the standard errors and the Wald
        intervals, and nothing else. The default is "observed", but under "em" it is "missing"
        (complete less missing information) where the family has that.
    bias_correction : {"jackknife", "bootstrap", "formula"}, optional
        The jackknife needs a complete sample, and the parametric bootstrap a scheme. The formula
        is Ng's, for ``birnbaum_saunders`` under a scheme.
    n_resamples : int, optional
        The bootstrap samples (9999), or the draws for each censored row in a sweep of
        "monte_carlo_em" (1000).
    rng : int or numpy.random.Generator, optional
        As `numpy.random.default_rng` takes it.
    workers : int or concurrent.futures.Executor
        Threads, -1 for all cores, or an executor. It does not change the result.

    Returns
    -------
    Fit

    Raises
    ------
    NoEstimateError
        If the likelihood has no maximum. The message gives the reason. That of ``weibull3`` is
        unbounded, so its estimate is the highest local maximum with loc before the first failure.
    ValueError
        If the family is positive and the sample has a negative time or a failure at zero.

    See Also
    --------
    fit_many : Many samples under one scheme, far faster than in a loop.
    rank_families : Which family fits best.
    weibayes : Lower bounds from a test without failures.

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
           estimate        se  interval
    shape  0.974323  0.293102     exact
    scale   9.22542   3.73535     exact
    """
    sample, family = as_sample(sample), as_family(family)
    known = {} if fixed is None else arguments.check_fixed(family, fixed)
    # A small fit is so short that each call of a check shows, so the defaults make none.
    if rng is not None or type(workers) is not int or workers != 1:
        _parallel.check_simulation(rng, workers)
    if n_resamples is None and arguments.is_plain(method, information, bias_correction):
        found = sample, family, known, likelihood.maximize(sample, family, known)
        return Fit(tuple.__new__(Model, found + _MODEL_DEFAULTS), method)

    from . import general, options

    chosen = options.choose(
        family, known, options.kind_of(sample), method, information, bias_correction
    )
    plan = _parallel.Simulation(chosen.count(n_resamples), rng, workers)
    model = general.solve_one(sample, family, known, chosen, plan)
    if np.isnan(model.solution.root).any():
        warn(
            f"the {chosen.information} information is not positive definite at this estimate, so "
            "cov and se are NaN; use a 'pivotal' or an 'auto' interval"
        )
    return Fit(model, method, bias_correction, chosen.information == "missing")
