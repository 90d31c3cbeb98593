"""The parser, the types of values, and the flags that several commands share."""

import argparse
import csv
import math
import textwrap
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import Any, NoReturn, TypeAlias, TypeVar

from .._checks import show
from ._messages import CommandError
from ._output import Report, complain

_Item = TypeVar("_Item")
Flags: TypeAlias = "argparse._ActionsContainer"
Commands: TypeAlias = "argparse._SubParsersAction[Parser]"

SEED = 0
RESAMPLES = 9999


class Parser(argparse.ArgumentParser):
    """A parser with errors of one line. It takes no abbreviations, which a new flag would break."""

    def __init__(self, **options: Any) -> None:
        layout = argparse.RawDescriptionHelpFormatter
        super().__init__(allow_abbrev=False, formatter_class=layout, **options)

    def error(self, message: str) -> NoReturn:
        complain("error", f"{message}; see {self.prog} --help")
        self.exit(2)


def help_texts(description: str, examples: Iterable[str]) -> dict[str, Any]:
    """Return the text above and below the flags of a command."""
    return {
        "description": "\n\n".join(textwrap.fill(x, 79) for x in description.split("\n\n")),
        "epilog": "\n".join(["examples:", *(f"  lifetime {line}" for line in examples)]),
    }


def add_command(
    commands: Commands,
    name: str,
    run: Callable[[argparse.Namespace], Report],
    flags: Mapping[str, str],
    *,
    summary: str,
    usage: str,
    description: str,
    examples: Iterable[str],
) -> Parser:
    """Add a command. `flags` gives the flag for each keyword that its messages may name."""
    texts = help_texts(description, examples)
    parser = commands.add_parser(name, help=summary, usage=f"%(prog)s {usage} [options]", **texts)
    parser.add_argument("--json", action="store_true", help="print JSON instead of text")
    parser.set_defaults(run=run, flags=flags)
    return parser


def add_seed(flags: Flags) -> None:
    """Declare --seed."""
    flags.add_argument(
        "--seed",
        type=whole,
        default=SEED,
        metavar="N",
        help="the seed of whatever is simulated (default: %(default)s)",
    )


def add_resamples(flags: Flags) -> None:
    """Declare --resamples and --seed."""
    flags.add_argument(
        "--resamples",
        type=count,
        default=RESAMPLES,
        metavar="N",
        help="the draws behind a simulated result (default: %(default)s)",
    )
    add_seed(flags)


def add_confidence(flags: Flags) -> None:
    """Declare --confidence."""
    flags.add_argument(
        "--confidence",
        type=fraction,
        default=0.95,
        metavar="LEVEL",
        help="the confidence level, as 0.9 or 90%% (default: %(default)s)",
    )


def add_units(flags: Flags, text: str, required: bool = False) -> None:
    """Declare --units, which the library calls n."""
    flags.add_argument(
        "--units", "--n", dest="n", type=count, required=required, metavar="N", help=text
    )


def _bad(text: str, wanted: str) -> argparse.ArgumentTypeError:
    return argparse.ArgumentTypeError(f"{show(text)} is not {wanted}")


def name(text: str) -> str:
    """Read the name of an option. An empty one, as from an unset variable, is not the default."""
    if not text:
        raise _bad(text, "a name")
    return text


def number(text: str) -> float:
    """Read a finite number."""
    try:
        value = float(text)
    except ValueError:
        raise _bad(text, "a number") from None
    if not math.isfinite(value):
        raise _bad(text, "a finite number")
    return value


def positive(text: str) -> float:
    """Read a number above 0."""
    if (value := number(text)) <= 0:
        raise _bad(text, "above 0")
    return value


def fraction(text: str) -> float:
    """Read 0.9 or 90%."""
    digits = text.removesuffix("%")
    value = number(digits)
    if digits != text:
        value = float(Decimal(repr(value)) / 100)  # 99.9% is the same double as 0.999
    if not 0 < value < 1:
        raise _bad(text, "strictly between 0 and 1: write it as 0.9 or as 90%")
    return value


def whole(text: str, least: int = 0) -> int:
    """Read a whole number."""
    if not (text.strip().isdecimal() and len(text) < 100 and int(text) >= least):
        raise _bad(text, f"a whole number, {least} or more")
    return int(text)


def count(text: str) -> int:
    """Read a whole number above 0."""
    return whole(text, 1)


def listed(read: Callable[[str], _Item]) -> Callable[[str], list[_Item]]:
    """Return the reader of values with commas between them."""
    return lambda text: [read(item) for item in text.split(",")]


def words(text: str) -> list[str]:
    """Read texts with commas between them. Double quotes protect a comma, as in a CSV file."""
    try:
        return next(csv.reader([text], skipinitialspace=True, strict=True)) or [""]
    except csv.Error:
        raise _bad(text, "a list with commas between its items") from None


def pair(text: str, read: Callable[[str], float] = number) -> tuple[str, float]:
    """Read NAME=VALUE."""
    name, equals, value = text.partition("=")
    if not equals:
        raise _bad(text, "of the form NAME=VALUE")
    return name.strip(), read(value)


def as_dict(pairs: Iterable[tuple[_Item, float]] | None, flag: str) -> dict[_Item, float]:
    """Return the pairs of a flag, if no name comes twice."""
    values: dict[_Item, float] = {}
    for name, value in pairs or ():
        if name in values:
            raise CommandError(f"{flag} gives {show(name)} twice")
        values[name] = value
    return values
