"""Estimates of the law of life that assume no family."""

from ._kaplan_meier import KaplanMeier, kaplan_meier
from ._turnbull import Turnbull, turnbull

__all__ = ["KaplanMeier", "Turnbull", "kaplan_meier", "turnbull"]
