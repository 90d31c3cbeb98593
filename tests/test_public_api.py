"""The public names and signatures are those of api.txt, and nothing else can be reached.

After a deliberate change, rewrite that file with `python -m tests.test_public_api`.
"""

import argparse
import difflib
import inspect
import re
import types
import typing
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import lifetime as lt
from lifetime._results import Frozen
from lifetime.cli._main import _parser
from lifetime.families._base import Family, Solution
from tests import public

PINNED = Path(__file__).with_name("api.txt")
HEADER = "# The public interface. `python -m tests.test_public_api` rewrites this file."
# These draw, print, need files or make a family, and give no class of result of their own.
NOT_TRIED = "plot.", "cli.", "read_sample", "families."


def describe_class(name, kind):
    bases = ", ".join(base.__name__ for base in public.public_bases(kind))
    yield f"class {name}({bases})" if bases else f"class {name}"
    fields = getattr(kind, "_fields", ())
    if fields:
        yield f"    named tuple {public.parameters(kind)}"
    elif public.has_constructor(kind):
        yield f"    {name}{public.parameters(kind)}"
    for key, member in public.members(kind).items():
        if public.is_method(member):
            bound = isinstance(inspect.getattr_static(kind, key), classmethod | staticmethod)
            yield f"    {name * bound}.{key}{public.parameters(member)}"
        elif key not in fields:
            yield f"    .{key}"  # a property and a plain attribute are one to the user


def describe(name, item):
    if inspect.isclass(item):
        yield from describe_class(name, item)
    elif isinstance(item, Family):
        attributes = " ".join(f".{key}" for key in public.members(type(item)))
        yield f"family {name}({', '.join(item.parameters)}) {attributes}"
    elif callable(item):
        yield f"{name}{public.parameters(item)}"
    else:
        yield f"{name} = {item!r}"


def describe_command(words, parser):
    yield from ("", f"$ {words}")
    commands, positions, flags = {}, [], []
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            commands = action.choices
            continue
        line = [", ".join(action.option_strings) or f"<{action.dest}>"]
        if action.nargs != 0:
            value = "|".join(map(str, action.choices)) if action.choices else "VALUE"
            line.append(f"{value}{action.nargs or ''}")
            if action.default not in (None, argparse.SUPPRESS):
                line.append(f"(default {action.default!r})")
        if action.required and action.option_strings:
            line.append("(required)")
        (flags if action.option_strings else positions).append(" ".join(line))
    yield from (f"    {line}" for line in [*positions, *sorted(flags)])
    for word in sorted(commands):
        yield from describe_command(f"{words} {word}", commands[word])


def interface():
    lines = [HEADER]
    for module in public.modules():
        lines += ["", f"[{module.__name__}]"]
        for name, item in public.exports(module).items():
            lines += describe(name, item)
    return [*lines, *describe_command("lifetime", _parser())]


def test_the_interface_is_the_pinned_one():
    pinned = PINNED.read_text("utf-8").splitlines()
    changes = list(difflib.unified_diff(pinned, interface(), "api.txt", "now", lineterm=""))
    assert not changes, "\n".join(changes)


def test_the_pin_holds_nothing_of_one_machine_or_version():
    assert not re.findall(r".*(?: at 0x|np\.|numpy\.|array\(|<class).*", "\n".join(interface()))


def strays(module):
    """Return what can be reached in a module, and is neither exported nor private."""
    below = [x.__name__.rpartition(".") for x in public.modules()]
    names = {*vars(module), *dir(module), *(x for up, _, x in below if up == module.__name__)}
    return sorted(x for x in names if not x.startswith("_") and x not in module.__all__)


@pytest.mark.parametrize("module", public.modules(), ids=lambda module: module.__name__)
def test_every_name_is_exported_or_private(module):
    assert not strays(module)
    assert len(set(module.__all__)) == len(module.__all__)
    assert not [name for name in module.__all__ if name.startswith("_")]


def classes_below(kind):
    return {kind}.union(*map(classes_below, type.__subclasses__(kind)))


