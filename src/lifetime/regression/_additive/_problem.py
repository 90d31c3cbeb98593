"""The data of an additive model: checked, standardised and sorted."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import _checks
from ..._errors import ConvergenceError, NoEstimateError
from ..._kernels.additive.solver import Outcome, Solver
from ..._kernels.additive.system import System
from ..._results import Floats
from .. import _covariates, _existence, _units
from ._laws import LAWS, LINKS, Law, Link
from ._splines import Design, Rows, Spline

MAX_KNOTS = 2000  # in all, of several terms: they are coupled by a dense matrix
MAX_COUNTED_UNITS = 10**7  # in a sample whose counts have to be spelt out
TOLERANCE = 1e-18  # the squared distance of an estimate from the top, in standard errors

_CAUSES = {
    Outcome.EXACT: "the precision runs off to infinity, as straight terms fit the data exactly",
    Outcome.INTERPOLATES: (
        "the precision runs off to infinity as the splines close in on the data; use more "
        "smoothing or fewer knots"
    ),
    Outcome.SPREADS: "the likelihood keeps rising as the precision falls to zero",
}


class Data(NamedTuple):
    """The units, in the caller's order."""

    y: Floats
    failed: NDArray[np.bool_]
    x: Floats
    z: Floats
    x_columns: _covariates.Columns
    z_columns: _covariates.Columns


def read(sample: object, x: object, z: object, names: object) -> Data:
    """Pair each unit with its covariates."""
    if z is None:
        raise ValueError("Z is None: an additive model needs at least one smooth covariate")
    smooth, z_columns = _covariates.read(z, name="Z", prefix="z")
    if not smooth.shape[1]:
        raise ValueError("Z has no columns: an additive model needs at least one smooth covariate")
    units = _units.pair(sample, len(smooth), "Z")
    linear, x_columns = _covariates.read(
        np.empty((len(smooth), 0)) if x is None else x, names, reserved=("intercept", "precision")
    )
    _units.require_order(sample, x)
    _units.require_order(sample, z, "Z")
    linear, smooth = units.match(linear, "X"), units.match(smooth, "Z")
    y, failed, used = units.low, units.low == units.high, units.counts > 0
    if units.entry is not None or (used & ~failed & (units.high < np.inf)).any():
        raise ValueError(
            "sample must be complete or right-censored: the additive model takes neither "
            "intervals nor late entry"
        )
    for label, cell in zip(units.labels, units.samples, strict=True):
        valid = (cell.counts == 0) | (cell.low > 0)
        _checks.require(valid, label, cell.low, "every response must be positive")
    if not (units.counts == 1).all():
        n = sum(cell.n for cell in units.samples)
        if n > MAX_COUNTED_UNITS:
            raise ValueError(
                f"sample counts {n} units, over the limit of {MAX_COUNTED_UNITS} that the additive "
                "model lists one by one"
            )
        rows = units.expanded()
        y, failed, linear, smooth = y[rows], failed[rows], linear[rows], smooth[rows]
    return Data(y, failed, linear, smooth, x_columns, z_columns)


class Problem(NamedTuple):
    """What the kernels fit. Responses are measured in their geometric mean."""

    family: str
    link_name: str
    precision: float | None  # if it is known
    expected: bool  # which information to report
    rows: Rows
    log_y: Floats
    failed: NDArray[np.uint8]
    log_unit: float
    order: NDArray[np.intp]  # the caller's position of each unit

    @property
    def law(self) -> Law:
        """The family."""
        return LAWS[self.family]

    @property
    def link(self) -> Link:
        """The link."""
        return LINKS[self.link_name]

    @property
    def splines(self) -> tuple[Spline, ...]:
        """The smooth terms."""
        return self.rows.design.splines

    @property
    def free(self) -> bool:
        """Whether the precision is estimated."""
        return self.precision is None

    def solver(self) -> Solver:
        """Return a new solver, with buffers of its own."""
        system = System([spline.gaps() for spline in self.splines], *self.rows[1:])
        tau = math.nan if self.precision is None else math.log(self.precision)
        return Solver(system, self.law.kind, self.link.power, self.log_y, self.failed, tau)

    def log_smoothing_units(self) -> Floats:
        """Return the log of the caller's smoothing at which the kernels' is 1."""
        spans = np.array([spline.span for spline in self.splines])
        logs: Floats = 3 * np.log(spans) - 2 * math.log(self.link.rescale(self.log_unit)[1])
        return logs

    def unsorted(self, values: Floats) -> Floats:
        """Return rows of values in the caller's order."""
        out = np.empty_like(values)
        out[self.order] = values
        return out

    def require(self, outcome: Outcome) -> None:
        """Raise unless a maximum was found."""
        if outcome == Outcome.STALLED:
            raise ConvergenceError(
                f"Newton's method found no {self.family} estimate: covariates may be nearly "
                "collinear, or the smoothing too slight for the data"
            )
        if outcome != Outcome.FOUND:
            raise NoEstimateError(f"no {self.family} estimate exists: {_CAUSES[outcome]}")


