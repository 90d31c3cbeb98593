"""Choosing a subcommand, and turning its errors into one line."""

import argparse
import os
import sys
from collections.abc import Sequence

from .._build import VERSION
from .._errors import ConvergenceError
from . import _fit


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="lifetime", description="Analyse life tests.")
    parser.add_argument("--version", action="version", version=f"lifetime {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    _fit.configure(commands.add_parser("fit", help=_fit.SUMMARY, description=_fit.DESCRIPTION))
    return parser


def _fail(message: str) -> int:
    # A file name or a cell may hold line ends and terminal codes.
    line = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in message)
    print(f"lifetime: error: {line}", file=sys.stderr)
    return 1


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line.

    Parameters
    ----------
    argv : sequence of str, optional
        The arguments; by default those of the process.

    Returns
    -------
    int
        The exit status: 0, or 1 for a bad file or a sample without an estimate.

    Examples
    --------
    >>> from lifetime.cli import main
    >>> main(["fit", "no-such-file.csv"])
    1
    """
    arguments = _parser().parse_args(argv)
    try:
        print(arguments.run(arguments), flush=True)
    except BrokenPipeError:
        # The reader has gone. Keep the interpreter's last flush from reporting it.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        name = "" if error.filename is None else f"{error.filename}: "
        return _fail(f"{name}{error.strerror}")
    except (ValueError, ConvergenceError) as error:
        return _fail(str(error))
    except KeyboardInterrupt:
        return 130
    return 0
