"""The additive model."""

import numpy as np

import lifetime as lt

KNOTS = [50, None]


def wavy_data(n, terms=1):
    """Return Birnbaum-Saunders lives of precision 20, a linear covariate and smooth ones."""
    rng = np.random.default_rng(1)
    x, z = rng.normal(size=n), rng.uniform(size=(n, terms))
    median = np.exp(0.3 * x + np.sin(3 * z).sum(axis=1) / 2)
    return median * np.exp(2 * np.arcsinh(rng.normal(size=n) / 40**0.5)), x, z


class GivenSmoothing:
    params = ([10_000, 100_000], KNOTS)
    param_names = ("n", "max_knots")

    def setup(self, n, max_knots):
        self.data = wavy_data(n)

    def time_fit(self, n, max_knots):
        lt.regression.fit_additive(*self.data, smoothing=1, max_knots=max_knots)


class Search:
    params = ([(100_000, 1), (1000, 2)],)
    param_names = ("n_and_terms",)

    def setup(self, size):
        self.data = wavy_data(*size)

    def time_fit(self, size):
        lt.regression.fit_additive(*self.data)


class Diagnostics:
    def setup(self):
        self.fit = lt.regression.fit_additive(*wavy_data(200), smoothing=1)

    def time_envelope(self):
        self.fit.envelope(rng=1)

    def time_influence(self):
        self.fit.influence()