def _splines(data: Data, max_knots: int | None) -> tuple[Spline, ...]:
    splines = tuple(Spline.through(column, max_knots) for column in data.z.T)
    for name, spline in zip(data.z_columns.names, splines, strict=True):
        if len(spline.knots) < 3:
            raise ValueError(
                f"Z column {name!r} has only {len(spline.knots)} distinct "
                f"value{'s' * (len(spline.knots) != 1)}, and a smooth term needs 3: put it in X"
            )
        if spline.span == math.inf:
            raise ValueError(f"Z column {name!r} has a range that overflows: rescale it")
    total = sum(len(spline.knots) for spline in splines)
    if len(splines) > 1 and total > MAX_KNOTS:
        raise ValueError(
            f"max_knots={max_knots} gives the {len(splines)} smooth terms {total} knots in all, "
            f"over the limit of {MAX_KNOTS} for several terms: lower max_knots"
        )
    return splines


def prepare(
    data: Data,
    family: str,
    link: str,
    precision: float | None,
    expected: bool,
    max_knots: int | None,
) -> Problem:
    """Place the knots, and make sure that the straight model has an estimate."""
    if not data.failed.any():
        raise NoEstimateError(f"no {family} estimate exists: the sample has no failures")
    splines, (n, p) = _splines(data, max_knots), data.x.shape
    log_y = np.log(data.y)
    log_unit = float(log_y.mean())
    log_y -= log_unit
    if LINKS[link].power and np.ptp(log_y) > 200 * LINKS[link].power:
        raise ValueError(
            f"sample runs from {data.y.min():g} to {data.y.max():g}, too wide a range for "
            f"link={link!r}: use 'log'"
        )

    sizes = np.maximum(np.abs(data.x).max(axis=0), 1e-300)
    straight = np.ones((n, 1 + p + len(splines)), order="F")
    straight[:, 1 : p + 1] = data.x / sizes
    straight[:, p + 1 :] = (data.z - [s.knots[0] for s in splines]) / [s.span for s in splines]
    names = "intercept", *data.x_columns.names, *data.z_columns.names
    triangle = _existence.require_independent(straight, names, "the design [1, X, Z]")
    low = LINKS[link].predictor(log_y)
    high, spread = np.where(data.failed, low, np.inf), "the spread" if precision is None else None
    _existence.require_maximum(straight, low, high, names, family, spread)

    centre = triangle[0, 1 : p + 1] / triangle[0, 0] * sizes
    with np.errstate(over="ignore"):
        rotation = np.linalg.inv(triangle[1 : p + 1, 1 : p + 1] / math.sqrt(n)) / sizes[:, None]
    if not np.isfinite(rotation).all():
        raise ValueError("X has a column so small that its slope overflows: rescale it")
    # In this order a pass over the units reads the first spline's memory in sequence.
    order = np.argsort(data.z[:, 0], kind="stable")
    rows = Design(splines, centre, rotation).rows(data.x[order], data.z[order])
    failed = data.failed[order].view(np.uint8)
    return Problem(family, link, precision, expected, rows, log_y[order], failed, log_unit, order)
