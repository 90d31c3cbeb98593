import json
import shlex
import shutil
from pathlib import Path

import pytest

from lifetime.cli import main

ROOT = Path(__file__).parents[2]


class Shell:
    """Runs a command line, without the word lifetime. Keywords are CSV files to write first."""

    def __init__(self, capsys):
        self.capsys = capsys

    def run(self, line, **files):
        for name, content in files.items():
            Path(f"{name}.csv").write_text(content, encoding="utf-8")
        try:
            status = main(shlex.split(line) if isinstance(line, str) else line)
        except SystemExit as stop:
            status = stop.code
        return status, *self.capsys.readouterr()

    def text(self, line, **files):
        status, out, err = self.run(line, **files)
        assert (status, err) == (0, "")
        return out

    def json(self, line, **files):
        return json.loads(self.text(f"{line} --json", **files), parse_constant=pytest.fail)

    def error(self, line, status=1, **files):
        found, out, err = self.run(line, **files)
        assert (found, out, err.count("\n")) == (status, "", 1)
        assert err.startswith("lifetime: error: ")
        return err


@pytest.fixture
def shell(capsys, tmp_path, monkeypatch):
    """Give a Shell in an empty folder, but for the examples."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return Shell(capsys)
