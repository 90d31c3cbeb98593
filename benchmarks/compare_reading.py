"""Print the CPU time and the peak memory of reading a large file, beside pandas.

pandas only makes a frame, and by default does not round correctly; lifetime makes a checked Sample.
"""

import io
import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

import pandas as pd
from suite import reading

import lifetime as lt


def measure(call):
    """Return the least CPU seconds of three calls, and the peak megabytes that one allocates."""
    seconds = []
    for _ in range(3):
        start = time.process_time()
        call()
        seconds.append(time.process_time() - start)
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{min(seconds):7.2f} s {peak / 1e6:5.0f} MB"


if __name__ == "__main__":
    print(f"{'':16}{'rows':>11}{'file':>9}{'lifetime':>19}{'pandas':>19}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        for layout, rows in [("status", 10**6), *((x, 10**7) for x in reading.LAYOUTS)]:
            size = path.write_bytes(reading.table(layout, rows))
            marks = {"sep": ";", "decimal": ","} if layout == "decimal commas" else {}
            ours = measure(partial(lt.read_sample, path))
            theirs = measure(partial(pd.read_csv, path, **marks))
            print(f"{layout:16}{rows:11,}{size / 1e6:6.0f} MB {ours} {theirs}", flush=True)
        path, rows = Path(folder, "table.xlsx"), 20_000
        pd.read_csv(io.BytesIO(reading.table("status", rows))).to_excel(path, index=False)
        ours, theirs = (measure(partial(read, path)) for read in (lt.read_sample, pd.read_excel))
        print(f"{'workbook':16}{rows:11,}{path.stat().st_size / 1e6:6.1f} MB {ours} {theirs}")
