"""Fuzz the file reader with atheris: anything but samples or our own ValueError is a finding.

    python tools/fuzz_reader.py build/fuzz -max_total_time=240

The folder keeps the corpus and the findings; the flags are libFuzzer's. To repeat a finding, name
its file after the folder. An input is a byte for the kind of file, a byte for each keyword, and
the content.
"""

import gc
import io
import sys
import traceback
import types
import warnings
import zipfile
from pathlib import Path

import atheris
import openpyxl

import lifetime as lt
import lifetime._data.reading.pipeline
import lifetime._data.reading.workbook

BOUNDS = ["-max_total_time=240", "-max_len=6000", "-timeout=10", "-rss_limit_mb=2000"]
# A changed archive fails its checksum, so SHEET is the XML of a sheet, which is packed afterwards.
BYTES, TEXT, SHEET = KINDS = range(3)
SHEET_PART = "xl/worksheets/sheet1.xml"

COLUMNS = [1, 2, 3, 0, "time", "Status", ""]
CODES = [1, 0, 2, "F", "", ["a", "b"]]
KEYWORDS = {
    **dict.fromkeys(["time", "failed", "censored", "counts", "removals"], COLUMNS),
    **dict.fromkeys(["entry", "low", "high", "sheet"], COLUMNS),
    "group": [*COLUMNS, [1, 2], [3]],
    "ignore": [*COLUMNS, True, [2, 3]],
    "failure_codes": CODES,
    "survivor_codes": CODES,
    "censoring": ["type1", "type2", "progressive"],
    "n": [1, 5, 100, 2**53],
    "stop": [0, -1, 50, 1e308],
    "separator": [",", ";", "tab", " ", "|", "'", "#", "\x01"],
    "decimal": [".", ","],
    "encoding": ["utf-8", "utf-16", "utf-32", "cp1251", "shift_jis", "utf-7", "idna", "punycode"],
}
TABLES = [
    "12.5\n40+\n7e1\n",
    "Test 4\n\nTime (h),Status,Qty\nh,,pcs\n10,F,1\n25.5,S,3\n25.5,failed,2\n",
    "time,event,entry,lot\n10,1,0,A\n20,0,5,A\n30,1,2,B\n",
    'Start,End,Count\n,10,2\n10,"1,200",3\n20,inf,5\n',
    "Life,Number failed,Number suspended\n5,1,2\n9,2,0\n14,1,4\nTotal,4,6\n",
    "time,Status (0 = failed),note\n1,0,x\n2,1,x\n3,9007199254740992,x\n",
    "sep=;\nZeit;Zustand;kV\n1.234,5;Ausfall;30\n2.000;zensiert;32,5\n",
]


def workbook(table):
    """Return the first rows of a CSV text as an xlsx file."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    for line in table.splitlines()[:8]:
        book.active.append([float(x) if x.isdecimal() else x for x in line.split(",")])
    book.save(file)
    return file.getvalue()


def parts_of(data):
    """Return the files in an archive, by name."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


PARTS = parts_of(workbook("\n".join(TABLES[1:3])))


def packed(sheet):
    """Return a sound archive around the XML of a sheet."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in (PARTS | {SHEET_PART: sheet}).items():
            archive.writestr(name, content)
    return file.getvalue()


def seeds():
    """Yield the kind and the content of the first inputs."""
    examples = sorted((Path(__file__).parents[1] / "examples").glob("*.csv"))
    for table in [*(x.read_text(encoding="utf-8")[:300] for x in examples), *TABLES]:
        for separator, end in (",", "\n"), (";", "\r\n"), ("\t", "\r"), (" ", "\n"):
            text = table.replace(",", separator).replace("\n", end)
            yield from ((BYTES, text.encode()), (TEXT, text.encode()))
        yield BYTES, table.encode("utf-16")
    for table in *TABLES[1:3], "time,note\n1,=A2\n=A2+1,x":
        yield from ((BYTES, workbook(table)), (SHEET, parts_of(workbook(table))[SHEET_PART]))


def read(data):
    """Try one input."""
    if len(data) <= len(KEYWORDS):
        return
    kind, content = data[0] % len(KINDS), data[1 + len(KEYWORDS) :]
    # Half of the bytes leave a keyword out.
    options = {
        keyword: values[byte % len(values)]
        for (keyword, values), byte in zip(KEYWORDS.items(), data[1:], strict=False)
        if byte > 127
    }
    if kind == TEXT:
        source = io.StringIO(content.decode(errors="surrogateescape"))
    else:
        source = io.BytesIO(packed(content) if kind == SHEET else content)
    try:
        if "group" in options:
            samples = lt.read_samples(source, **options).values()
        else:
            samples = [lt.read_sample(source, **options)]
    except ValueError as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        if "lifetime" not in Path(place.filename).parts or not place.line.startswith("raise"):
            raise
    else:
        assert all(isinstance(x, lt.Sample) and (x.low <= x.high).all() for x in samples)


def main(folder, *flags):
    """Write the seeds, and fuzz."""
    corpus = Path(folder, "corpus")
    corpus.mkdir(parents=True, exist_ok=True)
    for i, (kind, content) in enumerate(seeds()):
        (corpus / f"seed-{i}").write_bytes(bytes([kind]) + bytes(len(KEYWORDS)) + content)
    # The import hook of atheris does not see an editable install.
    for x in gc.get_objects():
        if isinstance(x, types.FunctionType) and str(x.__module__).startswith("lifetime._data"):
            atheris.instrument_func(x)
    warnings.simplefilter("error")
    inputs = [] if any(not flag.startswith("-") for flag in flags) else [str(corpus)]
    atheris.Setup([sys.argv[0], *BOUNDS, f"-artifact_prefix={folder}/", *flags, *inputs], read)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
