"""How the units of a right-censored location-scale model came to be censored."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .._data import Sample, Scheme
from .._kernels.higher_order import standard_terms
from .._kernels.regression.cumulants import Cumulants
from .._kernels.regression.model import LinearModel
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
        laws = [
            np.empty((2, 0)) if by_scheme else nodes.censoring_law(sample)
            for sample, by_scheme in zip(self.samples, self.by_scheme, strict=True)
        ]
        times, chances = laws[0] if len(laws) == 1 else np.concatenate(laws, axis=1)
        y, sizes = self.frame.standardize(times), [len(law[0]) for law in laws]
        if y.min(initial=0) == -np.inf:  # units censored at birth were never on test
            owner, chances = np.repeat(np.arange(len(sizes)), sizes), chances * (y > -np.inf)
            y, chances = np.maximum(y, -1e150), chances / np.bincount(owner, chances)[owner]
        return np.minimum(y, 1e150), chances, sizes  # finite, whatever tau is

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
        if len(sizes) == 1:
            return self._nodes(eta, self.rows[chosen], y, chances)
        rows, counts = self.rows[chosen], np.array(sizes)[chosen]
        blocks, starts = [], np.cumsum([0, *sizes[:-1]])[chosen]
        for count in np.unique(counts):
            own = starts[counts == count, None] + np.arange(count)
            blocks.append(self._nodes(eta, rows[counts == count], y[own], chances[own]))
        return np.concatenate(blocks)

    def _nodes(self, eta: Floats, rows: Floats, stops: Floats, chances: Floats) -> Floats:
        x, units, tau = rows[:, :-2], rows[:, -1:], float(eta[-1])
        shifts, y = x @ eta[:-1, None], stops - rows[:, -2:-1]
        log_sf = standard_terms(self.law.family._law, (tau * y + shifts).ravel())[1, 0]
        cumulative = -log_sf.reshape(y.shape)
        t, weights = nodes.before_stops(cumulative, chances)
        split = t.shape[1]
        points = np.zeros((len(rows), split + y.shape[1], len(eta) + 2))
        points[..., :-3] = x[:, None]
        points[:, :split, -3] = (self.law._time_at(t.ravel()).reshape(t.shape) - shifts) / tau
        points[:, :split, -2] = units * weights
        points[:, split:, -3] = y
        points[:, split:, -1] = units * chances * np.exp(-cumulative) * (cumulative < nodes.LATEST)
        return points.reshape(-1, len(eta) + 2)
