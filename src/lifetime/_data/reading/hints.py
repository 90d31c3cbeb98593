"""The types of the arguments of reading."""

import os
from collections.abc import Mapping, Sequence
from typing import IO, Any, Protocol, TypeAlias


class Frame(Protocol):
    """A pandas or polars frame."""

    @property
    def columns(self) -> Any:
        """The names of the columns."""


Source: TypeAlias = str | os.PathLike[str] | IO[str] | IO[bytes] | Mapping[Any, Any] | Frame
Name: TypeAlias = str | int
Codes: TypeAlias = str | float | Sequence[str | float]
