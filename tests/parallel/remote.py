"""Tasks that other processes import."""

import os
import time
import warnings

import numpy as np


def fail(error):
    raise error


def overflow():
    return np.float64(1e308) * 10


def warn(text):
    warnings.warn(text, DeprecationWarning, stacklevel=1)
    return text


def hang_once(task, note):
    """On the first attempt, write down the process and wait to be killed."""
    if not note.exists():
        draft = note.with_suffix(".draft")
        draft.write_text(str(os.getpid()))
        draft.rename(note)
        time.sleep(100)
        raise AssertionError("the worker was not killed")
    return task()
