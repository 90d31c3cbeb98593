"""Run Cython on several files in one process, for the build.

Cython takes twice as long to start as to translate one of our kernels. So the build calls
this with many sources, and it translates those whose C file is out of date:

    translate.py DEPFILE --sources A.pyx B.pyx --outputs a.c b.c --options CYTHON_OPTIONS

With no arguments it lists the sources, from the package's folder and without their ending.
"""

import re
import sys
from pathlib import Path

import Cython
from Cython.Compiler.Main import setuptools_main

PACKAGE = Path(__file__).parents[1] / "src" / "lifetime"


def dependencies(output):
    """Return the files that Cython last read for an output, as a depfile spells them."""
    text = Path(f"{output}.dep").read_text().partition(": ")[2]  # Cython names no encoding
    return re.findall(r"(?:\\ |\S)+", text.replace("\\\n", " "))


def is_current(output, stamp):
    """Whether the output came from these options, and is newer than all that it was made of."""
    try:
        read = [Path(name.replace("\\ ", " ")).stat().st_mtime for name in dependencies(output)]
        same = Path(f"{output}.stamp").read_text(encoding="utf-8") == stamp
        return same and max(read) <= Path(output).stat().st_mtime
    except OSError:
        return False


def translate(depfile, sources, outputs, options):
    """Bring the outputs up to date, and write one depfile for them all."""
    stamp, read = repr([Cython.__version__, *options]), set()
    for source, output in zip(sources, outputs, strict=True):
        if not is_current(output, stamp):
            Path(f"{output}.stamp").unlink(missing_ok=True)
            sys.argv = ["cython", "-M", *options, source, "-o", output]
            setuptools_main()  # exits on an error
            Path(f"{output}.stamp").write_text(stamp, encoding="utf-8")
        read.update(dependencies(output))
    Path(depfile).write_text(f"{outputs[0]}: {' '.join(sorted(read))}\n", encoding="utf-8")


if __name__ == "__main__":
    words = sys.argv[1:]
    if words:
        first, second = words.index("--outputs"), words.index("--options")
        translate(words[0], words[2:first], words[first + 1 : second], words[second + 1 :])
    else:
        names = (x.relative_to(PACKAGE).with_suffix("") for x in PACKAGE.glob("*/**/*.pyx"))
        # Editors and file managers leave copies under names that no module can have.
        print(*sorted(x.as_posix() for x in names if all(map(str.isidentifier, x.parts))))
