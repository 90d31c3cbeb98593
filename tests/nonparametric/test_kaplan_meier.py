import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import lifetime as lt
from lifetime import Sample
from lifetime.nonparametric import kaplan_meier


def test_against_r():
    # The maintained arm of survival's aml data, in weeks. In survival 3.5-3:
    # summary(survfit(Surv(time, status) ~ 1, conf.type="log-log", conf.int=0.9))
    weeks = [9, 13, 13, 18, 23, 28, 31, 34, 45, 48, 161]
    km = kaplan_meier(Sample.right_censored(weeks, [1, 1, 0, 1, 1, 0, 1, 1, 0, 1, 0]))
    assert_array_equal(km.times, [9, 13, 18, 23, 31, 34, 48])
    assert_array_equal(km.at_risk, [11, 10, 8, 7, 5, 4, 2])
    expected = [
        [0.909090909091, 0.0866784172041, 0.6101574570969, 0.981780712557],
        [0.613636363636, 0.1526323310273, 0.3234555108947, 0.809534436375],
        [0.184090909091, 0.1534927457863, 0.0222433979987, 0.471166182529],
    ]
    assert_allclose(
        np.transpose(km.reliability([9, 30, 500], confidence_level=0.9)), expected, 1e-10
    )


def test_late_entry_against_r():
    # summary(survfit(Surv(entry, times, failed) ~ 1, conf.type="log-log"))
    times, failed = [2, 3, 5, 5, 8, 4, 9, 7], [1, 0, 1, 1, 0, 1, 1, 1]
    km = kaplan_meier(Sample.right_censored(times, failed, entry=[0, 0, 2, 2, 3, 1, 5, 4]))
    assert_array_equal([km.at_risk, km.counts], [[3, 4, 4, 3, 1], [1, 1, 2, 1, 1]])
    assert_allclose(
        km.reliability(5), [0.25, 0.176776695297, 0.023114911939, 0.600415786925], 1e-10
    )
    assert km.reliability(1) == km.reliability(-np.inf) == (1, 0, 1, 1)
    assert km.reliability(9) == km.reliability(np.inf) == (0, 0, 0, 0)


@given(st.lists(st.tuples(st.integers(-3, 9), st.booleans(), st.integers(1, 4)), min_size=1))
def test_against_scipy(rows):
    times, failed, counts = map(np.array, zip(*rows, strict=True))
    km = kaplan_meier(Sample.right_censored(times, failed, counts=counts))
    data = stats.CensoredData.right_censored(times.repeat(counts), ~failed.repeat(counts))
    t, theirs = np.arange(-4, 11, 0.5), stats.ecdf(data)
    assert_allclose(km.sf(t), theirs.sf.evaluate(t), 1e-13)
    assert_allclose(km.cdf(t), theirs.cdf.evaluate(t), 1e-12)
    value, _, low, high = km.reliability(t)
    assert np.all((low >= 0) & (low <= value) & (value <= high) & (high <= 1))


def test_a_rare_failure_keeps_its_digits():
    km = kaplan_meier(Sample.type1([5], 10**15, stop=9))
    assert_allclose([km.cdf(5), km.reliability(5).se], 1e-15, 1e-12)


def test_it_stays_at_zero_after_the_risk_set_empties():
    km = kaplan_meier(Sample.right_censored([1, 5, 6], [1, 1, 0], entry=[0, 2, 2]))
    assert_array_equal(km.reliability([1, 5]), np.zeros((4, 2)))


def test_result():
    km = pickle.loads(pickle.dumps(kaplan_meier(np.arange(100))))
    assert km.sf([[0, 49]]).shape == (1, 2)
    assert type(km.sf(3)) is type(km.reliability(3).low) is float
    assert not km.times.flags.writeable
    assert len(repr(km).splitlines()) == 24
    none = kaplan_meier(Sample.type1([], 5, stop=3))
    assert (none.sf(9), none.cdf(9), len(repr(none).splitlines())) == (1, 0, 2)


def test_bad_input():
    with pytest.raises(ValueError, match=r"use lt\.nonparametric\.turnbull"):
        kaplan_meier(Sample.intervals([1], [2]))
    km = lt.nonparametric.kaplan_meier([1, 2])
    with pytest.raises(ValueError, match=r"t\[1\] is nan"):
        km.sf([1, np.nan])
    with pytest.raises(ValueError, match="confidence_level"):
        km.reliability(1, confidence_level=95)
