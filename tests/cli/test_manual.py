"""The commands in the manual and in the help do what they show."""

import re
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[2] / "docs"
PAGES = {name: (DOCS / name).read_text("utf-8") for name in ("command-line.md", "tutorial.md")}
SESSIONS = dict(re.findall(r"```console\n\$ lifetime (.*)\n([^`]*)```", "".join(PAGES.values())))
PLANS = ["evaluate", "optimal-scheme", "sampling-plan", "demonstration-plan"]


@pytest.mark.parametrize("line", SESSIONS)
def test_session(shell, line):
    assert shell.text(line.replace(" --plot fans.png", "")) == SESSIONS[line]


def keys(value):
    if isinstance(value, list):
        return set().union(*map(keys, value))
    if isinstance(value, dict):
        return set(value).union(*map(keys, value.values()))
    return set()


@pytest.mark.parametrize("command", ["fit", "compare", *(f"design {x}" for x in PLANS)])
def test_examples_run_and_flags_and_keys_are_documented(shell, command):
    manual, text = PAGES["command-line.md"], shell.text(f"{command} --help")
    assert text.isascii()
    assert set(re.findall(r"--[a-z-]+", text)) <= set(re.findall(r"--[a-z-]+", manual))
    examples = re.findall(r"  lifetime (.*)", text.partition("examples:")[2].replace("\\\n", ""))
    assert examples
    names = {"shape", "scale", "birnbaum_saunders", "inverse_gaussian"}
    documented = names.union(re.findall(r"`(\w+)`", manual.partition("## JSON")[2]))
    quick = " --simulations 1000" * ("sampling" in command)
    for line in examples:
        line = line.replace(" --plot fluid.png", "") + quick
        report = shell.json(line, old="time\n1\n2\n", new="time\n3\n4\n5\n6\n7\n8\n")
        assert keys(report) <= documented
