"""The choice of instruction set, made once, at import."""

import os


cdef extern from "path.h":
    const VectorPath* runnable_path(int index)


cdef const VectorPath* chosen


cdef const VectorPath* vector_path() noexcept nogil:
    return chosen


def available():
    """The names of the paths that this processor can run, from the baseline up."""
    names = []
    while runnable_path(len(names)) != NULL:
        names.append(runnable_path(len(names)).name.decode())
    return tuple(names)


def active():
    """The name of the path in use."""
    return chosen.name.decode()


def select(name):
    """Change the path. Tests and benchmarks do, while nothing else is running."""
    global chosen
    names = available()
    if name not in names:
        raise ValueError(
            f"LIFETIME_SIMD={name!r} is not a path that this build can run on this processor; "
            f"choose from {', '.join(map(repr, names))}"
        )
    chosen = runnable_path(names.index(name))


select(os.environ.get("LIFETIME_SIMD") or max(available(), key=available().index))
