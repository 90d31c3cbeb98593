import datetime
import io
import sys
import zipfile
from math import inf

import openpyxl
import pytest

TABLE = [["Life test"], [], [None, "Hours", "Failed"], [None, 1.234, True], [None, 850, False]]
NOTES = [["Exported on"], ["Monday"]]


def workbook(hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def edited(content, old, new):
    """Return a workbook with a change in the XML of its sheet."""
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as before,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as after,
    ):
        assert old in before.read("xl/worksheets/sheet1.xml")
        for name in before.namelist():
            after.writestr(name, before.read(name).replace(old, new))
    return file.getvalue()


@pytest.mark.parametrize(
    ("sheets", "options"),
    [
        ({"a": TABLE}, {}),
        ({"a": TABLE}, {"decimal": ","}),
        ({"a": NOTES, "b": TABLE, "c": []}, {}),
        ({"a": TABLE, "b": [["time"], [1]], "hidden": "b"}, {}),
        ({"a": [["time"], [1]], "b": TABLE}, {"sheet": "B"}),
        ({"a": [["time"], [1]], "b": TABLE}, {"sheet": 2}),
        ({"a": [["time", "note"], [1.234, 'a\t"b"\nc'], ["850,0+", "=1+1"]]}, {}),
    ],
)
def test_sheets(read, rows, sheets, options):
    assert rows(read(workbook(**sheets), **options)) == [(1.234, 1.234, 1), (850, inf, 1)]


@pytest.mark.parametrize(
    ("sheets", "options", "message"),
    [
        ({"a": TABLE, "b": TABLE}, {}, "'a', 'b' all hold tables.*sheet="),
        ({"a": TABLE}, {"sheet": "z"}, "sheet='z' is not in the workbook, which has 'a'"),
        ({"a": TABLE}, {"separator": ";"}, "separator= does not apply"),
        ({"a": []}, {}, "sheet 'a' is empty"),
        ({"a": [*TABLE, [], [None, "#DIV/0!", 1]]}, {}, "'a', row 7, column 'Hours': '#DIV/0!'"),
        ({"a": [["time"], [datetime.date(2020, 1, 2)]]}, {}, "row 2.*convert dates"),
        ({"a": [["time", "removals"], [1, "=1+1"]]}, {}, r"row 2, column 'removals': '=1\+1'"),
        ({"a": [["time"], [1, "F"], [2, "S"]]}, {}, "column 2 is not recognised"),
        ({"a": [["time"], [1.5], ["1,234+"]]}, {}, "decimal="),
    ],
)
def test_bad_workbook(read, sheets, options, message):
    with pytest.raises(ValueError, match=message):
        read(workbook(**sheets), **options)


def test_rows_beyond_the_stated_dimension_are_read(read):
    assert read(edited(workbook(a=TABLE), b'ref="A1:C5"', b'ref="A1:C4"')).n == 2


def test_a_workbook_that_unpacks_to_too_much(read):
    with pytest.raises(ValueError, match="unpacks to 24 MiB, over the limit"):
        read(edited(workbook(a=TABLE), b"<sheetData>", b"<sheetData>" + b" " * (24 << 20)))


def test_a_row_far_below_the_others(read, monkeypatch):
    monkeypatch.setattr("lifetime._data.reading.workbook._MAX_ROWS", 1000)
    with pytest.raises(ValueError, match="over the limit of 1000 rows"):
        read(edited(workbook(a=TABLE), b'<row r="5"', b'<row r="999999999999"'))


def test_without_openpyxl(read, monkeypatch):
    content = workbook(a=TABLE)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ValueError, match=r"pip install 'lifetime-inference\[excel\]'"):
        read(content)
