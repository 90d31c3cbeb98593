"""Who was at risk when, in a right-censored sample with or without late entry."""

from typing import NamedTuple

import numpy as np

from .._results import Counts, Floats
from .sample import Sample


class RiskSets(NamedTuple):
    """The distinct failure times, ascending, with the units at risk and the failures at each."""

    times: Floats
    at_risk: Counts
    failures: Counts

    def survival(self) -> Floats:
        """Return the product limit just after each time."""
        return np.cumprod((self.at_risk - self.failures) / self.at_risk, dtype=np.float64)

    def one_by_one(self) -> Counts:
        """Return the units at risk at each failure, where tied ones leave one after another."""
        before = np.cumsum(self.failures) - self.failures
        risk: Counts = np.repeat(self.at_risk + before, self.failures)
        risk -= np.arange(len(risk))
        return risk


def _weights(sample: Sample) -> Counts | None:
    """Return the units in each row, or None if that is 1: a plain sort is then far faster."""
    return None if np.all(sample.counts == 1) else sample.counts


def _units_before(values: Floats, counts: Counts | None, times: Floats) -> Counts:
    if counts is None:
        return np.searchsorted(np.sort(values), times)
    order = values.argsort()
    totals: Counts = np.concatenate([[0], np.cumsum(counts[order])])
    return totals[np.searchsorted(values[order], times)]


def at_risk(sample: Sample, times: Floats) -> Counts:
    """Return the units at risk at each time: those whose (entry, last seen] holds it."""
    counts = _weights(sample)
    if sample.entry is None:
        return sample.n - _units_before(sample.low, counts, times)
    # A row that is censored before every time was never at risk, wherever it entered.
    left = np.maximum(sample.low, sample.entry)
    return _units_before(sample.entry, counts, times) - _units_before(left, counts, times)


def risk_sets(sample: Sample) -> RiskSets:
    """Return the risk sets at the failures. No unit may be left- or interval-censored."""
    rows, counts = (sample.low == sample.high) & (sample.counts > 0), _weights(sample)
    if counts is None:
        times, failures = np.unique(sample.low[rows], return_counts=True)
    else:
        times, groups = np.unique(sample.low[rows], return_inverse=True)
        failures = np.bincount(groups, counts[rows], len(times)).astype(np.int64)
    return RiskSets(times, at_risk(sample, times), failures)


def hazards_at_means(at_risk: Counts) -> Floats:
    """Return the cumulative hazards at the mean positions 1 - prod g/(g + 1), along each row."""
    return np.cumsum(np.log1p(1 / at_risk), axis=-1, dtype=np.float64)
