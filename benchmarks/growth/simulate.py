"""Sampling and studies."""

from functools import partial

from suite.common import SCHEME, member

import lifetime as lt

LIFE = member("weibull")
CASES = {
    "simulate.sample, 20,000 samples": lambda k: partial(
        lt.simulate.sample, LIFE, SCHEME, size=20_000 * k
    ),
    "simulate.study, 10,000 samples": lambda k: partial(
        lt.simulate.study, LIFE, SCHEME, intervals="wald", n_simulations=10_000 * k
    ),
    "simulate.study, m = 25": lambda k: partial(lt.simulate.study, LIFE, [1] * 25 * k),
}
