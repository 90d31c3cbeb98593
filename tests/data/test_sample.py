import copy
import pickle
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_array_equal

import lifetime as lt
from lifetime import Sample

INF = np.inf


def rows(sample):
    return list(zip(sample.low, sample.high, sample.counts, strict=True))


def test_complete_sample_keeps_the_callers_order():
    sample = Sample([3, -1, 0, 3])
    assert (sample.n, sample.m, sample.scheme) == (4, 4, lt.Scheme.complete(4))
    assert_array_equal(sample.failures, [-1, 0, 3, 3])
    assert_array_equal(sample.low, [3, -1, 0, 3])
    assert (sample.censored.size, sample.stop, sample.entry) == (0, None, None)


def test_progressive_sample():
    sample = Sample([1, 2, 2, 5], removals=[0, 1, 2, 4])
    assert (sample.n, sample.m, sample.scheme) == (11, 4, lt.Scheme([0, 1, 2, 4]))
    assert rows(sample)[4:] == [(2, INF, 1), (2, INF, 2), (5, INF, 4)]
    assert_array_equal([sample.censored, sample.censored_counts], [[2, 5], [3, 4]])


def test_type2_stops_at_the_largest_time():
    sample = Sample.type2([4, 9, 1], 10)
    assert sample.scheme == lt.Scheme.type2(10, 3)
    assert rows(sample) == [(4, 4, 1), (9, 9, 1), (1, 1, 1), (9, INF, 7)]


def test_type1():
    sample = Sample.type1([4, 1], 10, stop=4)
    assert (sample.n, sample.m, sample.stop, sample.scheme) == (10, 2, 4, None)
    assert rows(sample) == [(4, 4, 1), (1, 1, 1), (4, INF, 8)]
    assert rows(Sample.type1([], 3, stop=2)) == [(2, INF, 3)]
    assert Sample.type1([1, 2], 2, stop=3).scheme is None


def test_counts_are_not_expanded():
    sample = Sample.right_censored([7, 2, 7, 3, 9], [0, 1, 0, 1, 0], counts=[10**15, 2, 5, 0, 0])
    assert (sample.n, sample.m, len(sample.low)) == (10**15 + 7, 2, 5)
    assert_array_equal(sample.failures, [2, 2])
    assert_array_equal([sample.censored, sample.censored_counts], [[7], [10**15 + 5]])


def test_rows_of_failures_alone_are_a_complete_sample():
    assert Sample.intervals([1, 2], [1, 2], counts=[2, 1]).scheme == lt.Scheme.complete(3)
    assert Sample.right_censored([1, 2], [True, False], counts=[2, 0]).scheme.n == 2
    assert Sample.right_censored([1, 2], [True, True], entry=[0, 0]).scheme is None


def test_intervals():
    sample = Sample.intervals([-INF, 1, 2, 3], [1, 2, 2, INF], entry=[0, 1.5, 1, 3])
    assert (sample.n, sample.m, sample.scheme) == (4, 1, None)
    assert_array_equal(sample.entry, [0, 1.5, 1, 3])
    assert_array_equal(sample.censored, [3])


def test_huge_counts_can_be_fitted_but_not_listed():
    sample = Sample.right_censored([1, 2], [True, True], counts=[10**12, 10**12])
    assert lt.fit(sample, "normal").params == pytest.approx({"loc": 1.5, "scale": 0.5})
    assert "complete" in repr(sample)
    with pytest.raises(ValueError, match="over the limit"):
        _ = sample.failures


@pytest.mark.parametrize(
    "convert",
    [
        list,
        tuple,
        np.float16,
        np.float32,
        np.longdouble,
        np.uint8,
        lambda x: np.array(x, ">i4"),
        lambda x: np.array(x, object),
        lambda x: np.array(x[::-1], float)[::-1],
        lambda x: np.column_stack([x, x])[:, 1],
        lambda x: [Decimal(v) for v in x],
        lambda x: np.ma.array(x, mask=False),
        lambda x: pd.Series(x, index=[9, 3, 5]),
        lambda x: pd.Series(x, dtype="Int64"),
        lambda x: pd.Series(x, dtype="Float32"),
        pl.Series,
        lambda x: pl.Series(x, dtype=pl.UInt16),
    ],
)
def test_any_container_of_numbers(convert):
    progressive = Sample(convert([1, 2, 5]), removals=convert([2, 0, 1]))
    assert rows(progressive) == rows(Sample([1.0, 2.0, 5.0], removals=[2, 0, 1]))
    sample = Sample.right_censored(
        convert([1, 2, 5]), convert([1, 0, 1]), counts=convert([3, 2, 1]), entry=convert([0, 1, 2])
    )
    assert rows(sample) == [(1, 1, 3), (2, INF, 2), (5, 5, 1)]
    assert_array_equal(sample.entry, [0, 1, 2])


