"""Grey models."""

from functools import partial

import numpy as np

from lifetime import forecast


def series(n):
    return np.linspace(1, 2, n) ** 2


CASES = {
    "forecast.grey, 100 readings": lambda k: partial(forecast.grey, series(100 * k)),
    "forecast.grey, 10,000 orders": lambda k: partial(
        forecast.grey, series(12), order=np.linspace(0.01, 1, 10_000 * k)
    ),
    "forecast.grey, binomial, 100 readings [2]": lambda k: partial(
        forecast.grey, series(100 * k), accumulation="binomial"
    ),
    "forecast.accumulate, 100,000 readings": lambda k: partial(
        forecast.accumulate, series(100_000 * k), 0.5
    ),
    "forecast.difference, 100,000 readings": lambda k: partial(
        forecast.difference, series(100_000 * k), 0.5
    ),
    "forecast.mape, 100,000 readings": lambda k: partial(forecast.mape, *[series(100_000 * k)] * 2),
    "GreyModel.predict, 100 steps": lambda k: partial(
        forecast.grey(series(100), order=1, forcing="constant").predict, 100 * k
    ),
}
