"""The commands, without the start of the interpreter."""

import contextlib
import io
from unittest import mock

from growth.reading import columns, text

from lifetime.cli import main


def command(line, table=None):
    file = text(table) if table else None

    def call():
        with mock.patch("sys.stdin", file), contextlib.redirect_stdout(io.StringIO()):
            assert main(line.split()) == 0

    return call


def complete(rows, groups):
    return {name: x for name, x in columns(rows, groups).items() if name != "status"}


LAW = "--params shape=2,scale=1000"
CASES = {
    "lifetime fit, 30 failures": lambda k: command("fit -", complete(30 * k, 1)),
    "lifetime fit, 10,000 censored units": lambda k: command("fit -", columns(10_000 * k)),
    "lifetime fit --family auto, 100 units": lambda k: command(
        "fit - --family auto", columns(100 * k)
    ),
    "lifetime fit --group, 5 groups of 20": lambda k: command(
        "fit - --group lot", columns(100 * k, 5 * k)
    ),
    "lifetime compare, 15 against 15 [4]": lambda k: command(
        "compare - --group lot", complete(30 * k, 2)
    ),
    "lifetime compare, 10,000 censored units": lambda k: command(
        "compare - --group lot", columns(10_000 * k)
    ),
    "lifetime design evaluate, m = 25": lambda k: command(
        f"design evaluate --scheme 1*{25 * k} {LAW}"
    ),
    "lifetime design optimal-scheme, 4 of 10 [3]": lambda k: command(
        f"design optimal-scheme --units {10 * k} --failures {4 * k}"
    ),
    "lifetime design sampling-plan, 2,000 simulations": lambda k: command(
        f"design sampling-plan --acceptable 1% --rejectable 10% --simulations {2000 * k}"
    ),
    "lifetime design demonstration-plan, 20 units": lambda k: command(
        f"design demonstration-plan --reliability 95% --mission-time 1 --shape 2 --units {20 * k}"
    ),
}
