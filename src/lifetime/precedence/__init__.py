"""Exact two-sample life tests that can stop after a few failures, and their planning.

n1 units of kind X and n2 of kind Y start together. Y follows a censoring scheme, and the
experiment stops at its last failure. The tests need no lifetime model.
"""

from ._critical import critical_values
from ._null import NullDistribution, null_distribution
from ._power import power
from ._sample_size import SampleSize, sample_size
from ._test import PrecedenceResult, precedence_test

__all__ = [
    "NullDistribution",
    "PrecedenceResult",
    "SampleSize",
    "critical_values",
    "null_distribution",
    "power",
    "precedence_test",
    "sample_size",
]
