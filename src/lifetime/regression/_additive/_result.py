"""The result of `fit_additive`."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from ... import _checks, _parallel
from ..._inference.intervals import two_sided_deviate
from ..._kernels.additive import response
from ..._results import Estimate, Floats, Frozen, format_table, read_only
from .._covariates import Columns, new_rows
from . import _envelope, _influence, _posterior
from ._problem import Data, Problem
from ._smoothing import Path, Point, criterion


class AdditiveFit(Frozen):
    """An additive model fitted by `fit_additive`.

    Attributes
    ----------
    cov : ndarray
        The covariance of `params`, given the smoothing.
    coef : ndarray
        The intercept and the slopes.
    smoothing : ndarray
        Each term's lambda; inf for a straight line.
    edf : ndarray
        Each term's effective degrees of freedom; 1 for a straight line.
    smoother_df : ndarray
        The trace of each term's own smoother, constant included; 2 for a straight line.
    loglik, penalized_loglik : float
        On the scale of the response, with all constants.
    aic, bic : float
        From `loglik` and `edf`.
    penalized_aic : float
        From `penalized_loglik` and `smoother_df`. It cannot be compared with an ordinary AIC.
    n_iter : int
        The Newton steps, those of a search for the smoothing included.
    fitted : ndarray
        The mean of each unit.
    residuals : ndarray
        (y - mean)/sd, which is skewed even under the model.
    quantile_residuals : ndarray
        The normal scores of F(y). Like the others, a lower bound for a censored unit.
    partial_residuals : ndarray
        A column for each term: its value, plus y - mean on the scale of the link.

    Examples
    --------
    >>> import numpy as np
    >>> import lifetime as lt
    >>> z = np.linspace(0, 1, 40)
    >>> y = np.exp(np.sin(6 * z) + 0.2 * np.cos(100 * z))
    >>> fit = lt.regression.fit_additive(y, None, z, df=6)
    >>> list(fit.params), fit.smoother_df.round(6)
    (['intercept', 'precision'], array([6.]))
    """

    cov: Floats
    coef: Floats
    smoothing: Floats
    edf: Floats
    smoother_df: Floats
    loglik: float
    penalized_loglik: float
    aic: float
    bic: float
    penalized_aic: float
    n_iter: int
    fitted: Floats
    residuals: Floats
    quantile_residuals: Floats
    partial_residuals: Floats
    _params: dict[str, float]
    _se: dict[str, float]
    _z: Floats  # the smooth covariates (n, terms), in the order of `partial_residuals`
    _z_columns: Columns
    _x_columns: Columns
    _problem: Problem
    _point: Point
    _covariance: _posterior.Covariance
    _terms: tuple[_posterior.Term, ...]

    def __init__(self, data: Data, path: Path, smoothing: Floats) -> None:
        problem, point, system = path.problem, path.last, path.solver.system
        means, terms = _posterior.averages(problem.rows), []
        for k, mean in enumerate(means):
            moves = system.solve(mean, problem.free)
            terms.append(_posterior.Term(k, float(mean @ point.theta), float(mean @ moves), moves))
        jacobian = -float(np.log(data.y[data.failed]).sum())
        criteria = "aic", "bic", "penalized_aic"
        self.__setstate__(
            {
                **_parameters(path, means, data.x_columns),
                "smoothing": smoothing,
                "edf": point.edf,
                "smoother_df": point.smoother_df,
                "loglik": point.loglik + jacobian,
                "penalized_loglik": point.loglik + jacobian - point.penalty,
                **{name: criterion(name, problem, point) - 2 * jacobian for name in criteria},
                "n_iter": path.solver.steps,
                **_by_unit(problem, point, terms),
                "_z": data.z,
                "_z_columns": data.z_columns,
                "_x_columns": data.x_columns,
                "_problem": problem,
                "_point": point,
                "_covariance": _posterior.Covariance.of(system, problem.free),
                "_terms": tuple(terms),
            }
        )

    @property
    def params(self) -> dict[str, float]:
        """The estimates: "intercept", the slopes of X, and "precision"."""
        return dict(self._params)

    @property
    def se(self) -> dict[str, float]:
        """The standard errors, in the order of `params`."""
        return dict(self._se)

    @property
    def knots(self) -> list[Floats]:
        """Each term's knots."""
        return [read_only(spline.knots) for spline in self._problem.splines]

    def term(
        self, k: int, at: ArrayLike | None = None, *, confidence_level: float = 0.95
    ) -> Estimate[Any]:
        """Estimate a smooth term, with its pointwise band.

        Parameters
        ----------
        k : int
            The column of Z, from 0.
        at : array_like, optional
            Values of that covariate; by default its knots. Beyond them the term is straight.
        confidence_level : float
            Strictly between 0 and 1.

        Returns
        -------
        Estimate
            Of arrays shaped like `at`, on the scale of the link. The term sums to zero over the
            units.

        Examples
        --------
        >>> import numpy as np
        >>> import lifetime as lt
        >>> z = np.linspace(0, 1, 40)
        >>> y = np.exp(np.sin(6 * z) + 0.2 * np.cos(100 * z))
        >>> lt.regression.fit_additive(y, None, z).term(0, [0.25, 0.75]).value.round(1)
        array([ 1., -1.])
        """
        term = self._terms[_checks.integer(k, "k", 0, len(self._terms) - 1)]
        zeta, problem = two_sided_deviate(confidence_level), self._problem
        z = self.knots[term.k] if at is None else np.atleast_1d(_checks.floats(at, "at"))
        unit = problem.link.rescale(problem.log_unit)[1]
        with np.errstate(all="ignore"):
            both = term.at(problem.rows.design, self._point.theta, self._covariance, z.ravel())
            value, se = np.reshape(both, (2, *z.shape)) * unit
            _checks.require(np.isfinite(value + se), "at", z, "it is too far from the data")
            return _estimate(value, se, value - zeta * se, value + zeta * se)

    def _predictors(self, x: object, z: object) -> tuple[Floats, _posterior.Errors]:
        """Return the standardised eta at new rows. One row of X or of Z goes with every other."""
        names = self._x_columns.names
        if x is None and names:
            raise ValueError(f"X is None, but the model has {_checks.quote_all(names)}")
        if x is not None and not names and _checks.numeric_array(x, "X").size:
            raise ValueError(f"X is {_checks.show(x)}, but the model has no linear part: pass None")
        linear = np.atleast_2d(new_rows(x, self._x_columns, "X") if names else [])
        smooth = np.atleast_2d(new_rows(z, self._z_columns, "Z"))
        if 1 not in (len(linear), len(smooth)) and len(linear) != len(smooth):
            raise ValueError(f"X has {len(linear)} rows but Z has {len(smooth)}: they must match")
        n = len(smooth) if len(linear) == 1 else len(linear)
        rows = self._problem.rows.design.rows(
            *(np.broadcast_to(part, (n, part.shape[1])) for part in (linear, smooth))
        )
        with np.errstate(all="ignore"):
            eta, errors = rows.matrix() @ self._point.theta, self._covariance.at(rows)
            for i in np.flatnonzero(~np.isfinite(eta + errors.own + errors.shared)):
                raise ValueError(f"row {i} of X and Z is too far from the data")
        for i in np.flatnonzero(eta <= 0) if self._problem.link.power else ():
            raise ValueError(
                f"row {i} of X and Z has no mean: its linear predictor is not positive, as "
                f"link={self._problem.link_name!r} requires"
            )
        return eta, errors

    def mean(
        self, X: ArrayLike | None, Z: ArrayLike, *, confidence_level: float = 0.95
    ) -> Estimate[Any]:
        """Estimate the mean life at new covariates.

        Parameters
        ----------
        X, Z : array_like or data frame
            New rows; X is None if the model has no linear part. With one column a flat list is a
            list of rows. A single row of either goes with every row of the other. Frames are
            matched by name.
        confidence_level : float
            Strictly between 0 and 1.

        Returns
        -------
        Estimate
            Of arrays, with an entry for each row. The limits are Wald's on the scale of the link,
            and not below 0.

        Examples
        --------
        >>> import numpy as np
        >>> import lifetime as lt
        >>> z = np.linspace(0, 1, 40)
        >>> y = np.exp(np.sin(6 * z) + 0.2 * np.cos(100 * z))
        >>> lt.regression.fit_additive(y, None, z).mean(None, [0.25, 0.75]).value.round(1)
        array([2.7, 0.4])
        """
        zeta, link = two_sided_deviate(confidence_level), self._problem.link
        eta, errors = self._predictors(X, Z)
        se = np.hypot(errors.own, errors.shared)
        ends = np.array([eta, eta - zeta * se, eta + zeta * se])
        with np.errstate(all="ignore"):
            logs = link.log_mean(np.maximum(ends, 0) if link.power else ends)
            value, low, high = np.exp(logs + self._problem.log_unit)
            return _estimate(value, value * (link.slope(eta) * se), low, high)

    def quantile(
        self, p: ArrayLike, X: ArrayLike | None, Z: ArrayLike, *, confidence_level: float = 0.95
    ) -> Estimate[Any]:
        """Estimate the time by which a fraction of the units fails, at new covariates.

        Parameters
        ----------
        p : float or array_like
            The fraction, strictly between 0 and 1. An array is broadcast against the rows.
        X, Z, confidence_level
            As in `mean`.

        Returns
        -------
        Estimate
            Of arrays. The limits are by the delta method, on the scale of the log.

        Examples
        --------
        Two quantiles make a plug-in prediction interval.

        >>> import numpy as np
        >>> import lifetime as lt
        >>> z = np.linspace(0, 1, 40)
        >>> y = np.exp(np.sin(6 * z) + 0.2 * np.cos(100 * z))
        >>> lt.regression.fit_additive(y, None, z).quantile([0.05, 0.95], None, 0.25).value.round(1)
        array([2.1, 3.4])
        """
        zeta, problem = two_sided_deviate(confidence_level), self._problem
        at = _checks.fractions(p, "p")
        eta, errors = self._predictors(X, Z)
        _require_broadcast(at, eta, "p")
        both = response.quantiles(problem.law.kind, self._point.theta[-1], -np.log1p(-at.ravel()))
        log_ratio, by_tau = both.reshape(2, *at.shape)
        with np.errstate(all="ignore"):
            log = problem.link.log_mean(eta) + problem.log_unit + log_ratio
            se = errors.of(problem.link.slope(eta), by_tau)
            value, low, high = np.exp([log, log - zeta * se, log + zeta * se])
            return _estimate(value, value * se, low, high)

    def reliability(
        self, t: ArrayLike, X: ArrayLike | None, Z: ArrayLike, *, confidence_level: float = 0.95
    ) -> Estimate[Any]:
        """Estimate the probability that a unit outlives a time, at new covariates.

        Parameters
        ----------
        t : float or array_like
            The time. An array is broadcast against the rows.
        X, Z, confidence_level
            As in `mean`.

        Returns
        -------
        Estimate
            Of arrays. The limits are by the delta method, on the scale of the logit.

        Examples
        --------
        >>> import numpy as np
        >>> import lifetime as lt
        >>> z = np.linspace(0, 1, 40)
        >>> y = np.exp(np.sin(6 * z) + 0.2 * np.cos(100 * z))
        >>> lt.regression.fit_additive(y, None, z).reliability(1, None, [0.25, 0.75]).value.round(3)
        array([1., 0.])
        """
        zeta, problem = two_sided_deviate(confidence_level), self._problem
        at = _checks.floats(t, "t")
        eta, errors = self._predictors(X, Z)
        _require_broadcast(at, eta, "t")
        inside = (at > 0) & (at < np.inf)
        log_ratio = np.log(np.where(inside, at, 1)) - problem.log_unit - problem.link.log_mean(eta)
        odds = response.log_odds(problem.law.kind, self._point.theta[-1], log_ratio.ravel())
        logit, by_mean, by_tau = odds.reshape(3, *log_ratio.shape)
        with np.errstate(all="ignore"):
            logit = np.where(inside, logit, np.where(at > 0, -np.inf, np.inf))
            se = np.where(inside, errors.of(by_mean * problem.link.slope(eta), by_tau), 0)
            value, low, high = expit([logit, logit - zeta * se, logit + zeta * se])
            slope = value * expit(-logit)
            return _estimate(value, np.where(slope > 0, slope * se, 0), low, high)

    def envelope(
        self,
        *,
        kind: str = "quantile",
        confidence_level: float = 0.95,
        n_resamples: int = 999,
        rng: _parallel.Seed = None,
        workers: _parallel.Workers = 1,
        progress: bool = False,
    ) -> _envelope.Envelope:
        """Simulate the range of each sorted residual under the model, for a complete sample.

        Parameters
        ----------
        kind : {"quantile", "standardized"}
            Whether to use `quantile_residuals` or `residuals`.
        confidence_level : float
            The pointwise level, strictly between 0 and 1.
        n_resamples : int
            The simulated samples. Times the number of units, it may be 2**27 at most.
        rng, workers : optional
            The seed, and threads or an executor.
        progress : bool
            Whether to show a bar on standard error. It needs tqdm.

        Returns
        -------
        Envelope

        Notes
        -----
        Each sample is fitted again with the same smoothing and knots, and one without a fit is
        drawn again.

        Examples
        --------
        >>> import numpy as np
        >>> import lifetime as lt
        >>> z = np.linspace(0, 1, 40)
        >>> y = np.exp(np.sin(6 * z) + 0.2 * np.cos(100 * z))
        >>> lt.regression.fit_additive(y, None, z).envelope(n_resamples=99, rng=1).median.shape
        (40,)
        """
        kind = _checks.option(kind, "kind", _envelope.RESIDUALS)
        level = _checks.fraction(confidence_level, "confidence_level")
        observed = self.quantile_residuals if kind == "quantile" else self.residuals
        plan = _parallel.Simulation(n_resamples, rng, workers, progress)
        return _envelope.simulate(self._problem, self._point, observed, kind, level, plan)

    def influence(
        self, *, perturbation: str = "case_weight", on: str = "all"
    ) -> _influence.Influence:
        """Measure each unit's local influence on the estimates.

        Parameters
        ----------
        perturbation : {"case_weight", "response", "precision"}
            Weight a unit's log-likelihood, move its recorded time in steps of its fitted standard
            deviation, or divide its precision with the mean held.
        on : {"all", "coef", "smooth", "precision"}
            The parameters of interest: "coef" is the intercept and the slopes, and "smooth" all
            the terms together.

        Returns
        -------
        Influence

        Notes
        -----
        The curvatures are Cook's, of the displacement of the penalised likelihood at a fixed
        smoothing. They use the observed information, whichever the fit reports.

        Examples
        --------
        >>> import numpy as np
        >>> import lifetime as lt
        >>> z = np.linspace(0, 1, 40)
        >>> y = np.exp(np.sin(6 * z) + 0.2 * np.cos(100 * z))
        >>> y[7] *= 3
        >>> fit = lt.regression.fit_additive(y, None, z)
        >>> int(fit.influence(on="precision").curvature.argmax())
        7
        """
        return _influence.assess(self._problem, self._point, perturbation, on)

    def __repr__(self) -> str:
        problem = self._problem
        rows: list[tuple[str | float, ...]] = [("", "estimate", "se")]
        rows += [(name, value, self.se[name]) for name, value in self.params.items()]
        if not problem.free:
            rows[-1] = (*rows[-1][:2], "fixed")
        terms: list[tuple[str | float, ...]] = [("smooth", "edf", "smoothing", "knots")]
        knots = (str(len(knots)) for knots in self.knots)
        terms += zip(self._z_columns.names, self.edf, self.smoothing, knots, strict=True)
        failures = np.count_nonzero(problem.failed)
        return (
            f"additive {self._problem.family} fit with the {self._problem.link_name} link, "
            f"log-likelihood {self.loglik:.6g}, AIC {self.aic:.6g}\n"
            f"{len(self.fitted)} units, {failures} failure{'s' * int(failures != 1)}\n"
            f"{format_table(rows)}\n{format_table(terms)}"
        )


