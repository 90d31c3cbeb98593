"""Predicting when the units that were withdrawn from a life test would have failed."""

from ._withdrawn import withdrawn

__all__ = ["withdrawn"]
