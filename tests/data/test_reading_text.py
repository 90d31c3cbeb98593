"""Encodings, separators, headers and numbers."""

import csv
import gzip
import io
import re
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import lifetime as lt
from lifetime._data.reading import delimited, sources
from lifetime._kernels.reading import cells

CLEAN = "time,removals\n1.5,2\n20,0\n1300,1\n"
TITLED = "Durée à 85 °C\n\n" + CLEAN


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        "\ufefftime,removals\r\n1.5,2\r\n20,0\r\n1300,1",
        "time,removals\r1.5,2\r20,0\n1300,1\r\n\x1a",
        '\n Time , "REMOVALS",\n\n"1.5", 2.0,\n,,\n2e1,\n+1300.,1\n\n',
        'removals,note,time\n2,"é\n""x""",1.5\n,,20\n1,"a, b",1300\n',
        'time,removals,note\n1.5,2,"\n20,0,"\n1300,1,5" pipe\n',
        "time,removals\n1.5,2\n20\n1300,1\n",
        "Time to failure (h);Withdrawn\n1,5;2\n20;\n1.300,0;1\n",
        "Life [h];R_i\n1,5;2\n\xa020\xa0;0\n1\u202f300;1\n",
        "time;removals\n1.5;2\n20;0\n1'300;1\n",
        'time,removals\n1.5,2\n20,0\n"1,300",1\n',
        'time,removals\n"1,5",2\n20,0\n"1 300",1\n',
        "time\tremovals\n1,5\t2\n20\t\n1,3E+03\t1\n",
        "# time (h)  removed\n 1.5   2\n20\t0\n1300 1 \n",
        "| time | removals |\n| 1.5 | 2 |\n| 20 | 0 |\n| 1300 | 1 |\n",
        "sep=;\ntime;removals\n1.5;2\n20;0\n1300;1\n",
        "Life test\nTemperature,85\n# 3 failures; 3 removed\n" + CLEAN,
        "time,removals\nhours,-\n1.5,2\n20,0\n1300,1\n",
        *(
            TITLED.encode(encoding)
            for encoding in ("utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850")
        ),
        ("Испытание\n" + CLEAN).encode("cp1251"),
    ],
)
def test_the_same_table_as_people_save_it(read, content):
    sample = read(content)
    assert_array_equal(sample.failures, [1.5, 20, 1300])
    assert sample.scheme == lt.Scheme([2, 0, 1])


