import os
import signal
import sys

import pytest
from hypothesis import settings

from lifetime._kernels import simd

# A shell's background job starts with Ctrl-C ignored, and the tests that send it would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
os.environ["MPLBACKEND"] = "Agg"


@pytest.fixture(autouse=True)
def _close_figures():
    """Close the figures that a test or an example opened."""
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.fixture
def select_path():
    """Give the function that switches the vector path, and switch back afterwards."""
    before = simd.active()
    yield simd.select
    simd.select(before)


@pytest.fixture(params=simd.available())
def each_path(request, select_path):
    """Run a test once on each vector path that this processor has."""
    select_path(request.param)
