"""Warnings from tasks in another process."""

import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any, TypeAlias

Caught: TypeAlias = tuple[str, type[Warning], str, int]


class _WarningRelay:
    """Collects the warnings of tasks in another process, for the caller's filters to judge.

    `catch_warnings` changes the whole process, so the tasks that run side by side share one.
    """

    def __init__(self) -> None:
        self._lock, self._catching = threading.Lock(), ExitStack()
        self._by_thread: dict[int, list[Caught]] = {}

    def _show(self, usual: Callable[..., None], message: Warning, *details: Any) -> None:
        caught = self._by_thread.get(threading.get_ident())
        if caught is None:
            usual(message, *details)
        else:
            category, file, line = details[:3]
            caught.append((str(message), category, file, line))

    @contextmanager
    def collect(self) -> Iterator[list[Caught]]:
        thread = threading.get_ident()
        with self._lock:
            if not self._by_thread:
                self._catching.enter_context(warnings.catch_warnings(action="always"))
                warnings.showwarning = partial(self._show, warnings.showwarning)
            caught = self._by_thread[thread] = []
        try:
            yield caught
        finally:
            with self._lock:
                self._by_thread.pop(thread, None)
                if not self._by_thread:
                    self._catching.close()

    @staticmethod
    def repeat(caught: list[Caught]) -> None:
        """Give the warnings again, as from the modules that gave them."""
        if not caught:
            return
        spaces = (getattr(module, "__dict__", {}) for module in list(sys.modules.values()))
        by_file = {space.get("__file__"): space for space in spaces}
        for text, category, file, line in caught:
            space = by_file.get(file, globals())
            seen = space.setdefault("__warningregistry__", {})
            warnings.warn_explicit(text, category, file, line, space["__name__"], seen)


relay = _WarningRelay()