def _parameters(path: Path, means: list[Floats], columns: Columns) -> dict[str, object]:
    """Return the estimates outside the terms, in the caller's units."""
    problem, theta = path.problem, path.last.theta
    design, (offset, unit) = problem.rows.design, problem.link.rescale(problem.log_unit)
    chosen = _posterior.parameters(design, means)
    inner = np.array([chosen @ path.solver.system.solve(row, problem.free) for row in chosen])
    precision = problem.precision or math.exp(theta[-1])
    # Sizes are kept apart, so that a standard error survives where its square would overflow.
    back = np.eye(len(chosen))
    back[0, 1:-1], back[1:-1, 1:-1] = -design.centre @ design.rotation, design.rotation
    sizes = np.abs(back).max(axis=1)
    back /= sizes[:, None]
    inner = back @ ((inner + inner.T) / 2) @ back.T
    with np.errstate(over="ignore", invalid="ignore"):
        sizes *= np.append(np.full(len(sizes) - 1, unit), precision)
        coef = (sizes * (back @ (chosen @ theta)))[:-1]
        se = np.sqrt(inner.diagonal()) * sizes
        cov = np.triu(inner * sizes[:, None] * sizes)
    coef[0] += offset
    names = "intercept", *columns.names, "precision"
    return {
        "_params": dict(zip(names, [*coef.tolist(), precision], strict=True)),
        "_se": dict(zip(names, se.tolist(), strict=True)),
        "cov": cov + np.triu(cov, 1).T,
        "coef": coef,
    }


