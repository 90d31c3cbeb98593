"""The exceptions and the warning of the package."""

import inspect
import warnings


class NoEstimateError(ValueError):
    """The data are valid, but no estimate exists for them. The message says why.

    Examples
    --------
    >>> import lifetime as lt
    >>> try:
    ...     lt.fit(lt.Sample.type1([], 10, stop=500), "weibull")
    ... except lt.NoEstimateError as error:
    ...     print(error)
    no weibull estimate exists: the sample has no failures; with a known Weibull shape, lt.weibayes
    gives lower bounds
    """


class ConvergenceError(RuntimeError):
    """A solver gave up. Its last iterate is never returned.

    Examples
    --------
    >>> import lifetime as lt
    >>> issubclass(lt.ConvergenceError, RuntimeError)
    True
    """


class LifetimeWarning(UserWarning):
    """The class of every warning that the package gives.

    Examples
    --------
    >>> import warnings
    >>> import lifetime as lt
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", lt.LifetimeWarning)
    ...     fit = lt.fit([1.0, 2.0, 4.0], "weibull")
    """


def warn(message: str) -> None:
    """Give a `LifetimeWarning` at the line that called into the package."""
    frame, level = inspect.currentframe(), 1
    # A cached property puts a frame of functools in between.
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in ("lifetime", "functools"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, LifetimeWarning, stacklevel=level)
