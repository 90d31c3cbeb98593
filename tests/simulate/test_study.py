import pickle
from concurrent.futures import Executor, Future
from contextlib import suppress

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal, assert_equal
from scipy import stats

import lifetime as lt
from lifetime.simulate import _cost
from tests.textbook import FAMILIES, member

SCHEME, COMPLETE = lt.Scheme([3, 0, 2, 0, 0, 0, 0, 4]), lt.Scheme.complete(8)
RANDOM = lt.RandomScheme(15, 6, law="equally_likely")
WEIBULL = lt.distribution("weibull", shape=2, scale=100)


def study(law=WEIBULL, scheme=SCHEME, family=None, **options):
    return lt.simulate.study(law, scheme, family, **{"rng": 1, "n_simulations": 12, **options})


class Recorder:
    """A statistic that keeps the samples, but for those of its trial."""

    def __init__(self):
        self.calls = []

    def __call__(self, times, removals):
        self.calls.append((times.copy(), np.broadcast_to(removals, times.shape)))
        return times[:, 0]

    def samples(self):
        return [np.vstack(x) for x in zip(*self.calls[1:], strict=True)]


def assert_like_a_loop(law, scheme, how, methods, alternative="two-sided"):
    seen, t, family = Recorder(), law.ppf(0.6), law.family
    sides = {"confidence_level": 0.5, "alternative": alternative}
    targets = {"quantiles": 0.1, "reliabilities": t, "statistic": seen}
    found = study(
        law, scheme, family, estimators={"it": how}, intervals=methods, **targets, **sides
    )
    fits = []
    for times, removals in zip(*seen.samples(), strict=True):
        with suppress(lt.NoEstimateError):
            fits.append(lt.fit(lt.Sample(times, removals=removals), family, **how))
    found = found.select(estimator="it")
    for row, (name, method) in enumerate(zip(found.target, found.interval, strict=True)):
        options = {"method": str(method), **sides}
        if name.startswith("quantile"):
            truth, each = law.ppf(0.1), [x.quantile(0.1, **options) for x in fits]
        elif name.startswith("reliability"):
            truth, each = 0.4, [x.reliability(t, **options) for x in fits]
        else:
            truth = law.params[name]
            each = [(x.params[name], x.se[name], *x.interval(name, **options)) for x in fits]
        value, se, low, high = np.array(each).T
        expected = {
            "n_failed": 12 - len(fits),
            "mean": value.mean(),
            "bias": value.mean() - truth,
            "bias_se": stats.sem(value),
            "variance": value.var(ddof=1),
            "mse": np.mean((value - truth) ** 2),
            "mse_se": stats.sem((value - truth) ** 2),
            "reported_variance": np.mean(se**2),
            "coverage": np.mean((low <= truth) & (truth <= high)),
            "low_error": np.mean(low > truth),
            "high_error": np.mean(high < truth),
            "width": np.mean(high - low),
            "n_unbounded": np.isinf(high - low).sum(),
        }
        assert_allclose([getattr(found, x)[row] for x in expected], [*expected.values()], rtol=1e-6)
    pairs = found.covariances
    for row, names in enumerate(zip(pairs.target, pairs.other, strict=True)):
        i, j = map(law.family.parameters.index, names)
        simulated = np.cov([[x.params[name] for x in fits] for name in names])[0, 1]
        assert_allclose(pairs.covariance[row], simulated, rtol=1e-6)
        assert_allclose(pairs.reported_covariance[row], np.mean([x.cov[i, j] for x in fits]), 1e-6)


@pytest.mark.parametrize("name", FAMILIES)
def test_every_family_against_a_loop(name):
    assert_like_a_loop(member(name), SCHEME, {}, "wald")


@pytest.mark.parametrize(
    ("name", "scheme", "how", "methods", "alternative"),
    [
        ("weibull", SCHEME, {"method": "amle"}, ["log_wald"], "greater"),
        ("weibull", SCHEME, {"fixed": {"shape": 1.5}}, ["log_wald"], "less"),
        ("weibull", RANDOM, {}, ["log_wald"], "two-sided"),
        ("weibull", RANDOM, {"method": "blue"}, ["wald", "lr"], "two-sided"),
        ("weibull", SCHEME, {}, ["exact", "rstar"], "greater"),
        ("lognormal", SCHEME, {"method": "em"}, ["wald"], "two-sided"),
        ("lognormal", SCHEME, {"fixed": {"mu": 1}, "information": "expected"}, ["wald"], "less"),
        ("loglogistic", COMPLETE, {"bias_correction": "jackknife"}, ["log_wald"], "two-sided"),
        ("exponential", SCHEME, {"method": "pivotal"}, ["log_wald"], "two-sided"),
        ("birnbaum_saunders", SCHEME, {"bias_correction": "formula"}, ["auto"], "two-sided"),
    ],
)
def test_estimators_and_intervals_against_a_loop(name, scheme, how, methods, alternative):
    assert_like_a_loop(member(name), scheme, how, methods, alternative)


