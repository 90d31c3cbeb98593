"""The result of a location-scale regression."""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _parallel
from .._errors import ConvergenceError
from .._inference import covariance, higher_order, intervals, linear, wald
from .._inference.design import Design
from .._kernels.higher_order import Statistic
from .._results import Estimate, Floats, Frozen, Interval, format_table, read_only
from ..families._base import Family
from ..families._distribution import Distribution
from . import _targets
from ._covariates import Columns, new_rows
from ._design import design_of
from ._maximum import Solution, inverse_root
from ._targets import Constrained
from ._units import Units

KINDS = ("observed", "expected")
# "auto" takes the first that applies. All but the likelihood ratio need right censoring.
_STATISTICS = {
    "rstar": Statistic.RSTAR,
    "lr": Statistic.LR,
    "adjusted_lr": Statistic.ADJUSTED_LR,
    "corrected_score": Statistic.CORRECTED_SCORE,
}
_FLATTEST = 10.0  # the largest standard error of a failure's residual, were sigma known
_FARTHEST = 1e100  # a new row, in standard deviations of the data


class RegressionFit(Frozen):
    """A regression of lifetimes on covariates, as `fit` returns it.

    Attributes
    ----------
    loglik : float
        The log-likelihood of the times as given, without any combinatorial constant.

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.regression.fit([80, 160, 95, 10, 20, 26], {"load": [1, 1, 1, 2, 2, 2]})
    weibull regression, log-likelihood -24.7193
    6 units, 6 failures, complete
               estimate         se  interval
    intercept   6.59812   0.383223     rstar
    load       -1.77711   0.240416     rstar
    sigma      0.294361  0.0971785     rstar
    """

    loglik: float
    _family: Family
    _units: Units  # the times, the censoring and the counts of each row of units
    _covariates: Floats  # of each of those rows
    _columns: Columns
    _names: tuple[str, ...]
    _solution: Solution
    _root: Floats  # of the covariance of eta, by the information that was asked for

    def __init__(
        self,
        family: Family,
        units: Units,
        covariates: Floats,
        columns: Columns,
        names: tuple[str, ...],
        solution: Solution,
        information: str,
    ) -> None:
        self.__dict__.update(
            loglik=solution.loglik,
            _family=family,
            _units=units,
            _covariates=covariates,
            _columns=columns,
            _names=names,
            _solution=solution,
        )
        root = solution.top.root if information == "observed" else inverse_root(self._expected())
        if root is None:
            raise ConvergenceError("the expected information is singular to rounding")
        self.__dict__["_root"] = root

    @cached_property
    def _right_censored(self) -> bool:
        return all(sample._right_censored for sample in self._units.samples)

    @cached_property
    def _design(self) -> Design:
        return design_of(self._units, self._covariates, self._solution)

    def _expected(self) -> Floats:
        if not self._right_censored:
            raise ValueError(
                "the expected information needs right-censored samples without late entry; got "
                f"{self._describe()}; use 'observed'"
            )
        top = self._solution.top
        return self._design.cumulants(top.model()).expected_information(top.eta)

    def _parameter(self, place: int) -> Constrained:
        with np.errstate(all="ignore"):
            if place == len(self._solution.plane):
                return _targets.sigma(self._solution, self._root)
            return _targets.coefficient(self._solution, self._root, place, self._names[place])

    @cached_property
    def _table(self) -> Floats:
        """Rows of the estimates and of their standard errors."""
        found = [self._parameter(i).target for i in range(len(self._names))]
        return read_only(np.array([[x.value[0] for x in found], [x.se[0] for x in found]]))

    @property
    def params(self) -> dict[str, float]:
        """The estimates: "intercept", a coefficient for each covariate, and "sigma"."""
        return dict(zip(self._names, self._table[0].tolist(), strict=True))

    @property
    def se(self) -> dict[str, float]:
        """The standard errors, in the order of `params`."""
        return dict(zip(self._names, self._table[1].tolist(), strict=True))

    @property
    def coef(self) -> Floats:
        """The coefficients, with the intercept first."""
        return self._table[0, : len(self._solution.plane)]

    @property
    def cov(self) -> Floats:
        """The covariance matrix of the estimates, in the order of `params`."""
        solution, k = self._solution, len(self._names)
        eta, rows = solution.top.eta, solution.basis.coefficients()
        gradients = np.zeros((len(eta), len(eta)))
        gradients[:-1, :-1], gradients[-1, -1] = rows, 1 / eta[-1]
        with np.errstate(all="ignore"):
            gradients[:-1, -1] = -rows @ eta[:-1] / eta[-1]
            columns = (gradients[:k, :k] @ self._root / eta[-1]).T
            units = np.full(k, 1 / solution.frame.unit)
        return read_only(covariance.transform(np.eye(k), columns, units))

    @cached_property
    def residuals(self) -> Floats:
        """The value of (y - x'beta)/sigma for every unit, in unit order.

        A censored unit has that of its censoring time, or of the middle of its interval in y.
        """
        frame, basis, plane, top = self._solution[:4]
        low, high = frame.standardize(self._units.low), frame.standardize(self._units.high)
        with np.errstate(all="ignore"):
            y = np.where(high == np.inf, low, np.where(low == -np.inf, high, (low + high) / 2))
            x = basis.rows(self._covariates)
            z: Floats = x @ top.eta[:-1] + top.eta[-1] * (y - x @ plane)
        return read_only(z[self._units.expanded()])

    def information(self, *, kind: str = "observed") -> Floats:
        """Return the Fisher information about the parameters, at the estimate.

        Parameters
        ----------
        kind : {"observed", "expected"}
            Minus the Hessian of the log-likelihood, or its mean under the design, which must be
            right-censored and without late entry. The scheme of a cell, or a stopping time, is the
            design; otherwise units are censored by their sample's reverse Kaplan-Meier law.

        Returns
        -------
        ndarray
            A square matrix, in the order of `params`.

        Examples
        --------
        >>> import lifetime as lt
        >>> fit = lt.regression.fit([80, 160, 10, 20], [0, 0, 1, 1], family="exponential")
        >>> fit.information(kind="expected").round(6)
        array([[4., 2.],
               [2., 2.]])
        """
        solution, k = self._solution, len(self._names)
        observed = _checks.option(kind, "kind", KINDS) == "observed"
        matrix, eta = solution.information if observed else self._expected(), solution.top.eta
        gradients = np.zeros((len(eta), len(eta)))
        gradients[:-1, :-1], gradients[:, -1] = solution.basis.triangle, eta
        sigma = solution.frame.unit / float(eta[-1])
        return covariance.transform(matrix, gradients[:k, :k], np.full(k, sigma))

    @cached_property
    def _flat(self) -> bool:
        """Whether some failure lies on a flat top, about which no expansion holds.

        The logistic law has one where the few units that set a coefficient lie far apart.
        """
        points, width = self._solution.top.points, len(self._solution.plane)
        root = inverse_root(self._solution.information[:width, :width])
        assert root is not None
        errors = points[points[:, -2] > 0, :width] @ root
        return bool(np.einsum("ij,ij->i", errors, errors).max() > _FLATTEST**2)

    def _statistics(self) -> list[str]:
        return list(_STATISTICS) if self._right_censored and not self._flat else ["lr"]

    def _limits(self, asked: Constrained, method: str, zetas: Floats) -> Floats:
        target, question, x, answer = asked
        if method in wald.METHODS:
            return wald.METHODS[method](target, zetas)
        statistic = _STATISTICS[self._statistics()[0] if method == "auto" else method]
        profile = higher_order.profile(statistic, self._solution.top, lambda: self._design)
        psi = higher_order.solve(profile, question, x, zetas, target.label)
        with np.errstate(all="ignore"):
            return answer(psi)

    def _interval(
        self, asked: Constrained, method: object, level: object, alternative: object
    ) -> tuple[Floats, Floats]:
        choices = ["auto", *self._statistics(), *wald.available(asked.target)]
        where = f" for {asked.target.label} in this regression"
        limits = partial(self._limits, asked, _checks.option(method, "method", choices, where))
        return intervals.of_target(limits, asked.target, level, alternative)

    def interval(
        self,
        name: str,
        *,
        confidence_level: float = 0.95,
        method: str = "auto",
        alternative: str = "two-sided",
        n_resamples: int = 9999,
        rng: _parallel.Seed = None,
        workers: _parallel.Workers = 1,
    ) -> Interval[float]:
        """Return confidence limits for a coefficient or for sigma.

        Parameters
        ----------
        name : str
            A key of `params`.
        confidence_level : float
            Strictly between 0 and 1.
        method : str
            - "auto": "rstar" where it applies, and otherwise "lr".
            - "rstar", "adjusted_lr", "corrected_score": higher-order approximations, under right
              censoring without late entry.
            - "lr": the profile likelihood ratio.
            - "wald": the estimate plus or minus a multiple of its standard error; for sigma also
              "log_wald" and "reciprocal_wald".
        alternative : {"two-sided", "greater", "less"}
            Equal tails, a lower bound, or an upper bound.
        n_resamples, rng, workers : optional
            Accepted as in `lifetime.Fit.interval`. No method here simulates.

        Returns
        -------
        Interval
            A limit that does not exist is the end of the range: 0 or an infinity.

        Notes
        -----
        With few failures "lr" covers less often than stated, and the Wald methods less still.
        "adjusted_lr" suits schemes with few coefficients, and not stopping times.

        Examples
        --------
        >>> import lifetime as lt
        >>> fit = lt.regression.fit([80, 160, 95, 10, 20, 26], {"load": [1, 1, 1, 2, 2, 2]})
        >>> [round(limit, 2) for limit in fit.interval("load")]
        [-2.69, -0.87]
        """
        _check_simulation(n_resamples, rng, workers)
        asked = self._parameter(self._names.index(_checks.option(name, "name", self._names)))
        low, high = self._interval(asked, method, confidence_level, alternative)
        return Interval(float(low[0]), float(high[0]))

    def _new_rows(self, x: object) -> Floats:
        """Return the rows in the basis, or the one row."""
        rows = new_rows(x, self._columns)
        with np.errstate(all="ignore"):
            found = self._solution.basis.rows(np.atleast_2d(rows))
        if not (np.abs(found) < _FARTHEST).all():
            raise ValueError(f"x={_checks.show(x)} is too far from the covariates of the fit")
        return found if rows.ndim == 2 else found[0]

    def _estimate(
        self, make: Callable[..., Constrained], name: str, at: Floats, x: object, *options: object
    ) -> Estimate[Any]:
        rows = self._new_rows(x)
        try:
            shape = np.broadcast_shapes(at.shape, rows.shape[:-1])
        except ValueError:
            raise ValueError(
                f"{name} has shape {at.shape}, which does not broadcast with the {len(rows)} rows "
                "of x"
            ) from None
        width = rows.shape[-1]
        _checks.array_size(math.prod(shape), width, f"the size of {name} by x")
        rows = np.broadcast_to(rows, (*shape, width)).reshape(-1, width).copy()
        with np.errstate(all="ignore"):
            at = np.broadcast_to(at, shape).flatten()
            asked = make(self._solution, self._root, at, rows)
        columns = asked.target.value, asked.target.se, *self._interval(asked, *options)
        if shape:
            return Estimate(*(read_only(column.reshape(shape)) for column in columns))
        return Estimate(*(float(column[0]) for column in columns))

    def quantile(
        self,
        p: ArrayLike,
        x: object,
        *,
        confidence_level: float = 0.95,
        method: str = "auto",
        alternative: str = "two-sided",
        n_resamples: int = 9999,
        rng: _parallel.Seed = None,
        workers: _parallel.Workers = 1,
    ) -> Estimate[Any]:
        """Estimate the time by which a fraction of the units with given covariates fails.

        Parameters
        ----------
        p : float or array_like
            The fraction, strictly between 0 and 1. The B10 life is ``p=0.1``.
        x : array_like, dict or data frame
            A row of covariates, without the 1 of the intercept; or a table of rows, along which
            `p` is broadcast. A dict, a frame or a row of one is matched by name. With one
            covariate a number is a row, and a longer flat list a table.
        confidence_level, method, alternative, n_resamples, rng, workers : optional
            As in `interval`. A family of log times has all three Wald methods.

        Returns
        -------
        Estimate
            Of floats for one fraction at one row, and otherwise of arrays.

        Examples
        --------
        >>> import lifetime as lt
        >>> fit = lt.regression.fit([80, 160, 95, 10, 20, 26], {"load": [1, 1, 1, 2, 2, 2]})
        >>> b10 = fit.quantile(0.1, {"load": 1.5}, alternative="greater")
        >>> round(b10.value, 1), round(b10.low, 1), b10.high
        (26.3, 7.0, inf)
        """
        _check_simulation(n_resamples, rng, workers)
        at = _checks.fractions(p, "p")
        return self._estimate(_targets.quantile, "p", at, x, method, confidence_level, alternative)

    def reliability(
        self,
        t: ArrayLike,
        x: object,
        *,
        confidence_level: float = 0.95,
        method: str = "auto",
        alternative: str = "two-sided",
        n_resamples: int = 9999,
        rng: _parallel.Seed = None,
        workers: _parallel.Workers = 1,
    ) -> Estimate[Any]:
        """Estimate the probability that a unit with given covariates outlives a time.

        Parameters
        ----------
        t : float or array_like
            The time.
        x : array_like, dict or data frame
            As in `quantile`.
        confidence_level, method, alternative, n_resamples, rng, workers : optional
            As in `interval`. Here "wald" is clipped to [0, 1], and "log_wald" works on
            log(-log R).

        Returns
        -------
        Estimate
            Of floats for one time at one row, and otherwise of arrays.

        Examples
        --------
        >>> import lifetime as lt
        >>> fit = lt.regression.fit([80, 160, 95, 10, 20, 26], {"load": [1, 1, 1, 2, 2, 2]})
        >>> [round(x, 3) for x in fit.reliability(50, {"load": 1})]
        [0.955, 0.057, 0.544, 0.995]
        """
        _check_simulation(n_resamples, rng, workers)
        options = method, confidence_level, alternative
        return self._estimate(_targets.reliability, "t", _checks.floats(t, "t"), x, *options)

    def distribution(self, x: object) -> Distribution:
        """Return the fitted law of a unit with given covariates.

        Parameters
        ----------
        x : array_like, dict or data frame
            One row of covariates, as in `quantile`.

        Returns
        -------
        Distribution

        Examples
        --------
        >>> import lifetime as lt
        >>> fit = lt.regression.fit([80, 160, 10, 20], [0, 0, 1, 1], family="exponential")
        >>> fit.distribution(1)
        exponential(scale=15)
        """
        rows = np.atleast_2d(self._new_rows(x))
        if len(rows) != 1:
            raise ValueError(f"x has {len(rows)} rows, but a distribution belongs to one")
        frame, _, plane, top = self._solution[:4]
        location = rows @ (plane - top.eta[:-1] / top.eta[-1])
        return linear.member(self._family, frame, location, 1 / top.eta[-1:])

    def _describe(self) -> str:
        units = self._units
        if not units.by_cell:
            return units.samples[0]._describe()
        n, between = sum(x.n for x in units.samples), sum(x._in_intervals for x in units.samples)
        failures, cells = between + sum(x.m for x in units.samples), len(units.samples)
        return (
            f"{n} unit{'s' * (n != 1)} in {cells} cell{'s' * (cells != 1)}, "
            f"{failures} failure{'s' * (failures != 1)}"
            + (f", {between} of them known only to an interval" if between else "")
            + ("" if units.entry is None else ", late entry")
        )

    def __repr__(self) -> str:
        method = self._statistics()[0]
        rows = [(name, *row, method) for name, row in zip(self._names, self._table.T, strict=True)]
        return (
            f"{self._family.name} regression, log-likelihood {self.loglik:.6g}\n"
            f"{self._describe()}\n{format_table([('', 'estimate', 'se', 'interval'), *rows])}"
        )


def _check_simulation(count: object, rng: _parallel.Seed, workers: _parallel.Workers) -> None:
    _parallel.check_simulation(rng, workers)
    _checks.integer(count, "n_resamples", 1)
