"""Pictures of samples, fits, tests and plans, drawn with matplotlib."""

from ._probability import probability

__all__ = ["probability"]
