"""What must not change a fit, its intervals, a ranking, a draw or a study."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import lifetime as lt

few = settings(max_examples=4)
seeds = st.integers(0, 2**32)
units = st.floats(-9, 12).map(lambda power: 10.0**power)
schemes = st.lists(st.integers(0, 3), min_size=5, max_size=9)

LIFE = lt.distribution("weibull", shape=3, scale=1)
UNDER_A_SCHEME = [
    *(("weibull", x) for x in ("exact", "pivotal", "rstar", "corrected_score", "log_wald")),
    *((x, "auto") for x in ("logistic", "exponential2", "half_normal", "gamma")),
    ("birnbaum_saunders", "pivotal"),
]
UNDER_ANY_STOPS = [
    *(("lognormal", x) for x in ("rstar", "adjusted_lr", "corrected_score", "lr", "log_wald")),
    *((x, "auto") for x in ("extreme_value", "exponential", "exponential2", "gamma")),
]


def answers(sample, family, method, unit=1.0):
    """Return a quantile, in the given unit, and a reliability, with their errors and limits."""
    fit = lt.fit(sample, family)
    options = {"method": method, "confidence_level": 0.8, "n_resamples": 199, "rng": 1}
    return [*np.divide(fit.quantile(0.3, **options), unit), *fit.reliability(unit, **options)]


def field_data(seed):
    rng = np.random.default_rng(seed)
    return rng.weibull(3, 9), np.arange(9) % 3 > 0, rng.integers(1, 4, 9), rng


@pytest.mark.parametrize(("family", "method"), UNDER_A_SCHEME)
@few
@given(schemes, units, seeds)
def test_limits_follow_the_unit(family, method, removals, unit, seed):
    times = lt.simulate.sample(LIFE, removals, rng=seed)
    assert_allclose(
        answers(lt.Sample(unit * times, removals=removals), family, method, unit),
        answers(lt.Sample(times, removals=removals), family, method),
        rtol=1e-6,
    )


@pytest.mark.parametrize(("family", "method"), UNDER_ANY_STOPS)
@few
@given(units, seeds)
def test_counts_equal_repeated_rows_in_any_order_and_unit(family, method, unit, seed):
    times, failed, counts, rng = field_data(seed)
    rows = rng.permutation(np.repeat(np.arange(9), counts))
    assert_allclose(
        answers(lt.Sample.right_censored(unit * times[rows], failed[rows]), family, method, unit),
        answers(lt.Sample.right_censored(times, failed, counts=counts), family, method),
        rtol=1e-6,
    )


@pytest.mark.parametrize(("family", "method"), UNDER_A_SCHEME)
@few
@given(seeds)
def test_a_complete_sample_is_the_same_however_it_is_given(family, method, seed):
    # A row without units must not matter, wherever it lies.
    times, _, counts, _ = field_data(seed)
    listed = np.repeat(times, counts)
    expected = answers(listed, family, method)
    for sample in (
        lt.Sample(np.sort(listed), removals=[0] * len(listed)),
        lt.Sample.type2(listed, len(listed)),
        lt.Sample.right_censored([*times, -1, 0, 99], [True] * 12, counts=[*counts, 0, 0, 0]),
    ):
        assert_allclose(answers(sample, family, method), expected, rtol=1e-6)


@pytest.mark.parametrize("family", ["weibull", "lognormal", "gamma", "birnbaum_saunders"])
@few
@given(schemes, seeds)
def test_the_ratio_test_rejects_exactly_at_the_limits(family, removals, seed):
    sample = lt.Sample(lt.simulate.sample(LIFE, removals, rng=seed), removals=removals)
    fit = lt.fit(sample, family)
    for name in fit.params:
        limits = fit.interval(name, method="lr", confidence_level=0.6826894921370859)  # z = 1
        assume(np.isfinite(limits).all())
        for limit in limits:
            drop = fit.loglik - lt.fit(sample, family, fixed={name: limit}).loglik
            assert drop == pytest.approx(0.5, abs=1e-7)


@pytest.mark.parametrize(("family", "method"), UNDER_A_SCHEME[:4] + UNDER_ANY_STOPS[:4])
def test_limits_are_those_of_the_baseline_path(family, method, each_path, select_path):
    times, failed, counts, _ = field_data(1)
    sample = lt.Sample.right_censored(times, failed, counts=counts)
    if family == "weibull":
        sample = lt.Sample(np.sort(times), removals=counts)
    found = answers(sample, family, method)
    select_path("baseline")
    assert_allclose(found, answers(sample, family, method), rtol=1e-7)


@few
@given(units, seeds)
def test_rankings_and_weibayes_bounds(unit, seed):
    times, failed, counts, rng = field_data(seed)
    rows = rng.permutation(np.repeat(np.arange(9), counts))
    counted = lt.Sample.right_censored(times, failed, counts=counts)
    listed = lt.Sample.right_censored(unit * times[rows], failed[rows])
    assert lt.rank_families(listed).weights == pytest.approx(lt.rank_families(counted).weights)
    assert_allclose(lt.weibayes(listed, 2.5).scale / unit, lt.weibayes(counted, 2.5).scale)


@pytest.mark.parametrize("family", ["weibull", "lognormal", "loglogistic", "birnbaum_saunders"])
@few
@given(schemes, units, seeds)
def test_a_batch_in_any_order_and_unit(family, removals, unit, seed):
    times = lt.simulate.sample(LIFE, removals, size=11, rng=seed)
    plain = lt.fit_many(times, removals, family)
    other = lt.fit_many(unit * times[::-1], removals, family)
    assert_array_equal(other.converged[::-1], plain.converged)
    assert_allclose(other.loglik[::-1] + len(removals) * np.log(unit), plain.loglik, atol=1e-9)


@few
@given(schemes, units, seeds)
def test_draws_and_studies_follow_the_unit(removals, unit, seed):
    laws = LIFE, lt.distribution("weibull", shape=3, scale=unit)
    plain, other = (lt.simulate.sample(x, removals, size=3, rng=seed) for x in laws)
    assert_allclose(other / unit, plain, rtol=1e-13)
    options = {"intervals": "log_wald", "n_simulations": 50, "rng": seed}
    plain, other = (lt.simulate.study(x, removals, **options) for x in laws)
    assert_array_equal(other.coverage, plain.coverage)
    assert_allclose(other.rmse / [1, unit], plain.rmse, rtol=1e-8)


@given(st.integers(1, 9), seeds, st.sampled_from(["stagewise", "equally_likely"]))
def test_a_random_scheme_with_none_to_spare_is_complete(n, seed, law):
    scheme = lt.RandomScheme(n, n, law=law)
    assert not scheme.rvs(3, rng=seed).any()
    assert scheme.pmf(lt.Scheme.complete(n)) == pytest.approx(1, abs=1e-15)
