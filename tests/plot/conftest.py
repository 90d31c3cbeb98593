import pytest

from tests.plot.drawn import axes


@pytest.fixture
def ax():
    return axes()
