import pickle
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lifetime as lt
from tests.textbook import FAMILIES, LOCATION_SCALE, MEMBERS, member

SCHEME = lt.Scheme([2, 0, 0, 3, 0, 1, 0, 4])


def table(fits):
    return np.column_stack([*fits.params.values(), *fits.se.values(), fits.loglik])


def assert_rows_match(times, removals, name, **options):
    fits = lt.fit_many(times, removals, name, **options)
    each = np.broadcast_to(getattr(removals, "removals", removals), times.shape)
    for i, row in enumerate(table(fits)):
        try:
            fit = lt.fit(lt.Sample(times[i], removals=each[i]), name, **options)
        except lt.NoEstimateError:
            assert not fits.converged[i]
            assert np.isnan([*row, *fits.cov[i].ravel()]).all()
            continue
        assert fits.converged[i]
        assert_allclose(row, table(fit)[0], rtol=1e-8)
        assert np.all(abs(fits.cov[i] - fit.cov) <= 1e-8 * np.outer(*[list(fit.se.values())] * 2))


@pytest.mark.usefixtures("each_path")
@pytest.mark.parametrize("name", FAMILIES)
def test_each_row_is_its_own_fit(name):
    times = lt.simulate.sample(member(name), SCHEME, size=21, rng=1)
    times[5] = times[5, 0]
    assert_rows_match(times, SCHEME, name)
    if len(MEMBERS[name]) == 2:
        for key, value in MEMBERS[name].items():
            assert_rows_match(times[:9], SCHEME, name, fixed={key: value})


@pytest.mark.usefixtures("each_path")
@pytest.mark.parametrize("name", [*LOCATION_SCALE, "exponential"])
@pytest.mark.parametrize("removals", [[0, 0, 0, 0, 0], [10**5, 0, 3, 0, 0], [0, 0, 0, 0, 10**5]])
def test_hostile_rows(name, removals):
    rng = np.random.default_rng(2)
    times = abs(rng.standard_cauchy((200, 5))) ** 3
    times[:50] = 1 + 1e-9 * times[:50]
    times = np.sort(times) * 10 ** rng.uniform(-9, 12, (200, 1))
    assert lt.fit_many(times, removals, name).converged.all()
    assert_rows_match(times, removals, name)


def test_a_scheme_for_each_row():
    removals = lt.RandomScheme(15, 6).rvs(12, rng=1)
    for name in "weibull", "gamma", "exponential2":
        assert_rows_match(lt.simulate.sample(member(name), removals, rng=2), removals, name)


def test_long_rows():
    scheme = lt.Scheme([1] * 5000)
    assert_rows_match(lt.simulate.sample(member("normal"), scheme, size=2, rng=1), scheme, "normal")


def test_complete_rows_need_no_order():
    times = np.random.default_rng(1).weibull(2, (20, 6))
    for name in "weibull", "gamma", "exponential2":
        fits = [table(lt.fit_many(x, [0] * 6, name)) for x in (times, np.sort(times))]
        assert_allclose(*fits, rtol=1e-9)


@pytest.mark.usefixtures("each_path")
def test_no_bit_depends_on_workers_layout_or_neighbours():
    times = np.float32(lt.simulate.sample(member("weibull"), SCHEME, size=40_000, rng=1))
    expected = table(lt.fit_many(np.float64(times), SCHEME, "weibull"))
    assert_array_equal(table(lt.fit_many(times, SCHEME, "weibull", workers=2)), expected)
    backwards = np.asfortranarray(times)[::-3]
    assert_array_equal(table(lt.fit_many(backwards, SCHEME, "weibull")), expected[::-3])


@pytest.mark.parametrize(
    ("dtype", "shape"), [(np.float64, 25), (np.float32, 25), (np.float64, (100_000, 25))]
)
def test_memory_is_the_results_and_a_block(dtype, shape):
    removals = np.ones(shape, np.int32)
    times = dtype(lt.simulate.sample(member("weibull"), [1] * 25, size=100_000, rng=1))
    tracemalloc.start()
    try:
        fits = lt.fit_many(times, removals, "weibull")
        results, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert results < 80 * len(fits.loglik)
    assert peak - results < 3e6


def test_intervals_are_those_of_single_fits():
    times = np.array([[1, 2, 4], [2, 2, 2.0]])
    fits = pickle.loads(pickle.dumps(lt.fit_many(times, [2, 0, 3], "weibull")))
    fit = lt.fit(lt.Sample(times[0], removals=[2, 0, 3]), "weibull")
    for method in "wald", "log_wald", "reciprocal_wald":
        for alternative in "two-sided", "less", "greater":
            options = {"method": method, "alternative": alternative, "confidence_level": 0.9}
            limits = np.array(fits.interval("scale", **options))
            assert_allclose(limits[:, 0], fit.interval("scale", **options), rtol=1e-8)
            assert np.isnan(limits[:, 1]).all()
    with pytest.raises(ValueError, match=r"method='lr' is not available.*'wald'"):
        fits.interval("scale", method="lr")
    assert not fits.params["shape"].flags.writeable


def test_no_rows():
    assert lt.fit_many(np.empty((0, 3)), [0, 0, 1], "weibull").cov.shape == (0, 2, 2)


@pytest.mark.parametrize("name", ["weibull", "normal", "gamma", "exponential2"])
@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [(0, np.nan, "finite"), (1, np.nan, "finite"), (2, np.inf, "finite"), (1, 0.5, "ascend")],
)
def test_a_bad_time_is_named(name, column, value, cause):
    times = np.tile([1.0, 2.0, 4.0], (9, 1))
    times[7, column] = value
    with pytest.raises(ValueError, match=rf"times\[7, {column}\] is {value}: .*{cause}"):
        lt.fit_many(times, [1, 0, 2], name)


@pytest.mark.parametrize(
    ("times", "scheme", "options", "message"),
    [
        ([[1, 2]] * 70_000 + [[0, 1]], [0, 1], {}, r"times\[70000, 0\] is 0.0.*positive"),
        ([[1, 2]] * 70_001, [[0, 1]] * 70_000 + [[0, -1]], {}, r"scheme\[70000, 1\] is -1"),
        ([[1, 2]], lt.RandomScheme(5, 2), {}, "is random"),
        ([1, 2], [0, 1], {}, "two-dimensional"),
        ([[1, 2]], [0, 1, 1], {}, "one removal for each failure"),
        ([[1, 2]], [[0, 1], [1, 0]], {}, "one removal for each failure"),
        (np.ma.array([[1, 2]], mask=[[0, 1]]), [0, 1], {}, "masked"),
        ([[1, 2]], [0, 1], {"fixed": {"shape": 1, "scale": 1}}, "leaves no parameter"),
    ],
)
def test_bad_input(times, scheme, options, message):
    with pytest.raises(ValueError, match=message):
        lt.fit_many(times, scheme, "weibull", **options)


def test_expected_information_near_the_largest_double():
    times = np.array([[0.9, 1, 1.1, 1.2]]) * 1e308
    fits = lt.fit_many(times, [0] * 4, "exponential", information="expected")
    assert_allclose(fits.se["scale"], 1.05e308 / 2)
