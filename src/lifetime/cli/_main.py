"""Choosing a command, and turning its errors and warnings into lines."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from functools import cache

from .._build import VERSION
from .._checks import show
from . import _compare, _fit, _plans, _schemes
from ._arguments import Parser, help_texts
from ._messages import CommandError, translated, with_flags
from ._output import Report, as_json, complain


@cache
def _parser() -> Parser:
    texts = help_texts(
        "Analyse and plan life tests. Each command has its own --help.",
        [
            "fit examples/insulating_fluid.csv --plot fluid.png",
            "compare examples/insulating_fluid_voltages.csv --group kV",
            "design optimal-scheme --units 30 --failures 12",
        ],
    )
    parser = Parser(prog="lifetime", **texts)
    parser.add_argument("--version", action="version", version=f"lifetime {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    _fit.configure(commands)
    _compare.configure(commands)
    texts = help_texts(
        "Plan a life test. Each command has its own --help.",
        [
            "design evaluate --units 30 --failures 12 --params shape=2,scale=1000",
            "design optimal-scheme --units 30 --failures 12",
            "design sampling-plan --acceptable 1% --rejectable 10%",
        ],
    )
    design = commands.add_parser("design", help="plan a test", **texts)
    plans = design.add_subparsers(title="commands", metavar="COMMAND")
    _schemes.configure(plans)
    _plans.configure(plans)
    for menu in parser, design:
        menu.set_defaults(run=None, menu=menu)
    return parser


def _run(arguments: argparse.Namespace) -> Report:
    with warnings.catch_warnings(record=True) as caught, translated(arguments.flags):
        warnings.simplefilter("always", UserWarning)
        report: Report = arguments.run(arguments)
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        complain("warning", with_flags(message, arguments.flags))
    return report


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line.

    Parameters
    ----------
    argv : list of str, optional
        The arguments; by default those of the process.

    Returns
    -------
    int
        The exit status: 0, or 1 if there is no answer, as for a bad file.

    Raises
    ------
    SystemExit
        With status 2 for arguments that cannot be parsed, and 0 after ``--help``.

    Examples
    --------
    >>> from lifetime.cli import main
    >>> main(["fit", "no-such-file.csv"])
    1
    """
    if not isinstance(argv, list | tuple | None) or not all(isinstance(x, str) for x in argv or ()):
        raise ValueError(f"argv must be a list of strings, got {show(argv)}")
    arguments = _parser().parse_args(argv)
    if arguments.run is None:
        arguments.menu.exit(2, arguments.menu.format_help())
    try:
        report = _run(arguments)
        print(as_json(report.data) if arguments.json else report.text, flush=True)
    except BrokenPipeError:
        # The reader has gone. Keep the interpreter's last flush from reporting it.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        name = "" if error.filename is None else f"{error.filename}: "
        complain("error", f"{name}{error.strerror or error}")
    except (CommandError, ImportError) as error:
        complain("error", str(error))
    except MemoryError:
        complain("error", "out of memory")
    except KeyboardInterrupt:
        return 130
    else:
        return 0
    return 1
