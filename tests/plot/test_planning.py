"""Timelines, null laws, power and operating characteristics."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lifetime as lt
from tests.plot.drawn import FLUID, INSPECTED, LATE, artists, band, legend, xy


def shaded(ax):
    """Return the area of the tail."""
    x, y = artists(ax, "band")[1].get_paths()[0].vertices.T
    return abs(np.diff(x) @ (y[1:] + y[:-1])) / 2


def test_timeline_of_a_scheme(ax):
    lt.plot.timeline([2, 0, 1], ax=ax)
    assert_allclose(xy(ax, "steps"), [[0, 1, 1, 2, 2, 3, 3], [6, 6, 3, 3, 2, 2, 0]])
    assert_allclose(xy(ax, "failures"), [[1, 2, 3], [5, 2, 1]])
    assert_allclose(xy(ax, "removals")[1], [5, 3, np.nan, 1, 0, np.nan])
    assert [text.get_text() for text in ax.texts] == ["2", "1"]


def test_timeline_under_a_law(ax):
    lt.plot.timeline([0, 0, 2], lt.distribution("exponential", scale=60), ax=ax)
    assert_allclose(xy(ax, "failures")[0], np.cumsum([12, 15, 20]))
    assert_allclose(xy(ax, "end")[0], -60 * np.log(stats.beta.isf([0.025, 0.975], 3, 3)))


def test_timeline_with_late_entry(ax):
    lt.plot.timeline(LATE, ax=ax)
    assert_allclose(xy(ax, "steps")[:, 2::2], [np.arange(1, 10), [1, 3, 2, 3, 2, 1, 2, 1, 0]])


def test_the_null_law_of_wilcoxon(ax):
    result = lt.precedence.precedence_test([1, 3], [2, 4])
    lt.plot.null_distribution(lt.precedence.null_distribution(2, [0, 0]), result, ax=ax)
    x, y = xy(ax, "law")
    assert_allclose([x[::2], y[1::2]], [np.arange(2.5, 8), np.array([1, 1, 2, 1, 1, 0]) / 6])
    assert_allclose(xy(ax, "observed")[0], 4)
    assert_allclose(shaded(ax), 1 / 3)
    assert legend(ax)[1:] == ["Observed 4, p-value 0.333", "P(T ≤ observed) = 0.333"]


def test_the_tail_of_the_test_is_shaded_even_if_it_is_the_larger(ax):
    result = lt.precedence.precedence_test([1, 3], [2, 4], alternative="greater")
    lt.plot.null_distribution(lt.precedence.null_distribution(2, [0, 0]), result, ax=ax)
    assert_allclose(shaded(ax), 5 / 6)


def test_a_long_lattice_is_grouped(ax):
    lt.plot.null_distribution(lt.precedence.null_distribution(40, [0] * 40), 1450, ax=ax)
    assert "neighbouring values" in ax.get_ylabel()
    assert_allclose(shaded(ax), stats.norm.cdf(1450.5, 1620, np.sqrt(1600 * 81 / 12)), atol=2e-3)


def test_a_continuous_null_law(ax):
    lt.plot.null_distribution(lt.gof.null_distribution("spacings", [2, 0, 1]), 0.75, ax=ax)
    x, density = xy(ax, "law")
    assert_allclose(density, 2 - 4 * abs(x - 0.5), atol=0.004)
    assert_allclose(shaded(ax), 0.125, atol=1e-3)


def test_a_simulated_null_law(ax):
    law = lt.gof.null_distribution("edf", FLUID.scheme, n_resamples=9999, rng=1)
    lt.plot.null_distribution(law, law.ppf(0.1), tail="upper", ax=ax)
    assert_allclose(shaded(ax), 0.9, atol=0.02)
    assert band(ax)[1].max() == 0


def test_power_from_a_function_or_results(ax):
    # One unit of each kind: X fails first with the chance ratio/(1 + ratio).
    lt.plot.power([3, 1], lambda x: lt.precedence.power(1, [0], alpha=0.5, hazard_ratio=x), ax=ax)
    assert_allclose(xy(ax, "power"), [[1, 3], [0.5, 0.75]])
    assert_allclose(xy(ax, "size")[1], 0.5)
    lt.plot.power([2], [lt.Power(0.95, 0.04, 0.05)], ax=ax)
    assert_allclose(xy(ax, "errors", 2)[1, :2], [0.87, 1])


def test_a_demonstration_has_a_binomial_curve(ax):
    plan = lt.design.demonstration_plan(0.9, 100, shape=2, test_time=200, allowed_failures=1)
    lt.plot.operating_characteristic(plan, mark=0.1, ax=ax)
    p, chance = xy(ax, "oc")
    assert_allclose(chance, stats.binom.cdf(1, plan.n, 1 - (1 - p) ** 4))
    assert chance[0] > 0.99 > 0.01 > chance[-1]
    assert_allclose(xy(ax, "marks").ravel(), [0.1, plan.consumer_risk])


def test_a_normal_plan_has_a_noncentral_t_curve(ax):
    plan = lt.design.SamplingPlan("normal", [0] * 10, 1.5)
    lt.plot.operating_characteristic(plan, n_simulations=20_000, rng=1, ax=ax)
    p, chance = xy(ax, "oc")[:, ::20]
    assert_allclose(chance, stats.nct.sf(1.5 * 3, 9, stats.norm.isf(p) * 10**0.5), atol=0.012)


HEAVY = lt.distribution("loglogistic", shape=0.5, scale=1)
PLAN = lt.design.demonstration_plan(0.9, 1, shape=1, test_time=1)


@pytest.mark.parametrize(
    ("name", "arguments", "options", "message"),
    [
        ("timeline", [INSPECTED], {}, "unknown times"),
        ("timeline", [FLUID, HEAVY], {}, "goes with a scheme"),
        ("timeline", [[0, 0], HEAVY], {}, "no mean time"),
        ("null_distribution", [HEAVY], {}, "law must come from"),
        ("null_distribution", [lt.precedence.null_distribution(2, [0]), np.nan], {}, "observed"),
        ("power", [[1, 2], [lt.Power(1, 0, 0)]], {}, "one for each"),
        ("power", [[1], [0.5]], {}, "must give an lt.Power"),
        ("power", [[1], lt.Power(1, 0, 0)], {}, "a function or a list"),
        ("operating_characteristic", [FLUID], {}, "plan must be"),
        ("operating_characteristic", [PLAN], {"mark": 5}, "mark is 5"),
        ("operating_characteristic", [PLAN], {"method": "asymptotic"}, "does not apply"),
    ],
)
def test_refusals(name, arguments, options, message, ax):
    with pytest.raises(ValueError, match=message):
        getattr(lt.plot, name)(*arguments, ax=ax, **options)
