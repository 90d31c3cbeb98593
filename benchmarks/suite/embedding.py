"""The C interface, through ctypes. compare_embedding.py times it from compiled loops."""

import ctypes

import numpy as np
from scipy import LowLevelCallable

import lifetime as lt
from lifetime import cython_api

from .common import member


def bind(name):
    capsule = LowLevelCallable.from_cython(cython_api, name)
    address = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )(capsule.function, capsule.signature.encode())
    pointers = [ctypes.c_void_p] * (capsule.signature.count(",") - 1)
    return ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_int, ctypes.c_ssize_t, *pointers)(address)


class FromC:
    params = ([25, 2500],)
    param_names = ("m",)

    def setup(self, m):
        scheme, self.bits = lt.Scheme([1] * m), np.random.PCG64(1)
        times = lt.simulate.sample(member("weibull"), scheme, rng=1)
        self.arrays = times, scheme.removals, np.array([1.5, 100]), np.empty(m)
        self.times, self.removals, self.truth, self.out = (x.ctypes.data for x in self.arrays)
        self.generator = self.bits.ctypes.bit_generator
        self.fit_mle, self.draw_sample = bind("fit_mle"), bind("draw_sample")

    def time_fit_mle(self, m):
        self.fit_mle(cython_api.WEIBULL, m, self.times, self.removals, self.out, None, None)

    def time_draw_sample(self, m):
        self.draw_sample(cython_api.WEIBULL, m, self.removals, self.truth, self.generator, self.out)
