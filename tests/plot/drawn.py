"""Reading back what a picture holds."""

import numpy as np
from matplotlib.figure import Figure

import lifetime as lt

# Viveros and Balakrishnan (1994): 8 of 19 breakdowns of an insulating fluid.
FLUID = lt.Sample(
    [0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35], removals=[0, 0, 3, 0, 3, 0, 0, 5]
)
INSPECTED = lt.Sample.intervals([0, 10, 20, 30], [10, 20, 30, np.inf], counts=[2, 5, 9, 4])
LATE = lt.Sample.right_censored([3, 5, 6, 8, 9], [1, 1, 0, 1, 0], entry=[1, 2, 2, 4, 7])


def axes():
    return Figure().subplots()


def artists(ax, role, series=1):
    return [x for x in ax.get_children() if x.get_gid() == f"{role}-{series}"]


def xy(ax, role, series=1):
    (line,) = artists(ax, role, series)
    return line.get_xydata().T


def band(ax, which=0):
    """Return the distinct x of a band, with its lowest and highest y at each."""
    x, y = np.concatenate([path.vertices for path in artists(ax, "band")[which].get_paths()]).T
    places = np.unique(x)
    return places, *np.array([[y[x == at].min(), y[x == at].max()] for at in places]).T


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def bend(ax, x, y):
    """Return how far a curve is from straight on the page, as a share of its height."""
    x, y = ax.transScale.transform(np.column_stack([x, y])).T
    chord = y[0] + (y[-1] - y[0]) * (x - x[0]) / (x[-1] - x[0])
    return np.abs(y - chord).max() / np.ptp(y)


def field_data(n, stop=250):
    rng = np.random.default_rng(1)
    life, seen = 100 * rng.weibull(2, n), rng.uniform(0, stop, n)
    return lt.Sample.right_censored(np.minimum(life, seen), life <= seen)
