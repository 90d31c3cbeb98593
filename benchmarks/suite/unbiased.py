"""The polynomial exponential families, their unbiased estimates, and stress-strength."""

import numpy as np

import lifetime as lt

CUBIC = lt.distribution(lt.families.polynomial_exponential([1, 2, 3, 1]), rate=0.9)
LINDLEY = lt.distribution("lindley", rate=0.5)


def lives(law, n):
    return lt.simulate.sample(law, lt.Scheme.complete(n), rng=1)


class Family:
    def setup(self):
        self.p, self.scheme = np.linspace(1e-4, 1 - 1e-4, 10_000), lt.Scheme.type2(40, 25)
        self.rows = lt.simulate.sample(CUBIC, self.scheme, size=500, rng=1)

    def time_ppf(self):
        CUBIC.ppf(self.p)

    def time_fit_many(self):
        lt.fit_many(self.rows, self.scheme, CUBIC.family)


class Unbiased:
    def setup(self):
        self.times = lives(CUBIC, 1500)
        self.pair = [lt.unbiased.fit(lives(law, 1500), law.family) for law in (CUBIC, LINDLEY)]

    def time_reliability(self):
        lt.unbiased.fit(self.times, CUBIC.family).reliability(2)

    def time_stress_strength(self):
        lt.stress_strength(*self.pair)

    def time_accuracy(self):
        lt.unbiased.accuracy(
            (CUBIC, LINDLEY), (6, 8), quantity="stress_strength", method="unbiased"
        )


class StressStrength:
    def setup(self):
        self.pair = lt.fit(lives(CUBIC, 30), "lognormal"), lt.fit(lives(LINDLEY, 30), "weibull")

    def time_fits(self):
        lt.stress_strength(*self.pair)
