import signal

import pytest

from lifetime import _parallel


@pytest.fixture(autouse=True)
def _never_hang():
    def give_up(*_):
        pytest.fail("the test has hung")

    before = signal.signal(signal.SIGALRM, give_up)
    signal.alarm(90)
    yield
    signal.alarm(0)
    signal.signal(signal.SIGALRM, before)


@pytest.fixture
def small_chunks(monkeypatch):
    """Let little work make several chunks. Other processes keep the usual size."""
    monkeypatch.setattr(_parallel, "CHUNK_VALUES", 2**12)
