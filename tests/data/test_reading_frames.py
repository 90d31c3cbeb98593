"""Frames, dicts and scipy's CensoredData."""

import datetime
from decimal import Decimal
from math import inf

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lifetime as lt

each_frame = pytest.mark.parametrize("frame", [dict, pd.DataFrame, pl.DataFrame])


@each_frame
@pytest.mark.parametrize(
    "columns",
    [
        {"Hours": [1.234, 850.0], "event": [True, False], "read": [[1], [2]]},
        {"Hours": [Decimal("1.234"), Decimal(850)], "Status": ["F", "S"]},
        {"Hours": ["1.2340", "850+"]},
        {"low": [1.234, 850.0], "high": [1.234, None]},
        {"low": [1.234, 850.0], "high": [1.234, inf]},
    ],
)
def test_frames(frame, rows, columns):
    assert rows(lt.read_sample(frame(columns))) == [(1.234, 1.234, 1), (850, inf, 1)]


@each_frame
def test_a_missing_removal_is_zero(frame):
    sample = lt.read_sample(frame({"time": [1, 2], "removals": [None, 3]}))
    assert sample.scheme == lt.Scheme([0, 3])


@each_frame
def test_labels_keep_their_type(frame):
    columns = {"time": [1, 2, 3], "lot": ["2", "1", "2"], "kV": [2.5, 1.5, 2.5], "new": [True] * 3}
    samples = lt.read_samples(frame(columns), group=["lot", "kV", "new"])
    assert repr(list(samples)) == "[('2', 2.5, True), ('1', 1.5, True)]"
    assert samples["2", 2.5, True].low.tolist() == [1, 3]


@each_frame
@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"time": [1, None]}, r"row 1 \(counting from 0\), column 'time': the empty cell"),
        ({"time": [1.0, inf]}, "'inf' is not a finite number"),
        ({"time": [True]}, "'True' is not a finite number"),
        ({"time": ["1", "2\n3"]}, "'2 3' is not a finite number"),
        ({"time": [datetime.timedelta(1)]}, "convert dates and durations"),
        ({"time": [datetime.date(2020, 1, 1)]}, "convert dates and durations"),
        ({"time": [1, 2], "event": [True, None]}, "row 1.*the empty cell"),
        ({"time": [1, 2, 3], "d": [True, False, True]}, "ignore='d'"),
        ({"time": []}, "no rows"),
        ({}, "no columns"),
    ],
)
def test_bad_frame(frame, columns, message):
    with pytest.raises(ValueError, match=message):
        lt.read_sample(frame(columns))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (0, "source must be a file name.*got 0"),
        (pd.Series([1.0]), "source must be"),
        (pl.LazyFrame({"time": [1]}), r"source.collect\(\)"),
        ({"time": 5}, "must be a list"),
        ({"time": np.ones((2, 2))}, "one-dimensional"),
        ({"time": [1, 2], "event": [1]}, "must match"),
        ({"time": [2, True]}, "'True' is not"),
        ({"time": [10**5000]}, "is not a finite number"),
        ({"time": np.array([5], "m8[ns]")}, "durations"),
        ({"time": np.ma.array([1, 2], mask=[0, 1])}, "row 1.*the empty cell"),
        ({"time": pd.array([1, None], "Int64")}, "row 1.*the empty cell"),
        (pd.DataFrame([[1, 2]], columns=["time", "time"]), "columns 1 and 2"),
    ],
)
def test_bad_source(source, message):
    with pytest.raises(ValueError, match=message):
        lt.read_sample(source)


def test_the_sample_does_not_share_the_callers_memory():
    times = np.array([1.0, 2.0])
    sample = lt.read_sample({"time": times})
    times[0] = 9
    assert sample.low.tolist() == [1, 2]


def test_scipy_round_trip_keeps_the_likelihood(rows):
    sample = lt.Sample.intervals([3, -inf, 4, 1, 9], [3, 2, inf, 5, 9], counts=[2, 1, 3, 1, 0])
    data = sample.to_scipy()
    back = lt.Sample.from_scipy(data)
    assert rows(back) == [(3, 3, 1)] * 2 + [(-inf, 2, 1)] + [(4, inf, 1)] * 3 + [(1, 5, 1)]
    # scipy's simplex stops at 1e-4.
    assert_allclose(list(lt.fit(sample, "normal").params.values()), stats.norm.fit(data), 1e-3)
    assert lt.Sample.from_scipy(stats.CensoredData([2, 1])).scheme == lt.Scheme.complete(2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lt.Sample.right_censored([2], [1], entry=[1]).to_scipy, "late entry"),
        (lt.Sample.intervals([-inf], [inf]).to_scipy, "one finite end"),
        (lt.Sample.type2([1], 10**12).to_scipy, "over the limit"),
        (lambda: lt.fit(stats.CensoredData([2, 1]), "weibull"), "convert it with .*from_scipy"),
        (lambda: lt.Sample.from_scipy([1, 2]), "must be a scipy.stats.CensoredData"),
        (lambda: lt.Sample.from_scipy(stats.CensoredData()), "data is empty"),
    ],
)
def test_what_scipy_cannot_exchange(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_durations_in_nanoseconds():
    # numpy cuts their text short.
    with pytest.raises(ValueError, match="convert dates and durations"):
        lt.read_sample({"time": np.array([1, 2], "m8[D]").astype("m8[ns]")})
