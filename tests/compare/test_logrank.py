"""The log-rank test against R's survival and a unit-by-unit count."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lifetime as lt
from lifetime.compare import _logrank, logrank_test

TIMES = [[2, 3, 3, 5, 8, 8], [1, 3, 5, 5, 9], [3, 8, 10, 12]]
FAILED = [[1, 1, 0, 1, 1, 0], [1, 1, 1, 1, 0], [0, 1, 1, 1]]
ENTRY = [[0, 1, 2, 3, 0, 5], [0, 0, 2, 4, 3], [1, 3, 8, 2]]
SAMPLES = list(map(lt.Sample.right_censored, TIMES, FAILED))


def test_ties():
    # survdiff(Surv(time, failed) ~ group)
    result = logrank_test(SAMPLES)
    assert (result.statistic, result.pvalue) == pytest.approx(
        (2.9836306901973, 0.2249638975245), rel=1e-12
    )
    assert result.expected == pytest.approx(
        [3.2644688644689, 2.5677655677656, 5.1677655677656], rel=1e-12
    )
    assert (result.observed.tolist(), result.df, result.method) == ([4, 4, 3], 2, "asymptotic")


def test_the_times_can_be_taken_in_blocks(monkeypatch):
    whole = logrank_test(SAMPLES)
    monkeypatch.setattr(_logrank, "_BLOCK", 2)
    assert logrank_test(SAMPLES).statistic == pytest.approx(whole.statistic, rel=1e-13)


def test_late_entry():
    # coxph(Surv(entry, time, failed) ~ factor(group), ties = "exact", iter.max = 0)$score
    rows = zip(TIMES, FAILED, ENTRY, strict=True)
    result = logrank_test([lt.Sample.right_censored(t, d, entry=e) for t, d, e in rows])
    assert result.statistic == pytest.approx(1.759561918541, rel=1e-11)


def test_a_group_never_at_risk_changes_nothing():
    # As in survdiff.
    result = logrank_test([lt.Sample.right_censored([0.5], [0]), *SAMPLES])
    assert (result.pvalue, result.df, result.expected[0]) == (pytest.approx(0.2249638975245), 2, 0)


def test_groups_of_different_ages_are_tested_apart():
    rows = zip(TIMES[:2], FAILED[:2], strict=True)
    later = [lt.Sample.right_censored(np.add(t, 20), d, entry=[20] * len(t)) for t, d in rows]
    result = logrank_test([*SAMPLES[:2], *later])
    assert (result.statistic, result.df) == (pytest.approx(2 * logrank_test(later).statistic), 2)


def test_a_tiny_group_beside_a_huge_one_keeps_its_degree():
    huge = lt.Sample.right_censored([1, 2], [1, 0], counts=[10**15, 10**15])
    result = logrank_test([huge, huge, [1]])
    assert (result.statistic, result.df) == (pytest.approx(1), 2)


ROW = st.tuples(st.integers(0, 3), st.integers(1, 4), st.booleans(), st.integers(1, 3))


@given(st.lists(st.lists(ROW, min_size=1, max_size=5), min_size=2, max_size=4))
def test_against_counting_units(groups):
    samples, units = [], []
    for i, rows in enumerate(groups):
        entry, span, failed, counts = np.transpose(rows)
        samples.append(lt.Sample.right_censored(entry + span, failed, counts=counts, entry=entry))
        units += [(i, e, e + s, d) for e, s, d, count in rows for _ in range(count)]
    group, entry, time, failed = np.transpose(units)
    k = len(groups)
    excess, covariance = np.zeros(k), np.zeros((k, k))
    for t in np.unique(time[failed == 1]):
        n = np.bincount(group[(entry < t) & (t <= time)], minlength=k)
        d = np.bincount(group[(time == t) & (failed == 1)], minlength=k)
        p = n / n.sum()
        excess += d - d.sum() * p
        covariance += d.sum() * np.sum(n - d) / max(n.sum() - 1, 1) * (np.diag(p) - np.outer(p, p))
    rank = np.linalg.matrix_rank(covariance, 1e-9)
    if rank == 0:
        with pytest.raises(ValueError, match=r"no failures|cannot be compared"):
            logrank_test(samples)
        return
    result = logrank_test(samples)
    assert result.df == rank
    assert result.statistic == pytest.approx(excess @ np.linalg.pinv(covariance, 1e-10) @ excess)


@pytest.mark.parametrize(
    ("samples", "message"),
    [
        (SAMPLES[:1], "at least two groups"),
        ([[1], lt.Sample.intervals([1], [2])], r"samples\[1\] has .* only to an interval"),
        ([lt.Sample.type1([], 3, stop=1)] * 2, "no failures"),
        ([[1, 1], [1]], "cannot be compared"),
        ([SAMPLES[0]] * 2001, "over the limit"),
    ],
)
def test_refusals(samples, message):
    with pytest.raises(ValueError, match=message):
        logrank_test(samples)
