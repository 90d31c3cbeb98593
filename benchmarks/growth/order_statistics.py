"""The laws of the failure times."""

from functools import partial

import numpy as np
from suite.common import member

import lifetime as lt
from lifetime import order_statistics as order

LIFE = member("weibull")
CASES = {
    "order_statistics.mean, m = 200 [2]": lambda k: partial(order.mean, LIFE, [1] * 200 * k),
    "order_statistics.moment, 15 of 30 at random [3]": lambda k: partial(
        order.moment, LIFE, lt.RandomScheme(30 * k, 15 * k), 2
    ),
    "order_statistics.cov, m = 50 [3]": lambda k: partial(order.cov, LIFE, [1] * 50 * k),
    "order_statistics.distribution, m = 200 [2]": lambda k: (
        lambda: order.distribution(LIFE, [1] * 200 * k, -1).mean()
    ),
    "order_statistics.distribution, 1,000 quantiles": lambda k: partial(
        order.distribution(LIFE, [1] * 25, -1).ppf, np.linspace(0, 1, 1000 * k)
    ),
}
