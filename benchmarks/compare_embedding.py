"""Time each function of the C interface against the kernels that it calls.

It compiles embedding_loops.pyx against the private .pxd files, so the checkout must be the source
of the installed build.
"""

import importlib
import math
import subprocess
import sys
import sysconfig
import tempfile
from functools import partial
from pathlib import Path
from timeit import timeit

import numpy as np
from suite.common import SCHEME, draw, member

from lifetime import cython_api

HERE = Path(__file__).parent.resolve()
ROWS = 1000
CASES = [
    *(("fit_mle", x) for x in ["weibull", "lognormal", "gamma"]),
    ("log_likelihood", "weibull"),
    ("em_step", "weibull"),
    ("em_step", "lognormal"),
    ("draw_sample", "weibull"),
    ("precedence_statistic", "weibull"),
    ("precedence_pvalue", "weibull"),
    ("spacings_statistic", "exponential"),
]


def compile_loops(folder):
    source, code = HERE.parent / "src", folder / "embedding_loops.c"
    cython = sys.executable, "-m", "cython", f"-I{source}"
    subprocess.run([*cython, HERE / "embedding_loops.pyx", "-o", code], check=True)
    headers = sysconfig.get_path("include"), np.get_include(), source / "lifetime/_kernels/vector"
    numpy = Path(np.__file__).parent
    subprocess.run(
        [
            *("cc", "-O3", "-fPIC", "-shared", code, "-o", code.with_suffix(".so")),
            *(f"-I{x}" for x in headers),
            *(numpy / "random/lib/libnpyrandom.a", numpy / "_core/lib/libnpymath.a"),
        ],
        check=True,
    )
    sys.path.insert(0, str(folder))
    return importlib.import_module("embedding_loops").Loops


def main():
    with tempfile.TemporaryDirectory() as folder:
        loops = compile_loops(Path(folder))
    print(f"{'m = 25, n = 50':36}{'call':>10}{'kernel':>13}{'ratio':>10}")
    for function, family in CASES:
        code = getattr(cython_api, family.upper())
        loop = getattr(loops(code, member(family), SCHEME, draw(family, ROWS)), function)
        if not math.isclose(loop(True), loop(False), rel_tol=1e-12):
            raise SystemExit(f"{function} disagrees with its kernel")
        # Ratios near 1 drown in a shared machine's changes of speed, unless taken pair by pair.
        pairs = [[timeit(partial(loop, x), number=1) for x in (True, False)] for _ in range(51)]
        call, kernel = np.transpose(pairs) / ROWS * 1e6
        print(
            f"{function:22}{family:14}{call.min():10.3f} us{kernel.min():10.3f} us"
            f"{np.median(call / kernel):7.2f}"
        )


if __name__ == "__main__":
    main()
