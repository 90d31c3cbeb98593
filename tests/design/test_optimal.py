import _thread
import functools
import threading

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lifetime as lt
from lifetime.design import _optimal, evaluate, optimal_scheme
from tests.textbook import REGULAR, all_schemes, member

CRITERIA = [
    {"criterion": "determinant"},
    {"criterion": "trace"},
    {"criterion": "information"},
    {"criterion": "quantile", "p": 0.5},
]


def loss(value, options):
    return 1 / value if options["criterion"] == "information" else value


def duration(law, scheme):
    return lt.order_statistics.mean(law, scheme)[-1]


@functools.cache
def enumerated(name, n, m):
    """Return the mean duration and the four losses of every scheme."""
    law = member(name)
    return np.array([
        [duration(law, s), *(loss(evaluate(law, s, **options), options) for options in CRITERIA)]
        for s in all_schemes(n, m)
    ])  # fmt: skip


@pytest.mark.parametrize(
    ("name", "n", "m"),
    [
        *[(name, 8, 4) for name in REGULAR],
        ("weibull", 13, 4),
        ("normal", 12, 9),
        ("lognormal", 70, 2),
    ],
)
def test_against_enumeration(name, n, m):
    table = enumerated(name, n, m)
    for deadline in None, *np.quantile(table[:, 0], [0, 0.2, 0.7], method="nearest"):
        allowed = table if deadline is None else table[table[:, 0] <= deadline]
        for column, options in enumerate(CRITERIA, 1):
            best = optimal_scheme(member(name), n, m, max_duration=deadline, **options)
            assert (best.scheme.n, best.scheme.m, best.proven, best.efficiency) == (n, m, True, 1)
            assert_allclose(loss(best.value, options), allowed[:, column].min(), rtol=1e-9)


@pytest.mark.parametrize(
    ("n", "m", "stages"),
    [(10, 9, [4, 2, 1]), (15, 12, [5, 3, 2]), (20, 5, [1, 2, 3]), (20, 13, [5, 3, 3]),
     (40, 5, [1, 2, 5])],
)  # fmt: skip
def test_ng_tables_8_1_to_8_4(n, m, stages):
    # In each of these all the units are withdrawn at one failure.
    for criterion, stage in zip(["trace", "determinant", "information"], stages, strict=True):
        removals = optimal_scheme("weibull", n, m, criterion=criterion).scheme.removals
        assert removals[stage - 1] == n - m


def test_some_optima_withdraw_twice():
    assert optimal_scheme("weibull", 13, 5, criterion="trace").scheme == lt.Scheme([7, 1, 0, 0, 0])
    median = optimal_scheme("lognormal", 18, 7, criterion="quantile", p=0.5)
    assert median.scheme == lt.Scheme([5, 0, 0, 0, 0, 0, 6])


def test_blocks_of_branches_hide_no_optimum():
    # The scheme is that of the search which bounds each of its branches by itself.
    law = lt.distribution("weibull", shape=2, scale=1)
    deadline = 3 * duration(law, lt.Scheme.type2(300, 4))
    best = optimal_scheme(law, 300, 4, max_duration=deadline)
    assert (best.scheme, best.proven) == (lt.Scheme([0, 280, 1, 15]), True)


@pytest.mark.parametrize("options", CRITERIA)
@pytest.mark.parametrize(("n", "m", "deadline"), [(150, 3, None), (150, 3, 0.4), (45, 4, 0.8)])
def test_further_tables_hide_no_optimum(monkeypatch, options, n, m, deadline):
    found = optimal_scheme("lognormal", n, m, max_duration=deadline, **options)
    monkeypatch.setattr(_optimal, "_room_for_tables", lambda n, m: 1)
    assert found == optimal_scheme("lognormal", n, m, max_duration=deadline, **options)


def test_proves_the_best_of_5e28_schemes():
    best = optimal_scheme("weibull", 100, 50)
    assert (best.scheme.removals[12], best.proven) == (50, True)
    assert best.value == evaluate("weibull", best.scheme)


@pytest.mark.parametrize("deadline", [None, 4.0])
@pytest.mark.parametrize("options", CRITERIA)
def test_the_efficiency_is_guaranteed_when_the_budget_runs_out(monkeypatch, options, deadline):
    def search():
        return optimal_scheme(member("lognormal"), 26, 10, max_duration=deadline, **options)

    best = search()
    monkeypatch.setattr(_optimal, "ALWAYS_PROVED", 0)
    monkeypatch.setattr(_optimal, "BUDGET", 0)
    found = search()
    true = loss(best.value, options) / loss(found.value, options)
    assert best.proven
    assert not found.proven
    assert 0.9 < found.efficiency <= true ** (0.5 if options is CRITERIA[0] else 1) <= 1 + 1e-10


def test_ties_go_to_the_shortest_test():
    assert optimal_scheme(member("exponential"), 10**6, 400).scheme == lt.Scheme.type2(10**6, 400)


def test_one_possible_scheme():
    assert optimal_scheme("weibull", 10**9, 1).scheme == lt.Scheme([10**9 - 1])
    assert optimal_scheme("weibull", 4, 4, max_duration=3).scheme == lt.Scheme.complete(4)


def test_a_deadline_rules_out_infinite_means():
    law = lt.distribution("loglogistic", shape=0.4, scale=1)
    options = {"criterion": "quantile", "p": 0.99}
    assert duration(law, optimal_scheme(law, 12, 5, **options).scheme) == np.inf
    assert duration(law, optimal_scheme(law, 12, 5, max_duration=1e300, **options).scheme) < np.inf


def test_ctrl_c(monkeypatch):
    monkeypatch.setattr(_optimal, "BUDGET", np.inf)
    timer = threading.Timer(0.5, _thread.interrupt_main)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            optimal_scheme("lognormal", 300, 150, criterion="trace")
    finally:
        timer.cancel()


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (("weibull", 5, 6), {}, "m=6 exceeds n=5"),
        (("weibull", 5, 0), {}, "m must be at least 1"),
        (("weibull", 19, 8), {"max_duration": 0.5}, "no scheme meets.*mean duration of 0.527862"),
        (("weibull", 3, 3), {"max_duration": 1}, "no scheme meets"),
        (("loglogistic", 3, 3), {"max_duration": 1e9}, "mean duration of inf"),
        (("weibull", 5, 2), {"max_duration": np.nan}, "max_duration must be a finite"),
        (("weibull", 3000, 1000), {}, "over the limit.*lt.design.evaluate"),
        (("weibull", 10**9, 2), {}, "over the limit"),
        ((member("exponential2"), 5, 2), {}, "support depends on loc"),
    ],
)
def test_bad_input(arguments, options, message):
    with pytest.raises(ValueError, match=message):
        optimal_scheme(*arguments, **options)


def test_a_far_location_does_not_loosen_the_deadline():
    far = lt.distribution("normal", loc=1e9, scale=1e-3)
    near = optimal_scheme("normal", 10, 4, max_duration=0).scheme
    assert optimal_scheme(far, 10, 4, max_duration=1e9).scheme == near
    with pytest.raises(ValueError, match="no scheme meets"):
        optimal_scheme(far, 10, 4, max_duration=1e9 - 5e-3)
