"""How often 90% intervals in a Weibull regression miss on each side; 5.0/5.0 is ideal.

A cell is the percentage of samples with the lower limit too high / the upper limit too low. There
are six units at each of x = -1, 0 and 1, and the log life is -x + Z. Samples with fewer than three
failures, or with failures in one cell only, are drawn again. B10 is at x = -2. "wald" is on the log
scale for it and for sigma.
"""

import numpy as np

import lifetime as lt

LEVELS = np.array([-1.0, 0.0, 1.0])
STOPS = -np.log1p(-np.array([0.25, 0.5, 0.75])) * np.exp(-LEVELS)

DESIGNS = {
    "Type-II, 3 of each 6": lambda life, stop: lt.Sample.type2(np.sort(life)[:3], 6),
    "Type-I, 25%, 50% and 75% fail": lambda life, stop: lt.Sample.type1(
        life[life <= stop], 6, stop=stop
    ),
}
USE = -2.0  # the x of the B10 life, beyond those tested
TRUTH = {"slope": -1.0, "sigma": 1.0, "B10": -np.log1p(-0.1) * np.exp(-USE)}
METHODS = ["wald", "lr", "corrected_score", "adjusted_lr", "rstar"]
COLUMNS = ["Design", "Target", *(f'`"{method}"`' for method in METHODS)]
ROWS = [(design, target) for design in DESIGNS for target in TRUTH]


def limits(fit, target, method):
    method = "log_wald" if method == "wald" and target != "slope" else method
    if target == "B10":
        return fit.quantile(0.1, USE, method=method, confidence_level=0.9)[2:]
    return fit.interval(target, method=method, confidence_level=0.9)


def measure(samples, rng, design, target):
    found = []
    while len(found) < samples:
        lives = rng.exponential(size=(3, 6)) * np.exp(-LEVELS)[:, None]
        cells = [DESIGNS[design](life, stop) for life, stop in zip(lives, STOPS, strict=True)]
        failures = [cell.m for cell in cells]
        if sum(failures) >= 3 and np.count_nonzero(failures) >= 2:
            fit = lt.regression.fit(cells, LEVELS, names=["slope"])
            found.append([limits(fit, target, method) for method in METHODS])
    low, high = np.transpose(found)
    rates = 100 * np.mean([low > TRUTH[target], high < TRUTH[target]], axis=2)
    return [f"{too_high:.1f}/{too_low:.1f}" for too_high, too_low in rates.T]
