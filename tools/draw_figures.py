"""Draw the figures of the README and docs/plots.md: python tools/draw_figures.py."""

import io
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

import lifetime as lt

IMAGES = Path(__file__).parents[1] / "docs" / "images"


def fluid(ax):
    """Draw the picture of the README's example."""
    fit = lt.fit(lt.datasets.insulating_fluid_progressive().sample, "weibull")
    lt.plot.probability(fit, ax=ax)
    ax.set_xlabel("Minutes")


def fits(first, second, third, fourth):
    """Draw the pictures of a fit."""
    groups = lt.datasets.insulating_fluid().groups
    for kilovolts in (30, 34, 38):
        lt.plot.probability(groups[kilovolts], label=f"{kilovolts} kV", ax=first)
        lt.plot.likelihood(groups[kilovolts], label=f"{kilovolts} kV", ax=second)
    lt.plot.survival(lt.datasets.generator_fans().sample, "weibull", ax=third)
    lt.plot.hazard(lt.datasets.guinea_pigs().sample, "lognormal", ax=fourth)


def plans(first, second, third, fourth):
    """Draw the pictures of tests and plans."""
    life = lt.distribution("weibull", shape=2, scale=1000)
    lt.plot.timeline([0, 0, 3, 0, 3, 0, 0, 5], life, ax=first)
    x = [0.49, 0.64, 0.82, 0.93, 1.08, 1.99, 2.06, 2.15, 2.57]
    y = lt.Sample.type2([1.34, 1.49, 1.56, 2.10, 2.12, 3.83], 10)
    result = lt.precedence.precedence_test(x, y, n1=10)
    lt.plot.null_distribution(lt.precedence.null_distribution(10, y.scheme), result, ax=second)
    ratios = np.linspace(1, 4, 13)
    for n in (10, 20):
        scheme = lt.Scheme.type2(n, n // 2)
        powers = [lt.precedence.power(n, scheme, hazard_ratio=ratio) for ratio in ratios]
        lt.plot.power(ratios, powers, xlabel="Hazard ratio", label=f"{n} of each", ax=third)
    for failures in (0, 2):
        plan = lt.design.demonstration_plan(
            0.9, 1000, shape=2, test_time=1000, allowed_failures=failures
        )
        lt.plot.operating_characteristic(plan, mark=0.02, ax=fourth)


def regressions(first, second, third, fourth):
    """Draw the pictures of regressions."""
    motors, air = lt.datasets.motorettes(), lt.datasets.air_quality()
    fit = lt.regression.fit(motors.samples, lt.regression.arrhenius(motors.X))
    lt.plot.life_stress(fit, transform="arrhenius", span=(130, 220), ax=first)
    additive = lt.regression.fit_additive(air.sample, None, air.covariates)
    lt.plot.term(additive, "wind", ax=second)
    lt.plot.envelope(additive.envelope(rng=1), ax=third)
    lt.plot.influence(additive.influence(), ax=fourth)


def save(draw, inches, panels):
    """Draw on a square grid of panels, into the file that has the function's name."""
    figure, buffer = Figure(inches, dpi=80, layout="constrained"), io.BytesIO()
    draw(*figure.subplots(panels, panels, squeeze=False).ravel())
    figure.savefig(buffer, format="png")
    # A palette makes the file several times smaller.
    image = Image.open(buffer).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    image.save(IMAGES / f"{draw.__name__}.png", optimize=True)


if __name__ == "__main__":
    save(fluid, (7, 4), 1)
    for draw in (fits, plans, regressions):
        save(draw, (11, 8), 2)
