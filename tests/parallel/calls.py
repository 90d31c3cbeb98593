"""Every public call with `workers`, on each of its paths, sized for a few small chunks."""

from functools import cache, partial

import numpy as np
from scipy import stats

import lifetime as lt
from lifetime._inference import replicates
from lifetime._results import Frozen
from tests.textbook import FAMILIES, POLYNOMIALS, member

SCHEME, COMPLETE = lt.Scheme([2, 0, 1, 0, 0, 3, 0, 2]), lt.Scheme.complete(8)
WEIBULL, GAMMA, FATIGUE = member("weibull"), member("gamma"), member("birnbaum_saunders")
SCIPY = stats.lognorm(0.5, scale=3)
SIGNATURE = [0.25, 0.25, 0.5, 0]
QUICK, SLOW = 1600, 130  # samples of 8 failures in more than three chunks
EVERY_FAMILY = [*FAMILIES, next(iter(POLYNOMIALS))]

# For each public name, its paths. A path takes `workers`, and `progress` if the function does.
CALLS = {}
# These accept `workers` for the sake of a common interface, and have nothing to share out.
SERIAL = {}


def add(name, path, function, *args, table=CALLS, **options):
    table.setdefault(name, {})[path] = partial(function, *args, **options)


def seeded(name, path, function, *args, **options):
    add(name, path, function, *args, rng=1, **options)


def times(law, scheme=SCHEME, size=None):
    return lt.simulate.sample(law, scheme, size=size, rng=7)


def sample(law, scheme=SCHEME):
    return lt.Sample(times(law, scheme), removals=scheme)


def method_of(make, name, *args, **options):
    return getattr(make(), name)(*args, **options)


def fit_many(family, size, scheme=SCHEME, layout=np.asarray, **options):
    rows = layout(times(member(family), scheme, size))
    return partial(lt.fit_many, rows, scheme, family, **options)


def _sampling():
    laws = {str(family): member(family) for family in EVERY_FAMILY} | {
        "scipy": SCIPY,
        "system": lt.systems.distribution(WEIBULL, SIGNATURE),
        "order statistic": lt.order_statistics.distribution(WEIBULL, [1, 1], 2),
    }
    for path, law in laws.items():
        seeded("simulate.sample", path, lt.simulate.sample, law, SCHEME, size=QUICK)
    rows = lt.RandomScheme(16, 8).rvs(QUICK, rng=1)
    seeded("simulate.sample", "a scheme for each row", lt.simulate.sample, WEIBULL, rows)
    for law, p in ("stagewise", None), ("equally_likely", None), ("binomial", 0.2):
        seeded("RandomScheme.rvs", law, lt.RandomScheme(16, 8, law=law, p=p).rvs, QUICK)
    seeded("RankDistribution.rvs", "", lt.gof.rank_distribution(SCHEME).rvs, QUICK)


def total_time(times, removals):
    return (times * (removals + 1)).sum(axis=1)


def _studies():
    for path, laws, schemes, options in [
        ("batch", [WEIBULL, GAMMA], SCHEME, {"intervals": "wald", "family": "weibull"}),
        ("random", WEIBULL, lt.RandomScheme(16, 8), {"quantiles": 0.1}),
        ("statistic", SCIPY, [SCHEME, COMPLETE], {"statistic": total_time}),
        ("row by row", WEIBULL, SCHEME, {"intervals": "pivotal", "n_resamples": 39}),
    ]:
        size = 90 if "n_resamples" in options else QUICK
        seeded(
            "simulate.study", path, lt.simulate.study, laws, schemes, **options, n_simulations=size
        )


