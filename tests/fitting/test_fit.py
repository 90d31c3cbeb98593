import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import lifetime as lt
from lifetime import Sample
from tests import textbook
from tests.textbook import (
    DESIGNS,
    FLUID,
    MEMBERS,
    POSITIVE,
    REGULAR,
    TWO_PARAMETER,
    WHOLE_LINE,
    assert_is_maximum,
    observe,
    values,
)

INF = np.inf
UNIT_FREE = [name for name in REGULAR if name not in ("burr12", "lindley")]


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("name", REGULAR)
def test_every_family_under_every_design(name, design):
    assert_is_maximum(lt.fit(observe(name, design), name), name)


@pytest.mark.parametrize("design", ["progressive", "late_mixed"])
@pytest.mark.parametrize("place", [0, 1])
@pytest.mark.parametrize("name", TWO_PARAMETER)
def test_one_parameter_fixed(name, place, design):
    key, value = list(MEMBERS[name].items())[place]
    fit = lt.fit(observe(name, design), name, fixed={key: value})
    assert (fit.params[key], fit.se[key]) == (value, 0)
    assert_array_equal([fit.cov[place], fit.cov[:, place]], 0)
    assert_is_maximum(fit, name)
    assert_allclose(fit.information(), 1 / fit.cov[1 - place, 1 - place], rtol=1e-13)


@pytest.mark.parametrize("name", REGULAR)
def test_every_parameter_fixed_gives_the_log_likelihood(name):
    sample = observe(name, "late_mixed")
    fit = lt.fit(sample, name, fixed=MEMBERS[name])
    assert_allclose(fit.loglik, float(textbook.loglik(sample, name, values(fit))), rtol=1e-12)
    assert fit.params == MEMBERS[name]
    assert not fit.cov.any()
    median = fit.distribution.ppf(0.5)
    assert fit.quantile(0.5) == (median, 0, median, median)


@pytest.mark.parametrize("unit", [1e-200, 1e-9, 1e12, 1e200])
@pytest.mark.parametrize("name", UNIT_FREE)
def test_a_change_of_unit_changes_only_the_unit(name, unit):
    sample = observe(name, "late_mixed")
    scaled = Sample.intervals(sample.low * unit, sample.high * unit, entry=sample.entry * unit)
    fit, refit = lt.fit(sample, name), lt.fit(scaled, name)
    assert_allclose(np.array(refit.quantile(0.2)) / unit, fit.quantile(0.2), rtol=1e-8)
    assert_allclose(refit.loglik + sample.m * np.log(unit), fit.loglik, rtol=1e-11)


@pytest.mark.parametrize(
    ("name", "sample"),
    [
        *[(name, Sample.type2([130, 410], 10**9)) for name in WHOLE_LINE],
        *[(name, Sample.type2([130, 410], 10_000)) for name in ("weibull", "lognormal", "gamma")],
        *[(name, Sample([3e-22, 4e-14, 2e-12, 5e-10], removals=[2, 0, 1, 4])) for name in
          ("weibull", "lognormal", "loglogistic", "gamma")],
        *[(name, Sample.type2([24910, 24962, 24985, 25004], 6)) for name in UNIT_FREE],
        ("weibull", Sample.type1([40], 25, stop=100)),
        ("weibull", Sample.type1([0.05, 0.2, 1.5, 9, 61, 410], 3000, stop=2000)),
        ("weibull", Sample.intervals([0.03, 3, 300, 3e4], [0.3, 30, 3000, 3e5])),
        ("burr12", Sample(FLUID.failures * 1e-9, removals=FLUID.scheme)),
        ("birnbaum_saunders", Sample([0.02, 0.05, 0.4, 9, 31, 77])),
        ("birnbaum_saunders", Sample(1e6 + FLUID.failures)),
        ("inverse_gaussian", Sample.type2(1e6 + FLUID.failures, 12)),
        # So narrow that the two tails agree to eleven digits.
        *[(name, Sample.intervals(FLUID.failures, FLUID.failures * (1 + 1e-11))) for name in
          ("weibull", "gamma", "normal")],
        # A unit that fails right after an entry where the fitted sf is all but zero.
        ("extreme_value", Sample.intervals(
            [-INF, 1.014025, 1.001012, -INF], [1.00992, INF, INF, 1.031306], counts=[4, 1, 1, 1],
            entry=[1.000754, 1.000024, 0.930467, 1.021982])),
    ],
)  # fmt: skip
def test_hard_samples(name, sample):
    assert_is_maximum(lt.fit(sample, name), name)


