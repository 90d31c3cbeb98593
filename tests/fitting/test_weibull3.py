import itertools
import math
import pickle

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, stats

import lifetime as lt
from lifetime import Sample
from tests.textbook import FLUID, MEMBERS, assert_is_maximum, member, observe, values

TRUE = MEMBERS["weibull3"]
FIXED = [{x: TRUE[x] for x in names} for k in range(3) for names in itertools.combinations(TRUE, k)]
TIMES = lt.simulate.sample(member("weibull3"), lt.Scheme.complete(80), rng=5)
SAMPLE = Sample.type2(TIMES[:70], 80)
CUT = stats.chi2.ppf(0.95, 1) / 2


def loglik(sample, shape, scale, loc):
    x, failed = np.maximum(sample.low - loc, 0) / scale, sample.high < np.inf
    if min(shape, scale, x[failed].min()) <= 0:
        return -1e9
    density = np.log(shape / scale) + (shape - 1) * np.log(x[failed])
    return sample.counts[failed] @ density - sample.counts @ x**shape


def profile(sample, gaps, fixed=None):
    """Return the log-likelihood of the two-parameter fit, for loc at each gap before the data."""
    times = sample.failures - sample.failures[0] + gaps[:, None]
    return lt.fit_many(times, sample.scheme, "weibull", fixed=fixed).loglik


@pytest.mark.parametrize("fixed", FIXED, ids=str)
@pytest.mark.parametrize("design", ["progressive", "random"])
def test_against_the_textbook(design, fixed, each_path):
    fit = lt.fit(observe("weibull3", design, seed=2), "weibull3", fixed=fixed)
    assert fixed.items() <= fit.params.items()
    assert_is_maximum(fit, "weibull3")
    free = [name not in fixed for name in TRUE]
    assert_allclose(fit.information() @ fit.cov[free][:, free], np.eye(sum(free)), atol=1e-9)


def test_with_everything_fixed():
    sample = Sample.right_censored([-5, 1, 2], [0, 1, 0])  # one is censored before loc
    assert_allclose(lt.fit(sample, "weibull3", fixed=TRUE).loglik, loglik(sample, **TRUE), 1e-14)


@pytest.mark.parametrize("fixed", [{}, {"scale": 3.0}], ids=str)
def test_the_highest_peak_of_a_dense_profile(fixed):
    rng, found = np.random.default_rng(1), 0
    for _ in range(20):
        sample = Sample(lt.simulate.sample(member("weibull3"), [1] * 8, rng=rng), removals=[1] * 8)
        heights = profile(sample, np.geomspace(1e-6, 1e3, 3000), fixed)
        peaks = heights[1:-1][(heights[1:-1] > heights[2:]) & (heights[1:-1] > heights[:-2])]
        if len(peaks):
            found += 1
            assert -1e-10 < lt.fit(sample, "weibull3", fixed=fixed).loglik - peaks.max() < 1e-3
        else:
            with pytest.raises(lt.NoEstimateError, match="no peak"):
                lt.fit(sample, "weibull3", fixed=fixed)
    assert 3 < found < 20


def test_a_peak_is_found_until_it_merges_with_its_valley():
    def sample(power):
        return Sample(np.arange(1.0, 13.0) ** power)

    low, high = 1, 3
    for _ in range(25):
        middle = (low + high) / 2
        exists = lt.fit_many([sample(middle).failures], [0] * 12, "weibull3").converged[0]
        low, high = (middle, high) if exists else (low, middle)
    gaps = (1 - lt.fit(sample(low), "weibull3").params["loc"]) * np.geomspace(0.5, 2, 2001)
    assert np.diff(profile(sample(low - 1e-4), gaps)).max() > 0
    assert np.diff(profile(sample(high + 1e-4), gaps)).max() < 0


def test_a_peak_far_from_the_data():
    # These are nearly extreme value scores, so the shape is in the hundreds.
    times = np.log(-np.log1p(-(np.arange(30) + 0.5) / 30))
    fit = lt.fit(-np.expm1(times * -0.008), "weibull3")
    assert fit.params["shape"] > 100
    assert_is_maximum(fit, "weibull3")


