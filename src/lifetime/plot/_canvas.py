"""The axes that a picture goes on: its series, their styles, its words and its legend."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._results import Counts, Floats

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

_Values = TypeVar("_Values", bound=ArrayLike)

# Okabe and Ito's colours, without the yellow. Markers and dashes repeat the distinction in grey.
COLORS = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"
MARKERS = "o", "s", "^", "D", "v", "P", "X", "*"
DASHES = "-", "--", "-.", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2))
GREY = "0.45"
SHADE = 0.16  # the opacity of a band
MANY = 2000  # past this many marks, a vector file holds them as an image
MAX_POINTS = 20_000  # of a curve or a line of points
SMALLEST, LARGEST = 1e-280, 1e305  # beyond these, a linear axis collapses or its ticks overflow
OPEN: dict[str, Any] = {"markerfacecolor": "none"}  # a mark for a life that is only bounded


class Series(NamedTuple):
    """The look of all that one call draws, and the user's name for it."""

    color: Any
    marker: str
    dashes: Any
    label: str | None


def escape(text: str) -> str:
    """Return a text in which matplotlib will find no formula."""
    from matplotlib import rcParams

    return text.replace("$", r"\$") if rcParams["text.parse_math"] else text


def percent(fraction: float, digits: int = 12) -> str:
    """Return a fraction as a percentage, without an exponent unless that would fill a line."""
    if 0 < fraction < 1e-16:
        return f"{100 * fraction:.3g}%"
    return f"{np.format_float_positional(100 * fraction, digits, fractional=False, trim='-')}%"


def number(value: float) -> str:
    """Return a number to four digits, with an exponent only if it is far from 1."""
    return f"{float(f'{value:.4g}'):.7g}"


def thin(count: int) -> Counts:
    """Return the places to draw: both tails whole, and of the dense middle an even share."""
    if count <= MAX_POINTS:
        return np.arange(count)
    tail = MAX_POINTS // 4
    middle = np.linspace(tail, count - tail, 2 * tail, endpoint=False).astype(np.int64)
    return np.concatenate([np.arange(tail), middle, np.arange(count - tail, count)])


