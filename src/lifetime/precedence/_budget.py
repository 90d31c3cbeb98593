"""The limits on work and memory, which are counted before a kernel starts."""

from typing import NamedTuple

from ._design import Design

MAX_STEPS = 1e11  # multiply-adds in one call: a minute or two
MAX_DOUBLES = 2**28  # 2 GiB


class Cost(NamedTuple):
    """What a computation would take."""

    steps: float
    doubles: float

    def times(self, count: float) -> "Cost":
        """Return the cost of doing it `count` times, one after another."""
        return Cost(count * self.steps, self.doubles)


class Budget:
    """The work that one call has done, and the way out to name if it cannot go on."""

    def __init__(self, design: Design, advice: str) -> None:
        self.design, self.advice, self.spent = design, advice, 0.0

    def allows(self, cost: Cost) -> bool:
        """Return whether a further computation stays within the limits."""
        return self.spent + cost.steps <= MAX_STEPS and cost.doubles <= MAX_DOUBLES

    def require(self, cost: Cost) -> None:
        """Refuse unless a further computation stays within the limits."""
        if self.allows(cost):
            return
        if cost.doubles > MAX_DOUBLES:
            need = f"{cost.doubles / 2**27:.3g} GiB, over the limit of {MAX_DOUBLES / 2**27:g} GiB"
        else:
            need = f"{self.spent + cost.steps:.3g} steps, over the limit of {MAX_STEPS:g}"
        raise ValueError(f"the exact answer for {self.design} needs about {need}: {self.advice}")

    def spend(self, cost: Cost) -> None:
        """Count a computation that is about to start, or refuse it."""
        self.require(cost)
        self.spent += cost.steps


def use_edgeworth(design: Design, function: str) -> str:
    """Return the advice to approximate, in a function that can."""
    statistic = "" if design.linear else "a statistic that is not a maximum, and "
    return f'use {statistic}method="edgeworth" in {function}'
