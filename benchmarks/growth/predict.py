"""Prediction for withdrawn units."""

from functools import partial

import numpy as np
from suite.common import member

import lifetime as lt


def predict(family, m=25, order=2, **options):
    removals = [1] * (m - 1) + [3 * order]
    sample = lt.Sample(lt.simulate.sample(member(family), removals, rng=1), removals=removals)
    return partial(lt.predict.withdrawn, sample, family, stage=m, order=order, **options)


def interval(method, family, **options):
    return partial(predict(family, **options)().interval, method=method, n_resamples=999)


CASES = {
    "withdrawn, joint, m = 250": lambda k: predict("weibull", 250 * k, estimate="joint"),
    "Prediction.cdf, 100,000 times": lambda k: partial(
        predict("weibull")().cdf, np.linspace(0, 500, 100_000 * k)
    ),
    "Prediction.point, mean, order 1,000": lambda k: partial(
        predict("weibull", order=1000 * k)().point, method="mean"
    ),
    "Prediction.interval, exact, m = 250": lambda k: interval("exact", "weibull", m=250 * k),
    "Prediction.interval, exact, order 300": lambda k: interval(
        "exact", "weibull", m=10, order=300 * k
    ),
    "Prediction.interval, calibrated, gamma, m = 10": lambda k: interval(
        "calibrated", "gamma", m=10 * k
    ),
    "Prediction.interval, wald, m = 250": lambda k: interval("wald", "weibull", m=250 * k),
}
