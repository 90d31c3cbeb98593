"""What holds for every public call with `workers`, shown without other processes."""

import inspect
import sys
import threading

import numpy as np
import pytest

import lifetime as lt
from lifetime import _parallel
from lifetime._executors import window
from tests.parallel.calls import CALLS, SCHEME, SERIAL, WEIBULL, bits, flat
from tests.parallel.fakes import Inline, Stalled
from tests.public import public_callables

pytestmark = pytest.mark.usefixtures("small_chunks")

SIGNATURES = {name: inspect.signature(x).parameters for name, x in public_callables().items()}
FIRST = {name: next(iter(paths.values())) for name, paths in CALLS.items()}
WITH_A_BAR = [name for name in CALLS if "progress" in SIGNATURES[name]]


def test_the_table_has_every_call_with_workers():
    assert {name for name, x in SIGNATURES.items() if "workers" in x} == {*CALLS, *SERIAL}


@pytest.mark.parametrize("name", FIRST)
def test_tasks_carry_seeds_and_not_samples(name):
    executor = Inline()
    FIRST[name](workers=executor)
    # The tests of fit draw through a table of 38 kB, and fit_many sends each task its own rows.
    assert executor.largest() < (42_000 if name.startswith(("gof.", "fit_many")) else 12_000)


@pytest.mark.parametrize("name", flat(SERIAL))
def test_calls_with_nothing_to_share_send_nothing(name):
    call, executor = flat(SERIAL)[name], Inline()
    assert bits(call(workers=executor)) == bits(call(workers=1))
    assert not executor.tasks


@pytest.mark.parametrize("name", FIRST)
def test_ctrl_c_while_sending_cancels_what_was_sent(name):
    def interrupt(futures):
        if len(futures) == 3:
            raise KeyboardInterrupt

    executor = Stalled(interrupt)
    with pytest.raises(KeyboardInterrupt):
        FIRST[name](workers=executor)
    assert executor.cancelled()[:2] == [True, True]


@pytest.mark.parametrize("name", FIRST)
def test_ctrl_c_between_results_cancels_the_rest_though_the_traceback_lives(name, monkeypatch):
    class Interrupting:
        def interrupt(self, *_, **__):
            raise KeyboardInterrupt

        __array__ = __array_ufunc__ = __iter__ = __len__ = __getattr__ = interrupt
        __radd__ = __sub__ = __le__ = interrupt

    def settle(futures):
        if len(futures) == 3:
            futures[0].set_result(([Interrupting()], 1.0, []))

    def first_result_then_interrupt(*args, **options):
        stream = run(*args, **options)
        try:
            yield next(stream)
            raise KeyboardInterrupt  # for a reader that only collects
        finally:
            stream.close()

    run, executor = _parallel.run, Stalled(settle)
    monkeypatch.setattr(_parallel, "run", first_result_then_interrupt)
    monkeypatch.setattr(window, "_array_bytes", lambda result: 0)
    with pytest.raises(KeyboardInterrupt) as held:
        FIRST[name](workers=executor)
    assert held.tb is not None
    assert executor.cancelled()[:3] == [False, True, True]
    assert all(executor.cancelled()[1:])


def test_the_long_simulations_have_a_bar():
    long = {name for name, x in SIGNATURES.items() if "n_simulations" in x and "workers" in x}
    long |= {"gof.null_distribution", "compare.critical_values", "AdditiveFit.envelope", "fit_many"}
    assert long <= set(WITH_A_BAR)
    for name in WITH_A_BAR:
        names, option = list(SIGNATURES[name]), SIGNATURES[name]["progress"]
        assert names.index("progress") == names.index("workers") + 1
        assert (option.kind, option.default) == (option.KEYWORD_ONLY, False)


@pytest.mark.parametrize("name", WITH_A_BAR)
def test_a_bar_goes_to_standard_error_and_changes_nothing(name, capsys):
    threads, expected = set(threading.enumerate()), bits(FIRST[name](workers=1))
    assert capsys.readouterr() == ("", "")
    assert bits(FIRST[name](workers=2, progress=True)) == expected
    out, err = capsys.readouterr()
    assert not out
    assert err.endswith("\n")
    assert ("trying" if name == "design.sampling_plan" else "100%") in err.split("\r")[-1]
    assert set(threading.enumerate()) <= threads


def test_each_pass_has_a_line(capsys):
    CALLS["gof.power"]["scipy"](progress=True)
    CALLS["compare.power"]["weibull scale monte_carlo"](progress=True)
    lines = [line.split("\r")[-1] for line in capsys.readouterr().err.split("\n")[:-1]]
    assert [line.split("|")[0] for line in lines] == ["null law: 100%", "power: 100%"] * 2


@pytest.mark.parametrize("error", [KeyboardInterrupt, lt.ConvergenceError])
@pytest.mark.parametrize("name", WITH_A_BAR)
def test_a_bar_is_closed_by_an_error(name, error, capsys):
    with pytest.raises(error) as held:
        FIRST[name](workers=Stalled(lambda x: x[-1].set_exception(error())), progress=True)
    assert held.tb is not None
    assert capsys.readouterr().err.endswith("\n")


PLAN = lt.design.SamplingPlan("weibull", SCHEME, 1.5)
NOT_SIMULATED = [
    lambda **x: lt.precedence.power(5, SCHEME, hazard_ratio=2, **x),
    lambda **x: lt.gof.null_distribution("spacings", SCHEME, **x),
    lambda **x: lt.gof.power("spacings", WEIBULL, SCHEME, approximation="ratio", **x),
    lambda **x: lt.compare.critical_values(
        lt.distribution("exponential", scale=1), [3, 4], "scale", **x
    ),
    lambda **x: PLAN.oc(0.1, method="asymptotic", **x),
    lambda **x: lt.design.sampling_plan(
        "normal", acceptable=0.02, rejectable=0.3, method="asymptotic", **x
    ),
    lambda **x: lt.plot.operating_characteristic(
        lt.design.demonstration_plan(0.9, 1000, shape=2, test_time=1000), **x
    ),
    lambda **x: lt.fit_many(np.empty((0, 8)), SCHEME, "weibull", **x),
]


@pytest.mark.parametrize("call", [*NOT_SIMULATED, *map(FIRST.get, WITH_A_BAR)])
def test_progress_is_always_checked(call, monkeypatch):
    with pytest.raises(ValueError, match="progress must be"):
        call(progress="yes")
    monkeypatch.setitem(sys.modules, "tqdm", None)
    with pytest.raises(ImportError, match=r"lifetime-inference\[progress\]"):
        call(progress=True)


def test_a_bar_makes_no_process_lock_which_would_fix_the_start_method(monkeypatch):
    from tqdm.std import TqdmDefaultWriteLock

    monkeypatch.setattr(TqdmDefaultWriteLock, "create_mp_lock", lambda _: pytest.fail("a lock"))
    lt.fit_many([[1, 2]], [0, 0], "weibull", progress=True)
