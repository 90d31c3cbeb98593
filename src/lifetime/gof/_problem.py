"""A test of a model under some schemes, with its arguments checked."""

from collections.abc import Callable, Iterable, Mapping, ValuesView
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from .. import _checks
from .._data import Sample, Scheme, as_sample, as_scheme
from .._inference.replicates import MAX_RESAMPLED_FAILURES
from .._results import Floats
from ..families._distribution import Frame
from ..families._registry import FamilyLike
from ._model import as_model
from ._statistics import TESTS, Statistic

_Item = TypeVar("_Item")


class Problem:
    """A test of a model. `take_samples` or `take_schemes` completes it."""

    schemes: list[Scheme]

    def __init__(self, test: object, family: FamilyLike, options: Mapping[str, object]) -> None:
        self.name = _checks.option(test, "test", TESTS)
        self.test = TESTS[self.name]
        self.where = f" in the {self.name} test"
        known = ["fixed", *self.test.options]
        for name in options:
            if name not in known:
                raise ValueError(
                    f"{name!r} is not an option{self.where}; use {_checks.quote_all(known)}"
                )
        model = as_model(family, options.get("fixed"))
        self.model = model._replace(located=model.located or self.test.ignores_location)
        self.options = {
            name: _checks.option(options.get(name, next(iter(choices))), name, choices)
            for name, choices in self.test.options.items()
        }

    def method(self, method: object) -> str:
        """Return the method that is meant."""
        methods = ["monte_carlo"]
        if self.test.linear:
            methods = ["exact"] * self.model.memoryless + [*methods, "asymptotic"]
        where = f"{self.where} of {self.model.name}"
        chosen = _checks.option(method, "method", ["auto", *methods], where)
        return methods[0] if chosen == "auto" else chosen

    def alternative(self, alternative: object) -> str:
        """Return the alternative, if the test has it."""
        return _checks.option(alternative, "alternative", self.test.alternatives, self.where)

    def _each(self, given: Any, name: str, convert: Callable[[Any], _Item]) -> dict[str, _Item]:
        """Return one argument, or each in a list of them, by the name that it has in messages."""
        if isinstance(given, ValuesView):
            given = list(given)
        first = given[0] if isinstance(given, list | tuple) and given else None
        several = getattr(first, "ndim", 0) > 0
        several |= isinstance(first, Sample | Scheme | list | tuple | range)
        # A dict of arrays may as well be the columns of a table.
        if isinstance(given, Mapping) and given:
            several = all(isinstance(x, Sample | Scheme) for x in given.values())
        if not several:
            return {name: convert(given)}
        if not self.test.linear:
            raise ValueError(f"{name} is a list of {name}s, which only the spacings test takes")
        return _checks.each(given, name, convert)

    def _take(self, schemes: Mapping[str, Scheme]) -> None:
        least = 2 + self.model.located
        for label, scheme in schemes.items():
            if scheme.m < least:
                raise ValueError(
                    f"{label} has {scheme.m} failure{'s' * (scheme.m > 1)}, but at least {least} "
                    f"are needed{self.where} of {self.model.name}"
                )
        self.schemes = list(schemes.values())

    def take_schemes(self, scheme: object) -> None:
        """Take a scheme, or a list of them."""
        self._take(self._each(scheme, "scheme", as_scheme))

    def take_samples(self, sample: object) -> list[Floats]:
        """Take the schemes of a sample or a list of them, and return what the statistics read."""
        samples, schemes = self._each(sample, "sample", as_sample), {}
        for label, one in samples.items():
            if one.scheme is None or not one._failure_censored:
                raise ValueError(
                    f"{label} must be complete, Type-II or progressive Type-II (see Sample.type2 "
                    f"and removals=); got {one._describe()}"
                )
            schemes[label] = one.scheme
        self._take(schemes)
        return [self._read(one.failures, label) for label, one in samples.items()]

    def _read(self, times: Floats, label: str) -> Floats:
        self.model.check_support(times[0], f"{label} has a failure at")
        if times[-1] == (times[0] if self.model.located else 0):
            raise ValueError(f"{label} has no spread: every failure is at {times[0]}")
        if not self.model.logged:
            return times
        # Logs relative to the last time keep the digits of a tight sample.
        return np.maximum.accumulate(Frame(True, times[-1], 1.0, 0.0).standardize(times))

    def check_draws(self, count: int, name: str) -> None:
        """Refuse a number of experiments that is too much work."""
        failures = count * sum(scheme.m for scheme in self.schemes)
        if failures > MAX_RESAMPLED_FAILURES:
            raise ValueError(
                f"{name}={count} would draw {failures:.3g} failures, over the limit of "
                f"{MAX_RESAMPLED_FAILURES:.0e}; use fewer"
            )

    @cached_property
    def statistics(self) -> list[Statistic]:
        """The statistic under each scheme."""
        return [self.test.prepare(self.model, x, **self.options) for x in self.schemes]

    @cached_property
    def terms(self) -> list[int]:
        """The number of partial sums in each sample, which is its weight when they are pooled."""
        return [scheme.m - self.model.located - 1 for scheme in self.schemes]


def pool(values: Iterable[Floats], terms: list[int]) -> Floats:
    """Return the weighted mean of the samples' statistics."""
    if len(terms) == 1:
        return next(iter(values))
    return np.asarray(sum(k * value for k, value in zip(terms, values, strict=True)) / sum(terms))
