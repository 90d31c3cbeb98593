import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize

import lifetime as lt
from lifetime import Sample
from lifetime.regression import fit

TIMES = [3.0, 9, 4, 20, 7, 31]
TABLE = {"heat": [1.0, 2, 3, 4, 5, 7], "wet": [True, False, True, False, False, True]}
MATRIX = np.array(list(TABLE.values())).T
INF = np.inf


@pytest.mark.parametrize(
    "table",
    [TABLE, pd.DataFrame(TABLE), pl.DataFrame(TABLE), pd.DataFrame(TABLE).to_records(index=False)],
)
def test_a_frame_supplies_the_names(table):
    result = fit(TIMES, table)
    assert list(result.params) == ["intercept", "heat", "wet", "sigma"]
    assert_allclose(result.coef, fit(TIMES, MATRIX).coef)
    assert list(fit(TIMES, table, names=["a", "b"], intercept=False).se) == ["a", "b", "sigma"]


def test_a_series_supplies_its_name():
    for series in pd.Series(TABLE["heat"], name="heat"), pl.Series("heat", TABLE["heat"]):
        result = fit(TIMES, series, family="exponential")
        assert list(result.params) == ["intercept", "heat"]
        assert result.quantile(0.5, series, method="wald").value.shape == (6,)


def test_a_new_row_is_matched_by_name():
    result, row = fit(TIMES, TABLE), {"wet": True, "lot": "B", "heat": 2.5}
    expected = result.distribution([2.5, 1])
    for x in row, pd.Series(row), pd.DataFrame([row]), pl.DataFrame([row]):
        assert result.distribution(x) == expected
    renamed = fit(TIMES, TABLE, names=["a", "b"])
    assert renamed.distribution(row) == renamed.distribution({"a": 2.5, "b": 1}) == expected
    assert result.quantile(0.1, {"wet": 0, "heat": [1, 2, 3]}).low.shape == (3,)


def test_withdrawn_units_follow_the_failures():
    x = [0, 2, 1, 5, 3, 4]
    spelt_out = fit(Sample.right_censored([1, 2, 4, 1, 1, 4], [1, 1, 1, 0, 0, 0]), x)
    assert_allclose(fit(Sample([1, 2, 4], removals=[2, 0, 1]), x).coef, spelt_out.coef)
    spelt_out = fit(Sample.right_censored([4, 1, 2, 4, 4, 4], [1, 1, 1, 0, 0, 0]), x)
    assert_allclose(fit(Sample.type2([4, 1, 2], 6), x).residuals, spelt_out.residuals)