def test_exponential_theory():
    # The estimate is the scale times a gamma variable of shape m, over m, under any removals.
    life, law = lt.distribution("exponential", scale=3), stats.gamma(6, scale=1 / 6)
    found = study(life, [[1] * 6, RANDOM], intervals="log_wald", n_simulations=40_000)
    factor = np.exp(stats.norm.ppf(0.975) / np.sqrt(6))
    expected = {"bias": 0, "variance": 1.5, "mse": 1.5, "width": 3 * (factor - 1 / factor)}
    expected |= {"low_error": law.sf(factor), "high_error": law.cdf(1 / factor)}
    for name, value in expected.items():
        assert np.all(abs(getattr(found, name) - value) < 3 * getattr(found, f"{name}_se"))
    assert_allclose(found.coverage_se**2, found.coverage * (1 - found.coverage) / 40_000)


def test_what_resamples():
    how = [{"bias_correction": "bootstrap"}, "mle"]
    found = study(estimators=how, parameters="shape", n_resamples=99, n_simulations=100)
    assert abs(found.bias[0]) < 2.5 * found.bias_se[0] < found.bias[1]
    options = {"parameters": "shape", "confidence_level": 0.5, "n_simulations": 40}
    pivotal, exact = study(intervals=["pivotal", "exact"], n_resamples=999, **options).width
    assert pivotal == pytest.approx(exact, rel=0.05)


def test_the_samples_are_those_of_the_sampler_however_they_are_cut(monkeypatch):
    monkeypatch.setattr(_cost, "TASK", 2000)
    seen = Recorder()
    study(statistic=seen, estimators="mle", n_simulations=20_000)
    assert len(seen.calls) > 10
    assert_array_equal(seen.samples()[0], lt.simulate.sample(WEIBULL, SCHEME, size=20_000, rng=1))


def test_more_in_a_study_changes_nothing_that_was_there():
    how = {"mine": {"bias_correction": "bootstrap", "n_resamples": 20}}
    slow = {"slow": {"bias_correction": "bootstrap", "n_resamples": 9999}}
    alone = study(scheme=RANDOM, estimators=how, n_simulations=8)
    more = study(scheme={"a": COMPLETE, "b": RANDOM}, estimators=slow | how, n_simulations=8)
    assert_allclose(more.select(scheme="b", estimator="mine").mse, alone.mse, rtol=1e-13)


class Pickling(Executor):
    """Runs each task from its pickle, and keeps the sizes of what travels."""

    def __init__(self):
        self.sizes = []

    def submit(self, task):
        sent, future = pickle.dumps(task), Future()
        back = pickle.dumps(pickle.loads(sent)())
        self.sizes += len(sent), len(back)
        future.set_result(pickle.loads(back))
        return future


def first_failure(times, removals):
    return times[:, 0]


def test_workers_change_no_bit_and_tasks_are_small():
    options = {"intervals": "wald", "statistic": first_failure, "n_simulations": 25_000}
    pool = Pickling()
    tables = [study(scheme=[SCHEME, RANDOM], workers=x, **options) for x in (1, 2, pool)]
    for other in tables[1:]:
        assert_equal(other.to_dict(), tables[0].to_dict())
        assert_equal(other.covariances.to_dict(), tables[0].covariances.to_dict())
    assert len(pool.sizes) >= 8
    assert max(pool.sizes) < 4000


def test_a_generator_moves_on():
    rng = np.random.default_rng(1)
    assert study(rng=rng).bias[0] == study().bias[0] != study(rng=rng).bias[0]


@pytest.mark.parametrize(("loc", "unit"), [(0, 1e-300), (0, 1e300), (1e9, 1)])
def test_units_and_a_far_location(loc, unit):
    laws = [lt.distribution("normal", loc=a, scale=b) for a, b in [(0, 1), (loc, unit)]]
    plain, found = (study(x, intervals="wald", quantiles=0.1, n_simulations=30) for x in laws)
    for name in "bias", "bias_se", "sd", "sd_se", "rmse", "rmse_se", "width", "width_se":
        assert_allclose(getattr(found, name) / unit, getattr(plain, name), atol=1e-6)
    assert_array_equal(found.coverage, plain.coverage)
    assert ("rmse" in repr(found)) == (unit != 1)


