"""The site: sphinx-build -W --keep-going docs build/site."""

import sys
from pathlib import Path

import lifetime

# The reference is written from the same walk as pins the public names.
sys.path += [str(Path(__file__).parent), str(Path(__file__).parents[1])]

project = "lifetime"
author = copyright = "The lifetime developers"
version = release = lifetime.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "numpydoc", "reference"]
default_role = "py:obj"
smartquotes = False  # it would turn --flag into a dash
myst_heading_anchors = 3

add_module_names = False
autodoc_typehints = "none"  # the docstrings give the types in words
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"lifetime {release}"
html_copy_source = False
