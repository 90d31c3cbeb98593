"""What holds of the package as a whole."""

import importlib.metadata
import importlib.resources
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import lifetime as lt

ROOT = Path(__file__).parents[1]


def test_version_and_types():
    assert lt.__version__ == importlib.metadata.version("lifetime-inference")
    assert (importlib.resources.files("lifetime") / "py.typed").is_file()


def test_import_and_fit_are_light_and_quiet():
    code = """
import sys, warnings, numpy, scipy.special
state = lambda: (numpy.geterr(), list(warnings.filters), numpy.random.get_state()[1].tolist())
before = state()
import lifetime as lt
lt.fit([1, 2, 4], "gamma").quantile(0.1)
assert state() == before
heavy = {"scipy.stats", "scipy.optimize", "matplotlib", "pandas", "polars", "lifetime.simulate"}
assert not heavy & set(sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def test_cython_imports_point_down_the_layers():
    # import-linter reads only Python files.
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())
    layers = settings["tool"]["importlinter"]["contracts"][0]["layers"]
    depth = {name.strip(" ()"): i for i, row in enumerate(layers) for name in row.split("|")}
    source = ROOT / "src" / "lifetime"
    files = [*source.rglob("*.pyx"), *source.rglob("*.pxd")]
    assert files
    for path in files:
        own = path.relative_to(source).parts[0].partition(".")[0]
        for name in re.findall(r"^\s*(?:from|c?import) lifetime\.(\w+)", path.read_text(), re.M):
            assert name == own or depth[name] > depth[own], f"{path.name} imports {name}"


def test_no_kernel_cimports_a_module_from_its_package():
    # Cython leaves such a .pxd file out of the depfile, so an edit to it would rebuild nothing.
    source = ROOT / "src"
    pattern = re.compile(r"^\s*from (lifetime[\w.]*) cimport", re.M)
    names = {x for path in source.rglob("*.p[xy][dx]") for x in pattern.findall(path.read_text())}
    assert "lifetime._kernels.law" in names
    assert not [name for name in names if (source / name.replace(".", "/")).is_dir()]