def test_another_family_than_the_truth():
    how = [{"family": "loglogistic"}, {"family": "weibull"}]
    found = study(estimators=how, quantiles=0.5, intervals="wald")
    assert_allclose(found.truth, [np.nan, np.nan, WEIBULL.ppf(0.5), 2, 100, WEIBULL.ppf(0.5)])
    for column in found.bias, found.mse, found.mse_se, found.coverage, found.low_error:
        assert_array_equal(np.isnan(column), np.isnan(found.truth))
    assert np.isfinite([found.mean, found.variance, found.width]).all()


def test_foreign_and_derived_laws():
    options = {"estimators": {"fixed": ["shape"]}, "reliabilities": [-1, 50], "intervals": "wald"}
    ours = study(**options)
    assert_equal(ours.mse, study(**options | {"estimators": {"fixed": {"shape": 2}}}).mse)
    series = lt.order_statistics.distribution(
        lt.distribution("weibull", shape=2, scale=200), [3], 1
    )
    for law in WEIBULL.to_scipy(), series:
        found = study(law, SCHEME, "weibull", truth=WEIBULL.params, **options)
        assert_allclose([found.mse, found.coverage], [ours.mse, ours.coverage], rtol=1e-9)


def test_samples_that_the_family_cannot_give_have_failed():
    law = lt.distribution("normal", loc=2, scale=1)
    negative = np.sum(lt.simulate.sample(law, SCHEME, size=40, rng=1)[:, 0] < 0)
    for method in "wald", "lr":
        found = study(law, SCHEME, "weibull", intervals=method, n_simulations=40)
        assert_array_equal([found.n_failed, found.n_failed_intervals], [[negative] * 2, [0, 0]])
    assert found.n_failed_se[0] == pytest.approx(stats.binom(40, negative / 40).std())


def test_every_fit_may_fail_by_chance():
    law = lt.distribution("normal", loc=1, scale=1)
    found = study(law, SCHEME, "weibull", intervals="wald", n_simulations=1)
    assert found.n_failed.tolist() == [1, 1]
    assert np.isnan([found.mean, found.variance, found.coverage, found.width]).all()


def test_a_fit_without_a_standard_error_has_no_wald_interval():
    how, scheme = {"bias_correction": "formula"}, [0, 0]
    law = lt.distribution("birnbaum_saunders", alpha=1, beta=1)
    times = lt.simulate.sample(law, scheme, size=30, rng=1)
    fits = lt.fit_many(times, scheme, law.family, **how)
    lacking = np.sum(fits.converged & np.isnan(fits.se["alpha"]))
    assert lacking
    for methods in ["wald"], ["wald", "lr"]:
        options = {"intervals": methods, "parameters": "alpha", "n_simulations": 30}
        found = study(law, scheme, estimators=how, **options)
        assert found.n_failed_intervals.tolist() == [lacking, 0][: len(methods)]


def test_infinite_widths_and_heavy_tails():
    # With two failures the estimate of the shape has no mean.
    found = study(scheme=[3, 1], intervals="reciprocal_wald", n_simulations=5000)
    times = lt.simulate.sample(WEIBULL, [3, 1], size=5000, rng=1)
    low, high = lt.fit_many(times, [3, 1], "weibull").interval("scale", method="reciprocal_wald")
    assert (found.width[1], found.n_unbounded[1]) == (np.inf, np.isinf(high).sum())
    assert_allclose(found.finite_width[1], np.mean((high - low)[np.isfinite(high)]))
    assert found.heavy_tail.tolist() == [True, False]
    assert "* One sample sways" in repr(found)


def test_a_statistic():
    def values(times, removals):
        total = times @ (removals + 1) / 8
        return {"scale": total, "late": times[:, 0] > 1, "some": np.where(total > 3, total, np.nan)}

    law = lt.distribution("exponential", scale=3)
    found = study(law, statistic=values, truth={"late": np.exp(-17 / 3)}, n_simulations=9000)
    columns = values(lt.simulate.sample(law, SCHEME, size=9000, rng=1), SCHEME.removals)
    assert found.target.tolist() == list(columns)
    assert_allclose(found.truth, [3, np.exp(-17 / 3), np.nan])
    assert_allclose(found.mean, np.nanmean([*columns.values()], axis=1))
    assert_array_equal(found.n_failed, np.isnan([*columns.values()]).sum(axis=1))
    assert_allclose(found.mse[0], study(law, n_simulations=9000).mse)
    assert np.isnan([found.reported_variance, found.coverage]).all()


def test_the_order_statistics_as_a_statistic():
    def means(law):
        return lt.order_statistics.mean(law, [2, 0, 1])

    laws = [WEIBULL, member("normal")]
    found = study(laws, [2, 0, 1], statistic=lambda t, _: t, truth=means, n_simulations=20_000)
    assert np.all(abs(found.bias) < 3 * found.bias_se)
    pairs = found.select(distribution=WEIBULL).covariances
    exact = lt.order_statistics.cov(WEIBULL, [2, 0, 1])[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]
    assert np.all(abs(pairs.covariance - exact) < 3 * pairs.covariance_se)


