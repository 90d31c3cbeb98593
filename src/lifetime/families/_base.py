"""What a family must provide."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, TypeAlias

import numpy as np

from .. import _checks
from .._data import Sample, Scheme
from .._kernels.law import Law
from .._kernels.likelihood import Status
from .._results import Counts, Floats, Frozen

if TYPE_CHECKING:
    from ._weibull3_profile import Profile

Params: TypeAlias = tuple[float, ...]


class Solution(NamedTuple):
    """An estimate from one sample."""

    params: Params
    se: Params
    # The covariance is root @ root.T, for the logs of positive parameters and the others as they
    # are. As a factor it keeps its digits when the estimates are nearly collinear.
    root: tuple[Params, ...]
    loglik: float
    n_iter: int


class Solutions(NamedTuple):
    """Estimates from many samples; NaN where there is none."""

    params: Floats  # (k, rows)
    se: Floats  # (k, rows)
    cov: Floats  # (rows, k, k)
    loglik: Floats  # (rows,)


class Estimates(NamedTuple):
    """What an estimator finds in rows of samples; NaN where there is nothing."""

    params: Floats  # (k, rows)
    # For an estimator with a covariance of its own: from parameters to roots (rows, k, k).
    root_at: Callable[[Floats], Floats] | None = None
    n_iter: int = 0


# From rows of valid ascending times, their scheme, the family and its fixed parameters.
RowEstimator: TypeAlias = Callable[[Floats, Scheme, "Family", Mapping[str, float]], Estimates]


class Family(Frozen, ABC):
    """A parametric family of lifetime laws. The families are the objects in `lifetime.families`.

    Attributes
    ----------
    name : str
        The name, which every function takes in place of the family.
    parameters : tuple of str
        The names of the parameters, in order.

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.families.weibull.parameters
    ('shape', 'scale')
    """

    name: str
    parameters: tuple[str, ...]
    _law: Law
    # The family's own words for the ways in which its likelihood can rise for ever.
    _edges: ClassVar[Mapping[Status, str]] = {}
    _sweep: ClassVar[Any] = None  # of the EM algorithm, from ``_kernels/em.pxd``
    _folds_normal: ClassVar[bool] = False  # it is the law of |Z|, scaled
    _median: ClassVar[str | None] = None  # a parameter that is the median, and can run off
    _regular: ClassVar[bool] = True  # it has no threshold, so the kernels fit it as it is
    _any_unit: ClassVar[bool] = True  # a change of unit gives another member of the family

    def __init__(self, name: str, parameters: tuple[str, ...], law: Law) -> None:
        self.__dict__.update(name=name, parameters=parameters, _law=law)

    @abstractmethod
    def _moment(self, params: Params, order: float) -> float:
        """Return E T**order, which is inf if it does not exist."""

    @abstractmethod
    def _std(self, params: Params) -> float:
        """Return the standard deviation, without subtracting moments."""

    @abstractmethod
    def _hazard_ends(self, params: Params) -> tuple[float, float]:
        """Return the limits of the hazard at the two ends of the support."""

    @abstractmethod
    def _scipy(self, stats: Any, params: Params) -> Any:
        """Return the frozen law from the module `stats`."""

    def _place(self, params: Params) -> tuple[float, float, float, float]:
        """Return a member as the kernels see it: origin, unit, b, v (see ``_kernels/law.pxd``)."""
        return self._law.place_of(params)

    def _tail_powers(self, params: Params) -> tuple[float, float]:
        """Return a and b, where cdf ~ t**a at the start and sf ~ t**-b; inf for a lighter tail."""
        return math.inf, math.inf

    def _shift(self, params: Params) -> float:
        """Return what is added to the times of `_law`."""
        return 0.0

    @property
    def _positive(self) -> tuple[bool, ...]:
        """For each parameter, whether it must be positive."""
        return self._law.positive

    @property
    def _positive_times(self) -> bool:
        return self._law.logged

    def _check_params(self, values: Mapping[str, object], label: str = "{}") -> dict[str, float]:
        """Return some or all of the parameters as floats, in order."""
        for name in values:
            if name not in self.parameters:
                raise ValueError(
                    f"{label.format(_checks.show(name))} is not a parameter of {self.name}, which "
                    f"has {_checks.quote_all(self.parameters)}"
                )
        return {
            name: (_checks.positive if positive else _checks.real)(
                values[name], label.format(repr(name))
            )
            for name, positive in zip(self.parameters, self._positive, strict=True)
            if name in values
        }

    def __reduce__(self) -> str:
        return self.name  # each family is the one object of that name in its module

    def __repr__(self) -> str:
        return f"<family {self.name}({', '.join(self.parameters)})>"


class ThresholdFamily(Family):
    """A positive law moved by a parameter `loc`. It is of one of the two kinds below.

    Its support depends on `loc`, so the regular solver and the expected information do not apply.
    """

    _regular = False
    _solver: ClassVar[Any]  # a `ThresholdSolver`, from ``_kernels/likelihood.pxd``

    def _place(self, params: Params) -> tuple[float, float, float, float]:
        loc = self.parameters.index("loc")
        return self._law.place_of(params[:loc] + params[loc + 1 :])

    def _shift(self, params: Params) -> float:
        return params[self.parameters.index("loc")]

    @property
    def _positive(self) -> tuple[bool, ...]:
        return tuple(name != "loc" for name in self.parameters)

    @property
    def _positive_times(self) -> bool:
        return False

    @abstractmethod
    def _regular_twin(self, sample: Sample, params: Mapping[str, float]) -> tuple[Family, Sample]:
        """Return a regular family and a sample with the same likelihood at this `loc`.

        The other parameters are those that maximise it there.
        """


class MemorylessThresholdFamily(ThresholdFamily):
    """One whose likelihood is highest with `loc` at the first failure, and has closed forms."""

    @abstractmethod
    def _estimate(self, sample: Sample, fixed: Mapping[str, float]) -> Solution:
        """Return the maximum likelihood estimate from a right-censored sample."""

    @abstractmethod
    def _estimate_rows(
        self, times: Floats, removals: Counts, fixed: Mapping[str, float]
    ) -> Solutions:
        """Return the estimates from rows of times, under one row of removals or one for each."""

    @abstractmethod
    def _loglik(self, times: Floats, scheme: Scheme, params: Floats) -> Floats:
        """Return the log-likelihoods of rows of ascending times."""

    @abstractmethod
    def _root(self, scheme: Scheme, fixed: Mapping[str, float], params: Floats) -> Floats:
        """Return the covariance roots of maximum likelihood estimates under a scheme."""

    @abstractmethod
    def _unbiased(self, times: Floats, scheme: Scheme) -> Estimates:
        """Return the best linear unbiased estimates from rows of ascending times."""


class SmoothThresholdFamily(ThresholdFamily):
    """One whose estimate is a smooth peak before the first failure. `loc` is its last parameter."""

    _parent: ClassVar[Family]  # the family of the time after loc

    def _regular_twin(self, sample: Sample, params: Mapping[str, float]) -> tuple[Family, Sample]:
        with np.errstate(over="ignore"):
            ages = np.maximum(sample.low - params["loc"], 0)
        if ages.max() == math.inf:
            raise ValueError(f"the times after loc={params['loc']} do not fit in a double")
        if sample.m < sample.n and sample.scheme is not None:
            return self._parent, Sample(np.sort(ages[: sample.m]), removals=sample.scheme)
        failed = (sample.high < math.inf) & (sample.counts > 0)
        return self._parent, Sample.right_censored(ages, failed, counts=sample.counts)

    @abstractmethod
    def _peak(self, sample: Sample, fixed: Mapping[str, float]) -> tuple["Profile", Solution]:
        """Return the profile in a free `loc`, and its peak."""

    @abstractmethod
    def _peaks(
        self, times: Floats, removals: Counts, fixed: Mapping[str, float]
    ) -> tuple[Floats, Floats, Floats]:
        """Return the parameters, root and height of the peak of each row; NaN without one."""
