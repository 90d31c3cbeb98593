"""What each pair of a family and a parameter must provide."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple, Self, TypeAlias

import numpy as np

from .._data import Sample
from .._kernels.compare import pooled
from .._results import Floats
from ..families._member import Member
from ._groups import Design
from ._laws import ChiSquare, NullLaw

# What draws are made from: (parameters, rows, groups), with one row for all draws or one for each.
Truth: TypeAlias = Floats


class Outcome(NamedTuple):
    """P-values, with the constants of the reference law where it has some."""

    pvalues: Floats
    df: Floats | None = None
    scale: Floats | None = None


class Resampling(NamedTuple):
    """A way to simulate p-values, for many experiments at once and without keeping the draws."""

    source: Callable[[Any], Truth]  # from the experiments
    draw: Callable[["Test", Truth, int, "np.random.Generator"], Floats]
    tally: Callable[[Floats, Floats], Floats]  # draws (rows, B) and statistics (rows, 1) to sums
    finish: Callable[[Floats, int, Floats, str], Outcome]  # sums, B, statistics, alternative
    least: int = 1  # draws


def chi_square(experiments: "Experiments") -> NullLaw:
    """Return the large-sample law of a likelihood ratio and its kin."""
    return ChiSquare(experiments.design.k - 1)


class Statistic(NamedTuple):
    """An entry in a table of statistics."""

    compute: Callable[[Any], Floats]  # from the experiments
    asymptotic: Callable[[Any], NullLaw] | None = chi_square
    exact: Callable[[Design], NullLaw | None] = lambda design: None
    given: Callable[[Design, Truth], NullLaw] | None = None  # the law once the truth is known
    sided: bool = False  # it compares two groups, and has a direction
    own_methods: Mapping[str, Resampling] = {}


class Experiments(ABC):
    """Rows of k-sample experiments, observed or simulated, reduced to what the statistics need."""

    statistics: ClassVar[Mapping[str, Statistic]]  # the default first
    pivotal: ClassVar[bool] = True  # the null law depends on the design alone
    takes_censoring: ClassVar[bool] = True
    own_spread: ClassVar[bool] = False  # each group's spread is estimated from that group
    shares: ClassVar[str | None] = None  # the parameter of a spread that is taken to be common
    design: Design

    @classmethod
    @abstractmethod
    def observe(cls, design: Design, samples: Sequence[Sample]) -> Self:
        """Return the one experiment that these samples are."""

    @classmethod
    @abstractmethod
    def truth(cls, design: Design, laws: Sequence[Member]) -> Truth:
        """Return these distributions as `draw` takes them."""

    @classmethod
    @abstractmethod
    def draw(cls, design: Design, truth: Truth, rows: int, rng: "np.random.Generator") -> Self:
        """Simulate experiments."""

    @classmethod
    def width(cls, design: Design) -> int:
        """Return the work in one simulated experiment, in values."""
        return int(design.m.sum())

    @abstractmethod
    def null(self) -> Truth:
        """Return the fit of each experiment under the null hypothesis."""

    @abstractmethod
    def report(self) -> tuple[Floats, float]:
        """Return the estimates of an observed experiment: by group, and the common one."""


def ratio(experiments: Any) -> Floats:
    """Return the first group's estimate over the second's, given their `log_estimates`."""
    return np.asarray(np.exp(-np.diff(experiments.log_estimates())[:, 0]))


def extremal_ratio(experiments: Any) -> Floats:
    """Return the largest estimate over the smallest, given their `log_estimates`."""
    return np.asarray(np.exp(np.ptp(experiments.log_estimates(), axis=1)))


class Test(NamedTuple):
    """A checked choice of test. It holds names, not functions, so that it can be pickled."""

    kind: type[Experiments]
    design: Design
    name: str
    alternative: str  # the tail that rejects: "greater" unless the statistic is sided

    @property
    def statistic(self) -> Statistic:
        """The entry of the statistic."""
        return self.kind.statistics[self.name]

    @property
    def width(self) -> int:
        """The work in one simulated experiment."""
        return self.kind.width(self.design)

    def evaluate(self, experiments: Experiments) -> Floats:
        """Return the statistic of each experiment."""
        return defined(np.maximum(self.statistic.compute(experiments), 0))

    def simulate(self, truth: Truth, rows: int, rng: "np.random.Generator") -> Floats:
        """Return the statistics of simulated experiments."""
        with np.errstate(all="ignore"):
            return self.evaluate(self.kind.draw(self.design, truth, rows, rng))


def defined(statistics: Floats) -> Floats:
    """Return the statistics, unless one was lost to overflow."""
    if np.isnan(statistics).any():
        raise ValueError(
            "the statistic is out of the range of doubles: the groups are too far apart, or the "
            "spread of one is too extreme"
        )
    return statistics


def parameters(laws: Sequence[Member], *names: str) -> Truth:
    """Return the named parameters of each group."""
    return np.array([[[law.params[name] for law in laws]] for name in names])


def dot(values: Floats, weights: Floats) -> Floats:
    """Return the weighted sum of each row. Unlike a matrix product, it starts no threads."""
    return np.asarray(np.einsum("ij,j->i", values, weights))


def require_spread(variances: Floats, laws: Sequence[Member]) -> None:
    """Raise if the mean of a group, given its relative variance, would vary only by rounding."""
    for variance, law in zip(variances.ravel(), laws, strict=True):
        if variance < 1e-28:
            raise ValueError(f"distributions: {law} has too little spread to simulate in doubles")


def pool(logs: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Return the log of the weighted mean of each row, and its excess over the mean of the logs."""
    mean, gap = pooled.log_means(logs, weights, np.array([0, len(weights)], np.int64))
    return mean[:, 0], gap[:, 0]


def bartlett(logs: Floats, weights: Floats) -> Floats:
    """Return Bartlett's statistic for estimates with these logs, before its correction."""
    statistics: Floats = 2 * weights.sum() * pool(logs, weights)[1]
    return statistics


def bartlett_factor(a: Floats, factor: Floats | float = 1.0) -> Floats:
    """Return Bartlett's correction for gamma variables of shapes `factor` times a."""
    excess: Floats = (np.sum(1 / a) - 1 / a.sum()) / (6 * (len(a) - 1))
    return 1 + excess / factor
