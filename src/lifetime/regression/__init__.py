"""Life regression."""

from ._additive import *  # noqa: F403
from ._additive import __all__ as __all__
