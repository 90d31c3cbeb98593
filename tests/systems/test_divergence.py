import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize

import lifetime as lt
from lifetime.systems import k_out_of_n
from tests import textbook
from tests.systems import obvious
from tests.systems.obvious import (
    CONTAMINATED,
    MIXED_PARALLEL,
    ORIGINAL,
    PROGRESSIVE,
    SERIES_PARALLEL,
    weibull,
)
from tests.textbook import values

TARGETS = ["system", "component", "kernel"]


def fit(sample, s=SERIES_PARALLEL, family="weibull", **options):
    return lt.systems.fit(sample, s, family, method="divergence", **options)


def quantiles(law, n, s=SERIES_PARALLEL):
    return lt.systems.distribution(law, s).ppf((np.arange(n) + 0.5) / n)


@pytest.mark.parametrize(
    ("alpha", "original", "contaminated"),
    [
        (0.25, [1.872, 2.706], [1.569, 3.210]),
        (0.5, [1.782, 2.710], [1.550, 3.165]),
        (0.9, [1.690, 2.691], [1.525, 3.105]),
    ],
)
def test_published(alpha, original, contaminated, each_path):
    # Zhu, Ng and Chan (2024), Tables 5 and 6.
    assert_allclose(values(fit(ORIGINAL, alpha=alpha)), original, atol=6e-4)
    assert_allclose(values(fit(CONTAMINATED, alpha=alpha)), contaminated, atol=6e-4)


def test_published_kernel_and_information():
    # Zhu, Ng and Chan (2024), Table 5.
    assert_allclose(values(fit(ORIGINAL, target="kernel")), [1.653, 2.829], atol=2e-3)
    found = fit(ORIGINAL, alpha=0.9, covariance="information")
    assert_allclose(found.interval("scale"), [1.850, 3.532], atol=2e-3)
    assert_allclose(found.interval("shape"), [0.788, 2.592], atol=2e-3)


FIXED = [("weibull", {"shape": 2}), ("gamma", {"scale": 1}), ("inverse_gaussian", {"mean": 3})]


@pytest.mark.parametrize(("name", "fixed"), [*((x, {}) for x in textbook.REGULAR), *FIXED])
def test_the_equations_and_their_sandwich(name, fixed):
    found = fit(PROGRESSIVE, MIXED_PARALLEL, name, alpha=0.3, fixed=fixed)
    law, free = found.distribution, [x for x in found.params if x not in fixed]
    psi = obvious.scores(law, free, MIXED_PARALLEL, PROGRESSIVE, 0.3)
    assert_allclose(psi.sum(axis=0), 0, atol=1e-7)
    slopes = obvious.slopes(
        lambda x: obvious.scores(x, free, MIXED_PARALLEL, PROGRESSIVE, 0.3).sum(axis=0),
        law,
        free,
        1e-4,
    )
    spread = np.linalg.solve(slopes, psi.T)
    assert_allclose([found.se[x] for x in free], np.hypot.reduce(spread, axis=1), rtol=1e-4)
    assert found.loglik == pytest.approx(obvious.loglik(law, MIXED_PARALLEL, PROGRESSIVE))


@pytest.mark.parametrize("s", [[0.5, *[0] * 18, 0.5], k_out_of_n(20, 40)])
def test_the_equations_of_awkward_systems_under_random_censoring(s):
    times = quantiles(weibull(3), 12, s)
    sample = lt.Sample.right_censored([*times, times[3], 1e-3], [*[1, 1, 0] * 4, 0, 0])
    law = fit(sample, s).distribution
    psi = obvious.scores(law, list(law.params), s, sample, 0.5)
    assert_allclose(psi.sum(axis=0), 0, atol=1e-5)


@pytest.mark.filterwarnings("ignore:censored='kaplan_meier' puts")
@pytest.mark.parametrize("name", ["weibull", "lognormal", "logistic", "half_normal"])
@pytest.mark.parametrize("target", TARGETS)
def test_the_divergence_from_the_curve_is_least(name, target):
    sample = lt.Sample.right_censored([*ORIGINAL, 1.0205, 2, 4.5], [*[1] * 11, 0, 0])
    law = fit(sample, family=name, target=target, censored="kaplan_meier").distribution
    s = [1] if target == "component" else SERIES_PARALLEL
    data = obvious.masses(sample, SERIES_PARALLEL if target == "component" else [1])
    if target == "kernel":
        x = sample.failures
        spread = min(x.std(ddof=1), np.subtract(*np.percentile(x, [75, 25])) / 1.34)
        data = obvious.smoothed(*data, 0.9 * spread * len(x) ** -0.2, law)
    slopes = obvious.slopes(lambda x: obvious.divergence(x, s, *data, 0.5), law, list(law.params))
    assert_allclose(slopes, 0, atol=1e-8)


