"""The result of fitting a component to the lifetimes of systems."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from .. import _checks
from .._data import Sample
from .._errors import warn
from .._fitting import Fit
from .._inference import covariance, expected, intervals, likelihood_ratio, wald
from .._inference.targets import Model, Target
from .._kernels import assess, member
from .._results import Floats
from ..families._base import Solution
from ..families._distribution import Distribution
from ..families._member import Member
from . import _law
from ._problem import Problem


def assess_sample(
    problem: Problem, ages: Sample, params: Floats
) -> tuple[float, covariance.Information]:
    """Return the log-likelihood and the observed information at any parameters."""
    # The estimate's own frame, since an outlier would take the digits from that of the data.
    source = problem.likelihood(ages, problem.component(params)._frame()[1:3])
    loglik, matrix, jacobian = assess.of_sample(source, params.copy())
    return float(loglik[0]), covariance.Information(matrix, jacobian)


class _Scored(Member):
    """A system's lifetime with the component's parameters, for the expected information."""

    _problem: Problem

    def __init__(self, problem: Problem, params: Floats) -> None:
        super().__init__(problem.regular, tuple(params.tolist()))
        self.__dict__.update(_problem=problem)

    def _kernel(self) -> member.Member:
        return member.Member(self._problem.law(), *self.family._place(self._values))

    def _standard_at(self, cumulative: Floats) -> Floats:
        system = _law.distribution(Member(self.family, self._values), self._problem.signature)
        return system._standard_at(cumulative)


class SystemFit(Fit):
    """A component's family fitted to lifetimes of systems, as `fit` returns it.

    It is a `lifetime.Fit`, in which `params`, `se`, `cov`, `distribution`, `interval`, `quantile`
    and `reliability` describe the component. `sample`, `loglik` and `information` are those of the
    systems. The interval methods are the Wald ones and, for "mle" alone, "lr"; "auto" is "lr" for
    "mle" and "wald" otherwise.

    Examples
    --------
    >>> import lifetime as lt
    >>> fit = lt.systems.fit([10.0, 20.0, 60.0], lt.systems.k_out_of_n(4, 4), "exponential")
    >>> round(fit.distribution.mean(), 6), round(fit.system.mean(), 6)
    (120.0, 30.0)
    """

    _problem: Problem
    _ages: Sample
    _find_root: Callable[[], tuple[Floats, str]]

    def __init__(
        self,
        problem: Problem,
        sample: Sample,
        ages: Sample,
        params: Floats,
        loglik: float,
        n_iter: int,
        find_root: Callable[[], tuple[Floats, str]],
    ) -> None:
        """`find_root` gives the root of the covariance, and any warning, when they are needed."""
        values = {**dict(zip(problem.names, params.tolist(), strict=True)), **problem.fixed}
        estimate = tuple(values[name] for name in problem.family.parameters)
        solution = Solution(estimate, (), (), loglik, n_iter)
        model = Model(sample, problem.family, problem.fixed, solution)
        super().__init__(model, problem.options.method)
        self.__dict__.update(_problem=problem, _ages=ages, _find_root=find_root)

    @property
    def system(self) -> Distribution:
        """The fitted law of a system's life."""
        return _law.distribution(self.distribution, self._problem.signature)

    @cached_property
    def _with_errors(self) -> Model:
        found, trouble = self._find_root()
        if trouble:
            warn(trouble)
        root = np.zeros((len(self._column),) * 2)
        root[np.ix_(self._problem.places, self._problem.places)] = found
        se = covariance.errors(self._problem.family, self._column, root[None])[0][:, 0]
        solution = self._model.solution._replace(
            se=tuple(se.tolist()), root=tuple(map(tuple, root.tolist()))
        )
        return self._model._replace(solution=solution)

    def information(self, *, kind: str = "observed") -> Floats:
        """Return the Fisher information in the systems about the free parameters, at the estimate.

        Parameters
        ----------
        kind : {"observed", "expected"}
            As in `lifetime.Fit.information`.

        Returns
        -------
        ndarray
            A square matrix, in the order of `params` without the fixed ones.

        Examples
        --------
        >>> import lifetime as lt
        >>> lt.systems.fit([1.0, 2.0, 3.0], [1, 0], "exponential").information().round(6)
        array([[0.1875]])
        """
        _checks.option(kind, "kind", ["observed", "expected"])
        problem, sample = self._problem, self.sample
        params = self._column[problem.places]
        if kind == "observed":
            information = assess_sample(problem, self._ages, params[:, 0])[1]
        else:
            law, design = _Scored(problem, params[:, 0]), self._ages
            if sample.stop is not None:
                design = Sample.type1([], sample.n, stop=sample.stop - problem.shift)
            elif sample._failure_censored:
                design = sample
            matrix = expected.of_sample(law, design)
            information = covariance.Information(matrix[None], law._kernel().jacobian()[None])
        free = [name not in problem.fixed for name in problem.names]
        result: Floats = information.in_parameters(problem.regular, params)[0][free][:, free]
        return result

    def _auto_method(self, name: str | None = None) -> str:
        return "lr" if self.method == "mle" else "wald"

    def _profile_limits(self, target: Target, zetas: Floats) -> Floats:
        problem = self._problem
        source = problem.peaked_likelihood(self._ages)
        return likelihood_ratio.of_likelihood(
            source, problem.regular, problem.held, problem.shift, target, zetas
        )

    def _limits(self, model: Model, target: Target, *options: object) -> tuple[Floats, Floats]:
        method, *sides = options
        names = ["auto", *["lr"] * (self.method == "mle"), *wald.available(target)]
        where = f" for {target.label} of a component fitted by {self.method!r}"
        name = _checks.option(method, "method", names, where)
        name = self._auto_method() if name == "auto" else name
        if name != "lr" or not self._problem.free:
            return super()._limits(model, target, "wald" if name == "lr" else name, *sides)
        return intervals.of_target(partial(self._profile_limits, target), target, *sides)

    def _headline(self) -> str:
        return (
            f"{self._problem.family.name} component fit by {self._problem.options.describe()}\n"
            f"{_law.describe(self._problem.signature)}\n{self.sample._describe()}\n"
            f"log-likelihood {self.loglik:.6g}, {self._problem.options.covariance} covariance"
        )
