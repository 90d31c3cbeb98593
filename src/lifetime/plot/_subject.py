"""What a picture of lifetimes shows: a sample, a law, or both."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, nonparametric
from .._data import Sample, SampleLike, as_sample
from .._fitting import Fit, WeibayesBounds, fit
from .._results import Floats
from ..families._distribution import Distribution
from ..families._registry import FamilyLike
from ..nonparametric._steps import Steps
from ..systems import SystemFit
from ._canvas import check_size, number, percent

Data: TypeAlias = Fit | SampleLike | Distribution | WeibayesBounds

POINTS = 40  # of a curve, spread over time, and as many again over the fraction failed
NO_STEPS = "No model-free estimate: intervals with late entry"


class Subject(NamedTuple):
    """The parts that the caller's data have."""

    sample: Sample | None
    law: Distribution | None = None
    fit: Fit | None = None
    title: str | None = None  # of the law
    component: Distribution | None = None  # if the law is that of a system

    @property
    def start(self) -> float | None:
        """The age that every unit is known to have reached, if some entered late."""
        sample = self.sample
        if sample is None or sample.entry is None:
            return None
        return float(sample.entry[sample.counts > 0].min())

    @property
    def missed(self) -> float:
        """The law's cumulative hazard at `start`, of which the sample can say nothing."""
        start = self.start
        return (
            0.0 if self.law is None or start is None else float(self.law.cumulative_hazard(start))
        )

    def steps(self) -> Steps | None:
        """Return the model-free estimate, given survival to `start`, if there is one."""
        sample, start = self.sample, self.start
        if sample is None:
            return None
        if not sample._in_intervals:
            return nonparametric.kaplan_meier(sample)
        if sample.entry is not None and start is not None:
            rows = sample.counts > 0
            if sample.entry[rows].max() > start:
                return None
            low = np.maximum(sample.low[rows], start)
            sample = Sample.intervals(low, sample.high[rows], counts=sample.counts[rows])
        return nonparametric.turnbull(sample)

    def seen(self) -> tuple[float, float]:
        """Return the first and last times in the sample, or for a law alone, of most of it."""
        if self.sample is None:
            assert self.law is not None
            first, last = self.law.ppf([0.01, 0.99])
            return first, last
        ends = np.array([self.sample.low, self.sample.high])[:, self.sample.counts > 0]
        if not np.isfinite(ends).any():
            raise ValueError("data has no finite time to draw")
        return float(ends[np.isfinite(ends)].min()), float(ends[np.isfinite(ends)].max())


def _title(law: Distribution) -> str:
    if law.family is None or law.params is None:
        return repr(law)
    values = ", ".join(f"{name}={number(value)}" for name, value in law.params.items())
    return f"{law.family.name}({values})"


def as_subject(data: Data, family: FamilyLike | None, default: str | None = None) -> Subject:
    """Return the parts of the data. A sample is fitted if there is a family, or a default one."""
    if not isinstance(data, Fit | Distribution | WeibayesBounds):
        try:
            sample = as_sample(data)
        except ValueError as error:
            raise ValueError(
                f"data must be a Fit, a Sample, failure times, a Distribution or Weibayes bounds: "
                f"{error}"
            ) from None
        chosen = default if family is None else family
        return Subject(sample) if chosen is None else as_subject(fit(sample, chosen), None)
    if family is not None:
        raise ValueError(
            f"family={_checks.show(family)} goes with a sample, but data has its law already"
        )
    if isinstance(data, SystemFit):  # its limits are the component's, so there is no band
        title = f"Systems of {_title(data.distribution)}"
        return Subject(data.sample, data.system, None, title, data.distribution)
    if isinstance(data, Fit):
        return Subject(data.sample, data.distribution, data, _title(data.distribution))
    if isinstance(data, Distribution):
        return Subject(None, data, None, _title(data))
    title = f"{percent(data._level)} bound on life, Weibull shape {data._shape:.4g}"
    return Subject(data._sample, data.distribution, None, title)


def check_span(span: ArrayLike | None, positive: bool = False) -> tuple[float, float] | None:
    """Return the two ends of a curve, if the caller gives them."""
    if span is None:
        return None
    ends = _checks.floats(span, "span")
    if ends.shape != (2,) or not (0 if positive else -np.inf) < ends[0] < ends[1] < np.inf:
        kind = "positive" if positive else "finite"
        raise ValueError(f"span must be two {kind} numbers, ascending; got {_checks.show(span)}")
    check_size(ends, "span")
    return float(ends[0]), float(ends[1])


def times(
    law: Distribution, first: float, last: float, logged: bool = False, count: int = POINTS
) -> Floats:
    """Return times at which a law's curves look smooth."""
    even = (np.geomspace if logged else np.linspace)(first, last, count)
    start = law._support()[0]
    p = np.linspace(law.cdf(first), law.cdf(last), count)
    # Curves can be steep, or turn a corner, where the law begins.
    near = max(start, first) + (last - first) / count * np.array([-1e-6, 0, 1e-6, 0.03, 0.1, 0.3])
    more = np.append(law.ppf(p[1:-1]), [] if logged or start < first else near)
    return np.unique(np.append(even, more[(more > first) & (more < last)]))
