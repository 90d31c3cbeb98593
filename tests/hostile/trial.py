"""Call a public function with one argument spoilt at a time.

A file of this folder lists `Call`s that work. For every parameter of each, given or not, every
value of `spoilt` must lead to an answer or to an error of our own.
"""

import inspect
import math
import reprlib
import signal
import traceback
from pathlib import Path

import numpy as np
import pytest

import lifetime as lt

SECONDS = 60  # a guard against a hang, far above any call here
ANYWHERE = [
    *(None, True, "text", b"bytes", object(), {}, 1j),
    *(math.nan, math.inf, -math.inf, 0, -1, 0.5, 1e308, 5e-324, 10**30, 10**400),
    *([], [[]], [math.nan], ["a"], [[1, 2], [3]], np.ones((2, 2, 2))),
]


def _numbers(value):
    """Return a list or an array of numbers as an array, and None for anything else."""
    if not isinstance(value, list | tuple | np.ndarray) or not len(value):
        return None
    plain = all(isinstance(x, int | float | np.number) for x in np.array(value, object).flat)
    return np.array(value) if plain else None


def layouts(value):
    """Yield the same numbers, held in ways that must not matter."""
    if (array := _numbers(value)) is not None:
        locked = array.copy()
        locked.flags.writeable = False
        yield locked
        yield np.repeat(array, 2, axis=-1)[..., ::2]
        yield array.astype(array.dtype.newbyteorder())


def spoilt(value):
    """Yield values for an argument, some of them made from the one that works."""
    yield from ANYWHERE
    if (array := _numbers(value)) is not None:
        yield from (array[:1], array[1:], array[::-1], array[None], array[:, None], array[:0])
        plain = array.astype(float)
        yield from (-plain, 0 * plain, 1e300 * plain / (1 + abs(plain).max()), 1e-300 * plain)
        for odd in math.nan, math.inf, -math.inf, 1e308, 5e-324:
            changed = plain.copy()
            changed.flat[-1] = odd
            yield changed
    elif isinstance(value, dict):
        for key in list(value)[:1]:
            yield from ({**value, key: odd} for odd in (None, "text", math.nan, -1, 1e308))
            yield {**value, 7: value[key]}
    elif isinstance(value, list | tuple) and value:
        yield from (value[:1], [*value[:-1], None], [*value[:-1], []])


def _is_ours(error):
    """Whether a raise statement of the package gave the error, and not an accident or a library."""
    place = traceback.extract_tb(error.__traceback__)[-1]
    path = Path(place.filename)
    if path.suffix in (".pyx", ".pxd"):  # a kernel's lines cannot be shown
        return "lifetime" in path.parts
    # A statement that spans lines shows its first.
    return path.is_relative_to(Path(lt.__file__).parent) and place.line.startswith("raise")


def _hung(*_):
    pytest.fail("the call has hung")


class Call:
    """A call that works, under the public name of the function, such as "Fit.quantile".

    `read` is applied to each result, for one that does its work only when asked.
    """

    def __init__(self, name, function, /, *args, read=repr, **options):
        self.name, self.function, self.read = name, function, read
        self.args, self.options = args, options

    def __repr__(self):
        return self.name

    def _arguments(self):
        """Return the value of every parameter by name, and the names of the positional ones."""
        parameters = inspect.signature(self.function).parameters
        named = {x: p.default for x, p in parameters.items() if p.kind != p.VAR_KEYWORD}
        positional = list(parameters)[: len(self.args)]
        return named | dict(zip(positional, self.args, strict=True)) | self.options, positional

    def _with(self, name, value):
        positional = self._arguments()[1]
        args = [value if x == name else old for x, old in zip(positional, self.args, strict=True)]
        options = self.options if name in positional else self.options | {name: value}
        return self.read(self.function(*args, **options))

    def _fault(self, name, value):
        signal.alarm(SECONDS)
        try:
            self._with(name, value)
        except lt.LifetimeWarning:  # the tests turn every warning into an error
            return None
        except Exception as error:
            if not (isinstance(error, ValueError | lt.ConvergenceError) and _is_ours(error)):
                place = traceback.extract_tb(error.__traceback__)[-1]
                return f"{error!r} at {Path(place.filename).name}:{place.lineno}"
        finally:
            signal.alarm(0)
        return None

    def check(self):
        """Fail with a list of the arguments that led to anything but an answer or our error."""
        before, faults = signal.signal(signal.SIGALRM, _hung), []
        try:
            expected = self.read(self.function(*self.args, **self.options))
            for name, good in self._arguments()[0].items():
                for value in layouts(good):
                    assert self._with(name, value) == expected, f"the layout of {name} matters"
                for value in spoilt(good):
                    if fault := self._fault(name, value):
                        faults.append(f"{name}={reprlib.repr(value)}: {fault}")
        finally:
            signal.signal(signal.SIGALRM, before)
        assert not faults, "\n".join(faults)
