"""A family, a signature and an estimator, as the kernels take them.

The kernels see ages: the times less the fixed threshold of a family that has one.
"""

import functools
import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .._data import Sample
from .._errors import NoEstimateError, warn
from .._fitting import arguments
from .._inference import likelihood
from .._kernels import fitting
from .._kernels.law import Law
from .._kernels.systems.estimator import Estimator, Target
from .._kernels.systems.system import SystemLaw, aim_at_peak
from .._results import Counts, Floats
from ..families._base import (
    Family,
    MemorylessThresholdFamily,
    SmoothThresholdFamily,
    ThresholdFamily,
)
from ..families._exponential import exponential
from ..families._member import Member
from ._law import log_of
from ._options import Options

MAX_FITTED_COMPONENTS = 10_000
MAX_FITTED_RANKS = 2000  # every density is a sum over them


@functools.lru_cache(maxsize=16)
def _system_law(component: Law, signature: bytes) -> SystemLaw:
    return SystemLaw(component, log_of(np.frombuffer(signature)))


class Rows(NamedTuple):
    """Samples in rows of ascending ages, with the systems that failed and that left at each."""

    ages: Floats
    failed: Counts
    survived: Counts

    @classmethod
    def of(cls, ages: Floats, failed: Counts | int, survived: Counts) -> "Rows":
        """Return the rows, of which some parts may be shared."""
        shape = np.broadcast_shapes(ages.shape, np.shape(failed), survived.shape)
        return cls(*(np.broadcast_to(part, shape) for part in (ages, failed, survived)))

    @classmethod
    def of_sample(cls, ages: Sample) -> "Rows":
        """Return one right-censored sample as a row."""
        order = ages.low.argsort()
        counts, failed = ages.counts[None, order], ages.high[None, order] < math.inf
        return cls(ages.low[None, order], counts * failed, counts * ~failed)


class Found(NamedTuple):
    """Estimates from rows of samples, NaN where there is none; without any threshold."""

    params: Floats  # (rows, k)
    root: Floats  # (rows, k, k), as in `Solution`
    mean: Floats  # of a component's age at failure, if asked for
    mean_gradient: Floats  # (rows, k), in the logs of positive parameters


