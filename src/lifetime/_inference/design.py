"""How the units of a right-censored location-scale model came to be censored."""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from .._data import Sample, Scheme
from .._kernels.regression.cumulants import Cumulants
from .._kernels.regression.model import LinearModel
from .._kernels.stops import in_frame
from .._results import Counts, Floats
from ..families._distribution import Frame
from ..families._member import Member
from . import moments, nodes

_COMPLETE = Scheme.complete(1)


class Design:
    """Rows of covariates, and either one sample that spans them or a sample for each.

    A row is x, the offset that was taken from its y, and its units. `source` has the row of each
    point of the data.
    """

    def __init__(
        self, samples: Sequence[Sample], rows: Floats, source: Counts, law: Member, frame: Frame
    ) -> None:
        self.samples, self.rows, self.source = samples, rows, source
        self.law, self.frame = law, frame
        self.span = len(rows) // len(samples)  # the rows of a sample
        # A scheme across several rows is no design for any one of them.
        self.by_scheme = [x._failure_censored and (self.span == 1 or x.m == x.n) for x in samples]

    def count_stops(self) -> list[int]:
        """Return the distinct censoring times of each sample; at least one, unless by scheme."""
        return [
            0 if by_scheme else 1 if x.stop is not None else len(x.censored)
            for x, by_scheme in zip(self.samples, self.by_scheme, strict=True)
        ]

    @cached_property
    def _stops(self) -> tuple[Floats, Floats, list[int]]:
        """The y and the chance of every censoring time, and how many each sample has."""
        logged, origin, unit, _ = self.frame
        laws = [
            np.empty((2, 0))
            if by_scheme
            else in_frame(*nodes.censoring_law(x), logged, origin, unit)
            for x, by_scheme in zip(self.samples, self.by_scheme, strict=True)
        ]
        joined = laws[0] if len(laws) == 1 else np.concatenate(laws, axis=1)
        return joined[0], joined[1], [law.shape[1] for law in laws]

    def cumulants(self, model: LinearModel) -> Cumulants:
        """Return the kernel for the expected information and the corrected score."""
        y, chances, sizes = self._stops
        stops = np.column_stack([y, chances])
        ends = np.column_stack([self.span * np.arange(1, len(sizes) + 1), np.cumsum(sizes)])
        constants = np.zeros((len(sizes), moments.COUNT))
        for i in np.flatnonzero(self.by_scheme).tolist():
            sample = self.samples[i]
            scheme = _COMPLETE if sample.m == sample.n else sample.scheme
            constants[i] = moments.under_scheme(self.law, scheme)
        table, start = moments.of_stopped_unit(self.law)
        return Cumulants(
            model, table, start, moments.STEP, nodes.PLACES, self.rows, ends, stops, constants
        )

    def nodes(self, eta: Floats, chosen: NDArray[np.bool_] | slice = slice(None)) -> Floats:
        """Return points that stand for all outcomes of the chosen rows, none under a scheme."""
        y, chances, sizes = self._stops
        spans = np.array(list(pairwise(accumulate(sizes, initial=0))), np.int64)
        spans, law = spans.repeat(self.span, axis=0)[chosen], self.law.family._law
        return nodes.BEFORE_STOPS.points(law, eta, self.rows[chosen], spans, y, chances)
