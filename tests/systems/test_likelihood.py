import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, special

import lifetime as lt
from lifetime.systems import fit, k_out_of_n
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


def test_published(each_path):
    # Zhu, Ng and Chan (2024), Tables 5 and 6.
    assert_allclose(
        values(fit(CONTAMINATED, SERIES_PARALLEL, "weibull")), [1.607, 3.249], atol=6e-4
    )
    found = fit(ORIGINAL, SERIES_PARALLEL, "weibull")
    assert_allclose(values(found), [2.004, 2.695], atol=6e-4)
    assert_allclose(found.interval("scale", method="wald"), [1.978, 3.412], atol=2e-3)
    assert_allclose(found.interval("shape", method="wald"), [0.945, 3.063], atol=2e-3)


@pytest.mark.parametrize("name", textbook.REGULAR)
def test_every_family_against_the_formulas(name):
    found = fit(PROGRESSIVE, MIXED_PARALLEL, name)
    law, free = found.distribution, list(found.params)

    def score(at):
        return obvious.slopes(lambda x: obvious.loglik(x, MIXED_PARALLEL, PROGRESSIVE), at, free)

    assert found.loglik == pytest.approx(
        obvious.loglik(law, MIXED_PARALLEL, PROGRESSIVE), rel=1e-12
    )
    assert_allclose(score(law), 0, atol=1e-7)
    assert_allclose(found.information(), -obvious.slopes(score, law, free, 1e-4), 1e-4, 1e-5)
    assert_allclose(found.cov @ found.information(), np.eye(len(free)), atol=1e-6)


@pytest.mark.parametrize("name", textbook.REGULAR)
def test_one_component_is_the_plain_fit(name):
    ours, plain = fit(PROGRESSIVE, [1], name), lt.fit(PROGRESSIVE, name)
    assert_allclose(ours.cov, plain.cov, rtol=1e-6, atol=1e-12)
    assert_allclose(ours.quantile(0.1), plain.quantile(0.1, method="lr"), rtol=1e-6)
    # So is a system that stops at a rank chosen evenly.
    even = fit(PROGRESSIVE, [0.2] * 5, name)
    assert_allclose(even.reliability([-1, 2]), plain.reliability([-1, 2], method="lr"), rtol=1e-6)
    assert_allclose(even.information(kind="expected"), plain.information(kind="expected"), 1e-6)


@pytest.mark.parametrize("n", [3, 1000])
@pytest.mark.parametrize("sample", [PROGRESSIVE, lt.Sample.type1(ORIGINAL, 10**9, stop=4)])
def test_a_series_of_weibull_components_is_weibull(n, sample):
    ours, plain = fit(sample, k_out_of_n(n, n), "weibull"), lt.fit(sample, "weibull")
    shape, scale = values(plain)
    assert_allclose(values(ours), [shape, scale * n ** (1 / shape)], rtol=1e-8)
    assert_allclose(ours.interval("shape"), plain.interval("shape", method="lr"), rtol=1e-6)
    limits = np.array(ours.reliability(2)[2:])
    assert_allclose(limits**n, plain.reliability(2, method="lr")[2:], rtol=1e-6)
    variances = [np.linalg.inv(x.information(kind="expected"))[0, 0] for x in (ours, plain)]
    assert_allclose(*variances, rtol=1e-6)


def test_limits_are_on_the_profile_of_the_component():
    found, sample = fit(ORIGINAL, SERIES_PARALLEL, "weibull"), lt.Sample(ORIGINAL)
    assert_allclose(found.interval("shape", confidence_level=0.9), [1.2352915, 3.0279301])
    for b10 in found.quantile(0.1)[2:]:

        def depth(shape, b10=b10):
            law = weibull(b10 / (-np.log(0.9)) ** (1 / shape), shape)
            return found.loglik - obvious.loglik(law, SERIES_PARALLEL, sample)

        least = optimize.minimize_scalar(depth, bounds=(0.5, 5)).fun
        assert 2 * least == pytest.approx(special.ndtri(0.975) ** 2, rel=1e-7)


def test_the_highest_of_several_peaks():
    # The failures can be the first of 12 components, the last, or some of each.
    s, times = [0.8, *[0] * 10, 0.2], [4.2, 4.7, 5.0, 5.1, 5.6, 6.3]
    found, sample = fit(times, s, "normal"), lt.Sample(times)
    grid = [
        obvious.loglik(lt.distribution("normal", loc=loc, scale=scale), s, sample)
        for loc in np.linspace(2, 8, 25)
        for scale in np.geomspace(0.2, 2, 10)
    ]
    assert max(grid) < found.loglik < max(grid) + 0.3
    low, high = found.interval("loc")
    assert low < found.params["loc"] < high


def test_sandwich():
    found = fit(ORIGINAL, SERIES_PARALLEL, "gamma", covariance="sandwich")
    scores = obvious.slopes(
        lambda law: np.log(obvious.pdf(law, SERIES_PARALLEL, np.array(ORIGINAL))),
        found.distribution,
        ["shape", "scale"],
    )
    spread = scores @ np.linalg.inv(found.information())
    assert_allclose(found.cov, spread.T @ spread, rtol=1e-6)


@pytest.mark.parametrize("method", ["mle", "divergence"])
@pytest.mark.parametrize(
    ("name", "twin"), [("exponential2", "exponential"), ("weibull3", "weibull")]
)
def test_a_fixed_threshold_moves_the_times(name, twin, method):
    times, failed = np.array([-9, *ORIGINAL]), [0, *[1] * 9, 0]
    sample = lt.Sample.right_censored(times - 5, failed)
    ours = fit(sample, MIXED_PARALLEL, name, method=method, fixed={"loc": -5})
    plain = fit(lt.Sample.right_censored(ORIGINAL, failed[1:]), MIXED_PARALLEL, twin, method=method)
    assert ours.params == pytest.approx(plain.params | {"loc": -5})
    assert ours.se == pytest.approx(plain.se | {"loc": 0})
    assert_allclose(ours.interval("scale"), plain.interval("scale"))
    assert_allclose(np.add(ours.quantile(0.3), [5, 0, 5, 5]), plain.quantile(0.3))
    assert_allclose(ours.reliability([-6, -3]), plain.reliability([-1, 2]))
    assert_allclose(ours.information(), plain.information())
    assert ours.system.sf(-3) == pytest.approx(plain.system.sf(2))
    with pytest.raises(ValueError, match="no regular score"):
        fit(sample, MIXED_PARALLEL, name, method=method)
    with pytest.raises(lt.NoEstimateError, match="is not before the failure"):
        fit(ORIGINAL, MIXED_PARALLEL, name, method=method, fixed={"loc": ORIGINAL[0]})


def test_an_exponential_threshold_may_be_at_the_first_failure():
    found = fit([1, 2, 6], k_out_of_n(2, 2), "exponential2", fixed={"loc": 1})
    assert found.params["scale"] == pytest.approx(4, rel=1e-12)
    assert found.loglik == pytest.approx(-3 * np.log(2) - 3, rel=1e-12)


@pytest.mark.parametrize("method", ["mle", "divergence"])
def test_every_parameter_fixed(method):
    found = fit(PROGRESSIVE, MIXED_PARALLEL, "weibull", method=method, fixed=weibull(3).params)
    assert found.loglik == pytest.approx(obvious.loglik(weibull(3), MIXED_PARALLEL, PROGRESSIVE))
    reliability = weibull(3).sf(2)
    assert_allclose(found.reliability(2), [reliability, 0, reliability, reliability])
