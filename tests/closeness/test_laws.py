"""Weighted laws and records, against families that they must equal."""

import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, special, stats

import lifetime as lt
from lifetime.closeness import record, weighted

EXPONENTIAL = lt.distribution("exponential", scale=1)
WEIBULL = lt.distribution("weibull", shape=2, scale=100)
NORMAL = lt.distribution("normal", loc=0, scale=1)


def gamma(shape, scale=1):
    return lt.distribution("gamma", shape=shape, scale=scale)


def cubed(scale):
    return weighted(lt.distribution("exponential", scale=scale), lambda x: x**3), gamma(4, scale)


PAIRS = {
    "length bias": lambda: (weighted(EXPONENTIAL, lambda x: x), gamma(2)),
    "exponents": lambda: (weighted(EXPONENTIAL, sf=1, log_sf=2.5), gamma(3.5, 0.5)),
    "strong pole": lambda: (weighted(EXPONENTIAL, lambda x: x**-0.99), gamma(0.01)),
    "narrow": lambda: (weighted(EXPONENTIAL, log_sf=1e4), gamma(1e4 + 1)),
    "overflow": lambda: (weighted(EXPONENTIAL, lambda x: np.exp(0.99 * x)), gamma(1, 100)),
    "tiny unit": lambda: cubed(1e-100),
    "huge unit": lambda: cubed(1e100),
    "location": lambda: (
        weighted(NORMAL, lambda x: np.exp(3 * x)),
        lt.distribution("normal", loc=3, scale=1),
    ),
    "rank": lambda: (
        weighted(WEIBULL, cdf=3, sf=5),
        lt.order_statistics.distribution(WEIBULL, lt.Scheme.complete(9), 4),
    ),
    "upper record": lambda: (record(EXPONENTIAL, 1000, k=2), gamma(1000, 0.5)),
    "lower record": lambda: (
        record(WEIBULL, 3, k=2, lower=True),
        weighted(WEIBULL, cdf=1, log_cdf=2),
    ),
    "derived parent": lambda: (weighted(record(EXPONENTIAL, 2), sf=0), gamma(2)),
}


@pytest.mark.parametrize("name", PAIRS)
def test_equals_a_known_law_far_into_both_tails(name):
    law, known = PAIRS[name]()
    p = np.array([1e-250, 1e-30, 1e-6, 0.01, 0.4])
    low, high = known.ppf(p), known.isf(p)
    x = np.concatenate([low[low > 1e-300], high, high[0] * np.array([1.5, 100, 1e9])])
    for method in ("pdf", "logpdf", "cdf", "sf", "logsf", "hazard"):
        assert_allclose(getattr(law, method)(x), getattr(known, method)(x), 1e-9, err_msg=method)
    assert_allclose([law.ppf(p), law.isf(p)], [low, high], 1e-9)
    assert_allclose([law.mean(), law.std()], [known.mean(), known.std()], 1e-9)
    assert law.family is law.params is None


def test_lower_records_go_on_where_the_cdf_underflows():
    lower, upper = record(NORMAL, 1000, lower=True), record(NORMAL, 1000)
    assert_allclose(lower.ppf([1e-9, 0.5]), -upper.isf([1e-9, 0.5]), 1e-12)
    # Down there a Weibull time is F**(1/shape), and F a product of uniform variables.
    steep = lt.distribution("weibull", shape=1000, scale=1)
    assert record(steep, 2000, lower=True).mean() == pytest.approx(1.001**-2000, rel=1e-10)


def test_skew_normal():
    law, known = weighted("normal", lambda x: special.ndtr(3 * x)), stats.skewnorm(3)
    assert_allclose(law.pdf([-3, 0.5, 4]), known.pdf([-3, 0.5, 4]), 1e-11)
    assert_allclose([law.cdf(0.5), law.mean()], [known.cdf(0.5), known.mean()], 1e-9)


def test_all_factors_together_against_plain_quadrature():
    def density(x):
        f, s = -math.expm1(-x), math.exp(-x)
        log_f = math.log(f) if x < 1 else math.log1p(-s)
        return (1 + x) * f**2.5 * s * (-log_f) ** -0.2 * x * s

    law = weighted(EXPONENTIAL, lambda x: 1 + x, cdf=2.5, sf=1, log_cdf=-0.2, log_sf=1)
    below, above = (integrate.quad(density, *ends, epsabs=1e-13)[0] for ends in [(0, 1), (1, 60)])
    assert_allclose([law.cdf(1), law.pdf(1)], np.array([below, density(1)]) / (below + above), 1e-9)


