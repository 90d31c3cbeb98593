"""Valid samples whose likelihood has no maximum, and their neighbours that have one."""

import numpy as np
import pytest

import lifetime as lt
from lifetime import Sample
from tests.textbook import FAMILIES, FLUID, REGULAR, TWO_PARAMETER, assert_is_maximum

INF = np.inf


def refuses(sample, name, reason, **options):
    with pytest.raises(lt.NoEstimateError, match=f"no {name} estimate exists: .*{reason}"):
        lt.fit(sample, name, **options)


@pytest.mark.parametrize("name", FAMILIES)
def test_no_failures(name):
    refuses(Sample.type1([], 10, stop=5), name, "no failures")


@pytest.mark.parametrize("name", REGULAR)
def test_all_left_censored(name):
    refuses(Sample.intervals([-INF, -INF], [1, 2]), name, "left-censored")
    refuses(Sample.intervals([0, 1], [2, 3], entry=[0.5, 1]), name, "left-censored")


@pytest.mark.parametrize("name", TWO_PARAMETER)
@pytest.mark.parametrize(
    "sample",
    [
        Sample([0.5]),
        Sample.type2([0.5, 0.5, 0.5], 9),
        Sample.right_censored([0.1, 0.3, 0.5], [0, 0, 1]),
        Sample.intervals([0.1, 0.3], [0.5, 0.8]),
        Sample.intervals([0.1, 0.5], [0.5, 0.8]),
        Sample.intervals([-INF, 0.5], [0.5, INF], counts=[3, 4]),
    ],
)
def test_one_time_fits_every_row(name, sample):
    refuses(sample, name, "a single failure time fits every unit")


@pytest.mark.parametrize("name", ["weibull", "lognormal", "logistic", "gamma", "burr12"])
def test_one_failure_is_enough_if_outlived_or_the_spread_is_known(name):
    assert_is_maximum(lt.fit(Sample.type1([0.4], 5, stop=0.5), name), name)
    spread = {"lognormal": "sigma", "logistic": "scale", "burr12": "c"}.get(name, "shape")
    assert_is_maximum(lt.fit(Sample.type2([0.4], 5), name, fixed={spread: 2}), name)


@pytest.mark.parametrize("name", TWO_PARAMETER)
def test_inspections_that_find_fewer_failures_at_greater_ages(name):
    sample = Sample.intervals([-INF, 1, -INF, 2], [1, INF, 2, INF], counts=[6, 4, 3, 7])
    refuses(sample, name, "keeps rising as (the spread of the law grows|alpha|mean|shape|c falls)")


def test_a_known_location_at_the_only_failure_time():
    refuses([3, 3], "normal", "shrinks to zero", fixed={"loc": 3})


@pytest.mark.parametrize(
    "times", [[2, 3, 7, 20], [1, 2, 3], [1, 1, 5, 9], [1.1745775035, 1.1745775041]]
)
def test_burr_without_a_failure_below_one(times):
    refuses(times, "burr12", "as c grows.*unit")


def test_burr_whose_k_overflows():
    refuses([1.00e-9, 1.01e-9, 1.02e-9], "burr12", "k is beyond the range.*unit")


def test_inverse_gaussian_with_an_infinite_mean():
    refuses(FLUID, "inverse_gaussian", "infinite mean")


@pytest.mark.parametrize(
    "sample", [Sample.type2([1, 3, 100], 33), Sample.type2([0.03257, 0.37849, 69.6426], 1752374)]
)
def test_birnbaum_saunders_with_mass_at_infinity(sample):
    refuses(sample, "birnbaum_saunders", "alpha grows without bound")


@pytest.mark.parametrize("name", ["birnbaum_saunders", "inverse_gaussian"])
def test_estimates_exist_right_up_to_the_edge(name):
    # Move the last failure until the estimate is lost. The scale must have run off by then.
    low, high = 3.0, 1000.0
    for _ in range(40):
        try:
            fit = lt.fit(Sample.type2([2, 2.5, (low + high) / 2], 33), name)
            low = (low + high) / 2
        except lt.NoEstimateError:
            high = (low + high) / 2
    assert fit.distribution.mean() > 1e5


