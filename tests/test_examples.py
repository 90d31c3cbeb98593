"""Every public name has an example, and the examples in the docstrings and the manual run."""

import doctest
import inspect
from pathlib import Path

import pytest

import lifetime as lt
import lifetime.cli
from lifetime.families._base import Family

ROOT = Path(__file__).parents[1]


def public(owner, prefix):
    """Yield the public modules, classes and functions below a module or a class."""
    names = getattr(owner, "__all__", None) or [x for x in vars(owner) if not x.startswith("_")]
    for name in names:
        item = getattr(owner, name)
        if inspect.isfunction(item) or inspect.ismethod(item) or inspect.isclass(item):
            yield f"{prefix}.{name}", item
        if inspect.ismodule(item) or inspect.isclass(item):
            yield from public(item, f"{prefix}.{name}")


PUBLIC = {
    "lt": lt,
    "lt.families": lt.families,
    "Family": Family,
    **dict(public(lt, "lt")),
    **dict(public(lifetime.cli, "lt.cli")),
}


def run(text, name):
    test = doctest.DocTestParser().get_doctest(text, {}, name, name, 0)
    return doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test)


@pytest.mark.parametrize("name", PUBLIC)
def test_docstring(name):
    failed, attempted = run(inspect.getdoc(PUBLIC[name]), name)
    assert attempted > 0
    assert failed == 0


PAGES = [p for p in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if ">>>" in p.read_text()]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_manual(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert run(page.read_text().replace("```", ""), page.name).failed == 0
