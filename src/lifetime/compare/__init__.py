"""Do several groups differ? Tests of a shared parameter, their power, and the log-rank test."""

from ._logrank import LogrankResult, logrank_test
from ._power import critical_values, power
from ._test import HomogeneityResult, homogeneity_test

__all__ = [
    "HomogeneityResult",
    "LogrankResult",
    "critical_values",
    "homogeneity_test",
    "logrank_test",
    "power",
]
