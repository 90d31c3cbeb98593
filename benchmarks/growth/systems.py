"""Systems of like components."""

from functools import partial

import numpy as np
from suite.systems import FIFTY, SIGNATURE, lifetimes, weibull

import lifetime as lt
from lifetime import systems


def fitting(n, **options):
    return partial(systems.fit, lifetimes(lt.Scheme.complete(n)), SIGNATURE, "weibull", **options)


CASES = {
    "systems.signature, consecutive 3 of 100 [3]": lambda k: partial(
        systems.signature, cuts=[range(i, i + 3) for i in range(100 * k - 2)]
    ),
    "systems.distribution, half of 1,000": lambda k: (
        lambda: systems.distribution(weibull(3), systems.k_out_of_n(500 * k, 1000 * k)).mean()
    ),
    "systems.fit, 5,000 systems": lambda k: fitting(5000 * k),
    **{
        f"systems.fit, divergence, {target}, 2,000 systems": lambda k, target=target: fitting(
            2000 * k, method="divergence", target=target
        )
        for target in ("system", "component", "kernel")
    },
    "systems.fit, 999 resamples": lambda k: (
        lambda: fitting(50, covariance="bootstrap", n_resamples=999 * k, rng=1)().se
    ),
    "systems.contamination_study, 500 tests": lambda k: partial(
        systems.contamination_study,
        weibull(3),
        SIGNATURE,
        FIFTY,
        method="divergence",
        n_simulations=500 * k,
        rng=1,
    ),
    "SystemFit.interval, 1,000 systems": lambda k: partial(fitting(1000 * k)().interval, "shape"),
    "SystemFit.information, 200 systems": lambda k: partial(
        fitting(200 * k)().information, kind="expected"
    ),
    "SystemFit.quantile, 20 fractions": lambda k: partial(
        fitting(50)().quantile, np.linspace(0.01, 0.99, 20 * k)
    ),
    "SystemFit.reliability, 20 times": lambda k: partial(
        fitting(50)().reliability, np.linspace(1, 5, 20 * k)
    ),
}