@pytest.mark.parametrize(("unit", "origin"), [(1e-300, 0), (1e300, 0), (1, 1e6), (1e-3, -50)])
def test_unit_and_origin(unit, origin):
    fit, moved = lt.fit(TIMES, "weibull3"), lt.fit(TIMES * unit + origin, "weibull3")
    assert_allclose((values(moved) - [0, 0, origin]) / [1, unit, unit], values(fit), 1e-7)
    assert_allclose(np.divide([*moved.se.values()], [1, unit, unit]), [*fit.se.values()], 1e-7)
    assert_allclose(moved.interval("shape"), fit.interval("shape"), 1e-7)
    assert_allclose(moved.reliability(unit + origin), fit.reliability(1), 1e-7)


@pytest.mark.parametrize("fixed", FIXED, ids=str)
def test_many_agree_with_one(fixed):
    removals = np.random.default_rng(1).integers(0, 3, (12, 8))
    times = lt.simulate.sample(member("weibull3"), removals, rng=2)
    times[0] -= 9  # before a fixed loc
    fits = lt.fit_many(times, removals, "weibull3", fixed=fixed)
    assert fits.converged.any()
    for i, row in enumerate(times):
        try:
            fit = lt.fit(Sample(row, removals=removals[i]), "weibull3", fixed=fixed)
        except lt.NoEstimateError:
            assert np.isnan([fits.loglik[i], fits.params["loc"][i], *fits.cov[i].flat]).all()
        else:
            assert_allclose([x[i] for x in fits.params.values()], values(fit), 1e-8)
            assert_allclose([fits.loglik[i], *fits.cov[i].flat], [fit.loglik, *fit.cov.flat], 1e-7)


def drop(fit, fixed, name, hold):
    """Return the fall to the best point at which `hold` gives the parameter `name`."""
    free = [x for x in TRUE if x not in fixed and x != name]

    def fall(x):
        params = fit.params | dict(zip(free, x, strict=True))
        return fit.loglik - loglik(fit.sample, **params | {name: hold(**params)})

    if not free:
        return fall([])
    starts = ([fit.params[x] - shift * (x == "loc") for x in free] for shift in (0, 1))
    options = {"xatol": 1e-6, "fatol": 1e-10}
    return optimize.minimize(fall, min(starts, key=fall), method="Nelder-Mead", options=options).fun


@pytest.mark.parametrize("fixed", FIXED, ids=str)
def test_likelihood_ratio_limits_against_a_general_optimiser(fixed):
    fit, falls = lt.fit(SAMPLE, "weibull3", fixed=fixed), []
    for name in TRUE.keys() - fixed.keys():
        falls += [drop(fit, fixed, name, lambda x=x, **_: x) for x in fit.interval(name)]
    points = [(q, -math.log(0.9)) for q in fit.quantile(0.1)[2:]]
    points += [(1.0, -math.log(r)) for r in fit.reliability(1.0)[2:]]
    name = next(x for x in ("scale", "loc", "shape") if x not in fixed)
    for t, h in points:
        hold = {
            "scale": lambda shape, scale, loc, t=t, h=h: (t - loc) / h ** (1 / shape),
            "loc": lambda shape, scale, loc, t=t, h=h: t - scale * h ** (1 / shape),
            "shape": lambda shape, scale, loc, t=t, h=h: math.log(h) / math.log((t - loc) / scale),
        }
        falls.append(drop(fit, fixed, name, hold[name]))
    assert_allclose(falls, CUT, 1e-7)


def test_a_reliability_before_the_estimated_threshold_is_not_certain():
    fit = lt.fit(SAMPLE, "weibull3")
    t = fit.params["loc"] - 0.01
    value, _, low, high = fit.reliability([-np.inf, fit.interval("loc").low - 0.01, t, np.inf])
    assert_array_equal([value, high], [[1, 1, 1, 0]] * 2)
    assert_array_equal(low[[0, 1, 3]], [1, 1, 0])
    assert_allclose(fit.quantile(1 - low[2]).low, t, 1e-7)


def test_limits_that_do_not_exist():
    times = [3, 4.4, 5, 5.5, 6, 6.8, 7.5, 9]
    fit = lt.fit(times, "weibull3")
    assert (fit.interval("loc"), fit.interval("shape")) == ((-np.inf, 3), (0, np.inf))
    assert fit.interval("scale").high == np.inf
    # As loc recedes the region becomes that of the extreme value law, which sets this limit.
    limit = lt.fit(times, "extreme_value")
    level = stats.chi2.cdf(2 * (CUT - fit.loglik + limit.loglik), 1)
    expected = limit.quantile(1e-4, method="lr", confidence_level=level).low
    assert_allclose(fit.quantile(1e-4).low, expected, 1e-4)


