"""The families by name. A new family is one file, and one line here."""

from importlib import import_module
from typing import Any, TypeAlias, cast

from .. import _checks
from ._base import Family
from ._distribution import Distribution
from ._location_scale import LocationScaleFamily
from ._member import Member

# The family `name` is the object `name` in the module `_name`, unless `_MODULES` has another.
NAMES = (
    "birnbaum_saunders",
    "burr12",
    "exponential",
    "exponential2",
    "extreme_value",
    "gamma",
    "half_normal",
    "inverse_gaussian",
    "lindley",
    "logistic",
    "loglogistic",
    "lognormal",
    "normal",
    "weibull",
    "weibull3",
)
# The functions that make a family from constants, which are found in the same way.
MAKERS = ("polynomial_exponential",)
_MODULES = {"lindley": "polynomial_exponential"}

FamilyLike: TypeAlias = Family | str
DistributionLike: TypeAlias = Distribution | FamilyLike

_loaded: dict[str, Family] = {}


def load(name: str) -> Any:
    """Return a family or a maker of families, importing its module."""
    return getattr(import_module(f"._{_MODULES.get(name, name)}", __package__), name)


def as_family(family: FamilyLike) -> Family:
    """Return a family, given it or its name. Its module is imported on first use."""
    if isinstance(family, str) and family in _loaded:
        return _loaded[family]
    if isinstance(family, Family):
        return family
    called = getattr(family, "__name__", family)
    if isinstance(called, str) and called in MAKERS:
        raise ValueError(f"family={called!r} needs its constants: use lt.families.{called}(...)")
    name = _checks.option(family, "family", NAMES)
    _loaded[name] = load(name)
    return _loaded[name]


def as_location_scale(family: object, name: str, hint: str = "") -> LocationScaleFamily:
    """Return one of the location-scale families, given it or its name."""
    known = isinstance(family, Family) or (isinstance(family, str) and family in NAMES)
    found = as_family(cast(FamilyLike, family)) if known else None
    if not isinstance(found, LocationScaleFamily):
        names = [x for x in NAMES if isinstance(as_family(x), LocationScaleFamily)]
        raise ValueError(
            f"{name}={_checks.show(family)} is not a location-scale family; use {hint}"
            f"{_checks.quote_all(names)}"
        )
    return found


def as_distribution(law: DistributionLike) -> Distribution:
    """Return a Distribution, given one or a location-scale family for its standard member."""
    if isinstance(law, Distribution):
        return law
    family = as_location_scale(law, "distribution", "lt.distribution(...), or one of ")
    return Member(family, family._standard())


def distribution(family: FamilyLike, **params: float) -> Distribution:
    """Return the member of a family that has the given parameters.

    Parameters
    ----------
    family : str or object
        A family of `lifetime.families`, or its name.
    **params : float
        Every parameter of the family, by name.

    Returns
    -------
    Distribution

    Examples
    --------
    >>> import lifetime as lt
    >>> life = lt.distribution("weibull", shape=2, scale=100)
    >>> life
    weibull(shape=2, scale=100)
    >>> round(life.ppf(0.1), 2)
    32.46
    """
    family = as_family(family)
    values = family._check_params(params, "parameter {}")
    missing = [name for name in family.parameters if name not in values]
    if missing:
        raise ValueError(f"{family.name} needs a value for {_checks.quote_all(missing)}")
    return Member(family, tuple(values.values()))
