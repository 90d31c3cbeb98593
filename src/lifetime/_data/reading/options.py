"""The keywords of reading, checked."""

import codecs
import contextlib
import numbers
from collections.abc import Sequence
from typing import Any

import numpy as np

from ... import _checks
from .hints import Name
from .words import status_key

ROLES = ("time", "failed", "censored", "counts", "removals", "entry", "low", "high")
_KEYWORDS = (
    *ROLES,
    *("ignore", "failure_codes", "survivor_codes", "censoring", "n", "stop"),
    *("sheet", "separator", "decimal", "encoding"),
)
_SEPARATOR_WORDS = {"tab": "\t", "\\t": "\t", "space": " "}  # as a shell lets one type them
# Python's codecs that are no character sets. They raise errors of their own, or are very slow.
_NOT_ENCODINGS = ("idna", "punycode", "unicode-escape", "raw-unicode-escape")


class Options:
    """What the caller said about the table; None where it is left to detection."""

    def __init__(self, group: Sequence[object], **given: Any) -> None:
        for keyword in given.keys() - _KEYWORDS:
            raise TypeError(f"read_samples() got an unexpected keyword argument {keyword!r}")
        given = {keyword: value for keyword, value in given.items() if value is not None}
        self.given = frozenset(given)
        self.group = [_name(x, "group") for x in group]
        self.columns = {role: _name(given[role], role) for role in ROLES if role in given}
        ignore = given.get("ignore", False)
        self.ignore_others = ignore is True
        self.ignore = [] if type(ignore) is bool else [_name(x, "ignore") for x in _listed(ignore)]
        self.codes = _codes(given)
        self.sheet = _name(given["sheet"], "sheet") if "sheet" in given else None
        self.separator = _separator(given["separator"]) if "separator" in given else None
        self.encoding = _encoding(given["encoding"]) if "encoding" in given else None
        self.decimal: str | None = given.get("decimal")
        if "decimal" in given:
            _checks.option(self.decimal, "decimal", (".", ","))
        self.n = _checks.integer(given["n"], "n", 1) if "n" in given else None
        self.stop = _checks.real(given["stop"], "stop") if "stop" in given else None
        self.censoring: str | None = given.get("censoring", None if self.stop is None else "type1")
        if self.censoring is not None:
            _checks.option(self.censoring, "censoring", ("type1", "type2", "progressive"))
        if self.stop is not None and self.censoring != "type1":
            raise ValueError(f"stop= is for a Type-I test, not censoring={self.censoring!r}")
        if self.n is not None and self.censoring is None:
            raise ValueError(
                "n= does not say when the survivors left: add censoring='type2' if at the last "
                "failure, or stop= if at a set time"
            )
        for first, second in (("failed", "censored"), ("time", "low"), ("time", "high")):
            if first in given and second in given:
                raise ValueError(f"give {first}= or {second}=, not both")

    def refuse(self, keywords: Sequence[str], source: str) -> None:
        """Raise for a keyword that this kind of source has no use for."""
        for keyword in keywords:
            if keyword in self.given:
                raise ValueError(f"{keyword}= does not apply to {source}")


def _listed(value: object) -> list[object]:
    return list(value) if isinstance(value, list | tuple | set | frozenset) else [value]


def _name(value: object, keyword: str) -> Name:
    if isinstance(value, str):
        return value
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return _checks.integer(value, keyword, 0)
    raise ValueError(f"{keyword}= must be a name or a number from 1, got {_checks.show(value)}")


def _codes(given: dict[str, Any]) -> dict[str, bool]:
    """Return whether each code that the caller gave is a failure."""
    codes: dict[str, bool] = {}
    for keyword, failed in (("failure_codes", True), ("survivor_codes", False)):
        for code in _listed(given.get(keyword, [])):
            if not isinstance(code, str | numbers.Real | np.bool_):
                raise ValueError(f"{keyword}= must hold text or numbers, got {_checks.show(code)}")
            if codes.setdefault(status_key(str(code)), failed) != failed:
                raise ValueError(f"failure_codes= and survivor_codes= both hold {code!r}")
    return codes


def _separator(value: object) -> str:
    if isinstance(value, str):
        character = _SEPARATOR_WORDS.get(value, value)
        plain = character.isascii() and not character.isalnum()
        if len(character) == 1 and plain and character not in '"\r\n\0.+-':
            return character
    raise ValueError(
        f"separator= must be one character such as ',', ';' or 'tab', got {_checks.show(value)}"
    )


def _encoding(value: Any) -> str:
    with contextlib.suppress(LookupError, TypeError, ValueError):
        "".encode(value)
        if codecs.lookup(value).name not in _NOT_ENCODINGS:
            return str(value)
    raise ValueError(
        f"encoding={_checks.show(value)} is not known; use a name such as 'utf-8' or 'cp1251'"
    )