def _fitting():
    for family in EVERY_FAMILY:
        size = QUICK if replicates.fits_quickly(member(family).family) else SLOW
        add("fit_many", str(family), fit_many(family, size))
    rows = lt.RandomScheme(16, 8).rvs(QUICK, rng=1).astype(np.int16)
    for path, family, size, options in [
        ("a scheme for each row", "weibull", QUICK, {"scheme": rows}),
        ("strided", "weibull", QUICK, {"layout": partial(np.asfortranarray, dtype="f4")}),
        ("fixed", "weibull", QUICK, {"fixed": {"shape": 2}}),
        ("fixed loc", "weibull3", SLOW, {"fixed": {"loc": -1}}),
        ("amle", "weibull", QUICK, {"method": "amle"}),
        ("blue", "normal", QUICK, {"method": "blue"}),
        ("pivotal", "half_normal", SLOW, {"method": "pivotal"}),
        ("moments", "birnbaum_saunders", SLOW, {"method": "modified_moments"}),
        ("formula", "birnbaum_saunders", SLOW, {"bias_correction": "formula"}),
        ("expected", "weibull", 520, {"information": "expected"}),
        ("missing", "weibull", QUICK, {"information": "missing"}),
        ("jackknife", "gamma", 45, {"scheme": COMPLETE, "bias_correction": "jackknife"}),
    ]:
        add("fit_many", path, fit_many(family, size, **options))

    for family, method, size in [
        ("weibull", "mle", QUICK),
        ("normal", "blue", QUICK),
        ("exponential2", "mle", QUICK),
        ("gamma", "mle", SLOW),
        (EVERY_FAMILY[-1], "mle", SLOW),
    ]:
        options = {"method": method, "bias_correction": "bootstrap", "n_resamples": size}
        seeded("fit", f"{family} {method}", lt.fit, sample(member(family)), family, **options)
    options = {"method": "monte_carlo_em", "n_resamples": 20, "table": SERIAL}
    seeded("fit", "monte_carlo_em", lt.fit, sample(FATIGUE), "birnbaum_saunders", **options)

    for family, method, scheme, name in [
        ("weibull", "mle", SCHEME, "shape"),
        ("lognormal", "amle", SCHEME, "sigma"),
        ("exponential2", "mle", SCHEME, "loc"),
        ("birnbaum_saunders", "mle", COMPLETE, "alpha"),
    ]:
        fit = partial(lt.fit, sample(member(family), scheme), family, method=method)
        for ask, at in ("interval", name), ("quantile", [0.1, 0.5]), ("reliability", 2.0):
            options = {"method": "pivotal", "n_resamples": QUICK}
            seeded(f"Fit.{ask}", family, method_of, fit, ask, at, **options)

    for family in "weibull", "gamma":
        unit = partial(lt.predict.withdrawn, sample(member(family)), family, stage=8, order=1)
        options = {"method": "calibrated", "n_resamples": 100}
        seeded("Prediction.interval", family, method_of, unit, "interval", **options)


def _goodness_of_fit():
    for test in "spacings", "edf", "shapiro_wilk", "correlation":
        run, name = getattr(lt.gof, f"{test}_test"), f"gof.{test}_test"
        seeded(name, "", run, sample(WEIBULL), "weibull", n_resamples=QUICK)
        null = lt.gof.null_distribution
        seeded("gof.null_distribution", test, null, test, SCHEME, "normal", n_resamples=QUICK)
    both = [sample(WEIBULL), sample(WEIBULL, COMPLETE)]
    seeded("gof.spacings_test", "pooled", lt.gof.spacings_test, both, "weibull", n_resamples=QUICK)
    sizes = {"n_simulations": QUICK, "n_resamples": QUICK}
    for path, law, family in [
        ("exact region", GAMMA, "exponential"),
        ("standardized", member("lognormal"), "weibull"),
        ("as data", lt.distribution("weibull3", shape=2, scale=1, loc=1), "weibull"),
        ("scipy", SCIPY, "weibull"),
    ]:
        seeded("gof.power", path, lt.gof.power, "spacings", law, SCHEME, family, **sizes)


def _comparing():
    inverse, pair = member("inverse_gaussian"), [COMPLETE, lt.Scheme.complete(6)]
    for law, parameter, statistic, method in [
        (member("exponential"), "scale", "score", "monte_carlo"),
        (member("exponential2"), "scale", "lr", "monte_carlo"),
        (WEIBULL, "scale", "lr", "monte_carlo"),
        (WEIBULL, "shape", "marginal_lr", "scaled_chi2"),
        (GAMMA, "scale", "lr", "monte_carlo"),
        (GAMMA, "shape", "lr", "monte_carlo"),
        (inverse, "mean", "lr", "monte_carlo"),
        (inverse, "mean", "reciprocals", "generalized"),
        (inverse, "mean", "reciprocals", "pivot_bootstrap"),
    ]:
        path = f"{law.family.name} {parameter} {method}"
        options = {"statistic": statistic, "method": method}
        groups = [sample(law, scheme) for scheme in pair]
        test, size = lt.compare.homogeneity_test, QUICK * (1 if law is WEIBULL else 4)
        seeded(
            "compare.homogeneity_test",
            *(path, test, groups, law.family, parameter),
            **options,
            n_resamples=size,
        )
        nested = law in (GAMMA, inverse)
        options |= {"n_simulations": 300 if nested else size, "n_resamples": 19 if nested else size}
        seeded("compare.power", path, lt.compare.power, law, pair, parameter, **options)
    for law in WEIBULL, GAMMA:
        region, path = lt.compare.critical_values, law.family.name
        seeded("compare.critical_values", path, region, law, pair, "shape", n_resamples=QUICK)


