"""Finding the cases of a folder, and running one in a forked process. Linux only."""

import importlib
import multiprocessing
import os
import re
from pathlib import Path

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MPLBACKEND="agg")


def cases(folder, words):
    """Yield the labels and cases of the tables in a folder, or those that some word names."""
    for path in sorted(folder.glob("[!_]*.py")):
        for label, make in importlib.import_module(f"{folder.name}.{path.stem}").CASES.items():
            if not words or any(word == path.stem or word in label for word in words):
                yield label, make


def fork(job):
    """Start `job(send)` in a child; return the child and the pipe on which its messages come."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=job, args=(sender.send,))
    child.start()
    sender.close()
    return child, receiver


def megabytes(field, pid="self"):
    status = Path(f"/proc/{pid}/status").read_text()
    return int(re.search(rf"{field}:\s*(\d+)", status)[1]) * 1024e-6


def reset_peak():
    Path("/proc/self/clear_refs").write_text("5")