@pytest.mark.parametrize(
    ("sample", "x", "options", "message"),
    [
        (Sample.type2([1, 2], 5), [1, 2], {}, "X has 2 rows .* 5 units, censored ones included"),
        ([[1, 2], [3, 4]], [1, 2, 3, 4], {}, "X has 4 rows .* 2 samples in the list"),
        (Sample.right_censored([1, 2], [1, 1], counts=[2, 1]), [1, 2, 3], {}, "2 rows of the"),
        ([[1, 2], "a"], [1, 2], {}, r"sample\[1\]: times must hold real"),
        ([[1, 2], [0, 4]], [1, 2], {}, r"sample\[1\] has a failure at 0.0"),
        (TIMES, MATRIX[:, [0, 1, 0]], {}, "collinear: 'x3' is a multiple of 'x1'"),
        (TIMES, [5] * 6, {}, "collinear: 'x1' is a multiple of 'intercept'"),
        (TIMES, [0] * 6, {}, "collinear: 'x1' is zero for every unit"),
        (TIMES, np.c_[MATRIX, 1 - MATRIX[:, 1]], {}, "combination of 'intercept', 'x2', so"),
        ([1, 2], [[1, 3], [2, 7]], {}, "collinear: 'x2' is a linear combination"),
        (TIMES, [1, 2, 3, 4, np.nan, 6], {}, r"X\[4\] is nan: a covariate must be finite"),
        (TIMES, pl.DataFrame({"a": [1, None] * 3}), {}, r"X\['a'\]\[1\] is nan"),
        (TIMES, pd.DataFrame({"a": list("xyzxyz")}), {}, r"X\['a'\] holds categories or text"),
        (TIMES, {"a": np.array(list("xyzxyz"), object)}, {}, "holds categories or text"),
        (TIMES, pd.Series([1, 2] * 3, dtype="category"), {}, "X holds categories"),
        (TIMES, pl.DataFrame(TABLE).lazy(), {}, "lazy frame"),
        (TIMES, {"a": [1, 2], "b": [1, 2, 3]}, {}, r"X\['a'\] has 2 values but X\['b'\] has 3"),
        (TIMES, pd.DataFrame(MATRIX, columns=["a", "a"]), {}, "two columns of one name"),
        (TIMES, 3, {}, "X must be one column of numbers, or a table"),
        (TIMES, np.empty((6, 0)), {"intercept": False}, "X gives 0 coefficients"),
        (TIMES, np.ones((6, 500)), {}, "X gives 501 coefficients"),
        (TIMES, MATRIX * 1e-320, {}, "too large or too small"),
        (TIMES, MATRIX, {"names": ["a"]}, "names has 1 values but X has 2 columns"),
        (TIMES, MATRIX, {"names": ["a", "sigma"]}, "two parameters would be called 'sigma'"),
        (TIMES, MATRIX, {"names": [1, 2]}, "names must be a list of strings"),
        (TIMES, MATRIX, {"family": "gamma"}, "family='gamma' is not available in a regression"),
        (TIMES, MATRIX, {"family": "exponential2"}, "not available in a regression"),
        (TIMES, MATRIX, {"intercept": "no"}, "intercept must be True or False"),
        (TIMES, MATRIX, {"information": "missing"}, "use 'observed', 'expected'"),
        (
            Sample.intervals(TIMES, np.add(TIMES, 1)),
            MATRIX,
            {"information": "expected"},
            "needs right-censored samples",
        ),
    ],
)
def test_bad_input(sample, x, options, message):
    with pytest.raises(ValueError, match=message):
        fit(sample, x, **options)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda r: r.interval("shape"), "use 'intercept', 'heat', 'wet', 'sigma'"),
        (lambda r: r.interval("heat", method="log_wald"), "'corrected_score', 'wald'$"),
        (lambda r: r.interval("sigma", method="pivotal", rng=1), "method='pivotal' is not"),
        (lambda r: r.interval("heat", confidence_level=95), "strictly between 0 and 1"),
        (lambda r: r.quantile(1, [1, 0]), "p is 1.0"),
        (lambda r: r.quantile(0.1, [1, 1, 0]), "a row needs 2 values, .* without a 1"),
        (lambda r: r.quantile(0.1, {"heat": 1}), "x lacks 'wet'"),
        (lambda r: r.quantile(0.1, [1e300, 0]), "too far from the covariates"),
        (lambda r: r.reliability([1, 2], MATRIX), "does not broadcast with the 6 rows"),
        (lambda r: r.reliability(np.nan, [1, 0]), "t is nan"),
        (lambda r: r.distribution(MATRIX), "x has 6 rows"),
        (lambda r: r.distribution([1e6, 0]), "the fitted 'scale' must be a finite number"),
        (lambda r: r.information(kind="fisher"), "kind='fisher' is not available"),
    ],
)
def test_bad_questions(call, message):
    with pytest.raises(ValueError, match=message):
        call(fit(TIMES, TABLE))


def test_late_entry_has_only_the_likelihood_ratio_and_wald_limits():
    result = fit(Sample.right_censored(TIMES, [1] * 6, entry=[1] * 6), TABLE)
    with pytest.raises(ValueError, match=r"use 'auto', 'lr', 'wald'$"):
        result.interval("heat", method="rstar")


