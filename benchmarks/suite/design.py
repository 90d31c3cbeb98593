"""Planning a test."""

import lifetime as lt

from .common import field_data, member

# These lots and risks call for about 100 units.
LOTS = {"acceptable": 0.01, "rejectable": 0.0285}


class Information:
    params = (["weibull", "gamma"], [50, 5000])
    param_names = ("family", "n")

    def setup(self, family, n):
        self.fit = lt.fit(lt.Sample.right_censored(*field_data(n)), family)

    def time_of_scheme(self, family, n):
        lt.design.information(member(family), [1] * (n // 2))

    def time_under_random_censoring(self, family, n):
        self.fit.information(kind="expected")


class OptimalScheme:
    params = ([30, 100, 300], [None, 1.5])
    param_names = ("n", "max_duration")

    def time_determinant(self, n, max_duration):
        lt.design.optimal_scheme("weibull", n, n // 2, max_duration=max_duration)


class SamplingPlan:
    params = (["monte_carlo", "asymptotic"],)
    param_names = ("method",)

    def time_plan(self, method):
        lt.design.sampling_plan("weibull", method=method, rng=1, **LOTS)


class DemonstrationPlan:
    def time_units(self):
        lt.design.demonstration_plan(0.99, 1000, shape=2, test_time=1500, allowed_failures=2)
