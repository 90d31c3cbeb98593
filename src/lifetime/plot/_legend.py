"""A place for the legend that hides no data. This module loads matplotlib.

Matplotlib's own search is slow with many points, and cannot make room where there is none.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.font_manager import FontProperties

from .._results import Floats

SIZE = "small"
HANDLE = 2.6  # in font sizes, long enough to show the dashes
TALLEST = 0.6  # of the axes; a larger legend would squeeze the data too much
_ALONG = np.linspace(0, 1, 12)[:, None, None]


def _in_view(ax: Axes, paths: Sequence[Any]) -> Floats:
    """Return the points that are in view, as fractions of the axes."""
    points = np.concatenate([np.empty((0, 2)), *paths])
    return points[((points >= 0) & (points <= 1)).all(axis=1)]


def _obstacles(ax: Axes) -> tuple[Floats, Floats]:
    """Return points along the lines, and along the edges of the bands."""
    to_axes, paths = ax.transScale + ax.transLimits, []
    for line in ax.lines:
        if line.get_transform() is ax.transData:
            xy = to_axes.transform(line.get_xydata())
            joined = line.get_linestyle() != "None" and 1 < len(xy) < 1000
            paths.append((xy[:-1] + _ALONG * np.diff(xy, axis=0)).reshape(-1, 2) if joined else xy)
    bands = [
        x for band in ax.collections if isinstance(band, PolyCollection) for x in band.get_paths()
    ]
    return _in_view(ax, paths), _in_view(ax, [to_axes.transform(x.vertices) for x in bands])


def make_room(ax: Axes, texts: Sequence[str]) -> Any:
    """Return the emptiest corner, having stretched the view until it is free, if the view may."""
    font = FontProperties(size=SIZE).get_size_in_points() * ax.figure.dpi / 72
    width = (0.58 * max(map(len, texts)) + HANDLE + 3) * font / ax.bbox.width
    height = (1.55 * len(texts) + 1.8) * font / ax.bbox.height
    with np.errstate(all="ignore"):
        lines, bands = _obstacles(ax)

    def depths(points: Floats, corner: str) -> Floats:
        """Return how far each point in a corner's column is from its edge."""
        x, y = points.T
        beside = x > 1 - width if "right" in corner else x < width
        return np.asarray((1 - y if "upper" in corner else y)[beside])

    def cost(corner: str) -> tuple[float, int]:
        covered = max(0.0, height - depths(lines, corner).min(initial=1))
        return covered, int(np.count_nonzero(depths(bands, corner) < height))

    corner = min(["upper left", "upper right", "lower right", "lower left"], key=cost)
    covered = cost(corner)[0]
    if covered and height < TALLEST and ax.get_autoscaley_on():
        scale = ax.yaxis.get_transform()
        ends = scale.transform(np.array(ax.get_ylim()))
        side = int("upper" in corner)
        ends[side] += (ends[side] - ends[1 - side]) * covered / (1 - height)
        with np.errstate(over="ignore"):
            first, last = scale.inverted().transform(ends)
        if np.isfinite([first, last]).all() and (min(first, last) > 0 or ax.get_yscale() != "log"):
            ax.set_ylim(first, last, auto=None)
    return corner
