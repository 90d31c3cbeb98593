"""A Sphinx extension that writes `api/`: a page for each public module, from its `__all__`."""

import inspect
from pathlib import Path

from sphinx import addnodes

from lifetime.families._base import Family
from tests import public


def _class(name, kind):
    # The arguments of a result's constructor are private.
    callable_ = public.has_constructor(kind) or issubclass(kind, tuple)
    yield f".. autoclass:: {name}{'' if callable_ else '()'}"
    for base in public.public_bases(kind):
        path = next((f"lifetime.{k}" for k, x in public.public_names().items() if x is base), None)
        yield f"   A subclass of :class:`~{path or base.__name__}`."
    described = public.documented(kind, "Attributes")
    found = {key: x for key, x in public.members(kind).items() if key not in public.PROTOCOLS}
    for key, member in sorted(found.items(), key=lambda pair: public.is_method(pair[1])):
        if public.is_method(member):
            yield f"   .. automethod:: {key}"
        elif member and (member.__doc__ or key not in described):
            yield f"   .. autoproperty:: {key}"


def _entry(name, item):
    if inspect.isclass(item):
        yield from _class(name, item)
    elif callable(item):
        yield f".. autofunction:: {name}"
    elif isinstance(item, Family):
        yield f".. data:: {name}"
        yield f"   The family with the ``parameters`` ``{item.parameters}``."
    else:
        yield f".. data:: {name}\n   :value: {item!r}"


def _page(module):
    title, exports = module.__name__, public.exports(module)
    yield f"{title}\n{'=' * len(title)}"
    yield f".. automodule:: {title}"
    groups = {"Functions": [], "Classes": [], "Constants": []}
    for name, item in exports.items():
        other = "Functions" if callable(item) else "Constants"
        groups["Classes" if inspect.isclass(item) else other] += _entry(name, item)
    for heading, entries in groups.items():
        if entries:
            yield from (f"{heading}\n{'-' * len(heading)}", *entries)


def _write(app):
    folder = Path(app.srcdir, "api")
    folder.mkdir(exist_ok=True)
    pages = {folder / f"{x.__name__}.rst": "\n\n".join([*_page(x), ""]) for x in public.modules()}
    for stale in set(folder.glob("*.rst")) - set(pages):
        stale.unlink()
    for path, text in pages.items():
        path.write_text(text, "utf-8")


def _hide_abstract(app, doctree):
    # Users meet only the private subclasses, in which the method exists.
    for node in list(doctree.findall(addnodes.desc_annotation)):
        if node.astext().strip() == "abstractmethod":
            node.parent.remove(node)


def setup(app):
    """Write the pages before Sphinx looks for them."""
    app.connect("builder-inited", _write)
    app.connect("doctree-read", _hide_abstract)
    return {"parallel_read_safe": True}
