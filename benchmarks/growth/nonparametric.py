"""Estimates without a model."""

from functools import partial

import numpy as np
from suite.common import field_data

import lifetime as lt
from lifetime.nonparametric import kaplan_meier, turnbull


def field(n):
    return lt.Sample.right_censored(*field_data(n))


def inspected(n):
    life, before, after = np.random.default_rng(1).exponential(size=(3, n))
    return lt.Sample.intervals(life / (1 + before), life + after)


CASES = {
    "kaplan_meier, 100,000 rows": lambda k: partial(kaplan_meier, field(100_000 * k)),
    "KaplanMeier.reliability, 100,000 times": lambda k: partial(
        kaplan_meier(field(1000)).reliability, np.linspace(0, 250, 100_000 * k)
    ),
    "turnbull, 10,000 intervals": lambda k: partial(turnbull, inspected(10_000 * k)),
    "turnbull, 50,000 right-censored rows": lambda k: partial(turnbull, field(50_000 * k)),
}
