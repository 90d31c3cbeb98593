"""Simulation studies of estimators, intervals and a user's own statistics."""

import itertools
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks, _parallel, _progress
from .._results import Counts, Floats
from ..families._foreign import as_drawable
from ..families._registry import FamilyLike, as_family
from . import _arguments, _experiment, _measures
from ._estimator import Estimator
from ._measures import Columns
from ._statistic import Function, Statistic
from ._table import LABELS, Block, Table

MAX_SIMULATIONS = 10**12

_Labels = NDArray[np.str_]


class Study(Table):
    """The result of `study`: a row for each law, scheme, estimator, target and interval.

    Each column is an array. A figure that does not apply is NaN.

    Attributes
    ----------
    distribution, scheme, estimator, target, interval : ndarray of str
        The labels. `interval` is empty in a row without one.
    n, m, confidence_level, truth : ndarray
        The units and failures of the scheme, the level of the interval, and the true value.
    mean, bias, variance, sd, mse, rmse : ndarray
        Of the estimates that exist. The divisor of `variance` is one less than their number. At
        units near 1e200 the squares overflow, and `sd` and `rmse` do not.
    reported_variance : ndarray
        The mean of the squared standard errors that the fits report, where they have one.
    n_failed : ndarray of int
        The samples without an estimate, which are left out of all else.
    coverage, low_error, high_error : ndarray
        The shares of the intervals that hold the truth, whose lower limit is above it, and whose
        upper limit is below it. They add up to 1.
    width, finite_width : ndarray
        The mean width, which is inf if any is; and the mean of the finite widths.
    n_unbounded, n_failed_intervals : ndarray of int
        The intervals of infinite width; and the samples with an estimate but no interval.
    heavy_tail, width_heavy_tail : ndarray of bool
        Whether one estimate, or one finite width, lies over 10 standard deviations from the mean
        and gives over 5% of the variance. Then the true moments may be infinite, and the errors
        are not to be trusted.
    mean_se, bias_se, variance_se, sd_se, mse_se, rmse_se, reported_variance_se : ndarray
        The Monte Carlo standard errors of the figures about the estimates.
    coverage_se, low_error_se, high_error_se, width_se, finite_width_se : ndarray
        Those of the figures about the intervals.
    n_failed_se, n_unbounded_se, n_failed_intervals_se : ndarray
        Those of the counts.

    Examples
    --------
    >>> import lifetime as lt
    >>> life = lt.distribution("exponential", scale=100)
    >>> study = lt.simulate.study(life, [5, 0, 2], intervals="wald", rng=1)
    >>> study.coverage.round(2), study.coverage_se.round(3)
    (array([0.83]), array([0.004]))
    """

    distribution: _Labels
    scheme: _Labels
    n: Counts
    m: Counts
    estimator: _Labels
    target: _Labels
    interval: _Labels
    confidence_level: Floats
    truth: Floats
    mean: Floats
    mean_se: Floats
    bias: Floats
    bias_se: Floats
    variance: Floats
    variance_se: Floats
    sd: Floats
    sd_se: Floats
    mse: Floats
    mse_se: Floats
    rmse: Floats
    rmse_se: Floats
    reported_variance: Floats
    reported_variance_se: Floats
    heavy_tail: NDArray[np.bool_]
    n_failed: Counts
    n_failed_se: Floats
    coverage: Floats
    coverage_se: Floats
    low_error: Floats
    low_error_se: Floats
    high_error: Floats
    high_error_se: Floats
    width: Floats
    width_se: Floats
    finite_width: Floats
    finite_width_se: Floats
    width_heavy_tail: NDArray[np.bool_]
    n_unbounded: Counts
    n_unbounded_se: Floats
    n_failed_intervals: Counts
    n_failed_intervals_se: Floats
    _pairs: Table

    def __init__(self, columns: Columns, pairs: Columns, n_simulations: int) -> None:
        super().__init__(columns, n_simulations)
        self.__dict__.update(_pairs=Table(pairs, n_simulations))

    def _keys(self, table: Table, *names: str) -> list[tuple[str, ...]]:
        return list(zip(*(vars(table)[x].tolist() for x in (*LABELS[:3], *names)), strict=True))

    @property
    def covariances(self) -> Table:
        """The variances and covariances of the parameters, or of the values of the statistic.

        The columns are the labels up to ``target``, then ``other``, ``covariance`` and
        ``reported_covariance``, the mean of what the fits report; the last two with their errors.
        """
        present, pairs = set(self._keys(self, "target")), self._pairs
        both = zip(self._keys(pairs, "target"), self._keys(pairs, "other"), strict=True)
        rows = np.array([present.issuperset(keys) for keys in both], bool)
        return Table({name: x[rows] for name, x in pairs.to_dict().items()}, self.n_simulations)

    def _blocks(self) -> Iterable[Block]:
        labels = {x: x for x in LABELS[:4]}
        # One row for each estimate, however many intervals it has.
        last = {key: row for row, key in enumerate(self._keys(self, "target"))}
        squares = np.append(self.variance[self.sd > 0], self.mse[self.rmse > 0])
        roots = np.append(self.sd[self.sd > 0], self.rmse[self.rmse > 0])
        lost = (squares < 1e-300) | (np.isinf(squares) & np.isfinite(roots))
        spread, error = ("sd", "rmse") if lost.any() else ("variance", "mse")
        unknown = np.isnan(self.truth)
        figures = ["truth"] * (not unknown.all()) + ["mean"] * bool(unknown.any())
        figures += [spread] if unknown.all() else ["bias", spread, error]
        yield Block(
            np.array(list(last.values())),
            labels | {x: x for x in figures} | {"failed": "n_failed"},
            dict.fromkeys(["mean", "bias", spread, error], "heavy_tail"),
        )
        if len(rows := np.flatnonzero(self.interval != "")):
            columns = labels | {"interval": "interval", "level": "confidence_level"}
            figures = ["coverage", "low_error", "high_error", "width"]
            columns |= {x.replace("_", " "): x for x in figures}
            if self.n_unbounded.any():
                columns |= {"unbounded": "n_unbounded", "finite width": "finite_width"}
            if self.n_failed_intervals.any():
                columns |= {"failed": "n_failed_intervals"}
            yield Block(rows, columns, dict.fromkeys(["width", "finite_width"], "width_heavy_tail"))


