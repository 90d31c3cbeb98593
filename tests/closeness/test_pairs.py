"""Closeness of two times. The tables are in Ahmadi, Mohtashami Borzadaran and Razmkhah (2024)."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import lifetime as lt
from lifetime.closeness import joint, pitman, record, weighted, within_records, within_sample

UNIT = lt.distribution("exponential", scale=1)


def normal(loc, scale):
    return lt.distribution("normal", loc=loc, scale=scale)


def rank(r, n):
    return lt.order_statistics.distribution(UNIT, lt.Scheme.complete(n), r)


def test_table_3():
    first, second = weighted(UNIT, cdf=3, sf=2, log_sf=2), record(UNIT, 3, k=3)
    got = [pitman(first, second, UNIT.ppf(p)) for p in (0.1, 0.5, 0.75, 0.99)]
    assert_allclose(got, [0.2754, 0.3213, 0.6099, 0.7246], atol=1e-4)


def test_corrected_cells_of_tables_4_and_6():
    # Printed as 0.2361 and 0.5616.
    first = weighted(UNIT, sf=7, log_cdf=1, log_sf=2)
    assert pitman(first, rank(1, 8), UNIT.ppf(0.1)) == pytest.approx(0.286809695, abs=1e-8)
    first = weighted(UNIT, cdf=2.5, sf=1, log_cdf=-0.2, log_sf=1)
    assert pitman(first, record(UNIT, 2, k=2), UNIT.ppf(0.75)) == pytest.approx(
        0.565164697, abs=1e-8
    )


def test_random_targets():
    # Example 2, in any unit. It is printed as 0.0452, which reverses the conclusion.
    assert pitman(weighted(UNIT, sf=0.75), weighted(UNIT, log_sf=0.15), UNIT) == pytest.approx(
        0.5398492, abs=1e-7
    )
    mean = lt.distribution("gamma", shape=6, scale=1 / 6)
    assert pitman(rank(4, 6), rank(2, 6), mean) == pytest.approx(0.6856043, abs=1e-7)


def test_a_normal_target_is_an_orthant_chance():
    # The first is closer when Y - X and X + Y - 2T, which are jointly normal, have the same sign.
    correlation = (4 - 1) / math.sqrt((4 + 1) * (4 + 1 + 4 * 9))
    want = 0.5 + math.asin(correlation) / math.pi
    assert pitman(normal(5, 1), normal(5, 2), normal(5, 3)) == pytest.approx(want, abs=1e-9)


@settings(max_examples=12)
@given(st.floats(-5, 5), st.floats(-200, 200))
def test_centred_normal_laws_in_any_unit(log_ratio, log_unit):
    ratio, unit = 10**log_ratio, 10**log_unit
    got = pitman(normal(unit, unit), normal(unit, ratio * unit), unit)
    assert got == pytest.approx(2 / math.pi * math.atan(ratio), abs=1e-9)


@settings(max_examples=12)
@given(st.floats(0.1, 20), st.floats(0.1, 20), st.floats(-1, 5))
def test_one_of_the_two_is_closer(shape, other, target):
    first = lt.distribution("loglogistic", shape=shape, scale=1)
    second = lt.distribution("weibull3", shape=other + 0.5, scale=2, loc=0.5)
    assert pitman(first, second, target) + pitman(second, first, target) == pytest.approx(
        1, abs=1e-8
    )


def test_targets_outside_the_laws():
    longer = lt.distribution("exponential", scale=2)
    assert_allclose([pitman(UNIT, longer, t) for t in (-1, 1e308)], [2 / 3, 1 / 3], 1e-10)
    assert pitman(record(UNIT, 2), record(UNIT, 2), 1) == pytest.approx(0.5, abs=1e-10)


def test_times_that_doubles_cannot_tell_apart():
    with pytest.raises(lt.ConvergenceError, match="too extreme"):
        pitman(record(UNIT, 1000, lower=True), record(UNIT, 999, lower=True), 1)
    with pytest.raises(lt.ConvergenceError, match="too extreme"):
        pitman(normal(1e15, 1), normal(1e15, 2), 1e15)
    with pytest.raises(lt.ConvergenceError, match="too extreme"):
        joint(normal(1e15, 1), np.less, 1e15)
    with pytest.raises(lt.ConvergenceError, match="too extreme"):
        within_sample(normal(1e15, 1), [0, 0], 1e15)


@pytest.mark.parametrize(
    ("args", "name"),
    [((UNIT, UNIT, math.inf), "target"), ((UNIT, 3, 1), "second"), ((UNIT, UNIT, [1]), "target")],
)
def test_bad_arguments(args, name):
    with pytest.raises(ValueError, match=f"{name} must be"):
        pitman(*args)


def test_joint_agrees_with_each_special_case():
    got = joint(UNIT, lambda u, v: (u < v) * u * (v - u) ** 2 * (1 - v) ** 3, 0.5)
    assert got == pytest.approx(within_sample(UNIT, [0] * 8, 0.5).pairwise[1, 4], abs=1e-9)
    got = joint(UNIT, lambda u, v: (u < v) / (1 - u), 2)
    assert got == pytest.approx(within_records(UNIT, 2, 2).pairwise[0, 1], abs=1e-9)
    assert joint(UNIT, lambda u, v: v, 1) == pytest.approx(pitman(UNIT, rank(2, 2), 1), abs=1e-9)


def test_joint_of_current_records():
    got = joint(UNIT, lambda u, v: np.where(u < v, np.log(u + 1 - v) ** 2, 0), math.log(4))
    assert got == pytest.approx(0.401617, abs=1e-6)


def test_joint_with_a_strong_pole():
    assert joint(UNIT, lambda u, v: u**-0.9, -1) == pytest.approx(1 / 1.1, abs=1e-9)


@pytest.mark.parametrize(
    ("weight", "message"),
    [
        (lambda u, v: u - v, "cannot be negative"),
        (lambda u, v: 0, "zero at every point"),
        (lambda u, v: 1 / u, "infinite"),
        (lambda u, v: 1 / abs(u - v), "infinite"),
        (lambda u, v: (1 - v) ** -2, "infinite"),
        (lambda u: u, "two arrays"),
        (None, "vectorised function"),
    ],
)
def test_bad_joint_weights(weight, message):
    with pytest.raises(ValueError, match=message):
        joint(UNIT, weight, 1)


def test_a_fit_in_place_of_a_law_is_named():
    fit = lt.fit([1, 2, 4], "weibull")
    with pytest.raises(ValueError, match=r"first must be a Distribution.*got <Fit>"):
        lt.closeness.pitman(fit, fit.distribution, 2)