def _planning():
    size = {"n_simulations": QUICK}
    for path, law, scheme in [
        ("fixed", WEIBULL, SCHEME),
        ("random", member("burr12"), lt.RandomScheme(16, 8)),
    ]:
        seeded("pivotal.shape_power", path, lt.pivotal.shape_power, law, scheme, 1.0, **size)
    for path, statistic, law in [
        ("sum", "rank_sum_expected", WEIBULL),
        ("scipy", "maximal", (GAMMA, SCIPY)),
    ]:
        options = {"statistic": statistic, "distribution": law, "shift": 0.5, **size}
        seeded("precedence.power", path, lt.precedence.power, 10, SCHEME, **options)
    plan = lt.design.SamplingPlan("weibull", SCHEME, 1.5)
    seeded("SamplingPlan.oc", "", plan.oc, [0.05, 0.2], **size)
    risks = {"acceptable": 0.02, "rejectable": 0.3}
    seeded("design.sampling_plan", "", lt.design.sampling_plan, "lognormal", **risks, **size)

    def curve(**options):
        axes = lt.plot.operating_characteristic(plan, **options)
        return axes.lines[-1].get_xydata()

    seeded("plot.operating_characteristic", "", curve, **size)


def _systems():
    def errors(data, **options):
        fit = lt.systems.fit(data, SIGNATURE, "weibull", covariance="bootstrap", **options)
        return fit, fit.cov

    def study(**options):
        found = lt.systems.contamination_study(WEIBULL, SIGNATURE, SCHEME, **options)
        return found, found.bias, found.coverage

    lives = times(WEIBULL, lt.Scheme.complete(12))
    stop = lives[8:10].mean()
    for path, data, method in [
        ("scheme", sample(WEIBULL), "divergence"),
        ("stop", lt.Sample.type1(lives[:9], 12, stop=stop), "mle"),
        ("units", lt.Sample.right_censored(lives, np.arange(12) % 4 > 0), "mle"),
    ]:
        seeded("systems.fit", path, errors, data, method=method, n_resamples=24)
    name, mixed = "systems.contamination_study", {"contaminant": GAMMA, "fraction": 0.2}
    seeded(name, "sandwich", study, method="divergence", n_simulations=20, **mixed)
    seeded(name, "bootstrap", study, covariance="bootstrap", n_resamples=3, n_simulations=20)

    fit = partial(lt.systems.fit, sample(WEIBULL), SIGNATURE, "weibull")
    for ask, at in ("interval", "shape"), ("quantile", 0.1), ("reliability", 2.0):
        seeded(f"Fit.{ask}", "system", method_of, fit, ask, at, table=SERIAL)


def _regression():
    z = np.linspace(0, 1, 30)
    y = np.exp(np.sin(6 * z) + 0.2 * np.cos(100 * z))
    for family, kind in ("birnbaum_saunders", "quantile"), ("weibull", "standardized"):
        smooth = cache(partial(lt.regression.fit_additive, y, None, z, family=family, df=4))
        options = {"kind": kind, "n_resamples": 30}
        seeded("AdditiveFit.envelope", family, method_of, smooth, "envelope", **options)
    fit = partial(lt.regression.fit, y, {"z": z})
    for ask, *at in ("interval", "z"), ("quantile", 0.1, 0.5), ("reliability", 1.0, 0.5):
        seeded(f"RegressionFit.{ask}", "", method_of, fit, ask, *at, table=SERIAL)


for part in (
    *(_sampling, _studies, _fitting, _goodness_of_fit),
    *(_comparing, _planning, _systems, _regression),
):
    part()


def flat(table):
    """Return the calls of a table by name and path."""
    return {
        f"{name} {path}".strip(): call
        for name, paths in table.items()
        for path, call in paths.items()
    }


def bits(result):
    """Return every number in a result, in a form that compares bit by bit."""
    if isinstance(result, np.ndarray | float):
        return np.shape(result), np.asarray(result).tobytes()
    if isinstance(result, dict):
        return {key: bits(value) for key, value in result.items()}
    if isinstance(result, tuple | list):
        return [bits(value) for value in result]
    if isinstance(result, lt.gof.NullDistribution):
        return bits(result._law.draws)
    if isinstance(result, lt.Fit | lt.Fits):
        return bits([result.params, result.se, result.cov, result.loglik])
    if isinstance(result, Frozen):
        return bits({key: value for key, value in vars(result).items() if key[0] != "_"})
    return result