def test_a_statistic_of_random_removals():
    found = study(scheme=RANDOM, statistic=lambda _, r: r, truth=RANDOM.mean(), n_simulations=5000)
    assert np.all(abs(found.bias) < 3.5 * found.bias_se)


def test_a_statistic_that_raises_keeps_its_error():
    with pytest.raises(IndexError, match=r"raised by statistic\(times, removals\), with times of"):
        study(statistic=lambda times, _: times[:, 8])


def test_one_bar_for_the_whole_study(capsys):
    study(scheme=[SCHEME, COMPLETE], n_simulations=300, progress=True)
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert "600/600" in err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"law": "weibull"}, "must come from lt.distribution"),
        ({"law": []}, "distributions is empty"),
        ({"law": [WEIBULL, 3]}, r"distributions\[1\]"),
        ({"law": [WEIBULL] * 2}, "more than once; a dict can"),
        ({"law": stats.gamma(2)}, "give the family to fit"),
        (
            {"law": lt.distribution("normal", loc=-9, scale=1), "family": "weibull"},
            "none of 1000 trial samples.*beyond the range",
        ),
        ({"scheme": [1, -1]}, r"removals\[1\] is -1"),
        ({"scheme": {"a": [0.5]}}, r"schemes\['a'\]"),
        ({"scheme": [SCHEME, [5]]}, r"under \(5\): none of 1000 trial samples.*single failure"),
        ({"estimators": "moments"}, "method='moments' is not available for weibull"),
        ({"estimators": first_failure}, "goes in statistic"),
        ({"estimators": {"method": "mle", "fix": 1}}, "'fix' is not an option"),
        ({"estimators": {"bias_correction": "jackknife"}}, "needs a complete one"),
        ({"estimators": {"fixed": ["shape", "scale"]}}, "leaves no parameter"),
        ({"estimators": {"fixed": "loc"}}, "fixed='loc' is not available"),
        ({"estimators": {"fixed": "shape", "family": "gamma"}}, "true value is not known"),
        ({"estimators": {"fixed": 2}}, "fixed must be a dict"),
        ({"estimators": {"n_resamples": 9}}, "draws nothing"),
        ({"estimators": {"statistic": "mle"}, "statistic": first_failure}, "has the label"),
        ({"law": member("exponential2"), "estimators": {"information": "expected"}}, "no expected"),
        ({"law": member("gamma"), "intervals": "exact"}, "'exact' is not available for shape"),
        ({"law": member("normal"), "intervals": "log_wald"}, "not available for loc"),
        ({"intervals": ["wald", 3]}, "must name interval methods"),
        ({"intervals": ["wald", "wald"]}, "more than once"),
        ({"intervals": "pivotal", "n_resamples": 10**9}, "over the limit"),
        ({"intervals": "wald", "confidence_level": 95}, "confidence_level must lie"),
        ({"intervals": "wald", "confidence_level": []}, "gives no level"),
        ({"intervals": "wald", "alternative": "lower"}, "alternative='lower'"),
        ({"confidence_level": 0.9}, "do not apply without intervals"),
        ({"parameters": "mu"}, "parameters='mu' is not available"),
        ({"parameters": []}, "parameters is empty"),
        ({"quantiles": [0.1, 1]}, "quantiles must lie"),
        ({"reliabilities": np.nan}, "reliabilities must be a finite number"),
        ({"statistic": "mean"}, "statistic must be a function"),
        ({"statistic": lambda t, _: t.mean()}, r"returned shape \(\)"),
        ({"statistic": lambda t, _: t.mean(axis=0)}, r"returned shape \(8,\)"),
        ({"statistic": lambda t, _: {"a": t}}, r"returned shape \(3, 8\)"),
        ({"statistic": lambda t, _: None}, "the result of statistic"),
        ({"statistic": lambda t, _: {}}, "from 1 to 200 values"),
        ({"statistic": lambda t, _: {len(t): t[:, 0]}}, "the same values each time"),
        ({"statistic": first_failure, "truth": [1, 2]}, "each of the 1 values"),
        ({"truth": {"mu": 1}}, "a key of truth='mu'"),
        ({"truth": {"shape": np.inf}}, "must be a finite number"),
        ({"n_resamples": 99}, "no estimator or interval resamples"),
        ({"n_simulations": 0}, "n_simulations must be at least 1"),
        ({"n_simulations": 10**13}, "n_simulations must be at most"),
        ({"rng": -1}, "rng must be"),
        ({"workers": 0}, "workers must be"),
        ({"progress": "yes"}, "progress must be True or False"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(ValueError, match=message):
        study(**options)
