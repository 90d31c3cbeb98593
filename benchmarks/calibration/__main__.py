"""Measure how often tests and intervals err, and print the table of the manual.

    python benchmarks/calibration TABLE [WORD ...] [--samples 20000] [--workers 2]

Each other file here is a table: it has `COLUMNS`, `ROWS` of labels, and `measure`, which returns
the other cells of a row. Words select the rows with such a label. With 20,000 samples the standard
error of a rate of 5% is 0.15.
"""

import argparse
import importlib
import os
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import numpy as np

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("table", choices=[x.stem for x in Path(__file__).parent.glob("[!_]*.py")])
    parser.add_argument("words", nargs="*", metavar="WORD")
    parser.add_argument("--samples", type=int, default=20_000)
    parser.add_argument("--workers", type=int, default=1)
    arguments = parser.parse_args()
    table = importlib.import_module(arguments.table)
    rows = [row for row in table.ROWS if not arguments.words or {*row} & {*arguments.words}]
    print(f"| {' | '.join(table.COLUMNS)} |\n|{'---|' * len(table.COLUMNS)}")
    with ProcessPoolExecutor(arguments.workers) as pool:
        streams = [np.random.default_rng([1, *"".join(row).encode()]) for row in rows]
        results = [
            pool.submit(table.measure, arguments.samples, rng, *row)
            for rng, row in zip(streams, rows, strict=True)
        ]
        for row, cells in zip(rows, results, strict=True):
            print(f"| {' | '.join([*row, *cells.result()])} |", flush=True)
