"""The families by name. A new family is one file, and one line here."""

from importlib import import_module
from typing import TypeAlias

from .. import _checks
from ._base import Family
from ._distribution import Distribution
from ._member import Member

# The family `name` is the object `name` in the module `_name`.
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
)

FamilyLike: TypeAlias = Family | str

_loaded: dict[str, Family] = {}


def as_family(family: FamilyLike) -> Family:
    """Return a family, given it or its name. Its module is imported on first use."""
    if isinstance(family, Family):
        return family
    if not isinstance(family, str) or family not in _loaded:
        name = _checks.option(family, "family", NAMES)
        _loaded[name] = getattr(import_module(f"._{name}", __package__), name)
    return _loaded[family]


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
