"""What the commands share: reading, messages, and the console."""

import inspect
import io
import os
import subprocess
import sys
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lifetime as lt
from lifetime.cli import _fit, _reading
from lifetime.cli._messages import with_flags


def test_every_keyword_is_a_flag(shell):
    keywords = list(inspect.signature(lt.read_sample).parameters)[1:]
    assert sorted(keywords) == sorted(_reading.KEYWORDS)
    for command in "fit", "compare":
        assert {f"--{x.replace('_', '-')}" for x in keywords} <= set(
            shell.text(f"{command} -h").split()
        )


@pytest.mark.parametrize(
    ("content", "flags", "sizes"),
    [
        ("a,b,c\n1,1,2\n2,1,1\n3,0,4\n", "--time a --failed 2 --counts c", (7, 3)),
        ("a,b,c\n1,0,2\n2,0,1\n3,1,4\n", "--time a --censored b --ignore c", (3, 2)),
        ("time,x,y\n1,0,1\n2,1,0\n", "--ignore-others", (2, 2)),
        (
            'time,status\n1,"a,b"\n2,c\n3,\n',
            """--failure-codes '"a,b",c' --survivor-codes ''""",
            (3, 2),
        ),
        ("time\n1\n2\n", "--units 9 --censoring type2", (9, 2)),
        ("time\n1\n2\n", "--n 9 --stop 5", (9, 2)),
        ("time:R\n1,5:1\n2:0\n", "--separator : --decimal , --encoding latin1", (3, 2)),
    ],
)
def test_reading_flags(shell, content, flags, sizes):
    report = shell.json(f"fit a.csv {flags}", a=content)
    assert (report["n"], report["m"]) == sizes


def test_the_advice_can_be_pasted(shell):
    message = shell.error("fit a.csv", a="Hours,Censor flag\n1,1\n2,1\n3,0\n")
    advice = message.partition("give ")[2].partition(" if ")[0]
    assert advice == '--failed "Censor flag"'
    assert shell.json(f"fit a.csv {advice}")["m"] == 2


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("name it with time=, or give ignore=True", "name it with --time, or give --ignore-others"),
        ("give failure_codes=2 or ignore='-x'", "give --failure-codes 2 or --ignore=-x"),
        ('use method="edgeworth" in precedence_test', 'use method="edgeworth"'),
        ("give ignore='cost $'", "give --ignore 'cost $'"),
        (
            "the unit's n=3, not weibull(n=3) or min=3",
            "the unit's --units 3, not weibull(n=3) or min=3",
        ),
    ],
)
def test_keywords_become_flags(message, expected):
    assert with_flags(message, _reading.FLAGS) == expected


@given(st.lists(st.sampled_from(["time=", "n=3", "ignore=True", "'", '"', "\\", " ", "\n"])))
def test_quoted_text_is_kept(pieces):
    cell = repr("".join(pieces))
    assert with_flags(f"{cell} needs stop=", _reading.FLAGS) == f"{cell} needs --stop"


def test_a_file_name_is_kept(shell):
    message = shell.error(["fit", "it's n=3.csv"], **{"it's n=3": "time=,n=\nx,y\n"})
    assert "error: it's n=3.csv: " in message
    assert "column 'time='" in message


def test_no_terminal_codes(shell):
    label = "\x1b[2J\x9b\u202e"
    content = f"g,time\n{label},1\n{label},2\nb,3\nb,4\n"
    outputs = [
        shell.text("fit a.csv --group g", a=content),
        shell.text("compare a.csv --group g"),
        shell.text("compare a.csv --group g --alternative less"),
        shell.text("compare a.csv --group g --json"),
        shell.error(["fit", f"{label}\n.csv"]),
        shell.error(["fit", "a.csv", f"--{label}\n"], status=2),
        shell.error("fit b.csv", b=f'time\n1\n"2\n{label}"\n'),
    ]
    for text in outputs:
        assert text.replace("\n", "").isprintable()
        assert "[2J" in text


@pytest.mark.parametrize(
    "line",
    [
        "fit",
        "fit a.csv --conf 0.9",
        "fit a.csv --confidence 95",
        "fit a.csv --confidence nan%",
        "fit a.csv --family cauchy",
        "fit a.csv --fixed shape",
        "fit a.csv --shape 0",
        "fit a.csv --seed -1",
        "fit a.csv --failure-codes '\"a'",
        "design evaluate --scheme 0*99999999999",
        "design sampling-plan --acceptable .1 --rejectable .2 --withdraw 0=.1",
    ],
)
def test_bad_arguments(shell, line):
    assert "--help" in shell.error(line, status=2)


def test_a_menu_without_a_choice_shows_its_help(shell):
    status, _, err = shell.run("design")
    assert (status, "optimal-scheme" in err) == (2, True)


def test_warnings_are_one_line(shell, monkeypatch):
    def noisy(*arguments, **options):
        for _ in range(2):
            warnings.warn("odd\nuse method='lr'", lt.LifetimeWarning, stacklevel=1)
        return lt.fit(*arguments, **options)

    monkeypatch.setattr(_fit, "fit", noisy)
    status, _, err = shell.run("fit examples/generator_fans.csv")
    assert (status, err) == (0, "lifetime: warning: odd\\nuse --interval lr\n")


def test_standard_input(shell, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("time\n1\n5\n".encode("utf-16"))))
    assert shell.json("compare - a.csv", a="time\n2\n3\n4\n")["groups"][0]["n"] == 2
    monkeypatch.setattr(sys, "stdin", None)
    assert "closed" in shell.error("fit -")


def test_a_process_on_an_ascii_console(tmp_path):
    done = subprocess.run(
        [sys.executable, "-m", "lifetime", "compare", "-", "--group", "g"],
        input="g,time\n85 °C,1\n85 °C,2\n新,3\n新,4\n".encode(),
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        capture_output=True,
        cwd=tmp_path,
        check=True,
    )
    assert b"85 \\xb0C      2         2\n\\u65b0        2         2" in done.stdout.replace(
        b"\r", b""
    )
