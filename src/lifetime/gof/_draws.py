"""The statistic in simulated experiments, chunk by chunk."""

import functools
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from .. import _parallel, _sampler
from .._data import Scheme
from .._errors import ConvergenceError
from .._kernels.gof import null as kernels
from .._results import Floats, read_only
from ..families._foreign import Drawable
from ..families._member import Member
from ._problem import Problem, pool
from ._statistics import Statistic

# The table holds the cumulative hazards between these powers of two.
_OCTAVES = range(-44, 6)
_TOLERANCE = 1e-6  # for the last term of a piece, relative to its rise; the error is far less


class Tabulated:
    """A smooth law to draw from through a table of polynomials, at one small cost in any family.

    What the table does not hold, or holds too roughly, comes from the law itself.
    """

    def __init__(self, law: Drawable) -> None:
        size, pieces = kernels.COEFFICIENTS, 2**kernels.PIECE_BITS
        nodes = chebyshev.chebpts2(size)  # they include both ends, so the pieces join
        places = 1 + (np.arange(pieces)[:, None] + (nodes + 1) / 2) / pieces
        hazards = np.multiply.outer(2.0 ** np.array(_OCTAVES), places)
        to_series = np.linalg.inv(chebyshev.chebvander(nodes, size - 1))
        to_powers = np.linalg.inv(np.vander(nodes, increasing=True))
        with np.errstate(all="ignore"):
            times = law._time_at(hazards.ravel()).reshape(-1, size)
            rises = times - times[:, :1]
            table = rises @ to_powers.T
            table[:, 0] += times[:, 0]
            table[~(np.abs(rises @ to_series[-1]) < _TOLERANCE * rises[:, -1])] = np.nan
        self._law, self._table = law, read_only(table)

    def _time_at(self, cumulative: Floats) -> Floats:
        missed = kernels.look_up(self._table, 2.0**_OCTAVES.start, cumulative)
        if len(missed):
            cumulative[missed] = self._law._time_at(cumulative[missed])
        return cumulative


@functools.lru_cache(maxsize=16)
def _standard(law: Member) -> Tabulated:
    return Tabulated(law)


class Experiment(NamedTuple):
    """A sample under each scheme from one law, and the statistic of them all."""

    law: Drawable
    label: str  # of the law
    schemes: list[Scheme]
    statistics: list[Statistic]
    terms: list[int]

    def draw(self, rows: int, rng: "np.random.Generator") -> Floats:
        """Return the statistic in `rows` experiments."""
        each = (
            statistic(_sampler.draw(self.law, scheme.removals[None], rows, rng))
            for scheme, statistic in zip(self.schemes, self.statistics, strict=True)
        )
        values = pool(each, self.terms)
        if np.isnan(values).any():
            raise ConvergenceError(
                f"{self.label} is too extreme to draw from: the failures of a sample overflow, or "
                "cannot be told apart"
            )
        return values

    @property
    def width(self) -> int:
        """The values of an experiment that are held at once, which are those of one sample."""
        return max(scheme.m for scheme in self.schemes)

    def repeat(self, plan: _parallel.Simulation) -> _parallel.Stream[Floats]:
        """Yield the statistic in blocks."""
        return _parallel.repeat(self.draw, self.width, plan)


def under(problem: Problem, law: Drawable, label: str) -> Experiment:
    """Return the experiment in which `law` gives the times, or the log times of a logged model."""
    return Experiment(law, label, problem.schemes, problem.statistics, problem.terms)


def under_null(problem: Problem) -> Experiment:
    """Return the experiment in which the model is true."""
    return under(problem, _standard(problem.model.law), str(problem.model.law))