def test_gamma_of_huge_shape_is_the_normal():
    sample = Sample.type2(1e9 + FLUID.failures, 40)
    gamma, normal = lt.fit(sample, "gamma"), lt.fit(sample, "normal")
    assert gamma.n_iter < 20
    assert_allclose(gamma.distribution.std(), normal.params["scale"], rtol=1e-7)
    assert_allclose(gamma.quantile(0.1).se, normal.quantile(0.1).se, rtol=1e-5)


@pytest.mark.parametrize("name", ["normal", "weibull", "gamma"])
def test_a_huge_number_may_stand_for_an_open_end(name):
    sample = observe(name, "inspected")
    closed = Sample.intervals(np.maximum(sample.low, -1e99), np.minimum(sample.high, 1e99))
    assert_allclose(values(lt.fit(closed, name)), values(lt.fit(sample, name)), rtol=1e-10)


@pytest.mark.parametrize("name", POSITIVE)
def test_time_zero_adds_nothing_in_a_positive_family(name):
    sample = observe(name, "random")
    padded = Sample.intervals(
        [0, *sample.low], [INF, *sample.high], counts=[5, *sample.counts], entry=np.zeros(31)
    )
    assert lt.fit(padded, name).params == lt.fit(sample, name).params


def test_takes_the_higher_of_two_peaks():
    # With alpha above 2 the likelihood in beta has a peak on each side of tight data.
    for times in [9, 10, 11, 13], [1 / 9, 1 / 10, 1 / 11, 1 / 13]:
        fit = lt.fit(times, "birnbaum_saunders", fixed={"alpha": 5})
        grid = np.geomspace(1e-4, 1e4, 400)
        laws = [lt.distribution("birnbaum_saunders", alpha=5, beta=beta) for beta in grid]
        profile = np.array([law.logpdf(times).sum() for law in laws])
        assert np.count_nonzero(np.diff(np.sign(np.diff(profile))) < 0) == 2
        assert profile.max() <= fit.loglik < profile.max() + 1e-3


@pytest.mark.usefixtures("each_path")
@pytest.mark.parametrize(
    ("times", "name", "fixed", "expected"),
    [
        ([1, 2, 4], "normal", {"scale": 1e-7}, 7 / 3),
        ([1, 2, 1e8], "normal", {"scale": 2}, (1e8 + 3) / 3),
        ([1, 1000], "loglogistic", {"shape": 10}, np.sqrt(1000)),
        ([100, 200, 400, 700], "logistic", {"scale": 1}, 300),
    ],
)
def test_a_known_spread_far_below_that_of_the_data(times, name, fixed, expected):
    (free,) = set(MEMBERS[name]) - set(fixed)
    assert_allclose(lt.fit(times, name, fixed=fixed).params[free], expected, rtol=1e-13)
    many = lt.fit_many([times], [0] * len(times), name, fixed=fixed)
    assert_allclose(many.params[free], expected, rtol=1e-12)


@pytest.mark.parametrize("name", ["normal", "logistic", "extreme_value"])
def test_a_known_location_far_from_the_data(name):
    def scale(unit):
        return lt.fit([unit, 2 * unit, 4 * unit], name, fixed={"loc": 1}).params["scale"]

    # The roots of z^2 = 1, z tanh(z / 2) = 1 and z (1 - exp(-z)) = 1, for three failures at 0.
    z = {"normal": 1, "logistic": 1.543404638418, "extreme_value": 1.349976485401}[name]
    assert_allclose(scale(1e-90), 1 / z, rtol=1e-11)
    with pytest.raises(lt.ConvergenceError):
        scale(1e-145)


@st.composite
def rows(draw):
    """Rows of failures and survivors, with two distinct failures among them."""
    times = draw(st.lists(st.integers(1, 400), min_size=2, max_size=8, unique=True))
    failed = [True, True] + [draw(st.booleans()) for _ in times[2:]]
    return np.array(times) / 40, np.array(failed), [draw(st.integers(1, 4)) for _ in times]


