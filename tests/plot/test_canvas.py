"""What all pictures share: overlays, words, ticks, the legend, and leaving no trace."""

import inspect
import io
import itertools
import pickle
import subprocess
import sys

import numpy as np
import pytest

import lifetime as lt
from tests.plot.drawn import FLUID, artists, legend, xy


@pytest.mark.parametrize("name", lt.plot.__all__)
def test_the_axes_are_an_option(name):
    parameter = inspect.signature(getattr(lt.plot, name)).parameters["ax"]
    assert (parameter.kind, parameter.default) == (parameter.KEYWORD_ONLY, None)


def test_matplotlib_is_loaded_late_and_pyplot_never_with_an_axes():
    code = """
import sys, lifetime as lt
lt.plot.probability
assert not {"matplotlib", "scipy.stats"} & set(sys.modules)
sys.modules["matplotlib"] = None
try:
    lt.plot.survival([1, 2])
except ImportError as error:
    print(error)
del sys.modules["matplotlib"]
from matplotlib import figure, rcParams
before = repr(dict.items(rcParams))
lt.plot.probability([1, 2], ax=figure.Figure().subplots())
assert "matplotlib.pyplot" not in sys.modules and repr(dict.items(rcParams)) == before
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")
    assert "lifetime-inference[plot]" in done.stdout


def test_each_call_without_axes_opens_a_figure_unless_it_fails():
    from matplotlib import pyplot

    assert lt.plot.timeline([1]).figure is not lt.plot.timeline([1]).figure
    for options in ({"color": "reddish"}, {"ax": "left"}, {"label": ["a"]}, {"span": 3}):
        with pytest.raises(ValueError, match=f"{next(iter(options))} must be"):
            lt.plot.survival(FLUID, **options)
    assert len(pyplot.get_fignums()) == 2


def test_overlays_differ_in_more_than_colour_and_labels_stay_text(ax):
    labels = [r"$5 to $\nonsense{", "_private", 30]
    ax.axhline(0.1, label="B10")
    for k, label in enumerate(labels, 1):
        lt.plot.probability(FLUID.failures * k, label=label, ax=ax)
    assert legend(ax) == [*map(str, labels), "95% pointwise limits (exact)", "B10"]
    for role, look in (("fit", "get_color"), ("fit", "get_linestyle"), ("points", "get_marker")):
        assert len({getattr(artists(ax, role, k)[0], look)() for k in (1, 2, 3)}) == 3
    ax.get_legend().get_window_extent()  # a formula would be parsed here, and fail
    assert len(ax.legend().get_texts()) == 4
    ax.figure.savefig(io.BytesIO(), format="svg")


def test_unlike_pictures_do_not_share_axes_until_they_are_cleared(ax):
    lt.plot.survival(FLUID, label="old", ax=ax)
    with pytest.raises(ValueError, match="ax holds a survival curve"):
        lt.plot.probability(FLUID, ax=ax)
    ax.clear()
    lt.plot.probability(FLUID, label="new", confidence_level=None, ax=ax)
    assert legend(ax) == ["new"]


def test_a_figure_pickles_with_its_paper(ax):
    (copy,) = pickle.loads(pickle.dumps(lt.plot.probability(FLUID, "gamma", ax=ax).figure)).axes
    assert copy.get_yticks().tolist() == ax.get_yticks().tolist()


@pytest.mark.parametrize(
    "sample",
    [
        lt.Sample(FLUID.failures * 1e-9),
        lt.Sample(FLUID.failures + 1e12),
        lt.Sample([1e-100, 1e-3, 1, 1e80]),
        lt.Sample.type1([30, 55], 10**9, stop=100),
    ],
)
def test_tick_labels_are_distinct_and_apart(sample, ax):
    lt.plot.probability(sample, confidence_level=None, ax=ax)
    for labels in (ax.get_xticklabels(), ax.get_yticklabels()):
        assert len({label.get_text() for label in labels}) == len(labels) >= 3
        boxes = [label.get_window_extent() for label in labels]
        assert not any(a.overlaps(b) for a, b in itertools.pairwise(boxes))
    percents = [float(label.get_text().removesuffix("%")) for label in labels]
    np.testing.assert_allclose(percents, 100 * ax.get_yticks())


def test_room_is_made_for_the_legend(ax):
    lt.plot.likelihood(lt.datasets.ball_bearings().sample, "normal", ax=ax)
    box = ax.get_legend().get_window_extent()
    for line in ax.lines:
        assert not box.count_contains(ax.transData.transform(line.get_xydata()))


def test_the_users_view_and_words_are_kept(ax):
    ax.set(xlabel="Hours", ylim=(0.5, 1))
    lt.plot.survival(FLUID, color="red", ax=ax)
    assert (ax.get_xlabel(), ax.get_ylim()) == ("Hours", (0.5, 1))
    assert artists(ax, "steps")[0].get_color() == "red"
    assert xy(ax, "steps")[1, -1] < 0.54


@pytest.mark.parametrize(
    ("name", "data", "options", "message"),
    [
        ("survival", [1e-300, 2e-300], {}, "data reaches 2e-300"),
        ("survival", [1, 2], {"span": (0, 1e308)}, "span reaches"),
        ("hazard", [5e-324, 1, 2, 4], {}, "hazard of data"),
        ("timeline", lt.Sample([1, 1e308]), {}, "plan reaches"),
        ("probability", [1e-300, 2e-300], {"family": "normal"}, "data reaches"),
        ("hazard", [1, 2], {"cumulative": "no"}, "cumulative must be True or False"),
        ("probability", [1, 2], {"point_limits": "no"}, "point_limits must be True or False"),
    ],
)
def test_what_an_axis_cannot_show_and_flags_that_are_words(name, data, options, message, ax):
    with pytest.raises(ValueError, match=message):
        getattr(lt.plot, name)(data, ax=ax, **options)
    assert not ax.lines


def test_a_tiny_percentage_does_not_fill_the_legend(ax):
    lt.plot.timeline(
        [0, 1], lt.distribution("exponential", scale=1), confidence_level=1e-300, ax=ax
    )
    assert ax.get_legend().get_texts()[-1].get_text() == "When 1e-298% of tests end"


def test_too_many_marks(ax):
    plan = lt.design.demonstration_plan(0.9, 1, shape=2, n=5)
    with pytest.raises(ValueError, match="mark has 101 values"):
        lt.plot.operating_characteristic(plan, mark=[0.1] * 101, ax=ax)
