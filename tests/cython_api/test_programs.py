"""The three programs of examples/embedding, built and run against the installed package."""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose

import lifetime as lt
from lifetime import _sampler

EXAMPLES = Path(__file__).parents[2] / "examples" / "embedding"


def run(*command, cwd=None):
    tools = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    done = subprocess.run(
        command, cwd=cwd, env={**os.environ, "PATH": tools}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def check_extension(folder):
    code = """
import numpy, parallel_fits
for threads in 1, 4:
    shapes, failed = parallel_fits.estimated_shapes(2, [1] * 10, 8, 500, 7, threads)
    numpy.save(f"{threads}.npy", shapes)
    print(failed)
print(parallel_fits.estimated_shapes(2, [0], 8, 500, 7)[1])
"""
    assert run(sys.executable, "-c", code, cwd=folder).split() == ["0", "0", "4000"]
    one, four = (np.load(folder / f"{threads}.npy") for threads in (1, 4))
    assert np.array_equal(one, four)

    life, removals = lt.distribution("weibull", shape=2, scale=1), np.ones((1, 10), np.int64)
    for shapes, generator in zip(one, np.random.default_rng(7).spawn(8), strict=True):
        fits = lt.fit_many(_sampler.draw(life, removals, 500, generator), removals[0], "weibull")
        assert_allclose(shapes, fits.params["shape"], rtol=1e-10)


def check_program(folder):
    # The figures are those of the README and of precedence_test's docstring.
    assert run(folder / "embedded").splitlines() == [
        "Newton: shape 0.974323, scale 9.22542, log-likelihood -25.6503",
        "EM:     shape 0.974323, scale 9.22542, log-likelihood -25.6503",
        "Rank sum 79, p-value 0.0246596",
    ]


def test_cython_extension_and_c_program(tmp_path):
    # They are one test, so that parallel runs of the suite configure the build only once.
    run(
        sys.executable,
        "-m",
        "mesonbuild.mesonmain",
        "setup",
        "-Doptimization=0",
        tmp_path,
        EXAMPLES,
    )
    run("ninja", "-C", tmp_path)
    check_extension(tmp_path)
    check_program(tmp_path)


def test_numba_function():
    life, scheme = lt.distribution("normal", loc=0, scale=1), lt.Scheme.type2(15, 5)
    times = _sampler.draw(life, scheme.removals[None], 100_000, np.random.default_rng(1))
    low, high = lt.fit_many(times, scheme, "normal").interval("scale", method="wald")
    expected = f"the coverage is {np.mean((low < 1) & (high > 1)):.1%}\n"
    assert run(sys.executable, EXAMPLES / "with_numba.py").endswith(expected)
