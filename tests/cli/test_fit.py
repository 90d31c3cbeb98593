import json
import subprocess
import sys
from pathlib import Path

import pytest

import lifetime as lt
from lifetime.cli import main
from tests.textbook import FAMILIES, FLUID

EXAMPLE = str(Path(__file__).parents[1] / "examples" / "insulating_fluid.csv")


def test_report(capsys):
    assert main(["fit", EXAMPLE]) == 0
    out, err = capsys.readouterr()
    assert "19 units, 8 failures, progressive Type-II with removals [0, 0, 3, 0, 3, 0, 0, 5]" in out
    b10 = lt.fit(FLUID, "weibull").quantile(0.1)
    assert out.splitlines()[-1].split()[:6] == ["B10", "life", *(f"{x:.6g}" for x in b10)]
    assert not err


@pytest.mark.parametrize("name", [x for x in FAMILIES if x not in ("inverse_gaussian", "weibull3")])
def test_json(capsys, name):
    assert main(["fit", EXAMPLE, "--family", name, "--json"]) == 0
    report = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    fit = lt.fit(FLUID, name)
    assert (report["family"], report["params"], report["n"]) == (name, fit.params, 19)
    assert report["b10"]["low"] == fit.quantile(0.1).low
    for key, limits in report["intervals"].items():
        low, high = fit.interval(key, method=limits["method"])
        assert (limits["low"], limits["high"] or float("inf")) == (low, high)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (None, [], "No such file"),
        ("time,removals\n1,x\n", [], "line 2, column 'removals'"),
        ("time,removals\n1,3\n", [], "no weibull estimate exists"),
        ("time,removals\n-1,0\n2,0\n", [], "lifetimes are positive"),
        ("time,removals\n1,0\n2,0\n", ["--family", "cauchy"], "family='cauchy'"),
        ('time,removals\n"1\n\x1b[2J",0\n', [], r"\x1b"),
    ],
)
def test_errors_are_one_line(capsys, tmp_path, content, options, message):
    path = tmp_path / "test.csv"
    if content is not None:
        path.write_text(content)
    assert main(["fit", str(path), *options]) == 1
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err


def test_as_a_module(tmp_path):
    def run(*arguments):
        command = [sys.executable, "-m", "lifetime", *arguments]
        return subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, check=False)

    assert "B10 life" in run("fit", EXAMPLE).stdout
    assert "10% of units" in " ".join(run("fit", "--help").stdout.split())
    failed = run("fit", str(tmp_path))
    assert (failed.returncode, failed.stderr.count("\n")) == (1, 1)
