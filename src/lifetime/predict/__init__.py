"""Predicting when the units that were withdrawn from a life test would have failed."""

from ._prediction import Prediction
from ._withdrawn import withdrawn

__all__ = ["Prediction", "withdrawn"]
