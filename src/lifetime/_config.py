"""The report on this installation."""

import platform

import numpy as np
import scipy

from ._build import BOUNDS_CHECKED, COMPILER, CYTHON, VERSION
from ._kernels import simd


def show_config() -> None:
    """Print the version, the build and the vector path in use.

    The widest path that the processor can run is chosen at import. The environment variable
    ``LIFETIME_SIMD`` (``baseline``, ``avx2`` or ``avx512``) overrides the choice.

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.show_config()  # doctest: +ELLIPSIS
    lifetime ...
    vector path: ... (available: baseline...)
    ...
    """
    checks = "on" if BOUNDS_CHECKED else "off"
    print(f"lifetime {VERSION}")
    print(f"vector path: {simd.active()} (available: {', '.join(simd.available())})")
    print(f"built with: {COMPILER}, Cython {CYTHON}, bounds checks {checks}")
    print(
        f"running on: Python {platform.python_version()} ({platform.machine()}), "
        f"numpy {np.__version__}, scipy {scipy.__version__}"
    )