def check_size(values: _Values, name: str) -> _Values:
    """Return values, if matplotlib can give them a linear axis."""
    size = np.abs(values).max(initial=0)
    if size and not SMALLEST <= size <= LARGEST:
        raise ValueError(
            f"{name} reaches {size:.3g}, but an axis must reach between {SMALLEST:g} and "
            f"{LARGEST:g}: use another unit"
        )
    return values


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
        self.keys: dict[str, Artist | None] = {}  # and for the marks that they share

    @staticmethod
    def found(ax: "Axes | None") -> "Canvas | None":
        """Return the canvas of an axes, unless it has none or was cleared since."""
        canvas: Canvas | None = getattr(ax, "_lifetime_canvas", None)
        return canvas if canvas and any(x.axes is ax for x in canvas.artists) else None

    @classmethod
    def on(cls, ax: "Axes | None", picture: str) -> "Canvas":
        """Return the canvas of an axes, or of a new figure."""
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.subplots(layout="constrained")[1]
        canvas = cls.found(ax)
        if canvas is None:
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
        look.setdefault("marker", "")
        return self.add(self.ax.plot(x, y, **look)[0], role)

    def marks(self, role: str, x: ArrayLike, y: ArrayLike, series: Series, **look: Any) -> "Artist":
        """Draw points, the smaller the more there are."""
        count = np.size(x)
        size = float(np.interp(count, [30, 200, MANY], [5.5, 3.5, 2]))
        base: dict[str, Any] = {"marker": series.marker, "markersize": size}
        base["markeredgewidth"] = size / 5
        base |= {"linestyle": "", "zorder": 3, "rasterized": count > MANY}
        return self.line(role, x, y, series, **base | look)

    def cloud(self, role: str, x: Floats, y: Floats, series: Series, **look: Any) -> "Artist":
        """Draw points behind the curves: the paler, the more there are."""
        from matplotlib.colors import to_rgb

        tint = np.interp(len(x), [50, MANY], [0, 0.6])
        color = tuple(tint + (1 - tint) * np.array(to_rgb(series.color)))
        return self.marks(
            role, x, y, series, color=color, zorder=0.9 if tint > 0.3 else 1.9, **look
        )

    def band(
        self, x: ArrayLike, low: ArrayLike, high: ArrayLike, series: Series, **look: Any
    ) -> "Artist":
        """Shade between two curves."""
        base = {"facecolor": series.color, "alpha": SHADE, "linewidth": 0}
        base["rasterized"] = np.size(x) > MANY
        return self.add(self.ax.fill_between(np.asarray(x), low, high, **base | look), "band")

    def whiskers(self, role: str, x: ArrayLike, y: ArrayLike, series: Series, **look: Any) -> Any:
        """Draw thin strokes from (x[0], y[0]) to (x[1], y[1]), as one broken line."""
        x, y = np.broadcast_arrays(x, y)
        gaps = np.full(x.shape[1], np.nan)
        base = {"linestyle": "-", "linewidth": 0.8, "alpha": 0.7, "rasterized": len(gaps) > MANY}
        path = (np.column_stack([*ends, gaps]).ravel() for ends in (x, y))
        return self.line(role, next(path), next(path), series, **base | look)

    def note(
        self, text: str, x: float, y: float, series: Series, right: float, up: float = 0
    ) -> None:
        """Write beside a place, at a distance in points."""
        look: dict[str, Any] = {"ha": "left" if right > 0 else "right", "va": "center"}
        look |= {"color": series.color, "fontsize": "small", "usetex": False}
        look["bbox"] = {"facecolor": self.ax.get_facecolor(), "alpha": 0.7, "pad": 0.5, "lw": 0}
        note = self.ax.annotate(text, (x, y), (right, up), textcoords="offset points", **look)
        self.add(note, "note")

    @contextmanager
    def unbounded(self) -> Iterator[None]:
        """Let what is drawn inside run out of view, without widening it."""
        view, empty = self.ax.dataLim.frozen(), self.ax.ignore_existing_data_limits
        yield
        self.ax.dataLim, self.ax.ignore_existing_data_limits = view, empty

    def show(self, x: ArrayLike, y: ArrayLike) -> None:
        """Keep some points in view."""
        self.ax.update_datalim(np.column_stack(np.broadcast_arrays(x, y)))

    def key(self, text: str, artist: "Artist | None" = None) -> None:
        """Explain a kind of mark in the legend, once for all series."""
        self.keys.setdefault(text, artist)

    def name(self, series: Series, default: str | None, *artists: "Artist") -> None:
        """Enter a series in the legend."""
        text = default if series.label is None else series.label
        if text:
            self.entries.append((text, artists))
            # For a legend that the user makes later, which would skip a _name.
            artists[0].set_label(" " * text.startswith("_") + escape(text))

    def _sample_of(self, artist: "Artist | None") -> "Artist":
        """Return a shared mark as the legend shows it: in grey, once it belongs to several."""
        from matplotlib.lines import Line2D
        from matplotlib.patches import Patch

        if artist is None:
            return Patch(visible=False)
        if isinstance(artist, Line2D):
            line = Line2D([], [])
            line.update_from(artist)
            line.set_markersize(max(line.get_markersize(), 4))
            if self.count > 1:
                line.set_color(GREY)
            return line
        color = GREY if self.count > 1 else artist.get_facecolor()[0]  # type: ignore[attr-defined]
        return Patch(facecolor=color, alpha=artist.get_alpha(), linewidth=0)

    def finish(self, xlabel: str, ylabel: str) -> "Axes":
        """Name the axes, unless they have names, and renew the legend."""
        from . import _legend

        ax = self.ax
        if not ax.get_xlabel():
            ax.set_xlabel(escape(xlabel))
        if not ax.get_ylabel():
            ax.set_ylabel(escape(ylabel))
        ax.autoscale_view()
        ours = [entry for entry in self.entries if entry[1][0].axes is ax]
        ours += [(text, (self._sample_of(artist),)) for text, artist in self.keys.items()]
        theirs = [x for x in ax.get_legend_handles_labels()[0] if x not in self.artists]
        if ours:
            texts = [text for text, _ in ours] + [str(x.get_label()) for x in theirs]
            # The words go in afterwards: matplotlib would skip a _name.
            legend = ax.legend(
                [*(artists for _, artists in ours), *theirs],
                [""] * len(ours) + texts[len(ours) :],
                loc=_legend.make_room(ax, texts),
                fontsize=_legend.SIZE,
                handlelength=_legend.HANDLE,
            )
            for text, (words, _) in zip(legend.get_texts(), ours, strict=False):
                text.set(text=words, parse_math=False, usetex=False)
        return ax
