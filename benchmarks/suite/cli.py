"""The command line: a whole analysis, and the start of a process."""

import contextlib
import io
import subprocess
import sys
from pathlib import Path

from lifetime.cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"
COMMANDS = {
    "fit": ["fit", str(EXAMPLES / "insulating_fluid.csv")],
    "fit auto": ["fit", str(EXAMPLES / "generator_fans.csv"), "--family", "auto"],
    "compare": ["compare", str(EXAMPLES / "insulating_fluid_voltages.csv"), "--group", "kV"],
}


class Command:
    params = (list(COMMANDS),)
    param_names = ("command",)

    def time_main(self, command):
        with contextlib.redirect_stdout(io.StringIO()):
            if main(COMMANDS[command]):
                raise RuntimeError(f"{command} failed")


class Process:
    def time_fit(self):
        command = [sys.executable, "-m", "lifetime", *COMMANDS["fit"]]
        subprocess.run(command, check=True, capture_output=True)
