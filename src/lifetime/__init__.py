"""Exact and small-sample inference for life tests, with progressive censoring.

Examples
--------
>>> import lifetime as lt
>>> minutes = [0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35]
>>> sample = lt.Sample(minutes, removals=[0, 0, 3, 0, 3, 0, 0, 5])
>>> round(lt.fit(sample, "weibull").quantile(0.1).value, 3)
0.916
"""

import importlib as _importlib
import typing as _typing

from . import _build, families
from ._config import get_include, show_config
from ._data import RandomScheme, Sample, Scheme, read_sample, read_samples
from ._errors import ConvergenceError, LifetimeWarning, NoEstimateError
from ._fitting import Fit, Fits, Ranking, WeibayesBounds, fit, fit_many, rank_families, weibayes
from ._results import CriticalValues, Estimate, Interval, Power, SignificanceResult
from .families._distribution import Distribution
from .families._registry import distribution

__version__ = _build.VERSION

__all__ = [
    "ConvergenceError",
    "CriticalValues",
    "Distribution",
    "Estimate",
    "Fit",
    "Fits",
    "Interval",
    "LifetimeWarning",
    "NoEstimateError",
    "Power",
    "RandomScheme",
    "Ranking",
    "Sample",
    "Scheme",
    "SignificanceResult",
    "WeibayesBounds",
    "cli",
    "closeness",
    "compare",
    "cython_api",
    "datasets",
    "design",
    "distribution",
    "families",
    "fit",
    "fit_many",
    "forecast",
    "get_include",
    "gof",
    "nonparametric",
    "order_statistics",
    "pivotal",
    "plot",
    "precedence",
    "predict",
    "rank_families",
    "read_sample",
    "read_samples",
    "regression",
    "show_config",
    "simulate",
    "stress_strength",
    "systems",
    "unbiased",
    "weibayes",
]

if _typing.TYPE_CHECKING:
    from . import (
        cli,
        closeness,
        compare,
        cython_api,
        datasets,
        design,
        forecast,
        gof,
        nonparametric,
        order_statistics,
        pivotal,
        plot,
        precedence,
        predict,
        regression,
        simulate,
        systems,
        unbiased,
    )
    from .unbiased._stress_strength import stress_strength
else:

    def __getattr__(name):
        # The public names that are not bound above load on first use. All but one are submodules.
        if name == "stress_strength":
            return _importlib.import_module(".unbiased._stress_strength", __name__).stress_strength
        if name in __all__:
            return _importlib.import_module(f".{name}", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
