"""Pitman closeness."""

from functools import partial

import numpy as np
from suite.common import member

from lifetime import closeness

LIFE = member("weibull")
CASES = {
    "closeness.pitman, record 3 to a law": lambda k: partial(
        closeness.pitman, closeness.record(LIFE, 3 * k), LIFE, member("gamma")
    ),
    "closeness.joint, a weight of degree 3": lambda k: partial(
        closeness.joint, LIFE, lambda u, v: (u + v * v) ** (3 * k), 100
    ),
    "closeness.weighted, 10,000 quantiles": lambda k: (
        lambda: closeness.weighted(LIFE, np.sqrt).ppf(np.linspace(0, 1, 10_000 * k))
    ),
    "closeness.record, 10,000 quantiles": lambda k: (
        lambda: closeness.record(LIFE, 3).ppf(np.linspace(0, 1, 10_000 * k))
    ),
    "closeness.within_sample, m = 200 [2]": lambda k: partial(
        closeness.within_sample, LIFE, [1] * 200 * k, 100
    ),
    "closeness.within_records, 200 records": lambda k: partial(
        closeness.within_records, LIFE, 200 * k, 1000
    ),
    "Closeness.pairwise, m = 50 [3]": lambda k: (
        lambda: closeness.within_sample(LIFE, [1] * 50 * k, 100).pairwise
    ),
}