@pytest.mark.parametrize(
    ("sample", "x", "message"),
    [
        ([Sample.type1([], 5, stop=9)] * 2, [0, 1], "the sample has no failures"),
        ([Sample.type1([], 5, stop=9), [2, 3, 7]], [0, 1], "the coefficient of 'x1' diverges"),
        ([Sample.intervals([0], [5]), [2, 3, 7]], [0, 1], "the coefficient of 'x1' diverges"),
        ([Sample.intervals([1], [5], entry=[1]), [2, 3, 7]], [0, 1], "of 'x1' diverges"),
        (Sample.intervals([0, 0, 0], [1, 2, 3]), [1, 3, 2], "no unit is known to have lived"),
        (Sample.intervals([0, 1] * 2, [1, INF] * 2), [0, 0, 1, 1], "sigma cannot be told from"),
        ([1, 2, 4, 8], [0, 1, 2, 3], "sigma collapses, because the failures are fitted exactly"),
        (Sample.right_censored([1, 2, 3], [1, 1, 0]), [0, 1, 2], "sigma collapses"),
        (Sample.intervals([1, 2, 3], [3, 5, 9]), [0, 1, 2], "through the interval of every unit"),
        (Sample.intervals([0, 9, 0, 7], [1, INF, 2, INF]), [0, 0, 1, 1], "sigma grows without"),
        (
            Sample.right_censored([1.01, 1.02, 1.05, 90] * 2, [1] * 8, entry=[1] * 8),
            [0] * 4 + [1] * 4,
            "before the ages at entry",
        ),
    ],
)
def test_no_estimate(sample, x, message):
    with pytest.raises(lt.NoEstimateError, match=f"no weibull estimate exists: .*{message}"):
        fit(sample, x)


def test_cells_without_failures_on_both_sides_settle_a_slope():
    empty = Sample.type1([], 5, stop=4)
    assert abs(fit([empty, [2, 3, 7], empty], [-1, 0, 1]).params["x1"]) < 1e-9


@given(st.lists(st.tuples(*[st.integers(0, 2)] * 3, st.booleans()), min_size=4, max_size=7))
def test_an_estimate_exists_unless_a_linear_programme_finds_a_way_out(rows):
    table = np.array([(0, 0, 1, 0), (1, 0, 0, 0), (0, 1, 2, 1), *rows], float)
    failed, u = table[:, 3] == 1, np.insert(table[:, :3], 0, 1, axis=1)
    falling = np.vstack([u[~failed], [0, 0, 0, -1]])
    best = optimize.linprog(
        falling.sum(axis=0), falling, 0 * falling[:, 0], u[failed], 0 * u[failed, 0], (-1, 1)
    )
    sample = Sample.right_censored(table[:, 2], failed)
    if best.fun < -1e-9:
        with pytest.raises(lt.NoEstimateError):
            fit(sample, table[:, :2], family="extreme_value")
    else:
        result = fit(sample, table[:, :2], family="extreme_value")
        assert all(low < high for low, high in map(result.interval, result.params))


def test_a_dict_of_samples_is_the_list_of_its_values():
    cells = lt.datasets.motorettes().groups
    x = lt.regression.arrhenius(list(cells))
    for sample in cells, cells.values():
        assert fit(sample, x).params["x1"] == pytest.approx(0.837939, abs=1e-6)
    with pytest.raises(ValueError, match=r"sample\['hot'\] has a failure at -1"):
        fit({"cold": Sample([1, 2]), "hot": Sample([-1, 2])}, [0, 1])
    with pytest.raises(ValueError, match="must hold a Sample for each cell"):
        fit({"time": [1, 2], "failed": [1, 1]}, [0, 1])


def test_a_frame_sorted_by_group_is_not_paired_with_a_dict_in_another_order():
    table = pd.DataFrame({"lot": [1, 1, 0, 0], "time": [10, 20, 80, 160], "load": [2, 2, 1, 1]})
    cells = lt.read_samples(table[["lot", "time"]], group="lot")
    loads = table.groupby("lot")[["load"]].first()
    with pytest.raises(ValueError, match=r"order \[0, 1\] but sample has \[1, 0\]"):
        fit(cells, loads)
    for rows in loads.loc[list(cells)], pd.DataFrame({"load": [2, 1]}):
        assert fit(cells, rows).params["load"] == pytest.approx(-np.log(8))


@pytest.mark.parametrize("unit", [1e-300, 1e300])
def test_matrices_that_overflow_keep_their_signs(unit):
    plain, scaled = (fit(np.multiply(TIMES, c), TABLE, family="logistic") for c in (1, unit))
    with np.errstate(over="ignore"):
        assert_allclose(scaled.information(), plain.information() / unit / unit)
        assert_allclose(scaled.cov, plain.cov * unit * unit)
