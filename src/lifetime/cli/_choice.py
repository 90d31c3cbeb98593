"""Which test compares some groups, and why."""

import argparse
from typing import NamedTuple

from .._data import Sample
from ._messages import CommandError

MAX_UNITS = 200  # in a group, for the exact test to be chosen unasked

# The flags that only some tests take.
_TAKEN_BY = {
    "family": ["homogeneity"],
    "parameter": ["homogeneity"],
    "at_failure": ["precedence"],
    "statistic": ["precedence", "homogeneity"],
    "method": ["precedence", "homogeneity"],
    "alternative": ["precedence", "homogeneity"],
}


class Choice(NamedTuple):
    """A test, and the reason for it."""

    test: str
    reason: str


def choose(samples: list[Sample], arguments: argparse.Namespace) -> Choice:
    """Return the test that the flags name, or else the best one that assumes no family."""
    given = {
        f"--{name.replace('_', '-')}": tests
        for name, tests in _TAKEN_BY.items()
        if getattr(arguments, name) not in (None, "two-sided")
    }
    implied = [Choice(x[0], f"{flag} was given") for flag, x in given.items() if len(x) == 1]
    if arguments.test != "auto":
        choice = Choice(arguments.test, "--test asked for it")
    else:
        choice = implied[0] if implied else _by_design(samples)
    for flag, tests in given.items():
        if choice.test not in tests:
            raise CommandError(
                f"{flag} goes with --test {' or '.join(tests)}, but the test is {choice.test}, "
                f"because {choice.reason}"
            )
    return choice


def ends_in_time(x: Sample, y: Sample) -> bool:
    """Whether the design, and not chance, kept every unit of x on test until y ended."""
    if not (y._failure_censored and x._right_censored):
        return False
    return x.m == x.n or x.censored.tolist() == y.failures[-1:].tolist()


def _by_design(samples: list[Sample]) -> Choice:
    if len(samples) > 2:
        return Choice("logrank", "there are more than two groups, and no --family was given")
    if max(sample.n for sample in samples) > MAX_UNITS:
        return Choice("logrank", f"a group has over {MAX_UNITS} units")
    if ends_in_time(*samples) or ends_in_time(*samples[::-1]):
        return Choice("precedence", "it is exact for these two groups, and assumes no family")
    if all(sample._failure_censored for sample in samples):
        return Choice("logrank", "each group was censored on its own, and no --family was given")
    return Choice("logrank", "the groups are not known to have stopped at a set failure")