def test_a_kernel_far_wider_than_the_law():
    law = fit(ORIGINAL, [1], "normal", target="kernel", bandwidth=1, fixed={"scale": 0.05})
    law = law.distribution
    data = obvious.smoothed(*obvious.masses(lt.Sample(ORIGINAL)), 1, law)
    slope = obvious.slopes(lambda x: obvious.divergence(x, [1], *data, 0.5), law, ["loc"])
    assert_allclose(slope, 0, atol=1e-7)


def test_limits_of_the_options():
    plain = lt.systems.fit(PROGRESSIVE, SERIES_PARALLEL, "weibull", covariance="sandwich")
    for alpha in 0, 1e-300, 1e-9:
        found = fit(PROGRESSIVE, alpha=alpha)
        assert_allclose(values(found), values(plain), rtol=1e-8)
        assert_allclose(found.cov, plain.cov, rtol=1e-6)
    complete = values(fit(ORIGINAL))
    assert_allclose(values(fit(ORIGINAL, censored="kaplan_meier")), complete, rtol=1e-10)
    assert_allclose(values(fit(ORIGINAL, target="kernel", bandwidth=1e-6)), complete, rtol=1e-9)
    normal = fit(ORIGINAL, [1], "normal", alpha=0, target="kernel", bandwidth=0.5)
    assert_allclose(values(normal), [np.mean(ORIGINAL), np.hypot(np.std(ORIGINAL), 0.5)])


@settings(max_examples=15)
@given(st.floats(-250, 250), st.sampled_from(TARGETS), st.floats(0, 0.6))
def test_the_unit_changes_only_the_unit(power, target, alpha):
    unit, options = 10**power, {"target": target, "alpha": alpha}
    for name, units in ("weibull", [1, unit]), ("normal", unit):
        found = fit(np.multiply(CONTAMINATED, unit), family=name, **options)
        assert_allclose(values(found) / units, values(fit(CONTAMINATED, family=name, **options)))


def test_counts_are_repeats():
    counts, failed = [1, 2, 0, 3, 1, 1, 2, 1, 1, 1], [1, 1, 1, 0, 1, 1, 1, 0, 1, 1]
    grouped = lt.Sample.right_censored(ORIGINAL, failed, counts=counts)
    listed = lt.Sample.right_censored(*(np.repeat(x, counts)[::-1] for x in (ORIGINAL, failed)))
    for target in TARGETS:
        assert_allclose(values(fit(grouped, target=target)), values(fit(listed, target=target)))


@pytest.mark.parametrize("name", ["weibull", "normal", "gamma", "birnbaum_saunders"])
@pytest.mark.parametrize("failed", [True, False])
def test_an_outlier_that_underflows_adds_nothing(name, failed):
    near, far = (
        fit(lt.Sample.right_censored([*ORIGINAL, t], [*[True] * 10, failed]), family=name)
        for t in (1e4, 1e300)
    )
    assert_allclose(values(far), values(near), rtol=1e-9)
    assert_allclose(far.cov, near.cov, rtol=1e-6)
    assert far.loglik < near.loglik


@pytest.mark.parametrize(
    ("name", "time"), [("weibull", 1e-300), ("normal", -1e300), ("normal", -70)]
)
def test_a_system_withdrawn_at_the_start_adds_nothing(name, time):
    found = fit(lt.Sample.right_censored([time, *ORIGINAL], [0, *[1] * 10]), family=name)
    assert_allclose(values(found), values(fit(ORIGINAL, family=name)), rtol=1e-9)
    assert_allclose(found.cov, fit(ORIGINAL, family=name).cov, rtol=1e-7)


@pytest.mark.parametrize("survivors", [0, 10])
def test_a_large_cluster_of_outliers_is_set_aside(survivors):
    # A wide law over both clusters is a local minimum too, and nearer the Kaplan-Meier curve.
    times = np.sort([*quantiles(weibull(3), 30), *quantiles(weibull(60, 6), 20)])
    found = fit(lt.Sample.type2(times[: 50 - survivors], 50))
    least = optimize.minimize(
        lambda x: obvious.divergence(weibull(x[1], x[0]), SERIES_PARALLEL, times, [0.02] * 50, 0.5),
        [2, 3],
        tol=1e-7,
    )
    assert_allclose(values(found), least.x, rtol=1e-4)


