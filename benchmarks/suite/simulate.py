"""Drawing samples and schemes."""

import lifetime as lt
from lifetime._kernels import simd

from .common import FAMILIES, PATHS, VECTORISED, draw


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