class Problem(NamedTuple):
    """What is fitted and how. It pickles, and builds the kernels where they are used."""

    family: Family
    fixed: Mapping[str, float]
    signature: Floats
    options: Options

    @property
    def regular(self) -> Family:
        """The family of the ages."""
        if not isinstance(self.family, ThresholdFamily):
            return self.family
        return (
            self.family._parent if isinstance(self.family, SmoothThresholdFamily) else exponential
        )

    @property
    def names(self) -> tuple[str, ...]:
        """The parameters of the law of the ages."""
        return self.regular.parameters

    @property
    def places(self) -> list[int]:
        """Their places among the family's parameters."""
        return [self.family.parameters.index(name) for name in self.names]

    @property
    def shift(self) -> float:
        """The time at age 0."""
        return self.fixed["loc"] if isinstance(self.family, ThresholdFamily) else 0.0

    @property
    def held(self) -> dict[str, float]:
        """The fixed parameters among `names`."""
        return {name: value for name, value in self.fixed.items() if name in self.names}

    @property
    def known(self) -> tuple[int, float]:
        """The place among `names` and the value of a fixed parameter, as the kernels take them."""
        return likelihood.known(self.regular, self.held)

    @property
    def free(self) -> int:
        """The number of parameters to estimate."""
        return len(self.family.parameters) - len(self.fixed)

    def law(self) -> SystemLaw:
        """Return the compiled law of the system."""
        return _system_law(self.family._law, self.signature.tobytes())

    def component(self, params: Floats) -> Member:
        """Return the law of a component's age at failure, given the values of `names`."""
        return Member(self.regular, tuple(params.tolist()))

    def ages(self, sample: Sample) -> Sample:
        """Return the sample of ages, or raise if the family cannot give its times."""
        if not isinstance(self.family, ThresholdFamily):
            likelihood.load(sample, self.family)
            return sample
        with np.errstate(over="ignore"):
            ages = sample.low - self.shift
        if ages.max() == math.inf:
            raise ValueError(f"the times after loc={self.shift} do not fit in a double")
        failed = (sample.high < math.inf) & (sample.counts > 0)
        if isinstance(self.family, MemorylessThresholdFamily) and self.signature[0] > 0:
            # The density is positive and smooth at age 0, where the kernels cannot take a log.
            ages[failed & (ages == 0)] = 1e-30 * ages.min(where=ages > 0, initial=math.inf)
        if not np.all((ages[failed] > 0) & (ages[failed] < math.inf)):
            raise NoEstimateError(
                f"no {self.family.name} estimate exists: the fixed loc={self.shift} is not before "
                f"the failure at {sample.low[failed].min()}"
            )
        return Sample.right_censored(np.maximum(ages, 0), failed, counts=sample.counts)

    def likelihood(
        self, ages: Sample, frame: tuple[float, float] | None = None
    ) -> fitting.SampleLikelihood:
        """Return the compiled likelihood of a sample."""
        return fitting.SampleLikelihood(self.law(), ages._rows, frame)

    def peaked_likelihood(self, ages: Sample) -> fitting.SampleLikelihood:
        """Return the same, ready to find its highest peak."""
        source = self.likelihood(ages)
        aim_at_peak(source, *self.known)
        return source

    def estimator(self, width: int, *, sandwich: bool = False) -> Estimator:
        """Return the compiled estimator for rows of some width."""
        single, options = _system_law(self.family._law, np.ones(1).tobytes()), self.options
        settings = options.equations, options.alpha, options.bandwidth
        return Estimator(self.law(), single, *settings, *self.known, sandwich, width)

    def fit_rows(
        self, rows: Rows, *, sandwich: bool = False, means: bool = False
    ) -> tuple[Counts, Counts, Found, Found]:
        """Return the statuses, the evaluations, the estimates, and those by maximum likelihood."""
        estimator = self.estimator(rows.ages.shape[1], sandwich=sandwich)
        status, evaluations, both = estimator.fit_rows(*rows, means)
        k = len(self.names)
        chosen, plain = (
            Found(x[:, :k, 0], x[:, :k, 1 : k + 1], x[:, 2, 0], x[:, 2, 1 : k + 1]) for x in both
        )
        return status, evaluations, chosen, plain

    def warn_of_leftover(self, mass: float) -> None:
        """Warn if the estimator is about to put much of the Kaplan-Meier curve on one point."""
        if self.options.equations not in (Target.LIKELIHOOD, Target.MODEL) and mass > 0.1 + 1e-12:
            warn(
                f"censored='kaplan_meier' puts the {mass:.0%} of the systems that outlive the last "
                "failure on one point, which biases the estimate however large the sample is; "
                "target='system' with censored='model' has no such bias"
            )


def pose(family: Family, fixed: object, signature: Floats, options: Options) -> Problem:
    """Return the problem, or raise if it is not one that can be fitted."""
    known = arguments.check_fixed(family, fixed)
    if isinstance(family, ThresholdFamily) and "loc" not in known:
        raise ValueError(
            f"{family.name} has no regular score, since its support depends on loc; give "
            "fixed={'loc': ...}, or use another family"
        )
    ranks = np.ptp(np.flatnonzero(signature)) + 1
    if len(signature) > MAX_FITTED_COMPONENTS or ranks > MAX_FITTED_RANKS:
        raise ValueError(
            f"signature has {len(signature)} components, and its mass spans {ranks} of their "
            f"failures; a fit takes up to {MAX_FITTED_COMPONENTS} and {MAX_FITTED_RANKS}"
        )
    return Problem(family, known, signature, options)
