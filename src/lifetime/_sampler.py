"""The progressive sampler behind every simulation."""

import numpy as np

from ._data import count_at_risk
from ._errors import ConvergenceError
from ._kernels import scans
from ._results import Counts, Floats
from .families._foreign import Drawable


def draw(law: Drawable, removals: Counts, rows: int, rng: "np.random.Generator") -> Floats:
    """Return `rows` samples, under one row of removals or one for each."""
    cumulative = rng.standard_exponential((rows, removals.shape[1]))
    scans.accumulate_spacings(cumulative, 1.0 / count_at_risk(removals))
    with np.errstate(all="ignore"):
        times = law._time_at(cumulative.ravel()).reshape(cumulative.shape)
    if not scans.keep_ascending(times):
        raise ConvergenceError("the parameters of the distribution are too extreme to draw from")
    return times
