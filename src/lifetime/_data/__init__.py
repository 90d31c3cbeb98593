"""Checked, immutable input: schemes, samples, and samples from files."""

from .random_scheme import RandomScheme
from .reading import read_sample, read_samples
from .sample import Sample, SampleLike, as_sample
from .scheme import Scheme, SchemeLike, as_removal_rows, as_scheme, count_at_risk, removal_block

__all__ = [
    "RandomScheme",
    "Sample",
    "SampleLike",
    "Scheme",
    "SchemeLike",
    "as_removal_rows",
    "as_sample",
    "as_scheme",
    "count_at_risk",
    "read_sample",
    "read_samples",
    "removal_block",
]
