"""The null hypothesis: a family as a standard law and the changes of unit that it allows."""

from typing import NamedTuple

import numpy as np

from .. import _checks
from .._fitting.arguments import check_fixed
from .._pivots import scale
from .._results import Floats
from ..families._base import MemorylessThresholdFamily
from ..families._exponential import exponential
from ..families._location_scale import LocationScaleFamily
from ..families._member import Member
from ..families._registry import FamilyLike, as_family
from ..families._traits import ScalePivotFamily


class Model(NamedTuple):
    """Times, or their logs if `logged`, are a scale times `law`, plus a location if `located`."""

    name: str
    law: Member
    located: bool
    logged: bool

    @property
    def memoryless(self) -> bool:
        """Whether the normalised spacings are independent exponentials."""
        return isinstance(self.law.family, ScalePivotFamily) and self.law.family._law.memoryless

    def times_at(self, cumulative: Floats) -> Floats:
        """Return the standard times at which cumulative hazards are reached."""
        with np.errstate(all="ignore"):
            return self.law._time_at(cumulative.copy())

    def check_support(self, time: float, what: str) -> None:
        """Refuse a time that no member can give."""
        if (self.logged and time <= 0) or (not self.located and time < 0):
            raise ValueError(f"{what} {time}, but {self.name} lifetimes are positive")

    def too_extreme(self) -> ValueError:
        """Return the error for a shape whose times overflow, or cannot be told apart."""
        return ValueError(
            f"fixed gives {self.law}, whose failure times under this scheme are beyond the range "
            "or the precision of floating-point numbers"
        )


def as_model(family: FamilyLike, fixed: object) -> Model:
    """Return the model of a family, if all that is unknown in it is a location and a scale."""
    family = as_family(family)
    known = check_fixed(family, fixed)
    if scale.applies(family, known):
        return Model(family.name, scale.member(family, known), False, False)
    if not known and isinstance(family, LocationScaleFamily):
        line = family._line
        return Model(family.name, Member(line, line._standard()), True, family._positive_times)
    if not known and isinstance(family, MemorylessThresholdFamily):
        return Model(family.name, scale.member(exponential, {}), True, False)
    given = f" with fixed={_checks.show(known)}" if known else ""
    raise ValueError(
        f"family={family.name!r}{given} cannot be tested: the unknown parameters must be a scale, "
        "or a location and a scale, for the null law to be free of them. Use 'exponential', "
        "'exponential2', 'half_normal', 'normal', 'logistic', 'extreme_value', 'weibull', "
        "'lognormal' or 'loglogistic' with nothing fixed, or 'weibull', 'gamma' or 'loglogistic' "
        "with fixed={'shape': b}"
    )
