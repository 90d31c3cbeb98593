"""The table of estimators, and the options that `fit` and `fit_many` share."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from .. import _checks
from .._data import Sample
from .._inference import likelihood
from ..families._base import Family, Solution, Solutions


class Estimator(NamedTuple):
    """A method of estimation, for one sample and for rows of samples."""

    one: Callable[[Sample, Family, Mapping[str, float]], Solution]
    many: Callable[..., Solutions]  # called as `likelihood.maximize_rows` is


ESTIMATORS = {"mle": Estimator(likelihood.maximize, likelihood.maximize_rows)}


def choose(method: object, bias_correction: object) -> Estimator:
    """Return the estimator that the options name."""
    if bias_correction is not None:
        raise ValueError(
            f"bias_correction={_checks.show(bias_correction)} is not available; use None"
        )
    return ESTIMATORS[_checks.option(method, "method", ESTIMATORS)]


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
