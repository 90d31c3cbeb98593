"""The bar that a long simulation shows when asked."""

import functools
import sys
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias, TypeVar

from . import _checks

_Result = TypeVar("_Result")
Advance: TypeAlias = Callable[[int, str | None], None]


def check(progress: object) -> bool:
    """Return the option as a bool. A bar that cannot be shown is refused before any work."""
    wanted = _checks.flag(progress, "progress")
    if wanted:
        try:
            import tqdm  # noqa: F401
        except ImportError as error:
            raise ImportError(
                "progress=True needs tqdm: pip install 'lifetime-inference[progress]'"
            ) from error
    return wanted


@functools.cache
def _bar_class() -> Any:
    # Not tqdm.auto, which warns in a notebook without widgets.
    from tqdm import tqdm

    # tqdm's own class leaves a thread behind, and its lock fixes multiprocessing's start method.
    quiet: Any = type("Bar", (tqdm,), {"monitor_interval": 0})
    quiet.set_lock(threading.RLock())
    return quiet


@contextmanager
def bar(wanted: bool, total: int | None, label: str | None = None) -> Iterator[Advance]:
    """Show a bar on standard error, and give the function that adds samples to it and labels it.

    A search, whose total is not known, shows a count.
    """
    if not wanted or sys.stderr is None:
        yield lambda count, label: None
        return

    def advance(count: int, label: str | None) -> None:
        shown.set_description_str(label, refresh=False)
        shown.update(count)

    scaled = total is None or total >= 1000  # or 99 would read 99.0
    with _bar_class()(
        total=total, desc=label, unit=" samples", unit_scale=scaled, miniters=1, file=sys.stderr
    ) as shown:
        yield advance


def counted(
    results: Iterable[_Result], sizes: Iterable[int], total: int, label: str | None = None
) -> Generator[_Result, None, None]:
    """Yield the results, and move a bar by the size of each. Closing this closes them too."""
    try:
        with bar(True, total, label) as advance:
            for result, size in zip(results, sizes, strict=True):
                advance(size, label)
                yield result
    finally:
        if isinstance(results, Generator):
            results.close()