@given(rows(), st.sampled_from(["weibull", "lognormal", "logistic", "gamma", "exponential2"]))
def test_counts_equal_repeated_rows_in_any_order(rows, name):
    times, failed, counts = rows
    fit = lt.fit(Sample.right_censored(times, failed, counts=counts), name)
    spelled = Sample.right_censored(np.repeat(times, counts)[::-1], np.repeat(failed, counts)[::-1])
    assert_allclose(values(lt.fit(spelled, name)), values(fit), rtol=1e-9, atol=1e-12)
    assert_allclose(lt.fit(spelled, name).cov, fit.cov, rtol=1e-8, atol=1e-12)


@given(rows(), st.sampled_from([("weibull", "extreme_value"), ("lognormal", "normal")]))
def test_a_log_family_is_its_twin_on_the_logs(rows, names):
    times, failed, counts = rows
    fit = lt.fit(Sample.right_censored(times, failed, counts=counts), names[0])
    twin = lt.fit(Sample.right_censored(np.log(times), failed, counts=counts), names[1])
    assert_allclose(np.log(fit.quantile(0.1)[2:]), twin.quantile(0.1)[2:], rtol=1e-8, atol=1e-9)


def test_result():
    fit = lt.fit(FLUID, lt.families.weibull, information="observed")
    assert (fit.method, fit.sample) == ("mle", FLUID)
    assert (fit.complete_information, fit.missing_information) == (None, None)
    assert fit.distribution == lt.distribution("weibull", **fit.params)
    assert_allclose(np.sqrt(np.diag(fit.cov)), list(fit.se.values()), rtol=1e-14)
    assert_allclose(np.linalg.inv(fit.information()), fit.cov, rtol=1e-13)
    assert pickle.loads(pickle.dumps(fit)).interval("shape") == fit.interval("shape")
    fit.params["shape"] = 0
    assert fit.params["shape"] > 0
    with pytest.raises(AttributeError, match="immutable"):
        fit.loglik = 0


@pytest.mark.parametrize(
    ("sample", "name", "options", "message"),
    [
        ([0, 1, 2], "weibull", {}, r"a failure at 0.0 \(row 0\).*positive"),
        (Sample.right_censored([1, 2, -1], [1, 1, 0]), "gamma", {}, "censored at -1.0"),
        (Sample.intervals([1, -1], [2, 3]), "lognormal", {}, r"failure in \(-1.0, 3.0\]"),
        (Sample.right_censored([1, 2], [1, 1], entry=[0, -1]), "weibull", {}, "entry at -1.0"),
        (Sample.intervals([1, 2], [2, 3]), "exponential2", {}, "right-censored samples only"),
        (FLUID, "weibull", {"method": "newton"}, "method='newton' is not available.*'mle'"),
        (FLUID, "weibull", {"information": "sandwich"}, "'observed'"),
        (FLUID, "weibull", {"bias_correction": "magic"}, "bias_correction='magic'"),
        (FLUID, "weibull", {"fixed": {"mu": 1}}, r"fixed\['mu'\] is not a parameter"),
        (FLUID, "weibull", {"fixed": {"shape": -1}}, r"fixed\['shape'\] must be positive"),
        (FLUID, "weibull", {"fixed": 2}, "fixed must be a dict"),
        (FLUID, "weibull", {"n_resamples": 5}, "n_resamples=5 does not apply"),
        (FLUID, "weibull", {"workers": 0}, "workers must be"),
        (FLUID, "weibull", {"rng": "x"}, "rng must be"),
    ],
)
def test_bad_input(sample, name, options, message):
    with pytest.raises(ValueError, match=message) as caught:
        lt.fit(sample, name, **options)
    assert not isinstance(caught.value, lt.NoEstimateError)


@pytest.mark.parametrize("name", ["weibull", "gamma"])
def test_a_sample_of_several_blocks(name):
    times, failed = np.array([1.0, 2.5, 3.0, 4.5, 7.0]), np.array([1, 1, 0, 1, 0])
    long = lt.fit(Sample.right_censored(np.repeat(times, 7000), np.repeat(failed, 7000)), name)
    counted = lt.fit(Sample.right_censored(times, failed, counts=[7000] * 5), name)
    assert_allclose([*values(long), long.loglik], [*values(counted), counted.loglik], rtol=1e-10)