@pytest.mark.parametrize(
    ("content", "options", "times"),
    [
        ("3\n\u22121\n", {}, [3, -1]),
        ("My test\n\nStrength\n3\n1\n", {}, [3, 1]),
        ("time\n212,5\n3\n", {}, [212.5, 3]),
        ("212,5\n3,25\n", {"decimal": ","}, [212.5, 3.25]),
        ("Failure time\n1 200\n1 300\n", {}, [1200, 1300]),
        ("time\n1,23,456\n", {}, [123456]),
        ("time\n1.234\n2.345\n", {}, [1.234, 2.345]),
        ("time\n1.234\n1.234.567\n", {}, [1234, 1234567]),
        ("time\n1.234\n850\n", {"decimal": "."}, [1.234, 850]),
        ("time\n1.234\n850\n", {"decimal": ","}, [1234, 850]),
        ("id,time\na,1.200\nb,850\n", {}, [1.2, 850]),
        ('id,time\na,"1,234"\nb,850\n', {}, [1234, 850]),
        ("id;time\na;1,234\nb;2,345\n", {}, [1.234, 2.345]),
        ("entry;time\n0,5;1.200\n", {}, [1200]),
        ("id:time\na:5\n", {"separator": ":"}, [5]),
        ("id\ttime\na\t5\n", {"separator": "tab"}, [5]),
        ("Часы,id\n5,7\n".encode("cp1251"), {"encoding": "cp1251", "time": "часы"}, [5]),
    ],
)
def test_times(read, content, options, times):
    sample = read(content, **options)
    assert sample.low.tolist() == sample.high.tolist() == times


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("time,removals\n", "no rows of data"),
        ("1,0\n2,0\n", "there is no header.*time=.*decimal=','"),
        ("100 200\n300 400\n", "there is no header"),
        ("time,removals\n1,0\n\n,2\n", "line 4, column 'time': the empty cell"),
        ('Title\r\rtime,note\r\n1,"a\nb"\nx,\n', "line 6, column 'time': 'x'"),
        ("time,removals\nabout 900,0\n", "line 2, column 'time': 'about 900' is not"),
        *((f"{x}\n12\n", f"line 1, column 1: '{x}'") for x in ("about 900", "12O", "n/a", "inf")),
        ("value\npending\n12\n", "line 2, column 'value': 'pending'"),
        ("time\n100 hours\n200\n", "line 2, column 'time': '100 hours'"),
        ("Time to failure (h)\n2 h\n", r"column 'Time to failure \(h\)': '2 h'"),
        ("time\n1.2.2024\n", "convert dates"),
        *(
            (f"id;time\na;{x}\n", f"{re.escape(repr(x))} is not a finite number")
            for x in ("nan", "1e999", "1_0", "1e", ".", "+", "1,2,3", "12 34", "0x10", "1++", '"1')
        ),
        ("id;time\na;1.200\nb;850\n", "line 2.*1.2 with decimal='.' but 1200 with decimal=','"),
        ("time\n1.200\n2.500\n", "decimal="),
        ("time\n1,234\n2,345\n", "decimal="),
        ('id,time\na,"1,234"\n', "decimal="),
        ("id;time\na;1,5\nb;2,5\nc;3.5\n", "line 4.*'3.5' does not have the decimal mark"),
        ("time,removals\n1,5,2\n", "line 2 has more cells than the header"),
        ("time,removals,\n1,5,2\n", "line 2 has more cells than the header"),
        ("id,time\na,1\nb,2\nTotal,3\n", "line 4, column 'id': 'Total' marks a summary"),
        ("time\n1\n\x002\n", "line 3 holds a NUL"),
        (b"\xef\xbb\xbftime\n1\n\xe9\n", "line 3 is not utf-8"),
        (b"\xd0\xcf\x11\xe0\x00", "old xls"),
        (b"PK\x03\x04\x00\x00", "not a sound xlsx"),
        pytest.param("1" * 2**21, "no row ends", id="one endless line"),
    ],
)
def test_bad_file(read, content, message):
    with pytest.raises(ValueError, match=f"test.csv: .*{message}"):
        read(content)


def test_open_files():
    packed = io.BytesIO(gzip.compress(CLEAN.encode()))
    for file in io.StringIO("\ufeff" + CLEAN), io.BytesIO(CLEAN.encode()), gzip.open(packed):  # noqa: SIM115
        assert lt.read_sample(file).n == 6
        assert not file.closed
    with pytest.raises(ValueError, match="wrong encoding"):
        lt.read_sample(io.TextIOWrapper(io.BytesIO(TITLED.encode("cp1252")), "utf-8"))


def test_limits(tmp_path, monkeypatch):
    path = tmp_path / "sparse.csv"
    with path.open("wb") as file:
        file.truncate(2**30 + 1)
    with pytest.raises(ValueError, match="over the limit of 1 GiB"):
        lt.read_sample(path)
    monkeypatch.setattr(delimited, "MAX_LINES", 3)
    with pytest.raises(ValueError, match="lines, over the limit of 3"):
        lt.read_sample(io.StringIO(CLEAN))
    monkeypatch.setattr(sources, "MAX_BYTES", 10)
    with pytest.raises(ValueError, match="over the limit of 1 GiB"):
        lt.read_sample(io.StringIO(CLEAN))