@pytest.mark.parametrize(
    "column",
    [
        [1, None],
        [1, np.nan],
        [1, np.ma.masked],
        np.ma.array([1, 1], mask=[0, 1]),
        pd.Series([1, None], dtype="Int64"),
        pd.Series([1, pd.NA]),
        pd.Series([True, None], dtype="boolean"),
        pl.Series([1, None]),
        pl.Series([True, None]),
    ],
)
@pytest.mark.parametrize("name", ["times", "failed", "counts", "entry"])
def test_missing_values_are_an_error(column, name):
    arguments = {"times": [2, 3], "failed": [1, 1], "counts": [1, 1], "entry": [0, 0]}
    with pytest.raises(ValueError, match=name):
        Sample.right_censored(**{**arguments, name: column})


def test_never_aliases_or_changes_the_callers_arrays():
    times, counts, entry = np.array([3.0, 1.0]), np.array([1, 2]), np.zeros(2)
    samples = [
        Sample(times),
        Sample.type2(times, 4),
        Sample.type1(times, 4, stop=5),
        Sample.right_censored(times, [1, 0], counts=counts, entry=entry),
        Sample.intervals(times, times, counts=counts),
    ]
    for sample in [*samples, *pickle.loads(pickle.dumps(samples)), *copy.deepcopy(samples)]:
        for name in "low", "high", "counts", "failures", "censored", "censored_counts":
            array = getattr(sample, name)
            assert not array.flags.writeable
            assert not any(np.shares_memory(array, mine) for mine in (times, counts, entry))
    assert times.tolist() == [3, 1]
    assert times.flags.writeable
    with pytest.raises(AttributeError, match="immutable"):
        samples[0].low = times


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Sample([]), "times is empty"),
        (lambda: Sample(3.0), "one-dimensional"),
        (lambda: Sample([[1, 2]]), "one-dimensional"),
        (lambda: Sample([[1, 2], [3]]), "rectangular"),
        (lambda: Sample([1, INF]), r"times\[1\] is inf"),
        (lambda: Sample(["1", "2"]), "real numbers"),
        (lambda: Sample(pd.Series(["1", "2"])), r"times\[0\] is '1'"),
        (lambda: Sample([1j]), "real numbers"),
        (lambda: Sample(np.array([True, False])), "real numbers"),
        (lambda: Sample([1.5, True]), r"times\[1\] is True"),
        (lambda: Sample([2.5, np.timedelta64(1, "D"), np.timedelta64("NaT")]), "must be a number"),
        (lambda: Sample({1, 2}), "must be a number"),
        (lambda: Sample(np.array([1], "m8[h]")), "convert them to numbers"),
        (lambda: Sample([2, 1], removals=[0, 1]), r"times\[1\] is 1.0.*ascend"),
        (lambda: Sample([1, 2], removals=[0]), "removals has 1 values but times has 2"),
        (lambda: Sample.type2([], 3), "Sample.type1"),
        (lambda: Sample.type2([1, 2], 1), "n=1 is less than the 2 failures"),
        (lambda: Sample.type1([1, 5], 9, stop=4), r"times\[1\] is 5.0.*stop=4"),
        (lambda: Sample.type1([1], 9, stop=INF), "stop must be a finite number"),
        (lambda: Sample.right_censored([1, 2], [1, 2]), r"failed\[1\] is 2"),
        (lambda: Sample.right_censored([1, 2], [1]), "failed has 1 values"),
        (lambda: Sample.right_censored([1], [1], counts=[0]), "counts are all zero"),
        (lambda: Sample.right_censored([1], [1], counts=[0.5]), r"counts\[0\] is 0.5"),
        (lambda: Sample.right_censored([1], [1], entry=[1]), r"entry\[0\] is 1.0"),
        (lambda: Sample.right_censored([1], [0], entry=[2]), r"entry\[0\] is 2.0"),
        (lambda: Sample.intervals([2], [1]), r"low\[0\] is 2.0"),
        (lambda: Sample.intervals([INF], [INF]), "only high can be inf"),
        (lambda: Sample.intervals([-INF], [-INF]), "only low can be -inf"),
        (lambda: Sample.intervals([1], [np.nan]), r"high\[0\] is nan"),
        (lambda: Sample.intervals([0], [1], entry=[1]), r"entry\[0\] is 1.0"),
    ],
)
def test_bad_input(build, message):
    with pytest.raises(ValueError, match=message):
        build()


@pytest.mark.parametrize("form", [list, tuple, np.array, lambda x: np.repeat(x, 2)[::2]])
def test_the_short_check_of_plain_input_agrees_with_the_full_one(form):
    times, removals = form([1, 2.5, 2.5]), form([4, 0, 2])
    sample = lt.Sample(times, removals=removals)
    assert (sample.n, sample.m, sample.scheme) == (9, 3, lt.Scheme([4, 0, 2]))
    if not isinstance(times, tuple):
        times[0] = removals[0] = 0
    assert (sample.failures.tolist(), sample.censored_counts.tolist()) == ([1, 2.5, 2.5], [4, 2])
    for bad in [4, -1, 2], [4, 0], [2**53, 0, 0], [10**30, 0, 0], [4, 0.5, 2]:
        with pytest.raises(ValueError, match="removals"):
            lt.Sample(times, removals=form(bad))
    for bad in [1, 3, 2], [1, np.nan, 3], [1, 2, 10**400], []:
        with pytest.raises(ValueError, match="times"):
            lt.Sample(form(bad), removals=removals)
