"""Rows as a sample, under the design that the caller states."""

import numpy as np

from ..sample import Sample
from .options import Options
from .records import Records


def to_sample(records: Records, options: Options) -> Sample:
    """Return the sample of one group."""
    sample = _as_listed(records)
    return sample if options.censoring is None else _restate(sample, options)


def _as_listed(records: Records) -> Sample:
    low, high, counts, removals, entry = records
    if removals is None and (high is not None or counts is not None or entry is not None):
        return Sample.intervals(low, low if high is None else high, counts=counts, entry=entry)
    # One failure to a row, in order, is a progressive test.
    if counts is None or removals is None or ((counts == 1).all() and (np.diff(low) >= 0).all()):
        return Sample(low, removals=removals)
    failed = np.arange(2 * len(low)) < len(low)
    return Sample.right_censored(np.tile(low, 2), failed, counts=np.concatenate([counts, removals]))


def _restate(sample: Sample, options: Options) -> Sample:
    """Return the same units as a Type-I, Type-II or progressive sample, if they can be one."""
    design = f"censoring={options.censoring!r}" if options.stop is None else f"stop={options.stop}"
    if not sample._right_censored:
        raise ValueError(f"{design} does not apply to intervals or to late entry")
    failures, times, n = sample.failures, sample.censored, options.n or sample.n
    # Only a list of failures can leave units out, and it cannot say where they were withdrawn.
    if n < sample.n or (n > sample.n and (len(times) or options.censoring == "progressive")):
        raise ValueError(f"n={n} does not match the {sample.n} units in the table")
    if options.censoring == "type1":
        if options.stop is None and not len(times):
            raise ValueError(f"{design} needs stop=, since no survivor shows the stopping time")
        stop = float(times[-1]) if options.stop is None else options.stop
        allowed, where = np.array([stop]), f"at the stop, {stop}"
        if sample.m and failures[-1] > stop:
            raise ValueError(
                f"under {design} no failure follows {stop}, but one is at {failures[-1]}"
            )
    elif not sample.m:
        raise ValueError(f"{design} needs a failure; a test without any has censoring='type1'")
    elif options.censoring == "type2":
        allowed, where = failures[-1:], f"at the last failure, {failures[-1]}"
    else:
        allowed, where = failures, "at failures"
    if len(stray := times[~np.isin(times, allowed)]):
        raise ValueError(f"under {design} survivors leave {where}, but one leaves at {stray[0]}")
    if options.censoring == "type1":
        return Sample.type1(failures, n, stop=stop)
    if options.censoring == "type2":
        return Sample.type2(failures, n)
    if sample.scheme is not None:
        return sample
    # Among tied failures, survivors outlive the last.
    removals = np.zeros(sample.m, np.int64)
    removals[np.searchsorted(failures, times, side="right") - 1] = sample.censored_counts
    return Sample(failures, removals=removals)