def test_levels_at_and_below_a_half():
    fit = lt.fit(SAMPLE, "weibull3")
    for name, value in fit.params.items():
        assert fit.interval(name, confidence_level=0.5, alternative="less").high == value
        low = fit.interval(name, confidence_level=0.1, alternative="greater").low
        assert_allclose(low, fit.interval(name, confidence_level=0.8).high, 1e-9)
        assert_allclose(fit.interval(name, confidence_level=1e-12), value, 1e-6)


@pytest.mark.parametrize(
    ("sample", "fixed", "reason"),
    [
        (FLUID, None, "only rises as loc nears the first failure"),
        (-np.geomspace(1, 100, 30), None, "use extreme_value"),
        (Sample.type2([3, 3], 5), {"scale": 1}, "no unit outlived the first failure"),
        (Sample.type1([], 5, stop=1), {"loc": 0}, "no failures"),
        (TIMES, {"shape": 1}, "exponential2 for a shape of 1"),
        (TIMES, {"shape": 1e4, "scale": 1e-3}, "beyond the range"),
        ([1, 2, 3], {"loc": 1}, "loc=1.0 is not before the failure at 1.0"),
        ([2, 2], {"loc": 1}, "a single failure time fits every unit"),
    ],
)
def test_no_estimate(sample, fixed, reason):
    with pytest.raises(lt.NoEstimateError, match=f"^no weibull3 estimate exists: .*{reason}"):
        lt.fit(sample, "weibull3", fixed=fixed)


def test_nothing_borrows_the_formulas_of_exponential2():
    fit = pickle.loads(pickle.dumps(lt.fit(SAMPLE, "weibull3")))
    refused = [
        lambda: lt.fit(SAMPLE, "weibull3", method="blue"),
        lambda: lt.fit(SAMPLE, "weibull3", information="expected"),
        lambda: lt.fit(SAMPLE, "weibull3", bias_correction="bootstrap"),
        lambda: lt.fit(Sample.intervals([1, 2], [2, 3]), "weibull3"),
        lambda: lt.fit_many([TIMES], [0] * 80, "weibull3", bias_correction="jackknife"),
        lambda: fit.information(kind="expected"),
        lambda: fit.interval("scale", method="exact"),
        lambda: fit.interval("scale", method="cube_root"),
        lambda: fit.quantile(0.1, method="pivotal"),
        lambda: lt.design.information(fit.distribution, [1, 1]),
        lambda: lt.predict.withdrawn(SAMPLE, "weibull3", stage=70, order=1).interval(),
        lambda: lt.predict.withdrawn(SAMPLE, "weibull3", stage=70, order=1, estimate="joint"),
    ]
    for call in refused:
        with pytest.raises(ValueError, match="weibull3"):
            call()


@pytest.mark.parametrize("method", ["auto", "plug_in", "wald", "calibrated"])
def test_prediction_with_a_known_threshold_is_that_of_the_weibull(method):
    unit = {"stage": 70, "order": 3, "estimate": "joint"}
    options = {"method": method, "rng": 1, "n_resamples": 199}
    ours = lt.predict.withdrawn(SAMPLE, "weibull3", fixed={"loc": -1}, **unit)
    plain = lt.predict.withdrawn(Sample.type2(TIMES[:70] + 1, 80), "weibull", **unit)
    assert_allclose(np.add(ours.interval(**options), 1), plain.interval(**options), 1e-9)


@pytest.mark.parametrize(
    ("shape", "scale", "loc", "order"),
    [(0.2, 3, 5, 4), (2, 1, -4, 7), (1e4, 1e4, -1e4, 6), (1, 1e-3, -0.03, 100)],
)
def test_moments(shape, scale, loc, order):
    with mp.workdps(100):
        expected = mp.fsum(
            mp.binomial(order, j)
            * mp.mpf(loc) ** (order - j)
            * mp.mpf(scale) ** j
            * mp.gamma(1 + j / mp.mpf(shape))
            for j in range(order + 1)
        )
    life = lt.distribution("weibull3", shape=shape, scale=scale, loc=loc)
    assert_allclose(life.moment(order), float(expected), 1e-12)


def test_a_near_tie_at_the_first_failure_is_as_good_as_a_tie():
    rest = [1, 1.5, 1.8, 2, 2.2, 2.4, 2.6, 3, 3.3, 4]
    tied, near = (lt.fit([0, gap, *rest], "weibull3") for gap in (0, 1e-305))
    assert_is_maximum(tied, "weibull3")
    assert_allclose(values(near), values(tied), rtol=1e-12)
