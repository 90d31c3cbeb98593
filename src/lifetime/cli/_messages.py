"""The library's messages, with flags in place of keywords."""

import ast
import re
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from .._errors import ConvergenceError

# The library quotes all of a user's text with repr, so a quoted string is matched whole and kept.
_QUOTED = r"""(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_VALUE = rf"{_QUOTED}|\{{[^{{}}]*\}}|True|-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_PHRASES = {
    "ignore=True": "--ignore-others",
    " in precedence_test": "",
    "logrank_test": "--test logrank",
    "lt.design.evaluate": "lifetime design evaluate",
    "samples have": "the groups have",
    "samples has": "the data have",
    "samples cannot": "the groups cannot",
    "number in removals": "number in --withdraw",
    "among the keywords": "among the flags",
}
_TOKEN = re.compile(
    rf"(?<!\w){_QUOTED}"
    rf"|(?:\b|(?= ))(?P<phrase>{'|'.join(map(re.escape, _PHRASES))})\b"
    rf"|\bsamples\[(?P<label>{_QUOTED})\]"
    r"|\bfixed\['(?P<parameter>\w+)'\]"
    r"|(?P<row> \(row \d+\))"
    rf"|(?<![\w(-])(?P<keyword>[a-z_]+)=(?P<value>{_VALUE})?"
    r"|^(?P<subject>[a-z_]+)(?= must )"
)


class CommandError(Exception):
    """An error whose message is ready to print."""


def with_flags(message: str, flags: Mapping[str, str]) -> str:
    """Rewrite each ``keyword=value`` that has a flag as one would type it in a shell."""

    def rewrite(match: re.Match[str]) -> str:
        if match["phrase"]:
            return _PHRASES[match["phrase"]]
        if match["label"]:
            return f"group {match['label']}"
        if match["parameter"]:
            return f"the fixed {match['parameter']}"
        if match["row"]:  # of the sample, and not of the file
            return ""
        flag = flags.get(match["keyword"] or match["subject"])
        if flag is None:
            return match[0]
        if match["value"] is None:
            return flag
        word = _shell_word(match["value"])
        return f"{flag}{'=' if word.startswith('-') else ' '}{word}"

    return _TOKEN.sub(rewrite, message)


def _shell_word(literal: str) -> str:
    try:
        value = ast.literal_eval(literal)
    except (ValueError, SyntaxError):  # a long value was cut short
        return literal
    if isinstance(value, dict):
        return ",".join(f"{name}={number}" for name, number in value.items())
    if not isinstance(value, str):
        return literal
    if re.fullmatch(r"[\w.-]+", value):
        return value
    # Windows has only double quotes, inside which a Unix shell still reads a few characters.
    return shlex.quote(value) if re.search(r'["$`\\!]', value) else f'"{value}"'


@contextmanager
def translated(flags: Mapping[str, str], prefix: str = "") -> Iterator[None]:
    """Turn the library's errors into a CommandError. The prefix, a user's text, is kept as is."""
    try:
        yield
    except (ValueError, ConvergenceError) as error:
        message = str(error).removeprefix(prefix)
        raise CommandError(prefix + with_flags(message, flags)) from None