@pytest.mark.parametrize("extra", [[1e-12], [2.0, 2.0001, 2.0002, 2.0003, 2.0004]])
def test_a_pole_or_a_spike_is_not_the_estimate(extra):
    assert 1.3 < fit([*ORIGINAL, *extra]).params["shape"] < 4


def test_shapes_with_an_infinite_integral_are_not_reached():
    times = quantiles(weibull(3, 0.4), 60)
    assert 1 / 3 < fit(times).params["shape"] < 0.5
    assert fit(times, MIXED_PARALLEL, fixed={"shape": 0.3}).params["scale"] > 0
    with pytest.raises(lt.NoEstimateError, match="divergence is infinite"):
        fit(times, fixed={"shape": 0.3})
    with pytest.raises(lt.NoEstimateError, match="divergence is infinite"):
        fit(ORIGINAL, family="inverse_gaussian", target="kernel", alpha=0)


def test_only_the_model_is_consistent_under_censoring():
    sample = lt.Sample.type2(quantiles(weibull(3), 5000)[:3000], 5000)
    assert_allclose(values(fit(sample)), [2, 3], rtol=2e-3)
    with pytest.warns(lt.LifetimeWarning, match="puts the 40% of the systems"):
        assert fit(sample, alpha=0.01, censored="kaplan_meier").params["scale"] < 2.5
    with pytest.raises(lt.NoEstimateError, match=r"no local minimum.*censored='model'"):
        fit(lt.Sample.type2(ORIGINAL[:3], 30), censored="kaplan_meier")


@pytest.mark.parametrize("alpha", [0.5, 1])
def test_the_root_is_found_when_nearly_all_survive(alpha):
    sample = lt.Sample.type2(quantiles(weibull(3), 3000)[:30], 3000)
    law = fit(sample, alpha=alpha).distribution
    assert_allclose(list(law.params.values()), [2, 3], rtol=0.1)
    psi = obvious.scores(law, list(law.params), SERIES_PARALLEL, sample, alpha)
    assert_allclose(psi.sum(axis=0), 0, atol=1e-5)


def test_a_few_failures_among_very_many():
    n, times = 10**9, np.array(ORIGINAL)
    law = fit(lt.Sample.type1(times, n, stop=4), [1]).distribution

    def weighted(t):
        return obvious.slopes(
            lambda x: x.pdf(t) ** 0.5 / 0.5, weibull(1, shape), ["shape", "scale"]
        )

    # The survivors' terms, through the mean before the stop, so that nothing cancels.
    shape, scale = law.params.values()
    unit, stop = weibull(1, shape), 4 / scale
    t, widths = obvious.nodes(unit)
    mean = widths * unit.pdf(t) @ weighted(t)
    t, widths = obvious.nodes(unit, end=stop)
    survivor = (unit.cdf(stop) * mean - widths * unit.pdf(t) @ weighted(t)) / unit.sf(stop)
    total = np.sum(weighted(times / scale) - mean, axis=0) + (n - 10) * survivor
    assert_allclose(total, 0, atol=1e-6)


@pytest.mark.parametrize("name", ["normal", "lognormal", "weibull"])
@pytest.mark.parametrize(
    "times",
    [
        [966.03, 847.27, 895.34, 973.56, 1054.34, 971.47, 1039.85, 857.39, 1126.29, 954.92],
        [998.6, 999.2, 1002.8, 1001, 999.2, 998.7, 999, 1000, 1000, 999.3, 1010.7, 1009.7, 1009],
    ],
)
def test_systems_that_left_before_any_could_fail_change_nothing(name, times):
    alone = lt.systems.fit(times, [1], name, method="divergence")
    for left in 10, 100:
        sample = lt.Sample.right_censored([*times, *[left] * 3], [1] * len(times) + [0] * 3)
        found = lt.systems.fit(sample, [1], name, method="divergence")
        assert_allclose(values(found), values(alone), rtol=1e-6)


def test_a_kernel_whose_nodes_would_overflow():
    times = [-1e308, -5e307, 0, 5e307, 1e308]
    with pytest.raises(lt.ConvergenceError, match="overflows"):
        lt.systems.fit(times, [1], "normal", method="divergence", target="kernel")
