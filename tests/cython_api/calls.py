"""The C interface through ctypes, with arrays for its buffers."""

import ctypes

import numpy as np

import lifetime as lt
from lifetime import cython_api as api

_name = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(
    ("PyCapsule_GetName", ctypes.pythonapi)
)
_pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)
SCALARS = {
    "int": ctypes.c_int,
    "Py_ssize_t": ctypes.c_ssize_t,
    "int64_t": ctypes.c_int64,
    "double": ctypes.c_double,
}
SIGNATURES = {name: _name(capsule).decode() for name, capsule in api.__pyx_capi__.items()}
GUARD = 12345.0


def call(name, *arguments):
    """Return the status of a call, made without the GIL. None is NULL."""
    kinds = SIGNATURES[name].removeprefix("int (").removesuffix(")").split(", ")
    prototype = ctypes.CFUNCTYPE(ctypes.c_int, *(SCALARS.get(x, ctypes.c_void_p) for x in kinds))
    function = prototype(_pointer(api.__pyx_capi__[name], SIGNATURES[name].encode()))
    held = [
        np.asarray(x, np.int64 if "int64" in kind else float, order="C")
        if kind.startswith(("double ", "int64_t ")) and x is not None
        else x
        for x, kind in zip(arguments, kinds, strict=True)
    ]
    return function(*(x.ctypes.data if isinstance(x, np.ndarray) else x for x in held))


def results(name, inputs, *shapes):
    """Return the status and the results, having checked that nothing was written past them."""
    buffers = [np.full(int(np.prod(shape)) + 1, GUARD) for shape in shapes]
    status = call(name, *inputs, *buffers)
    assert all(buffer[-1] == GUARD for buffer in buffers)
    return status, *(x[:-1].reshape(shape)[()] for x, shape in zip(buffers, shapes, strict=True))


def code(name):
    return getattr(api, name.upper())


def _size(family):
    return len(getattr(lt.families, family).parameters)


def fit_mle(family, times, removals=None):
    k = _size(family)
    return results("fit_mle", [code(family), len(times), times, removals], k, (k, k), ())


def log_likelihood(family, times, removals, params):
    k, inputs = _size(family), [code(family), len(times), times, removals, params]
    return results("log_likelihood", inputs, (), k, (k, k))


def em_step(family, times, removals, params):
    return results("em_step", [code(family), len(times), times, removals, params], _size(family))


def draw_sample(family, removals, params, bits):
    inputs = [code(family), len(removals), removals, params, bits.ctypes.bit_generator]
    return results("draw_sample", inputs, len(removals))


def precedence_statistic(statistic, n1, counts, removals):
    return results("precedence_statistic", [code(statistic), n1, len(counts), counts, removals], ())


def precedence_pvalue(statistic, n1, removals, value):
    inputs = [code(statistic), n1, len(removals), removals, value]
    return results("precedence_pvalue", inputs, (), ())


def spacings_statistic(times, weights, located=False):
    return results("spacings_statistic", [len(times), times, weights, located], ())


def assert_refused(found, status):
    assert found[0] == status
    assert all(np.isnan(x).all() for x in found[1:])
