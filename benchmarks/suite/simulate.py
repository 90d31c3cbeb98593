"""Drawing samples and schemes, and studies."""

import lifetime as lt
from lifetime._kernels import simd

from .common import FAMILIES, PATHS, SCHEME, VECTORISED, draw, member


class Sampler:
    params = ([family for family in FAMILIES if family not in VECTORISED],)
    param_names = ("family",)

    def time_sample(self, family):
        draw(family, 2000)


class VectorSampler:
    params = (VECTORISED, PATHS)
    param_names = ("family", "path")

    def setup(self, family, path):
        simd.select(path)

    def time_sample(self, family, path):
        draw(family, 200_000)


class RandomSchemes:
    params = (["stagewise", "equally_likely", "binomial"],)
    param_names = ("law",)

    def setup(self, law):
        self.scheme = lt.RandomScheme(50, 25, law=law, p=0.1 if law == "binomial" else None)

    def time_rvs(self, law):
        self.scheme.rvs(20_000, rng=1)


class Studies:
    def time_estimates(self):
        lt.simulate.study(member("weibull"), SCHEME, n_simulations=200_000, rng=1)

    def time_wald_intervals(self):
        options = {"intervals": "log_wald", "quantiles": 0.1, "reliabilities": 50}
        lt.simulate.study(member("weibull"), SCHEME, n_simulations=200_000, rng=1, **options)

    def time_exact_intervals(self):
        lt.simulate.study(member("weibull"), SCHEME, intervals="exact", n_simulations=100, rng=1)
