"""Every public call that takes an argument is put to the trial."""

import inspect
from importlib import import_module
from pathlib import Path

from tests import public


def test_no_call_is_left_out():
    files = Path(__file__).parent.glob("test_*.py")
    tables = (getattr(import_module(f"tests.hostile.{x.stem}"), "CALLS", []) for x in files)
    tried = {call.name for table in tables for call in table}
    missing = [
        name
        for name, function in public.public_callables().items()
        if inspect.signature(function).parameters.keys() - {"self"} and name not in tried
    ]
    assert not missing
