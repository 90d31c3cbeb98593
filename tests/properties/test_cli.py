"""A change of unit, of row order or to repeated rows leaves the reports as they are."""

import contextlib
import io
import json
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lifetime.cli import main


def report(line, header, *columns):
    rows = [",".join(map(str, row)) for row in zip(*columns, strict=True)]
    file, out = io.StringIO("\n".join([header, *rows])), io.StringIO()
    with mock.patch("sys.stdin", file), contextlib.redirect_stdout(out):
        assert main([*line.split(), "-", "--group", "lot", "--resamples", "99", "--json"]) == 0
    return json.loads(out.getvalue())


def both(line, seed, unit):
    """Return the report on a table with counts, and that on its units, shuffled and rescaled."""
    rng = np.random.default_rng(seed)
    times, lots, counts = rng.weibull(2, 8), np.arange(8) % 2, rng.integers(1, 3, 8)
    rows = np.append(0, 1 + rng.permutation(counts.sum() - 1))  # the first group stays first
    rows = np.repeat(np.arange(8), counts)[rows]
    return (
        report(line, "time,lot,count", times, lots, counts),
        report(line, "time,lot", unit * times[rows], lots[rows]),
    )


@settings(max_examples=8)
@given(st.integers(0, 2**32), st.integers(-60, 60))
def test_fit(seed, power):
    first, second = both("fit", seed, 2.0**power)
    for a, b in zip(first["groups"], second["groups"], strict=True):
        assert b["intervals"]["shape"]["low"] == pytest.approx(a["intervals"]["shape"]["low"])
        assert b["b10"]["low"] / 2.0**power == pytest.approx(a["b10"]["low"], rel=1e-6)
        assert [x["pvalue"] for x in b["goodness_of_fit"]["tests"]] == [
            x["pvalue"] for x in a["goodness_of_fit"]["tests"]
        ]


@pytest.mark.parametrize("test", ["precedence", "logrank", "homogeneity"])
@settings(max_examples=8)
@given(seed=st.integers(0, 2**32), power=st.integers(-60, 60))
def test_compare(test, seed, power):
    first, second = both(f"compare --test {test}", seed, 2.0**power)
    for key in "statistic", "pvalue":
        assert second[key] == pytest.approx(first[key], rel=1e-6)