def test_a_weight_may_jump_and_end_the_support():
    late = weighted(EXPONENTIAL, lambda x: x >= 5)
    assert_allclose([late.ppf(0), late.mean(), late.pdf(5), late.cdf(4)], [5, 6, 1, 0], 1e-12)
    early = weighted(EXPONENTIAL, lambda x: x < 2)
    assert_allclose(
        [early.isf(0), early.sf(3), early.hazard(1)], [2, 0, 1 / -math.expm1(-1)], 1e-12
    )
    gap = weighted(EXPONENTIAL, lambda x: (x < 1) | (x > 2))
    assert_allclose(gap.sf([1, 1.5, 2]), math.exp(-2) / (1 - math.exp(-1) + math.exp(-2)), 1e-12)


def test_a_narrow_weight_may_underflow_close_to_its_peak():
    law = weighted(EXPONENTIAL, lambda x: np.exp(-1e6 * (x - 1) ** 2))
    assert law.std() == pytest.approx(2e6**-0.5, rel=1e-10)


def test_rounding_noise_in_a_weight_is_borne():
    assert weighted(EXPONENTIAL, lambda x: 1 - np.exp(-x)).mean() == pytest.approx(1.5, rel=1e-12)


def test_moments_of_heavy_tails():
    parent = lt.distribution("loglogistic", shape=2.01, scale=1)
    biased = weighted(parent, np.abs)
    assert biased.mean() == pytest.approx(parent.moment(2) / parent.mean(), rel=1e-10)
    assert biased.std() == biased.moment(1.01) == biased.moment(-3.01) == math.inf
    assert record(parent, 3).moment(3) == math.inf > record(parent, 3, k=2).moment(3)


def test_density_at_the_start():
    laws = record(EXPONENTIAL, 2), weighted(EXPONENTIAL, sf=2), record(EXPONENTIAL, 2, lower=True)
    assert_allclose([law.pdf(0) for law in laws], [0, 3, math.inf], 1e-12)
    for law in laws:
        assert law.pdf([-1, math.inf]).tolist() == [0, 0]
        assert law.cdf([-math.inf, 0, math.inf]).tolist() == [0, 0, 1]


def test_works_wherever_a_distribution_does():
    law = pickle.loads(pickle.dumps(weighted(EXPONENTIAL, np.abs)))
    assert repr(law) == "<law of exponential(scale=1) weighted by a function>"
    for use in (lt.order_statistics.mean, lambda *args: lt.simulate.sample(*args, rng=1)):
        assert_allclose(use(law, [1, 0, 2]), use(gamma(2), [1, 0, 2]), 1e-10)
    assert record(EXPONENTIAL, 2).to_scipy().sf(1) == pytest.approx(2 / math.e)


@pytest.mark.parametrize(
    ("parent", "weight", "message"),
    [
        (NORMAL, lambda x: x, "cannot be negative"),
        (NORMAL, np.sqrt, "is nan"),
        (EXPONENTIAL, lambda x: 0, "zero at every time"),
        (EXPONENTIAL, lambda x: 1 / x, "lower tail .* is infinite"),
        (EXPONENTIAL, np.exp, "upper tail .* is infinite"),
        (lt.distribution("loglogistic", shape=1, scale=1), np.abs, "upper tail .* is infinite"),
        # The product falls for a long way, and only rises again where the weight has overflowed.
        (lt.distribution("weibull", shape=0.9, scale=10), lambda x: np.exp(x / 99), "is infinite"),
        (EXPONENTIAL, lambda x: 1 / abs(x - 1), "cannot be normalised"),
        (EXPONENTIAL, lambda x: np.where(x < 5, 1, np.inf), "tail that matters"),
        (EXPONENTIAL, math.exp, "must be vectorised"),
        (EXPONENTIAL, lambda x: x[:3], "returned shape"),
        (EXPONENTIAL, 2, "must be a vectorised function"),
        ("gamma", None, "distribution must be a Distribution"),
    ],
)
def test_bad_weights(parent, weight, message):
    with pytest.raises(ValueError, match=message):
        weighted(parent, weight)


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (weighted, {"cdf": -1}, r"cdf \+ log_sf is -1"),
        (weighted, {"sf": -0.5, "log_cdf": -0.5}, r"sf \+ log_cdf is -1"),
        (weighted, {"sf": math.nan}, "sf must be a finite"),
        (weighted, {"log_sf": 1e7}, "log_sf must be at most"),
        (record, {"index": 0}, "index must be at least 1"),
        (record, {"index": 2, "k": 1.5}, "k must be a whole"),
        (record, {"index": 2, "lower": "no"}, "lower must be True or False"),
    ],
)
def test_bad_options(function, options, message):
    with pytest.raises(ValueError, match=message):
        function(EXPONENTIAL, **options)