def unexported(annotation):
    """Return the classes of ours that an annotation names and no module exports."""
    if isinstance(annotation, str):  # it may name what is imported for the type checker only
        words = re.findall(r"\w+", annotation)
        found = [x for base in (Frozen, tuple) for x in classes_below(base) if x.__name__ in words]
    else:
        found = [typing.get_origin(annotation) or annotation]
    # The families are public as objects, and the pin has their attributes. Their class is not.
    allowed = [*classes_below(Family), *public.public_names().values()]
    names = {
        x.__name__
        for x in found
        if inspect.isclass(x) and public.is_ours(x) and not any(x is y for y in allowed)
    }
    inner = [getattr(x, "__forward_arg__", x) for x in typing.get_args(annotation)]
    return names.union(*map(unexported, inner))


def test_results_are_of_exported_classes():
    given = {}
    for name, item in (public.public_names() | public.public_members()).items():
        if inspect.isclass(item):
            for owner in filter(public.is_ours, item.__mro__):
                fields = inspect.get_annotations(owner).items()
                given |= {f"{name}.{key}": x for key, x in fields if not key.startswith("_")}
        elif public.is_property(item) or public.is_method(item):
            function = getattr(item, "fget", None) or getattr(item, "func", item)
            given[name] = inspect.signature(function).return_annotation
    assert not {name: found for name, x in given.items() if (found := unexported(x))}


def undescribed(kind):
    """Return the attributes that have no entry in the class's docstring, and none of their own."""
    listed = {x for base in kind.__mro__ for x in public.documented(base, "Attributes")}
    return [
        key
        for key, member in public.members(kind).items()
        if key not in listed | public.PROTOCOLS and not (member and member.__doc__)
    ]


def test_every_attribute_is_described():
    classes = {name: x for name, x in public.public_names().items() if inspect.isclass(x)}
    assert not {name: found for name, x in classes.items() if (found := undescribed(x))}


def unpinned(result):
    """Return the public attributes that an object has, and its exported classes do not declare."""
    exported = [x for x in public.public_names().values() if inspect.isclass(x)]
    declared = {key for x in exported if isinstance(result, x) for key in public.members(x)}
    declared.update(getattr(result, "columns", ()))  # of a table, where they are attributes
    return sorted({x for x in dir(result) if not x.startswith("_")} - declared)


@pytest.fixture(scope="module")
def frozen():
    files = Path(__file__).with_name("hostile").glob("test_*.py")
    tables = (getattr(import_module(f"tests.hostile.{x.stem}"), "CALLS", []) for x in files)
    calls = {x.name: x for table in tables for x in table if not x.name.startswith(NOT_TRIED)}
    results = {name: x.function(*x.args, **x.options) for name, x in calls.items()}
    frozen = {name: x for name, x in results.items() if isinstance(x, Frozen)}
    assert {"fit", "pivotal.shape_test", "AdditiveFit.influence"} <= set(frozen)
    return frozen


def test_results_hold_only_what_is_pinned(frozen):
    assert not {name: found for name, x in frozen.items() if (found := unpinned(x))}


def changeable(result):
    """Return the public fields through which a caller could change the result."""
    return [
        key
        for key, x in vars(result).items()
        if not key.startswith("_")
        and (x.flags.writeable if isinstance(x, np.ndarray) else isinstance(x, dict | list | set))
    ]


def test_results_hold_nothing_that_can_be_changed(frozen):
    assert not {name: found for name, x in frozen.items() if (found := changeable(x))}


def test_the_checks_find_what_they_look_for():
    module = types.ModuleType("topic")
    vars(module).update(__all__=["shown"], shown=1, np=2, _hidden=3)
    assert strays(module) == ["np"]
    assert unexported(dict[str, Solution | lt.Fit]) == unexported("Solution | Fit") == {"Solution"}
    assert unpinned(lt.SignificanceResult(1.0, 0.5, "exact", split=2)) == ["split"]
    assert changeable(types.SimpleNamespace(a={}, b=np.ones(1), c=(), _d=[])) == ["a", "b"]
    fields = {"__annotations__": {"bare": int, "told": int}, "__module__": "lifetime"}
    kind = type("Result", (), fields | {"__doc__": "Attributes\n---\ntold : int\n    Text."})
    assert undescribed(kind) == ["bare"]
    names = public.public_callables()
    assert {"fit", "gof.power", "Fit.quantile", "Sample", "Sample.type2"} <= set(names)
    assert {"KaplanMeier.sf", "gof.NullDistribution.cdf", "design.SamplingPlan"} <= set(names)
    assert not {"Fit", "Fit.params", "families.weibull"} & set(names)


if __name__ == "__main__":
    PINNED.write_text("\n".join([*interface(), ""]), "utf-8", newline="\n")
