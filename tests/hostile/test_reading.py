"""Reading. The data sets take no arguments."""

from pathlib import Path

import openpyxl
import pytest

import lifetime as lt
from tests.hostile.trial import Call

STATUS = {"time": [1.0, 2.0, 2.0], "status": ["F", "F", "S"], "count": [1, 1, 3]}
GROUPS = {"time": [1.0, 2.0, 3.0], "lot": ["a", "b", "a"], "kV": [30, 30, 36]}
CALLS = [
    Call("read_sample", lt.read_sample, "text"),
    Call("read_sample", lambda sheet: lt.read_sample("book.xlsx", sheet=sheet), 1),
    Call("read_sample", lt.read_sample, STATUS, failure_codes=["F"], censoring="type2"),
    Call("read_sample", lt.read_sample, {"time": [1.0, 2.0]}, n=5, stop=3.0),
    Call("read_samples", lt.read_samples, GROUPS, group=["lot", "kV"], time=1, ignore=True),
]


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    """One spoilt source is "text", and a file that is not there is rightly an OSError."""
    monkeypatch.chdir(tmp_path)
    Path("text").write_text("time,removed\n1.5,2\n4,0\n")
    book = openpyxl.Workbook()
    for row in ["time"], [1.5], [4]:
        book.active.append(row)
    book.save("book.xlsx")


@pytest.mark.parametrize("call", CALLS, ids=repr)
def test_spoilt_arguments(call):
    call.check()


@pytest.mark.parametrize(
    ("name", "column", "others"),
    [
        ("time", [1.0, 2.0, 3.0], {"removed": [0, 1, 2]}),
        ("removed", [0, 1, 2], {"time": [1.0, 2.0, 3.0]}),
        ("status", [1, 0, 1], {"time": [1.0, 2.0, 3.0]}),
        ("count", [1, 5, 1], {"time": [1.0, 2.0, 3.0]}),
        ("entry", [0.0, 1.0, 1.0], {"time": [1.0, 2.0, 3.0]}),
        ("end", [1.0, 2.0, 3.0], {"start": [0.0, 1.0, 1.0]}),
        ("lot", [7.0, 8.5, 9.0], {"time": [1.0, 2.0, 3.0]}),
    ],
)
def test_spoilt_columns(name, column, others):
    Call(name, lambda column: lt.read_sample(others | {name: column}), column).check()


def test_spoilt_labels():
    def read(column):
        return lt.read_samples({"time": [1.0, 2.0, 3.0], "lot": column}, group="lot")

    Call("lot", read, [30.0, 36.5, 30.0]).check()
