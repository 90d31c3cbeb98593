"""The samples that have pivots: those censored at failures alone."""

from .._data import Sample, Scheme
from .._results import Floats
from ..families._base import Family


def failures_and_scheme(sample: Sample, family: Family | None) -> tuple[Floats, Scheme]:
    """Return the ascending failures and the scheme, or raise with what is wrong with the sample."""
    if sample.scheme is None:
        raise ValueError(
            "sample must be complete, Type-II or progressive Type-II (see Sample.type2 and "
            f"removals=); got {sample._describe()}"
        )
    times = sample.failures
    if family is not None and family._positive_times and times[0] <= 0:
        raise ValueError(
            f"sample has a failure at {times[0]}, but {family.name} lifetimes are positive"
        )
    return times, sample.scheme
