"""Drawing progressively censored samples."""

from ._sample import sample

__all__ = ["sample"]
