"""Confidence limits from a small sample."""

import lifetime as lt

MINUTES = [0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35]
SAMPLES = {
    "progressive": lt.Sample(MINUTES, removals=[0, 0, 3, 0, 3, 0, 0, 5]),
    "type1": lt.Sample.type1(MINUTES, 19, stop=8),
    "random": lt.Sample.right_censored(
        [*MINUTES, 1, 3, 8], [1] * 8 + [0] * 3, counts=[1] * 8 + [3, 3, 5]
    ),
}
CASES = [
    "weibull progressive exact",
    "lognormal progressive exact",
    "weibull progressive rstar",
    "weibull type1 rstar",
    "weibull random rstar",
    "weibull type1 corrected_score",
    "weibull progressive pivotal",
    "gamma progressive lr",
]


class Intervals:
    params = (CASES,)
    param_names = ("case",)

    def setup(self, case):
        family, design, self.method = case.split()
        self.fit = lt.fit(SAMPLES[design], family)
        self.time_b10(case)  # loads the methods

    def time_b10(self, case):
        self.fit.quantile(0.1, method=self.method)
