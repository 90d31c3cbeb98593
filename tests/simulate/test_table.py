import pickle
import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal, assert_equal

import lifetime as lt
from lifetime.simulate._table import _with_error

LIFE = lt.distribution("weibull", shape=2, scale=100)
LABEL = "<b>$a$ & \x1b[1m\n"


@pytest.fixture(scope="module")
def study():
    schemes = {LABEL: [1] * 5, 2: lt.Scheme.type2(9, 6)}
    options = {"intervals": ["wald", "log_wald"], "n_simulations": 50, "rng": 1}
    return lt.simulate.study(LIFE, schemes, estimators=["mle", "amle"], **options)


def test_columns(study):
    assert list(study.columns) == [x for x in type(study).__annotations__ if x != "_pairs"]
    assert {len(x) for x in study.to_dict().values()} == {len(study)} == {16}
    assert lt.simulate.study(LIFE, [1, 1], n_simulations=1).columns == study.columns


def test_frozen_and_picklable(study):
    copy = pickle.loads(pickle.dumps(study))
    assert_equal(copy.covariances.to_dict(), study.covariances.to_dict())
    assert repr(copy) == repr(study)
    for table in study, copy, study.select(n=9), study.covariances:
        assert not any(x.flags.writeable for x in table.to_dict().values())
        with pytest.raises(AttributeError, match="immutable"):
            table.target = None


def test_select(study):
    row = study.select(scheme=2, estimator="amle", target="scale", interval="wald")
    assert (row.m.tolist(), row.bias.tolist()) == ([6], [study.bias[14]])
    assert row.covariances.covariance.tolist() == [study.variance[14]]
    with pytest.raises(ValueError, match="no row has target='loc'; use 'shape', 'scale'"):
        study.select(target="loc")
    with pytest.raises(ValueError, match="select='method' is not available"):
        study.select(method="mle")


def test_frames(study):
    for frame in study.to_pandas(), study.to_polars():
        for name in study.columns:
            assert_array_equal(frame[name].to_list(), getattr(study, name))


def test_a_missing_library(study, monkeypatch):
    monkeypatch.setitem(sys.modules, "polars", None)
    with pytest.raises(ImportError, match="pip install polars"):
        study.to_polars()


def test_labels_stay_text(study):
    for table in study, study.select(scheme=LABEL), study.covariances:
        assert r"<b>$a$ & \x1b[1m\n" in repr(table)
        assert "&lt;b&gt;$a$ &amp;" in table._repr_html_()
        assert "<b>" not in table._repr_html_()


def test_a_long_table_is_cut():
    study = lt.simulate.study(LIFE, [1, 1], reliabilities=range(230), n_simulations=2, rng=1)
    assert repr(study).endswith("\n32 more rows")


@pytest.mark.parametrize(
    ("value", "se", "text"),
    [
        (-0.123456, 0.00412, "-0.1235 (0.0041)"),
        (1e9 + 0.25, 0.01, "1000000000.250 (0.010)"),
        (-1e-5, 0.5, "0.00 (0.50)"),
        (2.7531e299, 1.1e298, "2.75e+299 (1.1e+298)"),
        (np.inf, np.inf, "inf"),
        (0.0, 0.0, "0"),
    ],
)
def test_digits(value, se, text):
    assert _with_error(value, se) == text