def _by_unit(problem: Problem, point: Point, terms: list[_posterior.Term]) -> dict[str, Floats]:
    """Return the means and the residuals."""
    rows, link, theta = problem.rows, problem.link, point.theta
    values = np.column_stack([rows.term(term.k) @ theta for term in terms])
    eta = values.sum(axis=1) + rows.x @ theta[rows.design.starts[-1] : -1]
    log_mean = link.log_mean(eta)
    log_ratio = problem.log_y - log_mean
    quantile, standardized = (
        _envelope.RESIDUALS[kind](problem.law, theta[-1:], log_ratio[None])[0]
        for kind in ("quantile", "standardized")
    )
    with np.errstate(over="ignore"):
        values += (np.expm1(log_ratio) / link.slope(eta))[:, None] - [t.level for t in terms]
        fields = {
            "fitted": np.exp(log_mean + problem.log_unit),
            "residuals": standardized,
            "quantile_residuals": quantile,
            "partial_residuals": values * link.rescale(problem.log_unit)[1],
        }
    return {name: problem.unsorted(column) for name, column in fields.items()}


def _require_broadcast(at: Floats, eta: Floats, name: str) -> None:
    if at.ndim and 1 not in (at.shape[-1], len(eta)) and at.shape[-1] != len(eta):
        raise ValueError(
            f"{name} has shape {at.shape} but there are {len(eta)} rows: give one value, one for "
            "each row, or a column of values for every row"
        )
    _checks.array_size(math.prod(np.broadcast_shapes(at.shape, eta.shape)), 1, f"{name}.size")


def _estimate(*columns: Floats) -> Estimate[Any]:
    return Estimate(*map(read_only, columns))
