"""Intervals that hold their level under failure censoring: exact, and by simulated pivots."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, optimize, stats

import lifetime as lt
from lifetime import Sample
from tests.textbook import FLUID, LOCATION_SCALE, MEMBERS, member

INF = np.inf
TAILS = np.array([0.025, 0.975])


@pytest.mark.parametrize("n", [2, 3, 10, 2000])
@pytest.mark.parametrize("level", [0.2, 0.95, 0.9999])
def test_a_complete_normal_sample_gives_the_classical_limits(n, level):
    x = np.random.default_rng(1).normal(5, 2, n)
    fit, sd, tails = lt.fit(x, "normal"), x.std(ddof=1), (1 + level * np.array([-1, 1])) / 2
    options = {"confidence_level": level}
    student = stats.t.ppf(tails, n - 1) * sd / np.sqrt(n)
    assert_allclose(np.subtract(fit.interval("loc", **options), x.mean()), student, rtol=2e-6)
    chi2 = stats.chi2.isf(tails, n - 1)
    assert_allclose(fit.interval("scale", **options), sd * np.sqrt((n - 1) / chi2), rtol=1e-6)
    shift = stats.norm.ppf(0.01) * np.sqrt(n)
    with np.errstate(divide="ignore"):  # scipy 1.13 warns with one degree of freedom
        tolerance = stats.nct.ppf(tails, n - 1, shift) * sd / np.sqrt(n)
    assert_allclose(np.subtract(fit.quantile(0.01, **options)[2:], x.mean()), tolerance, rtol=2e-6)


def test_the_exponential_gives_chi_square_limits():
    expected = 2 * 72.69 / stats.chi2.isf(TAILS, 16)
    assert_allclose(lt.fit(FLUID, "exponential").interval("scale"), expected, rtol=1e-7)
    known = lt.fit(
        Sample(FLUID.failures**0.5, removals=FLUID.scheme), "weibull", fixed={"shape": 2}
    )
    assert_allclose(known.interval("scale"), expected**0.5, rtol=1e-7)
    assert_allclose(known.reliability(2)[2:], np.exp(-4 / expected), rtol=1e-7)
    one = lt.fit(Sample.type2([3], 5), "exponential").interval("scale")
    assert_allclose(one, 30 / stats.chi2.isf(TAILS, 2), rtol=1e-6)


@pytest.mark.parametrize("name", ["extreme_value", "normal", "logistic"])
def test_against_plain_integration_of_the_likelihood(name):
    sample = Sample([-1.0, 0.3, 0.5, 1.4], removals=[2, 0, 0, 9])
    law, fit = lt.distribution(name, loc=0, scale=1), lt.fit(sample, name)
    s, u = np.linspace(-8, 3, 401)[:, None], np.linspace(-16, 7, 1201)
    z = np.exp(s)[..., None] * (sample.failures - 1.4) + u[:, None]
    density = np.exp(3 * s + np.sum(law.logpdf(z) + sample.scheme.removals * law.logsf(z), axis=2))
    below = integrate.cumulative_simpson(density, x=u, initial=0)
    below /= below[:, -1].sum()

    def chance(t):  # that the B10 life is at most t
        edges = law.ppf(0.1) - np.exp(s[:, 0]) * (t - 1.4)
        return 1 - sum(np.interp(edge, u, row) for edge, row in zip(edges, below, strict=True))

    assert_allclose([chance(t) for t in fit.quantile(0.1)[2:]], TAILS, atol=3e-5)
    of_scale = integrate.cumulative_simpson(below[:, -1], initial=0)
    found = np.interp(-np.log(fit.interval("scale")), s[:, 0], of_scale)
    assert_allclose(1 - found, TAILS, atol=1e-4)


def test_insulating_fluid():
    # From a separate program.
    fit, options = lt.fit(FLUID, "weibull"), {"confidence_level": 0.9}
    found = [fit.interval(name, **options) for name in ("shape", "scale")]
    expected = [[0.45829001, 1.37780566], [5.68874603, 37.4746946], [0.133987555, 2.00891835]]
    assert_allclose([*found, fit.quantile(0.1, **options)[2:]], expected, rtol=1e-6)


@pytest.mark.parametrize("method", ["exact", "pivotal"])
@pytest.mark.parametrize("name", [*LOCATION_SCALE, "exponential", "exponential2"])
def test_quantile_and_reliability_bands_are_one(name, method):
    fit, options = lt.fit(FLUID, name), {"method": method, "rng": 1}
    low, high = fit.quantile(0.3, **options)[2:]
    band = fit.reliability([low, high, -INF, INF], **options)
    assert_allclose([band.low[0], band.high[1]], 0.7, rtol=1e-6)
    assert_array_equal([band.low[2:], band.high[2:]], [[1, 0], [1, 0]])


@pytest.mark.parametrize("name", LOCATION_SCALE)
@pytest.mark.parametrize("unit", [1e-9, 1e12])
def test_any_unit(name, unit):
    scaled = lt.fit(Sample(FLUID.failures * unit, removals=FLUID.scheme), name)
    assert_allclose(np.divide(scaled.quantile(1e-6), unit), lt.fit(FLUID, name).quantile(1e-6))


CASES = [
    *[(name, None) for name in [*LOCATION_SCALE, "exponential", "exponential2", "half_normal"]],
    ("gamma", {"shape": 2.5}),
    ("loglogistic", {"shape": 4.5}),
    ("exponential2", {"scale": 3.0}),
]


@pytest.mark.parametrize(("name", "fixed"), CASES)
def test_holds_its_level_with_three_failures(name, fixed):
    # A bound at 50% is the most sensitive check for the money; the likelihood ratio fails it.
    law, scheme, size = member(name), [2, 0, 15], 300
    fits = [
        lt.fit(Sample(times, removals=scheme), name, fixed=fixed)
        for times in lt.simulate.sample(law, scheme, size=size, rng=1)
    ]
    options = {"confidence_level": 0.5, "alternative": "less"}
    above = sum(fit.quantile(0.6, **options).high > law.ppf(0.6) for fit in fits)
    assert stats.binomtest(int(above), size).pvalue > 0.001


@pytest.mark.parametrize(
    ("name", "method"),
    [("normal", "mle"), ("exponential", "mle"), ("exponential2", "mle"), ("exponential2", "blue")],
)
def test_simulated_pivots_are_the_exact_ones_where_the_estimate_is_sufficient(name, method):
    fit = lt.fit(FLUID.failures, name, method=method)
    options = {"method": "pivotal", "n_resamples": 99_999, "rng": 1}
    for key in fit.params:
        assert_allclose(fit.interval(key, **options), fit.interval(key), rtol=0.02, atol=0.02)
    assert_allclose(fit.reliability(2, **options), fit.reliability(2), atol=0.005)


def test_simulated_pivots_use_the_fits_own_estimator():
    options = {"method": "pivotal", "rng": 1}
    limits = {m: lt.fit(FLUID, "weibull", method=m).quantile(0.1, **options)[2:] for m in
              ("mle", "em", "amle", "blue")}  # fmt: skip
    assert limits["mle"] == limits["em"] != limits["amle"] != limits["blue"]
    assert_allclose(list(limits.values()), [lt.fit(FLUID, "weibull").quantile(0.1)[2:]] * 4, 0.2)
    fit = lt.fit(FLUID, "weibull")
    assert fit.interval("shape", **options) == fit.interval("shape", workers=2, **options)
    assert fit.interval("shape", n_resamples=10, **options) == (0, INF)
    with pytest.raises(ValueError, match="over the limit"):
        fit.interval("shape", n_resamples=10**9, **options)


@pytest.mark.parametrize("p", [1e-4, 0.03, 0.5, 0.999])
def test_exponential2_quantile_against_quadrature(p):
    n, k, total, w = 19, 7, 69.08, -np.log1p(-p)

    def chance(q):
        def integrand(g):
            return np.exp(-n * max((0.19 - q) * g / total + w, 0)) * stats.gamma.pdf(g, k)

        return integrate.quad(integrand, 0, 80, points=[np.clip(w * total / (q - 0.19), 0, 80)])[0]

    assert_allclose([chance(q) for q in lt.fit(FLUID, "exponential2").quantile(p)[2:]], TAILS, 1e-7)


def test_exponential2_parameters():
    fit = lt.fit(FLUID, "exponential2")
    assert_allclose(fit.interval("scale"), 2 * 69.08 / stats.chi2.isf(TAILS, 14), rtol=1e-7)
    assert_allclose(fit.interval("loc"), 0.19 - 69.08 / 19 * (TAILS ** (-1 / 7) - 1), rtol=1e-9)
    tied = lt.fit([1, 1, 2, 5], "exponential2")
    assert_allclose(tied.interval("scale"), 10 / stats.chi2.isf(TAILS, 6), rtol=1e-7)
    with pytest.raises(ValueError, match="needs two failures"):
        lt.fit(Sample.type1([3], 10, stop=5), "exponential2").interval("scale")


class TestBirnbaumSaunders:
    def test_beta_is_where_the_pivot_has_students_quantiles(self):
        t = FLUID.failures

        def gap(beta, quantile):
            return stats.ttest_1samp(np.sqrt(t / beta) - np.sqrt(beta / t), 0)[0] - quantile

        expected = [optimize.brentq(gap, 0.01, 100, q) for q in stats.t.isf(TAILS, 7)]
        fit = lt.fit(t, "birnbaum_saunders")
        assert_allclose(fit.interval("beta"), expected, rtol=1e-9)
        simulated = fit.interval("beta", method="pivotal", n_resamples=99_999, rng=1)
        assert_allclose(simulated, expected, rtol=0.02)

    def test_limits_can_be_the_whole_range(self):
        fit = lt.fit([1, 3], "birnbaum_saunders")
        assert fit.interval("beta") == fit.quantile(0.5, method="pivotal", rng=1)[2:] == (0, INF)
        assert fit.interval("alpha", method="pivotal", rng=1).high == INF

    def test_generalised_pivots_hold_about_their_level(self):
        law, scheme, misses = member("birnbaum_saunders"), [2, 0, 0, 1, 0, 3], np.zeros(3)
        options = {"method": "pivotal", "n_resamples": 399, "rng": 2, "confidence_level": 0.5}
        truths = MEMBERS["birnbaum_saunders"]["alpha"], law.ppf(0.1), law.sf(4)
        for i, times in enumerate(lt.simulate.sample(law, scheme, size=400, rng=1)):
            fit, options["rng"] = lt.fit(Sample(times, removals=scheme), law.family), i
            found = fit.interval("alpha", **options), fit.quantile(0.1, **options)[2:]
            found += (fit.reliability(4, **options)[2:],)
            misses += [not a < x < b for (a, b), x in zip(found, truths, strict=True)]
        assert_allclose(misses / 400, 0.5, atol=0.08)


def test_other_families_take_the_limits_of_their_pivots():
    half_normal, burr = lt.fit(FLUID, "half_normal"), lt.fit(FLUID, "burr12")
    scales = lt.pivotal.scale_interval(FLUID, "half_normal")
    assert_allclose(half_normal.interval("scale"), scales)
    laws = [lt.distribution("half_normal", scale=scale) for scale in scales]
    assert_allclose(half_normal.quantile(0.1)[2:], [law.ppf(0.1) for law in laws])
    assert_allclose(half_normal.reliability(3)[2:], [law.sf(3) for law in laws])
    assert_allclose(burr.interval("c"), lt.pivotal.shape_interval(FLUID, "burr12"))


@pytest.mark.parametrize("name", ["half_normal", "exponential2", "weibull"])
def test_counts_too_many_to_list(name):
    fit = lt.fit(Sample.right_censored([1, 2, 3], [1, 1, 1], counts=[10**8] * 3), name)
    key = list(fit.params)[-1]
    assert_allclose(fit.interval(key), fit.interval(key, method="wald"), rtol=1e-5)


def test_limits_lost_in_rounding_are_refused():
    with pytest.raises(lt.ConvergenceError, match="lost in rounding"):
        lt.fit([1e9, 3e9, 4e9], "normal", fixed={"scale": 1}).interval("loc")
