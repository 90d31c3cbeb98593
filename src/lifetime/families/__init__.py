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

Examples
--------
>>> import lifetime as lt
>>> lt.families.lognormal
<family lognormal(mu, sigma)>
"""

from . import _base, _registry

__all__ = list(_registry.NAMES)


def __getattr__(name: str) -> _base.Family:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _registry.as_family(name)


def __dir__() -> list[str]:
    return __all__
