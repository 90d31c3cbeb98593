"""The axes that a picture goes on: its series, their styles, its words and its legend."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

# Okabe and Ito's colours, without the yellow. Markers and dashes repeat the distinction in grey.
COLORS = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"
MARKERS = "o", "s", "^", "D", "v", "P", "X", "*"
DASHES = "-", "--", "-.", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2))
GREY = "0.45"
SHADE = 0.16  # the opacity of a band
MANY = 2000  # past this many marks, a vector file holds them as an image
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}


class Series(NamedTuple):
    """The look of all that one call draws, and the user's name for it."""

    color: Any
    marker: str
    dashes: Any
    label: str | None


def check_style(label: object, color: object, ax: object) -> None:
    """Refuse the arguments that all pictures share, before any work is done or figure opened."""
    try:
        from matplotlib import axes, colors
    except ImportError as error:
        raise ImportError(
            "lifetime.plot needs matplotlib: pip install 'lifetime-inference[plot]'"
        ) from error
    if not (ax is None or isinstance(ax, axes.Axes)):
        raise ValueError(f"ax must be one matplotlib Axes, got {_checks.show(ax)}")
    if not (color is None or colors.is_color_like(color)):
        raise ValueError(f"color must be a matplotlib colour, got {_checks.show(color)}")
    if not (label is None or isinstance(label, str | int | float | np.number)):
        raise ValueError(f"label must be text or a number, got {_checks.show(label)}")


class Canvas:
    """What has been drawn on an axes. It is kept there, so that a later call can add to it."""

    def __init__(self, ax: "Axes", picture: str) -> None:
        self.ax, self.picture = ax, picture
        self.count = 0  # of the series
        self.artists: list[Artist] = []
        self.entries: list[tuple[str, tuple[Artist, ...]]] = []  # of the legend, for the series
        self.keys: dict[str, Artist] = {}  # and for the marks that they share

    @classmethod
    def on(cls, ax: "Axes | None", picture: str) -> "Canvas":
        """Return the canvas of an axes, or of a new figure."""
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.subplots(layout="constrained")[1]
        canvas: Canvas | None = vars(ax).get("_lifetime_canvas")
        if canvas is None or not any(artist.axes is ax for artist in canvas.artists):
            canvas = vars(ax)["_lifetime_canvas"] = cls(ax, picture)
            ax.grid(True, color=GREY, alpha=0.2, linewidth=0.6)
            ax.set_axisbelow(True)
        elif canvas.picture != picture:
            raise ValueError(
                f"ax holds {canvas.picture}, which cannot share its axes with {picture}: use "
                "another, or call ax.clear()"
            )
        return canvas

    def series(self, label: object, color: object) -> Series:
        """Return the look of the next series."""
        k, self.count = self.count, self.count + 1
        return Series(
            COLORS[k % len(COLORS)] if color is None else color,
            MARKERS[k % len(MARKERS)],
            DASHES[k % len(DASHES)],
            None if label is None else str(label),
        )

    def add(self, artist: "Artist", role: str) -> "Artist":
        """Record an artist, under an id such as "points-1" by which a user can find it."""
        artist.set_gid(f"{role}-{self.count}")
        self.artists.append(artist)
        return artist

    def line(self, role: str, x: ArrayLike, y: ArrayLike, series: Series, **look: Any) -> "Artist":
        """Draw a curve."""
        look = {"color": series.color, "linestyle": series.dashes, "linewidth": 1.6} | look
        return self.add(self.ax.plot(x, y, **{"marker": "", **look})[0], role)

    def marks(self, role: str, x: ArrayLike, y: ArrayLike, series: Series, **look: Any) -> "Artist":
        """Draw points, the smaller the more there are."""
        count = np.size(x)
        size = float(np.interp(count, [30, 200, MANY], [5.5, 3.5, 2]))
        base = {"marker": series.marker, "markersize": size, "markeredgewidth": size / 5}
        base |= {"linestyle": "", "zorder": 3, "rasterized": count > MANY}
        return self.line(role, x, y, series, **base | look)

    def band(
        self, x: ArrayLike, low: ArrayLike, high: ArrayLike, series: Series, key: str, **look: Any
    ) -> None:
        """Shade between two curves, which may run out of view without widening it."""
        from matplotlib.patches import Patch

        view = self.ax.dataLim.frozen()
        shade: dict[str, Any] = {"alpha": SHADE, "linewidth": 0}
        many = np.size(x) > MANY
        self.add(
            self.ax.fill_between(
                x, low, high, facecolor=series.color, rasterized=many, **shade | look
            ),
            "band",
        )
        self.ax.dataLim = view
        self.keys.setdefault(key, Patch(facecolor=self.key_color(series), **shade))

    def key_color(self, series: Series) -> Any:
        """Return the colour of a shared mark in the legend."""
        return series.color if self.count == 1 and series.label is None else GREY

    def name(self, series: Series, default: str | None, *artists: "Artist") -> None:
        """Enter a series in the legend."""
        text = default if series.label is None else series.label
        if text:
            self.entries.append((text, artists))
            # For a legend that the user makes later, which would read $ as TeX and skip a _name.
            artists[0].set_label(" " * text.startswith("_") + text.replace("$", r"\$"))

    def finish(self, xlabel: str, ylabel: str, loc: Any = "best") -> "Axes":
        """Name the axes, unless they have names, and renew the legend."""
        ax = self.ax
        if not ax.get_xlabel():
            ax.set_xlabel(xlabel, **PLAIN)
        if not ax.get_ylabel():
            ax.set_ylabel(ylabel, **PLAIN)
        ax.autoscale_view()
        ours = [entry for entry in self.entries if entry[1][0].axes is ax]
        ours += [(text, (key,)) for text, key in self.keys.items()]
        theirs = [x for x in ax.get_legend_handles_labels()[0] if x not in self.artists]
        if ours:
            legend = ax.legend(
                [*(artists for _, artists in ours), *theirs],
                [""] * len(ours) + [x.get_label() for x in theirs],
                loc=loc,
                fontsize="small",
                handlelength=2.6,
            )
            for text, (words, _) in zip(legend.get_texts(), ours, strict=False):
                text.set(text=words, **PLAIN)
        return ax
