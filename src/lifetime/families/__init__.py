"""The families of lifetime laws.

Every function that takes a family takes one of these objects or its name. Each has a ``name`` and
its ``parameters`` in order.

=========================== ==================================================================
``extreme_value``           ``loc, scale``: the smallest extreme value law
``normal``, ``logistic``    ``loc, scale``
``weibull``                 ``shape, scale``
``lognormal``               ``mu, sigma``, of the log of the time
``loglogistic``             ``shape, scale``
``exponential``             ``scale``
``exponential2``            ``loc, scale``: an exponential life that starts at ``loc``
``weibull3``                ``shape, scale, loc``: a Weibull life that starts at ``loc``
``half_normal``             ``scale``
``gamma``                   ``shape, scale``
``birnbaum_saunders``       ``alpha, beta``
``burr12``                  ``c, k``
``inverse_gaussian``        ``mean, shape``
``lindley``                 ``rate``
=========================== ==================================================================

`polynomial_exponential` makes further families in ``rate``, of which ``lindley`` is one.

Examples
--------
>>> import lifetime as lt
>>> lt.families.lognormal
<family lognormal(mu, sigma)>
"""

import typing as _typing

from . import _base, _registry

if _typing.TYPE_CHECKING:
    from ._polynomial_exponential import polynomial_exponential as polynomial_exponential

__all__ = [*_registry.NAMES, *_registry.MAKERS]


def __getattr__(name: str) -> _base.Family:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _typing.cast("_base.Family", _registry.load(name))


def __dir__() -> list[str]:
    return __all__
