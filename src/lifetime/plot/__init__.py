"""Pictures of samples, fits, tests and plans, drawn with matplotlib.

Each function draws on the axes `ax`, or on a new pyplot figure, and returns the axes. None shows
or saves it. Calls on one axes overlay, each with its own look and its `label` in the legend.
"""

from ._additive import envelope, influence, term
from ._curves import hazard, survival
from ._likelihood import likelihood
from ._null import null_distribution
from ._planning import operating_characteristic, power
from ._probability import probability
from ._stress import life_stress
from ._timeline import timeline

__all__ = [
    "envelope",
    "hazard",
    "influence",
    "life_stress",
    "likelihood",
    "null_distribution",
    "operating_characteristic",
    "power",
    "probability",
    "survival",
    "term",
    "timeline",
]
