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
        self.by_scheme = np.array(
            [x._failure_censored and (self.span == 1 or x.m == x.n) for x in samples]
        )

    def count_stops(self) -> Counts:
        """Return the distinct censoring times of each sample; at least one, unless by scheme."""
        return np.array(
            [
                0 if by_scheme else 1 if x.stop is not None else len(x.censored)
                for x, by_scheme in zip(self.samples, self.by_scheme, strict=True)
            ]
        )

    @cached_property
    def _stops(self) -> tuple[Floats, Counts]:
        """Rows of a censoring time's y and chance, sample by sample, and how many each has."""
        laws = [
            np.empty((2, 0)) if by_scheme else nodes.censoring_law(sample)
            for sample, by_scheme in zip(self.samples, self.by_scheme, strict=True)
        ]
        stops, sizes = np.concatenate(laws, axis=1).T.copy(), np.array([len(x[0]) for x in laws])
        y = self.frame.standardize(stops[:, 0])
        if (unseen := y == -np.inf).any():  # units censored at birth were never on test
            owner = np.repeat(np.arange(len(sizes)), sizes)
            stops[unseen, 1] = 0
            stops[:, 1] /= np.bincount(owner, stops[:, 1])[owner]
        stops[:, 0] = np.maximum(np.minimum(y, 1e150), -1e150)  # finite, whatever tau is
        return stops, sizes

    def cumulants(self, model: LinearModel) -> Cumulants:
        """Return the kernel for the expected information and the corrected score."""
        stops, sizes = self._stops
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

    def nodes(self, eta: Floats, chosen: NDArray[np.bool_]) -> Floats:
        """Return points that stand for all outcomes of the chosen rows, none under a scheme."""
        stops, sizes = self._stops
        if len(sizes) == 1:
            return self._nodes(eta, self.rows[chosen], stops[None])
        blocks, starts = [], np.cumsum(sizes) - sizes
        for size in np.unique(sizes[chosen]):
            alike = chosen & (sizes == size)
            own_stops = stops[starts[alike, None] + np.arange(size)]
            blocks.append(self._nodes(eta, self.rows[alike], own_stops))
        return np.concatenate(blocks)

    def _nodes(self, eta: Floats, rows: Floats, stops: Floats) -> Floats:
        x, offsets, units, chances = rows[:, :-2], rows[:, -2:-1], rows[:, -1:], stops[..., 1]
        shifts = x @ eta[:-1, None]
        ends = eta[-1] * (stops[..., 0] - offsets) + shifts
        cumulative = -standard_terms(self.law.family._law, ends.ravel())[1, 0].reshape(ends.shape)
        t, weights = nodes.before_stops(cumulative, chances)
        reached, split = (cumulative < nodes.LATEST) & (cumulative > 0), t.shape[1]
        points = np.zeros((len(rows), split + ends.shape[1], len(eta) + 2))
        points[..., :-3] = x[:, None]
        points[:, :split, -3] = self.law._time_at(t.ravel()).reshape(t.shape)
        points[:, split:, -3] = ends * reached
        points[..., -3] = (points[..., -3] - shifts) / eta[-1]
        points[:, :split, -2] = units * weights
        points[:, split:, -1] = units * chances * np.exp(-cumulative) * reached
        return points.reshape(-1, len(eta) + 2)
