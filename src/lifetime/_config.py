"""What there is to know of this installation."""

import os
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


def get_include() -> str:
    """Return the folder that a compiler needs to use `lifetime.cython_api`.

    It holds ``lifetime.h`` for C and C++, and ``lifetime/cython_api.pxd`` for a Cython that does
    not find the installed package by itself.

    Returns
    -------
    str

    Examples
    --------
    >>> import os
    >>> import lifetime as lt
    >>> "lifetime.h" in os.listdir(lt.get_include())
    True
    """
    from importlib import resources

    # An editable install maps each file on its own, so ask for one and not for the folder.
    return os.path.dirname(str(resources.files("lifetime") / "include" / "lifetime.h"))
