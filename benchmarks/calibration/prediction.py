"""How often 90% prediction intervals miss on each side; 5.0/5.0 is ideal.

The test has the removals 3, 0, 4, 0, 0, 7, and the target is the middle failure of the seven units
withdrawn last. A cell is the chance in percent that it comes before the interval / after it. Given
a sample that chance is known under the true law, so the table averages chances and not misses.
"""

import numpy as np
from scipy import special

import lifetime as lt

SCHEME = lt.Scheme([3, 0, 4, 0, 0, 7])
ORDER = 4
LAWS = {
    "weibull": {"shape": 1.0, "scale": 1.0},
    "lognormal": {"mu": 0.0, "sigma": 1.0},
    "exponential2": {"loc": 1.0, "scale": 1.0},
    "half_normal": {"scale": 1.0},
    "gamma": {"shape": 2.0, "scale": 1.0},
    "birnbaum_saunders": {"alpha": 0.5, "beta": 1.0},
}
METHODS = ["auto", "plug_in"]
COLUMNS = ["Family", *(f'`"{method}"`' for method in METHODS)]
ROWS = [(family,) for family in LAWS]


def measure(samples, rng, family):
    law, found = lt.distribution(family, **LAWS[family]), []
    while len(found) < samples:
        times = lt.simulate.sample(law, SCHEME, rng=rng)
        try:
            prediction = lt.predict.withdrawn(
                lt.Sample(times, removals=SCHEME), family, stage=SCHEME.m, order=ORDER
            )
        except lt.NoEstimateError:
            continue
        limits = [
            prediction.interval(confidence_level=0.9, method=method, n_resamples=199, rng=rng)
            for method in METHODS
        ]
        failed = np.maximum(1 - law.sf(limits) / law.sf(times[-1]), 0)
        found.append(special.betainc(ORDER, SCHEME.removals[-1] + 1 - ORDER, failed))
    before, not_after = 100 * np.mean(found, axis=0).T
    return [f"{low:.1f}/{100 - high:.1f}" for low, high in zip(before, not_after, strict=True)]
