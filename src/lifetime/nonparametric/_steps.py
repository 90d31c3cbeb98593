"""A law that is a staircase."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._results import Floats, Frozen, format_table

SHOWN = 10  # rows at each end of a long table


class Steps(Frozen):
    """Both tails of a law, before its first step and after each one."""

    _times: Floats
    _sf: Floats
    _cdf: Floats
    _headline: str

    def _look_up(self, t: ArrayLike, *columns: Floats) -> list[Any]:
        places = np.searchsorted(self._times, _checks.floats(t, "t"), side="right")
        return [column[places] if places.ndim else float(column[places]) for column in columns]

    def sf(self, t: ArrayLike) -> Any:
        """Return the estimate of P(T > t). It includes a step at `t`, and is flat after the last.

        Examples
        --------
        >>> import lifetime as lt
        >>> lt.nonparametric.kaplan_meier([10, 20, 30, 40]).sf([5, 10, 25])
        array([1.  , 0.75, 0.5 ])
        """
        return self._look_up(t, self._sf)[0]

    def cdf(self, t: ArrayLike) -> Any:
        """Return the estimate of P(T <= t), which keeps its digits however small it is.

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.nonparametric.kaplan_meier([10, 20, 30, 40]).cdf(10), 6)
        0.25
        """
        return self._look_up(t, self._cdf)[0]

    def _table(
        self, header: Sequence[str], count: int, row: Callable[[int], Sequence[str | float]]
    ) -> str:
        """Return the headline over a table, without the middle of a long one."""
        if count <= 2 * SHOWN + 1:
            body = [*map(row, range(count))]
        else:
            gap = ["..."] * len(header)
            body = [*map(row, range(SHOWN)), gap, *map(row, range(count - SHOWN, count))]
        return f"{self._headline}\n{format_table([header, *body])}" if count else self._headline
