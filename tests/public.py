"""The one walk over the public interface, for the tests and for the reference in the manual.

Names are as a user writes them after `lt.`: "fit", "gof.power", "design.SamplingPlan". A member
goes by its class alone, as "Fit.quantile", unless two modules have a class of that name, as in
"gof.NullDistribution.cdf".
"""

import inspect
import pkgutil
import re
from collections import Counter
from functools import cache, cached_property
from importlib import import_module

import lifetime as lt

PROTOCOLS = {"__call__", "__contains__", "__getitem__", "__iter__", "__len__"}


def is_ours(kind):
    return kind.__module__.partition(".")[0] == "lifetime"


def is_property(member):
    return isinstance(member, property | cached_property)


def is_method(member):
    return inspect.isroutine(member) and callable(member)


@cache
def modules(package=lt):
    """Return the package and the modules below it that have no leading underscore."""
    found = [package]
    for name in sorted(x.name for x in pkgutil.iter_modules(getattr(package, "__path__", []))):
        if not name.startswith("_"):
            found += modules(import_module(f"{package.__name__}.{name}"))
    return found


def exports(module):
    """Return what a module exports, but for other modules."""
    found = {name: getattr(module, name) for name in sorted(module.__all__)}
    return {name: item for name, item in found.items() if not inspect.ismodule(item)}


@cache
def public_names():
    """Return what all the modules export."""
    return {
        f"{module.__name__}.{name}".removeprefix("lifetime."): item
        for module in modules()
        for name, item in exports(module).items()
    }


def public_bases(kind):
    """Return the nearest bases that a user can name: our exported ones, and exceptions."""
    named = [
        base
        for base in kind.__mro__[1:]
        if any(base is x for x in public_names().values()) or issubclass(base, Exception)
    ]
    return [x for x in named if not any(y is not x and issubclass(y, x) for y in named)]


def documented(kind, section):
    """Return the names in one section of a class's own docstring."""
    text = inspect.cleandoc(kind.__doc__ or "")
    found = re.search(rf"^{section}\n-+\n(.*?)(?=^\w[\w ]*\n-+$|\Z)", text, re.M | re.S)
    entries = re.findall(r"^(\w+(?:, \w+)*)(?: :.*)?$", found[1] if found else "", re.M)
    return [name for entry in entries for name in entry.split(", ")]


def has_constructor(kind):
    """Whether users may call a class. A result is made only by the function that returns it."""
    return bool(documented(kind, "Parameters"))


def members(kind):
    """Return the methods and properties of a class, and None for each plain attribute.

    What it inherits from a public class is left to that class.
    """
    elsewhere = {x for base in public_bases(kind) for x in base.__mro__}
    found = {}
    for owner in reversed([x for x in kind.__mro__ if is_ours(x) and x not in elsewhere]):
        for name in [
            *inspect.get_annotations(owner),
            *documented(owner, "Attributes"),
            *vars(owner),
        ]:
            if not name.startswith("_") or name in PROTOCOLS:
                member = getattr(kind, name, None)
                found[name] = member if is_method(member) or is_property(member) else None
    return dict(sorted(found.items()))


@cache
def public_members():
    """Return the members of all the exported classes."""
    classes = {name: x for name, x in public_names().items() if inspect.isclass(x)}
    count = Counter(kind.__name__ for kind in classes.values())
    return {
        f"{kind.__name__ if count[kind.__name__] == 1 else name}.{key}": member
        for name, kind in classes.items()
        for key, member in members(kind).items()
    }


def public_callables():
    """Return the functions, the classes that users may call, and the methods."""
    return {
        name: x
        for name, x in (public_names() | public_members()).items()
        if (has_constructor(x) if inspect.isclass(x) else is_method(x)) and not name.endswith("__")
    }


def parameters(function):
    """Return the signature as text, without annotations and `self`."""
    found = inspect.signature(function).parameters.values()
    plain = [x.replace(annotation=x.empty) for x in found if x.name != "self"]
    return str(inspect.Signature(plain))
