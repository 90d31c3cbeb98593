"""What Dask's executor needs beyond the standard interface. Dask is never imported here."""

import sys
import threading
from concurrent.futures import Executor
from typing import Any


def client_of(executor: Executor) -> Any:
    """Return the client behind Dask's executor, or None for any other."""
    distributed, client = sys.modules.get("distributed"), getattr(executor, "_client", None)
    return client if distributed and isinstance(client, distributed.Client) else None


def cancel_named(client: Any, names: set[str], patience: float) -> None:
    """Cancel the named tasks in one message, and wait some seconds for it to be sent.

    The executor's futures take a round trip each to cancel, which adds up to seconds, and log a
    traceback if their result is already on its way.
    """
    sent = threading.Event()

    async def cancel() -> None:  # in the client's loop, where no task can finish meanwhile
        unfinished = [
            sys.modules["distributed"].Future(key, client)
            for key, state in list(client.futures.items())
            if state.status != "finished" and str(key).rpartition("-")[0] in names
        ]
        await client.cancel(unfinished, asynchronous=True)
        sent.set()

    client.loop.add_callback(cancel)
    sent.wait(patience)
