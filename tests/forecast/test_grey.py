"""Grey models. The series and tables are those of Erdinc, Bilgil and Ozturk (2024)."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, special

import lifetime as lt
from lifetime.forecast import accumulate, difference, grey, mape

EXAMPLE_A = [13.21, 18.82, 26.45, 36.04, 42.34, 51.0, 59.12]
EXAMPLE_B = [120.21, 131.83, 143.45, 150.02, 134.34, 121.04, 110.15]
WIND = [6.25, 10.1, 15.91, 21.72, 31.95, 35.32, 42.03, 53.64, 66.75, 82.82, 93.31, 107.3]
KINDS = ["conformable", "binomial"]
PHI = {
    "constant": None,
    "decay": lambda t, r: math.exp(-t),
    "linear": lambda t, r: t,
    "growth": lambda t, r: math.exp(r * t),
}


def sum_matrix(n, order, kind):
    k = np.arange(1, n + 1)
    if kind == "binomial":
        lag = abs(k[:, None] - k)
        return np.tril(special.binom(lag + order - 1, lag))
    whole = math.ceil(order)
    return np.linalg.matrix_power(np.tri(n), whole) / k ** (whole - order)


def slow_model(x, order, kind, phi, length):
    """Fit by plain least squares, and solve the equation numerically."""
    y, ks = sum_matrix(len(x), order, kind) @ x, range(2, len(x) + 1)
    columns = [-(y[1:] + y[:-1]) / 2, np.ones(len(ks))]
    if phi:
        columns.append([integrate.quad(phi, k - 1, k, (order,))[0] for k in ks])
    params = np.linalg.lstsq(np.transpose(columns), np.diff(y))[0]

    def slope(t, y):
        return params[1] - params[0] * y + (params[2] * phi(t, order) if phi else 0)

    times = np.arange(1, length + 1)
    path = integrate.solve_ivp(slope, (1, length), x[:1], "DOP853", times, rtol=1e-12, atol=1e-12)
    return params, np.linalg.solve(sum_matrix(length, order, kind), path.y[0])


@pytest.mark.filterwarnings("ignore:the forecast of reading")
@pytest.mark.parametrize("order", [0.3, 1, 1.4])
@pytest.mark.parametrize("forcing", PHI)
@pytest.mark.parametrize("kind", KINDS)
def test_every_model_against_the_slow_one(kind, forcing, order):
    model = grey(WIND[:9], order=order, accumulation=kind, forcing=forcing)
    params, values = slow_model(np.array(WIND[:9]), order, kind, PHI[forcing], 11)
    assert_allclose(list(model.params.values()), params, 1e-8)
    assert_allclose([*model.fitted, *model.predict(2)], values, 1e-7)
    assert model.fitted[0] == WIND[0]


@pytest.mark.parametrize(
    ("series", "order", "error", "last"),
    [(EXAMPLE_A, 0.14, 0.9843, 59.0312), (EXAMPLE_B, 0.89, 1.1836, 110.1547)],
)
def test_the_two_examples(series, order, error, last):
    model = grey(series)
    assert_allclose([model.order, model.mape, model.fitted[-1]], [order, error, last], atol=1e-4)
    assert math.isnan(model.mape_holdout)
    assert model.mape == model.mape_total == pytest.approx(model.search.mape.min())


@pytest.mark.parametrize(
    ("options", "errors"),
    [
        ({"order": 1, "forcing": "constant"}, [8.4111, 14.2714, 9.8762]),
        ({"order": 1}, [3.6099, 7.3248, 4.5386]),
        ({"forcing": "constant"}, [3.0416, 6.2875, 3.8531]),
        ({"order": 0.3319}, [2.8418, 3.0392, 2.8912]),
    ],
)
def test_table_1(options, errors):
    model = grey(WIND, holdout=3, **options)
    assert_allclose([model.mape, model.mape_holdout, model.mape_total], errors, atol=2e-4)


def test_table_2_continues_the_fit():
    got = grey(WIND, holdout=3, order=0.3319).predict(5)
    assert_allclose(got, [125.4042, 146.1105, 169.655, 196.4082, 226.7862], atol=2e-4)


def test_the_fine_search_leaves_the_holdout_alone():
    # The paper has 0.3319, whose error is larger by 7e-7.
    assert grey([*WIND[:9], 1, 1], holdout=2, order=np.arange(1, 20_001) / 1e4).order == 0.3328


def test_a_tie_goes_to_the_smallest_order():
    model = grey([3, 0, 0, 0, 0], order=[0.9, 0.2, 0.5])
    assert (model.order, model.search.orders.tolist()) == (0.2, [0.9, 0.2, 0.5])


def test_regular_series_need_no_division_by_a():
    assert_allclose(grey(3 * np.sqrt(np.arange(1, 9)), order=0.5).predict(2), [9, 90**0.5], 1e-12)
    collinear = grey([5] * 6, order=1, forcing="linear")
    assert_allclose(list(collinear.params.values()), [0, 5, 0], atol=1e-12)
    assert_allclose(grey([5] * 6, order=1).predict(2000), 5, 1e-9)


@pytest.mark.parametrize("unit", [1e-300, 1e-9, 1e300])
def test_the_unit_changes_nothing_else(unit):
    plain, scaled = grey(WIND), grey(np.array(WIND) * unit)
    assert_allclose(scaled.predict(3), plain.predict(3) * unit, 1e-11)
    assert scaled.params["b"] == pytest.approx(plain.params["b"] * unit, rel=1e-11, abs=0)


def test_zero_readings_have_no_error():
    model = grey([1, 2, 0, 4, 5, 6])
    assert np.isnan(model.errors).tolist() == [False, False, True, False, False, False]
    assert model.mape == pytest.approx(np.nanmean(model.errors))
    assert mape([10, 0, 20, 40], [11, 1, 19, 40]) == pytest.approx(5)
    assert math.isnan(mape([0], [1]))


def test_an_order_that_overflows_is_passed_over():
    model = grey(WIND, order=[1e300, 1000, 0.5], forcing="growth")
    assert (model.order, *model.search.mape[:2]) == (0.5, math.inf, math.inf)
    with pytest.raises(lt.NoEstimateError, match="overflows at every order"):
        grey(WIND, order=1000, forcing="growth")


def test_negative_forecasts_warn_and_are_kept():
    model = grey([9, 7, 5, 3, 1], order=1, forcing="linear")
    with pytest.warns(lt.LifetimeWarning, match="reading 6 is negative"):
        assert model.predict(1)[0] < 0
    with pytest.warns(lt.LifetimeWarning, match="reading 6 is negative"):
        grey([9, 7, 5, 3, 1, 1], order=1, forcing="linear", holdout=1)


def test_the_result_is_frozen_and_picklable():
    model = pickle.loads(pickle.dumps(grey(WIND, holdout=3)))
    assert_allclose(model.predict(2), grey(WIND, holdout=3).predict(2))
    assert not (model.fitted.flags.writeable | model.search.mape.flags.writeable)
    with pytest.raises(AttributeError, match="immutable"):
        model.order = 1


@pytest.mark.parametrize("order", [0.14, 1, 2.5, 17.3])
@pytest.mark.parametrize("kind", KINDS)
def test_accumulation_is_its_definition(kind, order):
    want = sum_matrix(7, order, kind) @ EXAMPLE_A
    assert_allclose(accumulate(EXAMPLE_A, order, accumulation=kind), want, 1e-13)


def test_a_long_series_is_accumulated_in_pieces():
    # Two binomial sums of ones are the triangular numbers.
    k = np.arange(1, 1001)
    assert_allclose(accumulate(np.ones(1000), 2, accumulation="binomial"), k * (k + 1) / 2, 1e-13)


@given(
    st.lists(st.floats(-100, 100), min_size=1, max_size=12),
    st.floats(0.001, 3),
    st.sampled_from(KINDS),
)
def test_difference_inverts_accumulate(series, order, kind):
    summed = accumulate(series, order, accumulation=kind)
    assert_allclose(difference(summed, order, accumulation=kind), series, atol=1e-9)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: grey([1, 2, 3, 4]), "too short.* at least 5"),
        (lambda: grey([1, 2, 3], forcing="constant"), "too short.* at least 4"),
        (lambda: grey(WIND, holdout=20), "holdout=20 leaves 0"),
        (lambda: grey(WIND, holdout=-1), "holdout must be at least 0"),
        (lambda: grey([1, 2, -3, 4, 5]), r"series\[2\] is -3"),
        (lambda: grey([1, 2, math.nan, 4, 5]), "missing"),
        (lambda: grey([1, 2, math.inf, 4, 5]), "finite"),
        (lambda: grey([0, 0, 0, 0, 0, 1], holdout=1), "is zero"),
        (lambda: grey([WIND]), "one-dimensional"),
        (lambda: grey(WIND, order=[1, 0]), r"order\[1\] is 0"),
        (lambda: grey(WIND, order=[]), "order is empty"),
        (lambda: grey(WIND, forcing="none"), "forcing='none'"),
        (lambda: grey(np.ones(10**4), accumulation="binomial"), "over the limit"),
        (lambda: grey(WIND).predict(-1), "steps must be at least 0"),
        (lambda: grey(WIND).predict(10**4), "overflows at reading"),
        (lambda: grey(WIND).predict(10**12), "over the limit"),
        (lambda: accumulate(WIND, 0), "order must be positive"),
        (lambda: accumulate(WIND, 1e300), "overflows"),
        (lambda: difference(WIND, 1, accumulation="plain"), "accumulation='plain'"),
        (lambda: mape([1, 2], [1]), "must pair"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
