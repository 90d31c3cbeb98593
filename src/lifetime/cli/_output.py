"""Text that is safe on any console, and strict JSON."""

import json
import math
import sys
from typing import Any, NamedTuple, TextIO

from .._data import Sample


class Report(NamedTuple):
    """The answer of a command, in both of its forms."""

    data: dict[str, Any]
    text: str


def escaped(text: str) -> str:
    """Spell out line ends, terminal codes and whatever else cannot be seen."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def printable(text: str, stream: TextIO | None = None) -> str:
    """Return one line that a stream can encode; by default, standard output."""
    encoding = getattr(stream or sys.stdout, "encoding", None) or "utf-8"
    return escaped(text).encode(encoding, "backslashreplace").decode(encoding)


def complain(kind: str, message: str) -> None:
    """Print an error or a warning, as one line."""
    if sys.stderr is not None:  # print would fall back on standard output
        print(printable(f"lifetime: {kind}: {message}", sys.stderr), file=sys.stderr)


def percent(fraction: float) -> str:
    """Return a fraction as a percentage, with the digits that it was given."""
    return f"{100 * fraction:.12g}%"


def b_life(p: float) -> str:
    """Return the name of a quantile, such as "B10 life"."""
    return f"B{percent(p).removesuffix('%')} life"


def sample_fields(sample: Sample) -> dict[str, Any]:
    """Return the keys that describe a sample."""
    # The scheme of a complete sample has a zero for each unit, and counts can make those billions.
    listed = sample._failure_censored and sample.m <= 10**6
    scheme = sample.scheme if listed else None
    return {
        "n": sample.n,
        "m": sample.m,
        "removals": None if scheme is None else scheme.removals.tolist(),
        "description": sample._describe(),
    }


def as_json(data: dict[str, Any]) -> str:
    """Return JSON in ASCII, with null for the numbers that it cannot hold."""
    return json.dumps(_strict(data), indent=2, allow_nan=False)


def _strict(value: object) -> object:
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_strict(item) for item in value]
    if isinstance(value, str):  # a file name that is not UTF-8 has lone surrogates
        return value.encode("utf-8", "backslashreplace").decode()
    return None if isinstance(value, float) and not math.isfinite(value) else value
