"""Forms of input, bad input, and the manners of the results."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lifetime as lt
from lifetime.regression import fit_additive
from tests.regression.additive import obvious

Y, X, Z = obvious.simulate()
FIT = fit_additive(Y, X, Z, smoothing=1)


def test_knots_are_evenly_spread_over_the_distinct_values():
    z = np.arange(60) // 2
    with pytest.warns(lt.LifetimeWarning, match="over half its 4 knots"):
        fit = fit_additive(Y, X, z, smoothing=1e-3, max_knots=4)
    assert fit.knots[0].tolist() == [0, 9, 19, 29]
    assert_array_equal(fit.term(0), fit.term(0, [0, 9, 19, 29]))


def test_named_columns():
    table = {"load": Z[:, 0], "other": 1.0, "dose": X}
    fit = fit_additive(Y, {"dose": X}, {"load": Z[:, 0]}, smoothing=1)
    assert list(fit.params) == ["intercept", "dose", "precision"]
    assert fit._z_columns.names == ("load",)
    assert_array_equal(fit._z, Z)
    assert_allclose(fit.mean(table, table).value, FIT.fitted)
    assert "load" in repr(fit)


def test_counts_cells_and_schemes_are_spelt_out():
    counts = np.arange(60) % 3
    counted = lt.Sample.right_censored(Y, Y < 12, counts=counts)
    y, x, z = (np.repeat(column, counts, axis=0) for column in (Y, X, Z))
    listed = fit_additive(lt.Sample.right_censored(y, y < 12), x, z, smoothing=1)
    assert_allclose(fit_additive(counted, X, Z, smoothing=1).residuals, listed.residuals)

    cells = [lt.Sample.type2(np.sort(times)[:7], 10) for times in Y.reshape(6, 10)]
    times = np.concatenate([[*cell.failures, *[cell.failures[-1]] * 3] for cell in cells])
    units = lt.Sample.right_censored(times, np.arange(60) % 10 < 7)
    by_unit = fit_additive(units, None, np.arange(60) // 10, smoothing=1)
    assert_allclose(fit_additive(cells, None, np.arange(6), smoothing=1).cov, by_unit.cov)


def test_new_rows_broadcast():
    assert FIT.mean(0, 2).value.shape == (1,)
    assert FIT.mean([], []).value.shape == (0,)
    assert_array_equal(FIT.mean(0, [1, 2]), FIT.mean([0, 0], [[1], [2]]))
    table = FIT.quantile([[0.1], [0.5], [0.9]], [0, 1], 2).value
    assert_allclose(FIT.reliability(table, [0, 1], 2).value, [[0.9] * 2, [0.5] * 2, [0.1] * 2])


@pytest.mark.parametrize("family", obvious.FAMILIES)
def test_reliability_at_the_ends(family):
    fit = fit_additive(Y, X, Z, family=family, smoothing=1)
    found = fit.reliability([-1, 0, 1e-300, 1e300, np.inf], 0, 2)
    assert_array_equal(found.value, [1, 1, 1, 0, 0])
    assert_array_equal(found.se, 0)
    assert (found.low <= found.value).all()
    assert (found.value <= found.high).all()
    assert fit.reliability(1, 1e100, 2).se == 0


def test_results_are_frozen_and_picklable():
    for result, field in (
        (FIT, "fitted"),
        (FIT.influence(), "direction"),
        (FIT.envelope(n_resamples=5), "low"),
    ):
        copy = pickle.loads(pickle.dumps(result))
        assert repr(copy) == repr(result)
        assert not getattr(copy, field).flags.writeable
        with pytest.raises(AttributeError, match="immutable"):
            setattr(copy, field, None)
    copy = pickle.loads(pickle.dumps(FIT))
    assert not copy.knots[0].flags.writeable
    assert_array_equal(copy.influence().direction, FIT.influence().direction)
    assert_array_equal(copy.term(0), FIT.term(0))


MANY = np.random.default_rng(1).uniform(1, 2, (1001, 2))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sample": np.append(Y[1:], 0)}, r"sample\[59\] is 0.0"),
        ({"sample": np.append(Y[1:], np.nan)}, "finite"),
        ({"sample": lt.Sample.intervals(Y, 2 * Y)}, "neither intervals"),
        ({"sample": lt.Sample.right_censored(Y, Y > 0, entry=Y / 2)}, "late entry"),
        ({"sample": lt.Sample.right_censored(Y, Y < 0)}, "no failures"),
        ({"sample": lt.Sample.right_censored(Y, Y > 0, counts=[10**6] * 60)}, "over the limit"),
        ({"sample": lt.Sample.right_censored(Y, X < 0), "X": X > 0}, "'x1' diverges"),
        ({"sample": lt.Sample.right_censored(Y, X < 0), "Z": np.maximum(X, 0)}, "'z1' diverges"),
        ({"sample": np.exp(X + Z[:, 0])}, "fitted exactly"),
        ({"sample": np.append(Y[1:], 1e200), "link": "identity"}, "too wide a range"),
        ({"X": X[1:]}, "X has 59 rows"),
        ({"X": np.append(X[1:], np.inf)}, r"X\[59\] is inf"),
        ({"X": 2 * Z + 1}, "collinear"),
        ({"Z": Z[1:]}, "Z has 59 rows"),
        ({"Z": None}, "at least one smooth"),
        ({"Z": Z[:, :0]}, "at least one smooth"),
        ({"Z": X > 0}, "only 2 distinct"),
        ({"Z": (Z - 2) * 1.7e308}, "overflows"),
        ({"sample": MANY[:, 0], "X": None, "Z": MANY, "max_knots": None}, "2002 knots in all"),
        ({"family": "gamma"}, "'lognormal', 'weibull'"),
        ({"link": "inverse"}, "'identity'"),
        ({"smoothing": 0}, "must be positive"),
        ({"smoothing": np.nan}, "missing"),
        ({"smoothing": "gcv"}, "'penalized_aic'"),
        ({"smoothing": [1, 2]}, "one for each"),
        ({"smoothing": 1, "df": 4}, "only one"),
        ({"df": 2}, "strictly between 2"),
        ({"df": 50}, "50 knots"),
        ({"max_knots": 2}, "at least 3"),
        ({"information": "expected", "family": "weibull"}, "only available"),
        ({"information": "expected", "sample": obvious.censor(Y)}, "complete sample"),
        ({"fixed": {"alpha": 1}}, "'precision'"),
        ({"fixed": {"precision": -1}}, "positive"),
        ({"fixed": {"precision": 1e30}}, "must be from"),
        ({"names": ["precision"]}, "two parameters"),
    ],
)
def test_bad_fits(change, message):
    with pytest.raises(ValueError, match=message):
        fit_additive(**{"sample": Y, "X": X, "Z": Z, **change})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: FIT.term(1), "at most 0"),
        (lambda: FIT.term(0, [np.inf]), "too far"),
        (lambda: FIT.term(0, confidence_level=95), "between 0 and 1"),
        (lambda: FIT.mean(None, 2), "X is None"),
        (lambda: FIT.mean([0, 1], [1, 2, 3]), "2 rows but Z has 3"),
        (lambda: FIT.mean(0, 1e308), "too far"),
        (lambda: FIT.quantile(1, 0, 2), "between 0 and 1"),
        (lambda: FIT.reliability([1, 2, 3], [0, 1], 2), "there are 2 rows"),
        (lambda: FIT.envelope(kind="deviance"), "'standardized'"),
        (lambda: FIT.influence(perturbation="covariate"), "'case_weight'"),
        (lambda: fit_additive(Y, None, Z).mean(1, 2), "no linear part"),
        (lambda: fit_additive(Y, X, Z, link="sqrt").mean([0, -99], 2), "row 1 .* not positive"),
        (lambda: fit_additive(Y, X, Z, fixed={"precision": 9}).influence(on="precision"), "fixed"),
    ],
)
def test_bad_questions(call, message):
    with pytest.raises(ValueError, match=message):
        call()
