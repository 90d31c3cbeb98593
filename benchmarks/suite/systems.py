"""Signatures, and fits of a component to the lifetimes of systems."""

import lifetime as lt

SIGNATURE = [0.25, 0.25, 0.5, 0]
FIFTY = lt.Scheme.complete(50)


def weibull(scale, shape=2):
    return lt.distribution("weibull", shape=shape, scale=scale)


def lifetimes(scheme, size=None):
    system = lt.systems.distribution(weibull(3), SIGNATURE)
    return lt.simulate.sample(system, scheme, size=size, rng=1)


class Signature:
    params = (["consecutive_3_of_200", "grid_8_by_8"],)
    param_names = ("system",)

    def setup(self, system):
        if system == "grid_8_by_8":
            corners = [8 * row + column for row in range(7) for column in range(7)]
            self.cuts = [[i, i + 1, i + 8, i + 9] for i in corners]
        else:
            self.cuts = [range(i, i + 3) for i in range(198)]

    def time_from_cuts(self, system):
        lt.systems.signature(cuts=self.cuts)


class Fit:
    params = (["mle", "divergence"],)
    param_names = ("method",)

    def setup(self, method):
        scheme = lt.Scheme([1] * 25)
        self.sample = lt.Sample(lifetimes(scheme), removals=scheme)

    def time_fit_and_interval(self, method):
        lt.systems.fit(self.sample, SIGNATURE, "weibull", method=method).interval("shape")


class Study:
    def time_4000_robust_fits(self):
        lt.systems.contamination_study(
            weibull(3), SIGNATURE, FIFTY, method="divergence", n_simulations=4000, rng=1
        )
