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


def _units_before(values: Floats, counts: Counts, times: Floats) -> Counts:
    order = values.argsort()
    totals: Counts = np.concatenate([[0], np.cumsum(counts[order])])
    return totals[np.searchsorted(values[order], times)]


def at_risk(sample: Sample, times: Floats) -> Counts:
    """Return the units at risk at each time: those whose (entry, last seen] holds it."""
    entered: Counts | int = sample.n
    if sample.entry is not None:
        entered = _units_before(sample.entry, sample.counts, times)
    # A row that is censored before every time was never at risk, wherever it entered.
    left = sample.low if sample.entry is None else np.maximum(sample.low, sample.entry)
    return entered - _units_before(left, sample.counts, times)


def risk_sets(sample: Sample) -> RiskSets:
    """Return the risk sets at the failures. No unit may be left- or interval-censored."""
    rows = (sample.low == sample.high) & (sample.counts > 0)
    times, groups = np.unique(sample.low[rows], return_inverse=True)
    failures = np.bincount(groups, sample.counts[rows], len(times)).astype(np.int64)
    return RiskSets(times, at_risk(sample, times), failures)
