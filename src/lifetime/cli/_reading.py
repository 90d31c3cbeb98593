"""The flags that say how to read a file, and the reading."""

import argparse
import sys
from collections.abc import Iterable
from typing import Any

from .._data import Sample, read_sample, read_samples
from . import _arguments
from ._messages import CommandError, translated

FILE_HELP = "a CSV, text or xlsx file; - is standard input"

_COLUMNS = {
    "time": "the times",
    "failed": "the status, if 1, true or yes marks a failure",
    "censored": "the status, if 1, true or yes marks a survivor",
    "counts": "the units in each row",
    "removals": "the survivors withdrawn at each failure",
    "entry": "the ages at which units came under observation",
    "low": "the starts of intervals",
    "high": "the ends of intervals",
}
_CODES = {"failure_codes": "failures", "survivor_codes": "survivors"}
_FORM = {
    "sheet": ("NAME", "the sheet of a workbook, by name or number"),
    "separator": ("CHAR", "the character between cells, or tab or space"),
    "decimal": ("MARK", "the decimal mark: . or ,"),
    "encoding": ("NAME", "the encoding of a text file, such as cp1251"),
}
KEYWORDS = (*_COLUMNS, "ignore", *_CODES, "censoring", "n", "stop", *_FORM)
FLAGS = {x: "--" + x.replace("_", "-") for x in (*KEYWORDS, "group")} | {"n": "--units"}


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare a flag for each keyword of `read_sample`, and --group."""
    add = parser.add_argument_group(
        "columns", "Found by their usual names. To choose one, give its header or its number."
    ).add_argument
    add("--group", action="append", metavar="COLUMN", help="the labels of groups; can be repeated")
    for keyword, text in _COLUMNS.items():
        add(FLAGS[keyword], metavar="COLUMN", help=text)
    add("--ignore", action="append", metavar="COLUMN", help="one to pass over; can be repeated")
    add("--ignore-others", action="store_true", help="pass over all that are not recognised")
    for keyword, kind in _CODES.items():
        text = f"the status values of {kind}, with commas between them"
        add(FLAGS[keyword], type=_arguments.words, action="extend", metavar="CODES", help=text)

    design = parser.add_argument_group(
        "how the test was run", "The exact methods need this, and a status column does not tell it."
    )
    design.add_argument(
        "--censoring",
        choices=["type1", "type2", "progressive"],
        help="survivors left at a set time, at the last failure, or at several failures",
    )
    _arguments.add_units(design, "the units on test, if the file lists only the failures")
    design.add_argument(
        "--stop", type=_arguments.number, metavar="TIME", help="when a Type-I test was stopped"
    )

    add = parser.add_argument_group("form of the file", "Found from its content.").add_argument
    for keyword, (metavar, text) in _FORM.items():
        add(FLAGS[keyword], metavar=metavar, help=text)


def _keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    if arguments.ignore_others and arguments.ignore:
        raise CommandError("give --ignore or --ignore-others, not both")
    keywords = {keyword: getattr(arguments, keyword) for keyword in KEYWORDS}
    return keywords | {"ignore": arguments.ignore or arguments.ignore_others}


def _source(file: str) -> tuple[Any, str]:
    """Return what to read, and what its errors start with."""
    if file != "-":
        return file, f"{file}: "
    if sys.stdin is None:
        raise CommandError("standard input is closed")
    return getattr(sys.stdin, "buffer", sys.stdin), "<stdin>: "


def one_sample(file: str, arguments: argparse.Namespace) -> Sample:
    """Read a file as one sample."""
    source, prefix = _source(file)
    with translated(FLAGS, prefix):
        return read_sample(source, **_keywords(arguments))


def groups(file: str, arguments: argparse.Namespace) -> dict[str, Sample]:
    """Read the samples of a file by the columns of --group."""
    source, prefix = _source(file)
    with translated(FLAGS, prefix):
        samples = read_samples(source, group=arguments.group, **_keywords(arguments))
    return by_label((", ".join(map(str, key)), sample) for key, sample in samples.items())


def by_label(samples: Iterable[tuple[str, Sample]]) -> dict[str, Sample]:
    """Return samples by their labels, which must differ."""
    found: dict[str, Sample] = {}
    for label, sample in samples:
        if label in found:
            raise CommandError(f"two groups are both called {label!r}")
        found[label] = sample
    return found
