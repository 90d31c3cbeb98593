import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import lifetime as lt
from lifetime.systems import _counting, k_out_of_n, signature
from tests.systems import obvious


def set_lists(n, most):
    return st.lists(
        st.sets(st.integers(0, n - 1), min_size=1, max_size=5), min_size=1, max_size=most
    )


def test_known_signatures():
    # Zhu, Ng and Chan (2024), Table 1.
    assert signature(paths=[[1, 2], [1, 3], [1, 4]]).tolist() == obvious.SERIES_PARALLEL
    bridge = [0, 0.2, 0.6, 0.2, 0]
    assert signature(paths=[[1, 4], [2, 5], [1, 3, 5], [2, 3, 4]]).tolist() == bridge
    assert signature(cuts=[[1, 2], [4, 5], [1, 3, 5], [2, 3, 4]]).tolist() == bridge
    assert signature(paths=[["only"]]).tolist() == [1]


def test_labels_are_any_hashables_and_supersets_are_harmless():
    paths = ({"pump", (1, 2)}, ["pump", None, None], iter(["pump", 2.5]), ["pump", None, 2.5])
    assert signature(paths=iter(paths)).tolist() == obvious.SERIES_PARALLEL
    assert signature(paths=np.array([[1, 2], [1, 3], [1, 4]])).tolist() == obvious.SERIES_PARALLEL


@given(set_lists(5, 6))
def test_against_every_order_of_failure(cuts):
    expected = obvious.signature(cuts)
    assert_array_equal(signature(cuts=cuts), expected)
    assert_array_equal(signature(paths=cuts), expected[::-1])


@settings(max_examples=15)
@given(set_lists(14, 30))
def test_pivoting_agrees_with_the_table(sets):
    sets = [tuple(members) for members in sets]
    assert _counting._by_pivoting(sets, 14, "cuts") == _counting._by_table(sets, 14)


@pytest.mark.parametrize(("k", "n"), [(1, 1), (2, 5), (1, 40), (40, 40), (2, 30), (5, 10)])
def test_k_out_of_n(k, n):
    assert_array_equal(signature(paths=itertools.combinations(range(n), k)), k_out_of_n(k, n))


def test_a_long_chain_in_any_order():
    # No two neighbours among j failed components of n: C(n - j + 1, j) ways.
    n, rng = 200, np.random.default_rng(1)
    labels = rng.permutation(n)
    cuts = rng.permutation(np.column_stack([labels[:-1], labels[1:]]))
    working = [math.comb(n - j + 1, j) / math.comb(n, j) for j in range(n + 1)]
    assert_allclose(signature(cuts=cuts), -np.diff(working), rtol=1e-12)


def test_the_longest_series():
    assert signature(paths=[range(2000)])[0] == 1


def test_a_grid():
    cells = itertools.product(range(7), repeat=2)
    found = signature(cuts=[[(i + a, j + b) for a in (0, 1) for b in (0, 1)] for i, j in cells])
    assert found[:4].tolist() == [0, 0, 0, 49 / math.comb(64, 4)]
    assert np.flatnonzero(found)[-1] == 48  # 16 working cells can meet every square
    assert found.sum() == pytest.approx(1, abs=1e-15)


def test_systems_too_large_are_refused(monkeypatch):
    with pytest.raises(ValueError, match="may hold 2,000 components"):
        signature(paths=[range(2001)])
    with pytest.raises(ValueError, match="2,000,000 labels in all"):
        signature(paths=[itertools.repeat(1)])
    with pytest.raises(ValueError, match="may hold 200,000 sets"):
        signature(paths=[None] * 200_001)  # before any set is read
    monkeypatch.setattr(_counting, "MAX_WORK", 10**5)
    with pytest.raises(
        ValueError, match="too large for its signature to be computed: the sets in cuts"
    ):
        signature(cuts=np.random.default_rng(1).integers(100, size=(300, 4)))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "exactly one of paths and cuts, got neither"),
        ({"paths": [[1]], "cuts": [[1]]}, "got both"),
        ({"paths": []}, "paths is empty"),
        ({"cuts": [[1], []]}, r"cuts\[1\] is empty"),
        ({"cuts": [1, 2]}, r"cuts\[0\] must be a list or set of component labels, got 1"),
        ({"cuts": ["ab"]}, r"cuts\[0\] must be a list or set"),
        ({"paths": 3}, "paths must be a list or set"),
        ({"paths": [[[1]]]}, "must be hashable"),
        ({"paths": [[1, math.nan]]}, "cannot be missing"),
    ],
)
def test_bad_sets(options, message):
    with pytest.raises(ValueError, match=message):
        signature(**options)


@pytest.mark.parametrize(("k", "n"), [(0, 3), (4, 3), (1.5, 3), (1, 0), (1, 10**9), (True, 2)])
def test_bad_k_out_of_n(k, n):
    with pytest.raises(ValueError, match="must be"):
        k_out_of_n(k, n)


@pytest.mark.parametrize(
    ("chances", "message"),
    [
        ([0.5, 0.25, 0.5], "add up to 1.25"),
        ([0.5, 0.5 - 2e-8], "must sum to 1"),
        ([-0.5, 0.5, 1], r"signature\[0\] is -0.5"),
        ([math.inf, 0], r"signature\[0\] is inf"),
        ([math.nan, 1], "cannot be missing"),
        ([], "has 0 entries"),
        ([[1]], "one-dimensional"),
    ],
)
def test_bad_signatures(chances, message):
    with pytest.raises(ValueError, match=message):
        lt.systems.distribution(obvious.weibull(3), chances)
    with pytest.raises(ValueError, match=message):
        lt.systems.fit(obvious.ORIGINAL, chances, "weibull")
