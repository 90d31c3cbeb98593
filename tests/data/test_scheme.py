import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import lifetime as lt
from tests.textbook import all_schemes

LAWS = [{"law": "stagewise"}, {"law": "equally_likely"}, {"law": "binomial", "p": 0.3}]


def test_sizes_and_units_at_risk():
    scheme = lt.Scheme([0, 0, 3, 0, 3, 0, 0, 5])
    assert (scheme.n, scheme.m) == (19, 8)
    assert_array_equal(scheme.at_risk, [19, 18, 17, 13, 12, 8, 7, 6])


def test_equal_by_value():
    same = [lt.Scheme.type2(5, 3), lt.Scheme([0.0, 0.0, 2.0]), lt.Scheme(np.uint8([0, 0, 2]))]
    assert len({*same, pickle.loads(pickle.dumps(same[0]))}) == 1
    assert lt.Scheme.complete(3) == lt.Scheme([0, 0, 0]) != same[0]


def test_is_immutable_and_has_its_own_array():
    removals = np.array([1, 2])
    scheme = lt.Scheme(removals)
    removals[0] = 9
    assert scheme.removals[0] == 1
    for copy in scheme, pickle.loads(pickle.dumps(scheme)):
        with pytest.raises(ValueError, match="read-only"):
            copy.removals[0] = 5
    with pytest.raises(AttributeError, match="immutable"):
        scheme.n = 3


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: lt.Scheme([]), "removals is empty"),
        (lambda: lt.Scheme([1, -1]), r"removals\[1\] is -1"),
        (lambda: lt.Scheme([1.5]), r"removals\[0\] is 1.5"),
        (lambda: lt.Scheme([np.nan]), r"removals\[0\] is nan"),
        (lambda: lt.Scheme([True, False]), r"removals\[0\] is True"),
        (lambda: lt.Scheme([[1, 2]]), "one-dimensional"),
        (lambda: lt.Scheme(3), "one-dimensional"),
        (lambda: lt.Scheme([2**53, 2**53]), "limit"),
        (lambda: lt.Scheme(np.uint64([2**64 - 1])), "whole number"),
        (lambda: lt.Scheme([10**400]), "does not fit"),
        (lambda: lt.Scheme.type2(3, 4), "m=4 exceeds n=3"),
        (lambda: lt.Scheme.type2(3, 0), "m must be at least 1"),
        (lambda: lt.Scheme.type2(3.5, 2), "n must be a whole number"),
        (lambda: lt.Scheme.complete(10**12), "n must be at most"),
        (lambda: lt.RandomScheme(5, 2, law="binomial"), "needs p"),
        (lambda: lt.RandomScheme(5, 2, p=0.5), "no other"),
        (lambda: lt.RandomScheme(5, 2, law="binomial", p=1.5), "from 0 to 1"),
        (lambda: lt.RandomScheme(5, 2, law="uniform"), "'stagewise'"),
        (lambda: lt.RandomScheme(5, 2).rvs(-1), "size must be at least 0"),
        (lambda: lt.RandomScheme(5, 2).rvs(10**12), "over the limit"),
    ],
)
def test_bad_input(build, message):
    with pytest.raises(ValueError, match=message):
        build()


def chance(removals, law, p=None):
    """The definition, stage by stage."""
    left, m = sum(removals), len(removals)
    if law == "equally_likely":
        return Fraction(1, math.comb(left + m - 1, m - 1))
    result = Fraction(1)
    for gone in removals[:-1]:
        result *= Fraction(1, left + 1) if p is None else stats.binom.pmf(gone, left, p)
        left -= gone
    return result


@pytest.mark.parametrize("options", LAWS)
def test_random_scheme_against_enumeration(options):
    random, schemes = lt.RandomScheme(9, 4, **options), all_schemes(9, 4)
    pmf = np.array([random.pmf(scheme) for scheme in schemes])
    assert_allclose(pmf, [float(chance(scheme, **options)) for scheme in schemes], rtol=1e-13)
    assert_allclose(random.mean(), pmf @ np.array(schemes), rtol=1e-13)
    assert random.pmf([5, 0, 0]) == random.pmf([4, 0, 0, 0]) == 0

    draws = random.rvs(50_000, rng=1)
    seen = [np.all(draws == scheme, axis=1).sum() for scheme in schemes]
    assert stats.chisquare(seen, 50_000 * pmf).pvalue > 0.001


@pytest.mark.parametrize(("p", "removals"), [(0, [0, 0, 4]), (1, [4, 0, 0])])
def test_certain_binomial_removals(p, removals):
    random = lt.RandomScheme(7, 3, law="binomial", p=p)
    assert_array_equal(random.rvs(2, rng=1), [removals] * 2)
    assert_array_equal(random.mean(), removals)
    assert (random.pmf(removals), random.pmf([1, 1, 2])) == (1, 0)


@pytest.mark.parametrize("options", LAWS)
@pytest.mark.parametrize(("n", "m"), [(6, 1), (4, 4)])
def test_only_one_scheme_is_possible(options, n, m):
    random = lt.RandomScheme(n, m, **options)
    assert lt.Scheme(random.rvs(1, rng=1)[0]) == lt.Scheme.type2(n, m)
    assert random.pmf(lt.Scheme.type2(n, m)) == 1


@pytest.mark.parametrize("options", LAWS)
def test_workers_change_no_draw(options):
    random = lt.RandomScheme(10**9, 40, **options)
    draws = random.rvs(8000, rng=3)
    assert_array_equal(draws, random.rvs(8000, rng=3, workers=2))
    assert_array_equal(draws.sum(axis=1), 10**9 - 40)
    assert pickle.loads(pickle.dumps(random)) == random