@pytest.mark.parametrize("name", ["weibull", "lognormal", "loglogistic", "gamma"])
def test_late_entry_with_a_tail_heavier_than_any_power(name):
    times = np.exp([0.01, 0.02, 0.05, 0.1, 0.3, 1, 9])
    sample = Sample.right_censored(times, np.ones(7), entry=np.ones(7))
    refuses(sample, name, "keeps rising")


def test_a_local_peak_below_the_edge_is_no_estimate():
    sample = Sample.intervals(
        [0.3389, 210.5, 9.856, 3.348e8],
        [1.769, 350.7, 18.53, 2.135e9],
        counts=[7819, 43, 4132, 7566],
        entry=[0.33, 198, 9.227, 1.825e8],
    )
    profile = [lt.fit(sample, "burr12", fixed={"c": c}).loglik for c in (2, 0.7, 0.25, 1e-4)]
    assert profile[0] < profile[1] > profile[2]
    assert profile[3] > profile[1]
    refuses(sample, "burr12", "as c falls to 0")


def test_exponential2():
    refuses(Sample.type2([3, 3], 5), "exponential2", "no unit outlived the threshold")
    refuses([1, 2], "exponential2", "loc=1.5 is after the failure at 1.0", fixed={"loc": 1.5})


def test_a_scale_that_overflows():
    refuses(Sample.type2([1e-300, 1e100], 10**6), "weibull", "beyond the range")


@pytest.mark.parametrize("count", [1, 5, 10_000])
@pytest.mark.parametrize("end", [2, 20, 200, 1000])
@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("weibull", "scale"),
        ("loglogistic", "scale"),
        ("birnbaum_saunders", "beta"),
        ("normal", "loc"),
    ],
)
def test_a_known_location_at_the_end_of_the_only_interval(name, key, end, count):
    for low, high in (end / 2, end), (end, 2 * end):
        sample = Sample.intervals([low], [high], counts=[count])
        refuses(sample, name, "shrinks to zero", fixed={key: end})


def test_a_plateau_under_late_entry_is_named_by_the_end_that_it_reaches():
    # The profile rises to -0.32513 as the shape falls, and is -69 at a shape of 1,400.
    times, entry = [0.77074558135649, 1.2010570856431197], [0.6520376929961604, 0.9063642322490854]
    refuses(Sample.right_censored(times, [1, 0], entry=entry), "gamma", "shape falls to 0")


@pytest.mark.parametrize("last", [1e80, 1e200, 1e308])
def test_two_clusters_far_apart_have_a_fatigue_estimate(last):
    fit = lt.fit(Sample([0.5, 1.5, 2, last], removals=[1, 0, 3, 1]), "birnbaum_saunders")
    # So far apart, each cluster sets one term of sqrt(t/beta) - sqrt(beta/t) by itself.
    near = lt.fit(Sample([0.5, 1.5, 2, 1e40], removals=[1, 0, 3, 1]), "birnbaum_saunders")
    assert_is_maximum(near, "birnbaum_saunders")
    root = np.sqrt(last / 1e40)
    expected = {"alpha": near.params["alpha"] * np.sqrt(root), "beta": near.params["beta"] * root}
    assert fit.params == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("name", ["birnbaum_saunders", "inverse_gaussian"])
def test_no_verdict_is_given_on_times_that_span_all_doubles(name):
    with pytest.raises(lt.ConvergenceError, match="overflows, or is flat to rounding"):
        lt.fit(Sample([1e-300, 3e-300, 1e300], removals=[1, 2, 1]), name)


def test_exponential2_where_the_time_on_test_overflows():
    fit = lt.fit(Sample.type2([1e303, 2e303, 3e303], 100_003), "exponential2")
    assert fit.params["scale"] == pytest.approx(200_003 / 3 * 1e303, rel=1e-14)
    assert fit.loglik == pytest.approx(-3 * np.log(fit.params["scale"]) - 3, rel=1e-14)
    assert lt.fit([-1e308, 1e308], "exponential2").params["scale"] == pytest.approx(1e308)
    with pytest.raises(lt.ConvergenceError, match="overflows at these times and fixed values"):
        lt.fit([0, 1e300], "exponential2", fixed={"scale": 1e-10})