def _stacked(parts: Iterable[tuple[Mapping[str, object], Columns]]) -> Columns:
    """Return blocks of rows in one, each after the labels that its rows share."""
    blocks = [
        {name: np.full(len(rows["target"]), x) for name, x in labels.items()} | rows
        for labels, rows in parts
    ]
    return {name: np.concatenate([x[name] for x in blocks]) for name in blocks[0]}


def study(
    distributions: object,
    schemes: object,
    family: FamilyLike | None = None,
    *,
    estimators: str | Iterable[Any] | Mapping[Any, Any] | None = None,
    intervals: str | Iterable[str] | None = None,
    parameters: str | Iterable[str] | None = None,
    quantiles: ArrayLike | None = None,
    reliabilities: ArrayLike | None = None,
    statistic: Function | None = None,
    truth: Any = None,
    confidence_level: ArrayLike = 0.95,
    alternative: str = "two-sided",
    n_simulations: int = 10_000,
    n_resamples: int | None = None,
    rng: _parallel.Seed = None,
    workers: _parallel.Workers = 1,
    progress: bool = False,
) -> Study:
    """Simulate life tests, and measure the accuracy of estimators and intervals.

    Parameters
    ----------
    distributions : Distribution or frozen scipy.stats law, or a list or dict of them
        The true laws. The keys of a dict are the labels in the table, here and below.
    schemes : Scheme, RandomScheme or array_like, or a list or dict of them
        Each is crossed with each law. A flat list of numbers is the removals of one scheme.
    family : str or object, optional
        The family to fit; by default that of each true law. The parameters of another family have
        no true values, unless `truth` gives them, but its quantiles and reliabilities do.
    estimators : str or dict, or a list or dict of them, optional
        Each is a `method` of `lifetime.fit`, or a dict of its options ``method``, ``family``,
        ``fixed``, ``information``, ``bias_correction`` and ``n_resamples``. Here ``fixed`` may also
        be a list of names, which are held at their true values. The default is "mle", or none with
        a `statistic` if nothing else asks for a fit.
    intervals : str or list of str, optional
        Methods of `Fit.interval`, each for every estimator and target.
    parameters : str or list of str, optional
        The parameters to judge; by default all the free ones.
    quantiles, reliabilities : float or array_like, optional
        More targets: the quantiles at these probabilities, and the reliabilities at these times.
    statistic : callable, optional
        ``statistic(times, removals)`` takes times of shape (rows, m), and removals of shape (m,),
        or (rows, m) under a random scheme. It returns shape (rows,), or (rows, k), or a dict of
        arrays of shape (rows,), with NaN where it fails. It is first called on a few trial samples.
    truth : dict, float, array_like or callable, optional
        True values by the name of the target; or those of the statistic, in order; or a function
        from a true law to either. A value of the statistic that is named like a parameter of the
        true law needs none.
    confidence_level : float or array_like
        One level of the intervals, or several.
    alternative : {"two-sided", "greater", "less"}
        Equal tails, lower bounds, or upper bounds.
    n_simulations : int
        The samples for each law and scheme; at most 1e12.
    n_resamples : int, optional
        For "pivotal" intervals (9999), and for the estimators that draw and have none of their own.
    rng : int or numpy.random.Generator, optional
        As `numpy.random.default_rng` takes it.
    workers : int or concurrent.futures.Executor
        Threads, -1 for all cores, or an executor. It does not change the result.
    progress : bool
        Whether to show a bar on standard error. It needs tqdm.

    Returns
    -------
    Study
        A table, which converts to a data frame.

    Raises
    ------
    ValueError
        Before simulating, if an estimator or an interval does not apply to a law, a scheme or a
        target. It is a `NoEstimateError` if no trial sample has an estimate.

    See Also
    --------
    sample, lifetime.fit_many : The same steps by hand, which keep every estimate.

    Notes
    -----
    Under a fixed scheme the samples are those of ``sample(distribution, scheme,
    size=n_simulations, rng=rng)``, whatever else is in the study. So all rows share their random
    numbers, and their Monte Carlo errors are not independent.

    Samples are summarised as they are drawn, so memory does not grow with `n_simulations`.

    Examples
    --------
    >>> import lifetime as lt
    >>> life = lt.distribution("normal", loc=0, scale=1)
    >>> lt.simulate.study(life, lt.Scheme.type2(15, 5), intervals="wald", rng=1)
    10000 simulations; Monte Carlo standard errors in parentheses
    distribution: normal(loc=0, scale=1)
    scheme: (4*0, 10)
    estimator: mle
    target  truth              bias         variance              mse  failed
    loc         0  -0.1538 (0.0041)  0.1658 (0.0024)  0.1894 (0.0026)       0
    scale       1  -0.1840 (0.0034)  0.1166 (0.0018)  0.1504 (0.0017)       0
    <BLANKLINE>
    target  interval  level         coverage          low error       high error            width
    loc         wald   0.95  0.7834 (0.0041)  0.00490 (0.00070)  0.2117 (0.0041)  1.3242 (0.0055)
    scale       wald   0.95  0.7248 (0.0045)                  0  0.2752 (0.0045)  1.1598 (0.0049)
    """
    laws = _arguments.labelled(distributions, "distributions", as_drawable, _arguments.describe_law)
    designs = _arguments.check_schemes(schemes)
    size = _checks.integer(n_simulations, "n_simulations", 1, MAX_SIMULATIONS)
    count = None if n_resamples is None else _checks.integer(n_resamples, "n_resamples", 1)
    _parallel.check_rng(rng)
    plan = _parallel.Simulation(
        size, rng, _parallel.check_workers(workers), _progress.check(progress)
    )
    if statistic is not None and not callable(statistic):
        raise ValueError(f"statistic must be a function, got {_checks.show(statistic)}")
    of_fits = family, intervals, parameters, quantiles, reliabilities
    if estimators is None and (statistic is None or any(x is not None for x in of_fits)):
        estimators = "mle"
    request = _arguments.Request(
        None if family is None else as_family(family),
        {} if estimators is None else _arguments.check_estimators(estimators),
        None if parameters is None else _arguments.listed(parameters, "parameters", str),
        _arguments.check_points(quantiles, reliabilities),
        _arguments.check_intervals(intervals, confidence_level, alternative, count),
        count,
        statistic,
        truth,
    )
    names = [*request.estimators, *["statistic"] * (statistic is not None)]
    if len(set(names)) < len(names):
        raise ValueError("estimators has the label 'statistic', which is that of the statistic")
    cells = list(itertools.product(laws, designs))
    experiments = [request.experiment(laws[a], designs[b], f"{a} under {b}") for a, b in cells]
    draws = any(x.n_resamples for experiment in experiments for x in experiment.estimators)
    if count and not draws and "pivotal" not in dict(request.intervals.kinds):
        raise ValueError(f"n_resamples={count} does not apply: no estimator or interval resamples")

    rows, pairs = [], []
    tallies = _experiment.run(experiments, plan)
    for (law, design), experiment, found in zip(cells, experiments, tallies, strict=True):
        n, m = experiment.scheme.n, experiment.scheme.m
        sources: list[Estimator | Statistic] = [*experiment.estimators]
        sources += [experiment.statistic] if experiment.statistic else []
        for name, source, tally in zip(names, sources, found, strict=True):
            labels = {"distribution": law, "scheme": design, "n": n, "m": m, "estimator": name}
            rows.append((labels, _measures.accuracy(source, tally, size)))
            pairs.append((labels, _measures.covariances(source, tally)))
    return Study(_stacked(rows), _stacked(pairs), size)
