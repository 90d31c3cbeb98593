"""Every vector path against the baseline, which uses the C library's exp and log."""

import os
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lifetime as lt
from lifetime._kernels import simd
from tests.textbook import member, observe

LAWS = ["extreme_value", "normal", "logistic", "weibull", "lognormal", "loglogistic"]


@pytest.fixture(params=["avx2", "avx512"])
def on_both(request, select_path):
    if request.param not in simd.available():
        pytest.skip(f"this processor has no {request.param}")

    def on_both(compute):
        select_path(request.param)
        wide = compute()
        select_path("baseline")
        return wide, compute()

    return on_both


@pytest.mark.parametrize("name", LAWS)
def test_sampler(on_both, name):
    for scheme in [1] * 25, [10**15, 0, 0], [0]:
        found = on_both(lambda s=scheme: lt.simulate.sample(member(name), s, size=3001, rng=1))
        assert_allclose(*found, rtol=2e-14, atol=1e-14)


@pytest.mark.parametrize("name", LAWS)
def test_quantiles_over_all_doubles(on_both, name):
    p, law = np.geomspace(5e-324, 0.5, 2003), member(name)
    assert_allclose(*on_both(lambda: [law.ppf(p), law.isf(p)]), rtol=2e-13, atol=1e-14)


def test_exp_overflows_and_underflows_alike(on_both):
    law = lt.distribution("lognormal", mu=0, sigma=300)
    wide, plain = on_both(lambda: law.ppf(np.linspace(1e-3, 1 - 1e-3, 5001)))
    assert (plain[0], plain[-1]) == (0, np.inf)
    assert_allclose(wide, plain, rtol=2e-12, atol=1e-323)


@pytest.mark.parametrize("name", [*LAWS, "birnbaum_saunders"])
@pytest.mark.parametrize("rows", [1, 7, 8, 9, 1000])
def test_fit_many(on_both, name, rows):
    times = lt.simulate.sample(member(name), [1] * 25, size=rows, rng=1)
    wide, plain = on_both(lambda: lt.fit_many(times, [1] * 25, name))
    assert_allclose(list(wide.params.values()), list(plain.params.values()), rtol=1e-13)
    assert_allclose(wide.cov, plain.cov, rtol=1e-11, atol=1e-14)
    assert_allclose(wide.loglik, plain.loglik, rtol=1e-13)


@pytest.mark.parametrize("name", LAWS)
@pytest.mark.parametrize("n", [13, 16, 10_001])
def test_one_long_sample(on_both, name, n):
    sample = observe(name, "late", n)

    def numbers():
        fit = lt.fit(sample, name)
        return [*fit.params.values(), *fit.se.values(), fit.loglik]

    assert_allclose(*on_both(numbers), rtol=1e-10)


@pytest.mark.usefixtures("each_path")
@pytest.mark.parametrize("removals", [[0, 0], [0] * 9, [2, 0, 1, 7], [0, 0, 10**6], [1] * 300])
@pytest.mark.parametrize(("alpha", "beta"), [(1e-7, 1), (0.3, 1e-60), (2, 1e200), (30, 5)])
def test_fatigue_lanes_against_the_general_solver(alpha, beta, removals):
    law = lt.distribution("birnbaum_saunders", alpha=alpha, beta=beta)
    times = lt.simulate.sample(law, removals, size=21, rng=2)
    lanes = lt.fit_many(times, removals, "birnbaum_saunders")
    general = lt.fit_many(times, np.tile(removals, (21, 1)), "birnbaum_saunders")
    assert_array_equal(lanes.converged, general.converged)
    assert_allclose(lanes.loglik, general.loglik, rtol=1e-12, atol=1e-12)
    for name in "alpha", "beta":
        assert_allclose(lanes.params[name], general.params[name], rtol=1e-9)
        assert_allclose(lanes.se[name], general.se[name], rtol=1e-7)
    ties = [x.cov[:, 0, 1] / x.se["alpha"] / x.se["beta"] for x in (lanes, general)]
    assert_allclose(*ties, atol=1e-7)


@pytest.mark.usefixtures("each_path")
@pytest.mark.parametrize("name", ["weibull", "normal"])
@pytest.mark.parametrize("n", [3, 8, 21])
def test_plain_rows_are_read_as_counted_ones_are(name, n):
    times, failed = np.linspace(-1 if name == "normal" else 0, 9, n)[::-1], np.arange(n) % 2 == 1
    for last in times[-1], 0.5:  # a survivor at zero is left out of a positive family's terms
        times[-1], failed[-1] = last, False
        plain, counted = (
            lt.fit(lt.Sample.right_censored(times, failed, counts=counts), name)
            for counts in (None, [1] * n)
        )
        assert (plain.params, plain.loglik) == (counted.params, counted.loglik)


def test_times_over_all_doubles(on_both):
    times = [5e-324, 1e-310, 1e-150, 1.0, 1e200, 1.7e308]
    wide, plain = on_both(lambda: lt.fit(times, "lognormal").params)
    assert wide == pytest.approx(plain, rel=1e-14)
    assert plain == pytest.approx({"mu": np.log(times).mean(), "sigma": np.log(times).std()})


def show_config(path):
    return subprocess.run(
        [sys.executable, "-c", "import lifetime; lifetime.show_config()"],
        env={**os.environ, "LIFETIME_SIMD": path},
        capture_output=True,
        text=True,
        check=False,
    )


def test_the_environment_chooses_the_path():
    assert "vector path: baseline " in show_config("baseline").stdout
    assert f"vector path: {simd.available()[-1]} " in show_config("").stdout
    assert "LIFETIME_SIMD='sse9' is not a path" in show_config("sse9").stderr
