"""Spoil the value of each flag. The answer is a report, or one line of our own and a status."""

import argparse
import contextlib
import io
import json
import sys
from pathlib import Path

import pytest

from lifetime import cli
from lifetime.cli import _main
from tests.hostile.trial import Call, _is_ours

SPOILT = [
    *("", "text", ",", "\udcff\x1b\n", "nan", "-inf", "0", "-1", "0.5", "1", "1e308", "5e-324"),
    *("1e-300", "99.99999999999999%", "9" * 15, "9" * 5000),
]
PAIRS = {
    "--fixed": ["shape={}", "scale={}", "{}=1"],
    "--params": ["shape={},scale=1", "shape=1,scale={}"],
    "--withdraw": ["last={}", "{}=10%"],
    "--scheme": ["{}", "0,{}", "0*{}"],
}
# The flags for reading are shared, and are spoilt in the first line only.
READING = {"--ignore-others", *cli._reading.FLAGS.values()}
LINES = [
    "fit a.csv --interval wald --resamples 19",
    "fit none.csv --shape 2",
    "compare a.csv --group lot",
    "compare a.csv --group lot --family weibull --resamples 19",
    "design evaluate --units 5 --failures 3 --params shape=2,scale=9",
    "design evaluate --scheme 1,0 --params shape=2,scale=9",
    "design optimal-scheme --units 5 --failures 3 --criterion quantile --params shape=2,scale=9",
    "design sampling-plan --acceptable 1% --rejectable 30% --method asymptotic --simulations 200",
    "design demonstration-plan --reliability 90% --mission-time 9 --shape 2 --units 5",
    "design demonstration-plan --reliability 90% --mission-time 9 --shape 2 --test-time 5",
]


def run(argv):
    """Return the status, the output and the complaints."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            status = cli.main(argv)
        except SystemExit as stop:
            status = stop.code
    return status, out.getvalue(), err.getvalue()


CALLS = [Call("cli.main", run, ["fit", "a.csv", "--resamples", "19"])]


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["lifetime"])
    Path("a.csv").write_text("time,lot\n1,a\n2,b\n4,b\n7,a\n8,b\n9,a\n")
    Path("none.csv").write_text("time\n5+\n9+\n")


@pytest.fixture
def _no_leaks(monkeypatch):
    """A library's ValueError would be printed like ours, so look at where each came from."""
    complain = _main.complain

    def checked(kind, message):
        error = sys.exc_info()[1]
        while error is not None and error.__context__ is not None and _is_ours(error):
            if str(error.__context__)[-20:] != str(error)[-20:]:
                break  # it was put in our own words
            error = error.__context__
        assert error is None or isinstance(error, OSError) or _is_ours(error), message
        complain(kind, message)

    monkeypatch.setattr(_main, "complain", checked)


def flags_of(words):
    parser = _main._parser()
    for word in words:
        menus = [x for x in parser._actions if isinstance(x, argparse._SubParsersAction)]
        parser = menus[0].choices[word] if menus else parser
    return [x.option_strings[0] for x in parser._actions if x.option_strings and x.nargs != 0]


def spoilt_lines(line):
    words = line.split()
    for flag in flags_of(words):
        if flag not in READING or line == LINES[0]:
            place = words.index(flag) if flag in words else len(words)
            for form in PAIRS.get(flag, ["{}"]):
                for value in SPOILT:
                    yield [*words[:place], *words[place + 2 :], f"{flag}={form.format(value)}"]


def fault(argv):
    try:
        status, out, err = run([*argv, "--json"])
    except Exception as error:
        return repr(error)[:200]
    if status == 0:
        json.loads(out, parse_constant=pytest.fail)
        return None
    one_line = err.startswith("lifetime: error: ") and err.count("\n") == 1
    return None if status in (1, 2) and one_line and not out else f"status {status}: {err[:200]}"


@pytest.mark.usefixtures("_no_leaks")
@pytest.mark.parametrize("line", LINES)
def test_spoilt_flags(line):
    assert run(line.split())[::2] == (0, "")
    faults = [f"{x[-1][:50]!a}: {found}" for x in spoilt_lines(line) if (found := fault(x))]
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize("call", CALLS, ids=repr)
def test_spoilt_arguments(call):
    call.check()
