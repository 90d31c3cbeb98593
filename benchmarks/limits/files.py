"""Files, plots and the command line."""

import contextlib
import io
import itertools
import zipfile
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
from growth.cli import LAW
from growth.plot import LIFE, additive, field, stressed
from growth.reading import columns, text, wide, workbook
from matplotlib.figure import Figure

import lifetime as lt
from lifetime.cli import main

SHEET = "xl/worksheets/sheet1.xml"


def lines(count, size=0):
    """Return the reading of a file of some lines, padded to a size with blanks at its end."""
    times = np.random.default_rng(1).uniform(1, 200, 10**6).tolist()
    rows = [b"%010.6f,%c,lot-A-%d\n" % (t, b"FS"[t > 150], t % 5) for t in times]
    block, (whole, rest) = b"".join(rows), divmod(count - 1, len(rows))
    with open("lives.csv", "wb") as file:
        file.writelines([b"time,status,label\n", *[block] * whole, b"".join(rows[:rest])[:-1]])
        file.write(b" " * (size - file.tell()))
    return partial(lt.read_sample, "lives.csv")


def sheet(rows, size=0, compression=zipfile.ZIP_STORED):
    """Return the reading of a workbook with these rows of XML, padded to an unpacked size."""
    with zipfile.ZipFile(workbook({"time": []})) as empty:
        parts = {name: empty.read(name) for name in empty.namelist()}
    parts[SHEET] = parts[SHEET].replace(b"</sheetData>", b"".join([*rows, b"</sheetData>"]))
    parts[SHEET] += b" " * (size - sum(map(len, parts.values())))
    with zipfile.ZipFile("lives.xlsx", "w", compression) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return partial(lt.read_sample, "lives.xlsx", time="time", ignore=True)


def rows(count, width=1):
    rest = b"<c><v>1234.56789012</v></c>" * (width - 1)
    return (b"<row><c><v>%d.5</v></c>%b</row>" % (i, rest) for i in range(count))


def sparse(cells):
    """Return rows of 10,000 cells, all blank but the first and the last, after the heading."""
    whole, rest = divmod(cells - 1, 10_000)
    row = b'<row><c><v>1.5</v></c><c r="NTP%d"><v>1</v></c></row>'
    return itertools.chain((row % (i + 2) for i in range(whole)), rows(rest))


def sheets(count):
    book = openpyxl.load_workbook(workbook(columns(10)))
    for _ in range(count - 1):
        book.create_sheet()
    book.save("lives.xlsx")
    return partial(lt.read_sample, "lives.xlsx", ignore=True)


def drawn(name, *args, **options):
    def call():
        figure = Figure()
        getattr(lt.plot, name)(*args, ax=figure.subplots(), **options)
        figure.savefig("picture.png")

    return call


def command(line, refusal, table=None):
    """Return the run of a command, which has refused if it prints these words."""
    if table:
        Path("lives.csv").write_bytes(text(table).getvalue())

    def call():
        with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(out):
            status = main(line.split())
        outcome = {0: "finished", 130: "stopped"}.get(status, out.getvalue())
        return "refused" if refusal in out.getvalue() else outcome

    return call


def fractions(count):
    return np.linspace(0.1, 0.9, count)


CASES = {
    "read_sample, text, 50 million lines [late]": lambda over: lines(50_000_000 + over),
    "read_sample, text, 1 GiB in 50 million lines": lambda over: lines(50_000_000, 2**30 + over),
    "read_sample, text, 16,384 columns": lambda over: partial(
        lt.read_sample, text(wide(16_383 + over))
    ),
    "read_sample, workbook, 256 MiB in 2^20 rows": lambda over: sheet(
        rows(2**20 - 1, 9), 2**28 + over
    ),
    "read_sample, workbook, 16 MiB + 100 times its size": lambda over: sheet(
        rows(10), 2**24 + (2_500_000 if over else 2_200_000), zipfile.ZIP_DEFLATED
    ),
    "read_sample, workbook, 2^20 rows [late]": lambda over: sheet(rows(2**20 - 1 + over)),
    "read_sample, workbook, 20 million cells [late]": lambda over: sheet(sparse(2 * 10**7 + over)),
    "read_sample, workbook, 100 sheets": lambda over: sheets(100 + over),
    "read_samples, 100,000 groups": lambda over: partial(
        lt.read_samples, text(columns(300_000, 100_000 + over)), group="lot"
    ),
    "plot.survival, a span to 1e305": lambda over: drawn(
        "survival", LIFE, span=(0, 1e305 * 1.01**over)
    ),
    "plot.survival, times to 1e-280": lambda over: drawn(
        "survival", np.linspace(0.1, 1, 10) * 1e-280 * 0.9**over
    ),
    "plot.likelihood, 5 levels": lambda over: drawn(
        "likelihood", field(100), "weibull", confidence_level=fractions(5 + over)
    ),
    "plot.life_stress, 5 fractions": lambda over: drawn(
        "life_stress", lt.regression.fit(*stressed(50)), p=fractions(5 + over)
    ),
    "plot.operating_characteristic, 100 marks": lambda over: drawn(
        "operating_characteristic",
        lt.design.SamplingPlan("weibull", [1] * 10, 2),
        mark=fractions(100 + over),
    ),
    "plot.influence, 500 labels": lambda over: drawn(
        "influence", additive(1000).influence(), top=500 + over
    ),
    "lifetime fit --plot, 12 groups": lambda over: command(
        "fit lives.csv --group lot --plot lives.png", "at most 12", columns(260, 12 + over)
    ),
    "lifetime fit, simulated tests of 2,000 failures": lambda over: command(
        "fit lives.csv", "asymptotic", {"time": stressed(2000 + over)[0]}
    ),
    "lifetime fit, tests of ten million failures": lambda over: command(
        "fit lives.csv",
        "not tested",
        {"time": range(1, 101), "count": [10**5] * 99 + [10**5 + over]},
    ),
    "lifetime design evaluate, rank 50,000": lambda over: command(
        f"design evaluate --units {50_000 + over} {LAW}", "over the limit"
    ),
}
