import pytest

import lifetime as lt


@pytest.fixture
def read(tmp_path):
    """Give a function that saves text or bytes as a file and reads it, by groups if asked."""

    def read(content, **options):
        path = tmp_path / "test.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return (lt.read_samples if "group" in options else lt.read_sample)(path, **options)

    return read


@pytest.fixture
def rows():
    """Give a function that lists the (low, high, count) of each row of a sample."""
    return lambda sample: list(zip(sample.low, sample.high, sample.counts, strict=True))
