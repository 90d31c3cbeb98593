"""The arguments that `fit` and `fit_many` share."""

from collections.abc import Mapping

from .. import _checks
from ..families._base import Family


def is_plain(method: object, information: object, bias_correction: object) -> bool:
    """Whether the kernels give all that is asked, so that no other estimator need be loaded."""
    observed = information is None or (isinstance(information, str) and information == "observed")
    return isinstance(method, str) and method == "mle" and observed and bias_correction is None


def check_fixed(family: Family, fixed: object) -> dict[str, float]:
    """Return the known parameters, in the family's order."""
    if fixed is None:
        return {}
    if not isinstance(fixed, Mapping):
        raise ValueError(f"fixed must be a dict of parameter values, got {_checks.show(fixed)}")
    return family._check_params(fixed, "fixed[{}]")


def check_free(family: Family, fixed: Mapping[str, float], name: object) -> str:
    """Return the name of a parameter that was estimated."""
    free = [x for x in family.parameters if x not in fixed]
    if isinstance(name, str) and name in fixed:
        raise ValueError(f"name={name!r} is fixed at {fixed[name]}, so it has no interval")
    return _checks.option(name, "name", free, f" in {family.name}")
