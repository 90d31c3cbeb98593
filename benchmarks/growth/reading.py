"""Reading, and the data sets."""

import io
from functools import partial

import numpy as np
import openpyxl
from suite.common import field_data

import lifetime as lt


def columns(rows, groups=5):
    times, failed = field_data(rows)
    status = np.where(failed, "F", "S").tolist()
    return {"time": times.round(4).tolist(), "status": status, "lot": np.arange(rows) % groups}


def text(table):
    rows = (",".join(map(str, row)) for row in zip(*table.values(), strict=True))
    return io.BytesIO("\n".join([",".join(table), *rows]).encode())


def workbook(table):
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in list(table), *zip(*table.values(), strict=True):
        sheet.append(row)
    book.save(file)
    return io.BytesIO(file.getvalue())


def wide(count):
    return {"time": [1.5, 2.5], **{f"note {i} label": ["a", "b"] for i in range(count)}}


CASES = {
    "read_sample, text, 30,000 rows": lambda k: partial(lt.read_sample, text(columns(30_000 * k))),
    "read_sample, dict, 30,000 rows": lambda k: partial(lt.read_sample, columns(30_000 * k)),
    "read_sample, workbook, 500 rows": lambda k: partial(
        lt.read_sample, workbook(columns(500 * k))
    ),
    "read_sample, text, 1,500 columns": lambda k: partial(lt.read_sample, text(wide(1500 * k))),
    "read_samples, 1,000 groups of 10": lambda k: partial(
        lt.read_samples, text(columns(10_000 * k, 1000 * k)), group="lot"
    ),
    "datasets.aluminum_fatigue, the largest": lambda k: lt.datasets.aluminum_fatigue,
}
