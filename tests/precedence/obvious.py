"""Slow, obvious versions of the precedence tests, which share no code with the package."""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations
from math import comb, inf

import numpy as np

LINEAR = ["precedence", "weighted", "rank_sum_minimal", "rank_sum_maximal", "rank_sum_expected"]
MAXIMA = ["maximal", "weighted_maximal"]
STATISTICS = LINEAR + MAXIMA
ALTERNATIVES = ["less", "greater", "two-sided"]


def at_risk(removals):
    return [sum(removals[i:]) + len(removals) - i for i in range(len(removals))]


def value(statistic, n1, removals, counts):
    """The statistic by its definition; the rank sums by lining up all the units."""
    weighted = [b * m for b, m in zip(at_risk(removals), counts, strict=True)]

    def rank_sum(withdrawn_fail_at_once):
        stages = zip(counts, removals, strict=True)
        line = "".join("x" * m + "y" * (1 + R * withdrawn_fail_at_once) for m, R in stages)
        line += "x" * (n1 - sum(counts))
        return sum(rank for rank, unit in enumerate(line, 1) if unit == "x")

    return {
        "precedence": sum(counts),
        "maximal": max(counts),
        "weighted": sum(weighted),
        "weighted_maximal": max(weighted),
        "rank_sum_minimal": rank_sum(False),
        "rank_sum_maximal": rank_sum(True),
        "rank_sum_expected": Fraction(rank_sum(False) + rank_sum(True), 2),
    }[statistic]


def order_chance(is_x, hazard_ratio, cdf_power):
    """The chance of one order of all the lives, as if nothing were withdrawn."""
    # Forwards the next to fail is chosen by hazard, and backwards by reversed hazard.
    x_rate, y_rate = Fraction(hazard_ratio), Fraction(cdf_power)
    x, y, chance = sum(is_x), len(is_x) - sum(is_x), Fraction(1)
    for unit in is_x if cdf_power == 1 else is_x[::-1]:
        chance *= (x * x_rate if unit else y * y_rate) / (x * x_rate + y * y_rate)
        x, y = x - unit, y - (not unit)
    return chance


def observed(on_test, removals):
    """Yield the places of the observed Y failures, with their chance, over all withdrawals."""
    first, *rest = on_test
    if len(removals) == 1:
        yield [first], Fraction(1)
        return
    for kept in combinations(rest, len(rest) - removals[0]):
        for later, chance in observed(kept, removals[1:]):
            yield [first, *later], chance / comb(len(rest), removals[0])


@cache
def counts_law(n1, removals, hazard_ratio=1, cdf_power=1):
    """The law of the counts, from every order of the lives and every choice of withdrawals."""
    total, law = n1 + sum(removals) + len(removals), Counter()
    for x_places in combinations(range(total), n1):
        is_x = [place in x_places for place in range(total)]
        chance = order_chance(is_x, hazard_ratio, cdf_power)
        for places, share in observed([k for k in range(total) if not is_x[k]], removals):
            spans = zip([0, *places], places, strict=False)
            law[tuple(sum(is_x[a:b]) for a, b in spans)] += chance * share
    return law


@cache
def law_of(statistic, n1, removals, **hypothesis):
    """The law of a statistic in exact fractions, by ascending value."""
    law = Counter()
    for counts, chance in counts_law(n1, removals, **hypothesis).items():
        law[value(statistic, n1, removals, counts)] += chance
    return dict(sorted(law.items()))


def chance_of(law, low=-inf, high=inf):
    """P(T <= low or T >= high)."""
    return sum(chance for t, chance in law.items() if t <= low or t >= high)


def rejects_low(statistic, alternative):
    return statistic.startswith("rank_sum") == (alternative == "less")


def one_tail(law, statistic, alternative, t):
    return chance_of(law, low=t) if rejects_low(statistic, alternative) else chance_of(law, high=t)


def region(law, statistic, alpha, alternative, rule):
    """The critical values, by trying every region."""
    sides = ["less", "greater"] if alternative == "two-sided" else [alternative]
    alpha, ends = Fraction(str(alpha)) / len(sides), [-inf, inf]
    for side in sides:
        sizes = {one_tail(law, statistic, side, t): t for t in law}
        if rule == "nearest":
            size = min(sizes, key=lambda size: (abs(size - alpha), size))
        else:
            size = max((size for size in sizes if size <= alpha), default=None)
        if size is not None:
            ends[not rejects_low(statistic, side)] = sizes[size]
    return ends


def moments(values, chances):
    mean = sum(t * p for t, p in zip(values, chances, strict=True))
    var, third, fourth = (
        sum((t - mean) ** k * p for t, p in zip(values, chances, strict=True)) for k in (2, 3, 4)
    )
    return [float(x) for x in (mean, var, third / var**1.5, fourth / var**2 - 3)]


def forward_chances(n1, n2, cdf_power):
    """The chances that X, and Y, fail next after k of Y and j of X."""
    gamma, through = cdf_power, {(n2, n1): 1.0}
    x_next, y_next = np.zeros((2, n2 + 1, n1 + 1))
    for k in range(n2, -1, -1):
        for j in range(n1 - (k == n2), -1, -1):
            x = through.get((k, j + 1), 0) * (j + 1) / (j + 1 + gamma * k)
            y = through.get((k + 1, j), 0) * gamma * (k + 1) / (j + gamma * (k + 1))
            through[k, j] = x + y
            x_next[k, j], y_next[k, j] = x / (x + y), y / (x + y)
    return x_next, y_next


def weighted_pmf(n1, removals, cdf_power):
    """The law of the weighted statistic on 0..n1 n2, by dense arrays over (stage, X dead, sum)."""
    on_test = at_risk(removals)
    n2, r = on_test[0], len(removals)
    x_next, y_next = forward_chances(n1, n2, cdf_power)
    mass = np.zeros((r + 1, n1 + 1, n1 * n2 + 1))
    mass[0, 0, 0] = 1
    for k in range(n2):  # the units of Y that have failed, withdrawn or not
        for i in reversed(range(r)):
            if (b := on_test[i]) <= n2 - k:
                for j in range(n1):
                    mass[i, j + 1, b:] += mass[i, j, :-b] * x_next[k, j]
                mass[i + 1] += mass[i] * (y_next[k, :, None] * b / (n2 - k))
                mass[i] *= y_next[k, :, None] * (n2 - k - b) / (n2 - k)
    return mass[r].sum(axis=0)
