"""The two regressions."""

from functools import partial

import numpy as np

import lifetime as lt


def linear(n, columns=3):
    rng = np.random.default_rng(1)
    x = rng.normal(size=(n, columns))
    life, seen = np.exp(0.3 * x[:, 0]) * rng.weibull(2, n), rng.uniform(0, 3, n)
    sample = lt.Sample.right_censored(np.minimum(life, seen), life <= seen)
    return partial(lt.regression.fit, sample, x)


def additive(n, **options):
    rng = np.random.default_rng(1)
    x, z = rng.random((2, n))
    life = np.exp(x + np.sin(5 * z) + 0.3 * rng.normal(size=n))
    return partial(lt.regression.fit_additive, life, x, z, **options)


def smooth(n):
    return additive(n, smoothing=1)()


def grid(n):
    return np.linspace(0.01, 0.99, n)


CASES = {
    "regression.fit, 20,000 rows": lambda k: linear(20_000 * k),
    "regression.fit, 10 covariates [2]": lambda k: linear(3000, 10 * k),
    **{
        f"RegressionFit.interval, {method}, 2,000 rows": lambda k, method=method: partial(
            linear(2000 * k)().interval, "x1", method=method
        )
        for method in ("lr", "rstar", "corrected_score")
    },
    "RegressionFit.information, 2,000 rows": lambda k: partial(
        linear(2000 * k)().information, kind="expected"
    ),
    **{
        f"RegressionFit.{name}, 20 values": lambda k, name=name: partial(
            getattr(linear(100)(), name), grid(20 * k), [0, 0, 0]
        )
        for name in ("quantile", "reliability")
    },
    "regression.fit_additive, 10,000 units": lambda k: additive(10_000 * k),
    "regression.fit_additive, 2,000 knots": lambda k: additive(2000 * k, df=8, max_knots=None),
    "AdditiveFit.influence, 20,000 units": lambda k: smooth(20_000 * k).influence,
    "AdditiveFit.envelope, 100 units": lambda k: partial(smooth(100 * k).envelope, rng=1),
    "AdditiveFit.term, 10,000 values": lambda k: partial(smooth(200).term, 0, grid(10_000 * k)),
    "AdditiveFit.mean, 10,000 rows": lambda k: partial(smooth(200).mean, 0.5, grid(10_000 * k)),
    **{
        f"AdditiveFit.{name}, 10,000 rows": lambda k, name=name: partial(
            getattr(smooth(200), name), 0.5, 0.5, grid(10_000 * k)
        )
        for name in ("quantile", "reliability")
    },
}
