"""The bar that a long simulation shows when asked."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from . import _checks

_Result = TypeVar("_Result")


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


def counted(results: Iterable[_Result], sizes: Iterable[int], total: int) -> Iterator[_Result]:
    """Yield the results, and move a bar on standard error by the size of each."""
    from tqdm.auto import tqdm

    with tqdm(total=total, unit=" samples", unit_scale=True) as bar:
        for result, size in zip(results, sizes, strict=True):
            bar.update(size)
            yield result
