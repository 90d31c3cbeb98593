"""Every public name has an example, and the examples in the docstrings and the manual run."""

import doctest
import inspect
import re
from operator import attrgetter
from pathlib import Path

import pytest

import lifetime as lt
from lifetime.families._base import Family
from tests import public
from tests.cli.test_manual import SESSIONS

ROOT = Path(__file__).parents[1]

NAMES = public.public_names() | public.public_members()
# A module or a property needs no example, but one that it has must run.
OPTIONAL = {module.__name__: module for module in public.modules()}
OPTIONAL |= {name: x for name, x in NAMES.items() if public.is_property(x)}
PUBLIC = {
    "Family": Family,
    **{name: x for name, x in NAMES.items() if inspect.isclass(x)},
    **public.public_callables(),
    **{name: x for name, x in OPTIONAL.items() if ">>>" in str(x.__doc__)},
}
PAGES = {
    page.relative_to(ROOT).as_posix(): page.read_text("utf-8")
    for pattern in ("README.md", "docs/*.md", "examples/**/README.md")
    for page in sorted(ROOT.glob(pattern))
}


def run(text, name):
    test = doctest.DocTestParser().get_doctest(text, {}, name, name, 0)
    return doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test)


@pytest.mark.parametrize("name", PUBLIC)
def test_docstring(name):
    failed, attempted = run(inspect.getdoc(PUBLIC[name]), name)
    assert attempted > 0
    assert failed == 0


@pytest.mark.parametrize("page", [page for page, text in PAGES.items() if ">>>" in text])
def test_manual(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert run(PAGES[page].replace("```", ""), page).failed == 0


@pytest.mark.parametrize("page", PAGES)
def test_no_example_is_left_out(page):
    for language, block in re.findall(r"^ *```(\w*)\n(.*?)^ *```$", PAGES[page], re.M | re.S):
        if language == "pycon":
            assert block.startswith(">>> ")
        elif language == "console":
            command, _, output = block.removeprefix("$ lifetime ").partition("\n")
            assert SESSIONS.get(command) == output
        elif language == "python":
            # Only a script that starts other processes has a reason not to be a session.
            assert '__name__ == "__main__"' in block
            compile(block, page, "exec")
        else:
            assert language in {"sh", "text", "c", "cython"}


@pytest.mark.parametrize("page", PAGES)
def test_the_names_in_the_prose_exist(page):
    for name in re.findall(r"`lt\.(\w+(?:\.\w+)*)", PAGES[page]):
        assert attrgetter(name)(lt) is not None


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\]\((docs/[\w-]+\.md)\)", PAGES["README.md"]))
    assert listed == {page for page in PAGES if page.startswith("docs/")}