def test_numbers_are_rounded_as_by_float():
    rng = np.random.default_rng(1)
    x = rng.standard_normal(5000) * 10.0 ** rng.integers(-12, 30, 5000)
    texts = [f"{v:.{digits}e}" for v in x for digits in (5, 14, 16, 17, 18, 25)]
    texts += [str(2**53 + 1), "9007199254740993.001", "5e-324", "1.7976931348623157e308", "0.1"]
    assert lt.read_sample(io.StringIO("\n".join(texts))).low.tolist() == list(map(float, texts))


@given(
    st.lists(st.lists(st.text('a1 ,;"\n', max_size=4), min_size=2, max_size=2), max_size=4),
    st.sampled_from(",;\t"),
)
def test_cells_are_those_that_csv_wrote(table, separator):
    table = [[f"x{cell}x" for cell in row] for row in table]
    file = io.StringIO()
    csv.writer(file, delimiter=separator).writerows(table)
    data, code = file.getvalue().encode(), ord(separator)
    offsets, too_wide = cells.find_rows(data, 0, code, 2, 10)
    assert [[x.decode() for x in cells.row(data, i, code, 9)[0]] for i in offsets] == table
    assert not too_wide


PIECES = [*'012,,;.\t "\n\n\r+-eFS#é\xa0', "time", "status", "low", "high", "qty", "removals"]


@settings(max_examples=100)
@given(st.lists(st.sampled_from(PIECES), max_size=20).map("".join))
@example('"')
def test_any_text_gives_a_sample_or_a_message(text):
    file = io.StringIO(text)
    file.name = "any"
    try:
        outcome = repr(lt.read_sample(file))
    except ValueError as error:
        outcome = str(error)
    assert outcome.startswith(("<Sample", "any: "))


def test_the_reader_loads_on_first_use():
    code = """
import sys, lifetime as lt
assert not {"lifetime._data.reading.pipeline", "lifetime._kernels.reading"} & set(sys.modules)
lt.read_sample({"time": [1]}), lt.datasets.motorettes()
assert not {"pandas", "polars", "openpyxl", "scipy.stats"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("separator", ",;|")
def test_blanks_in_names_do_not_hide_the_separator(read, separator):
    content = "Number in State,State F or S,Time to F or S\n1,F,10\n3,S,20\n2,F,30\n"
    sample = read(content.replace(",", separator))
    assert (sample.n, sample.failures.tolist()) == (6, [10, 30, 30])
    with pytest.raises(ValueError, match="column 'Inspection time' holds times of inspection"):
        read("Inspection time,Number failed\n100,2\n200,5\n".replace(",", separator))


def test_a_list_of_no_failures(read):
    sample = read("Hours\n", n=20, stop=1000)
    assert (sample.n, sample.m, sample.stop) == (20, 0, 1000)
    with pytest.raises(ValueError, match="if nothing failed, give n= and stop="):
        read("Hours\n", stop=1000)


@pytest.mark.parametrize(
    ("content", "hint"),
    [("Hours\n100\n>300\n", r"written as 1200\+"), ("Hours,Failed\n1,1\n2,\n", '"" is a blank')],
)
def test_hints_for_other_marks_of_survivors(read, content, hint):
    with pytest.raises(ValueError, match=hint):
        read(content)


@pytest.mark.parametrize("encoding", ["idna", "punycode", "unicode_escape", "raw_unicode_escape"])
def test_codecs_that_are_no_character_sets(read, encoding):
    with pytest.raises(ValueError, match=f"encoding='{encoding}' is not known"):
        read(b"\xff\\q1\n", encoding=encoding)


def test_a_closed_file():
    file = io.StringIO("1\n")
    file.close()
    with pytest.raises(ValueError, match="source is a file that has been closed"):
        lt.read_sample(file)


def test_the_limits_of_lines_and_columns_are_as_stated(read, monkeypatch):
    monkeypatch.setattr("lifetime._data.reading.delimited.MAX_LINES", 2)
    assert read("1\r\n2\r\n").n == 2
    with pytest.raises(ValueError, match="has 3 lines"):
        read("1\n2\n3")
    with pytest.raises(ValueError, match="over the limit of 16384 columns"):
        read("1;" * 16_385, separator=";")
