"""Samples from files and frames. All but the two public functions loads on first use."""

from .public import read_sample, read_samples

__all__ = ["read_sample", "read_samples"]
