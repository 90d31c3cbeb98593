import copy
import itertools
import math
import pickle

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate

import lifetime as lt
from tests import textbook
from tests.textbook import FAMILIES, MEMBERS, POSITIVE, THRESHOLD, member

# Members that reach every branch of the tail formulas.
EXTREME = [
    *[("gamma", (shape, 7)) for shape in (1e-9, 0.002, 0.5, 1, 2, 14.5, 424, 1e4)],
    *[("inverse_gaussian", (2, shape)) for shape in (1e-12, 0.01, 1, 1e4)],
    *[("birnbaum_saunders", (alpha, 7)) for alpha in (1e-3, 20)],
    *[("weibull", (shape, 1e12)) for shape in (0.05, 200)],
    *[("burr12", params) for params in ((2, 1e8), (50, 1e-3))],
    *[("lindley", (rate,)) for rate in (1e-9, 1e4)],
]
ORDINARY = [(name, tuple(params.values())) for name, params in MEMBERS.items()]
TAILS = np.array([1e-300, 1e-100, 1e-20, 1e-3, 0.1, 0.3, 0.5])


def build(name, params):
    return lt.distribution(name, **dict(zip(MEMBERS[name], params, strict=True)))


def test_every_family_has_a_textbook_twin():
    assert sorted(lt.families.__all__) == sorted([*FAMILIES, "polynomial_exponential"])
    for name in FAMILIES:
        family = getattr(lt.families, name)
        assert (family.name, family.parameters) == (name, tuple(MEMBERS[name]))


@pytest.mark.parametrize(("name", "params"), ORDINARY + EXTREME)
@pytest.mark.parametrize("upper", [False, True])
def test_accurate_far_into_both_tails(name, params, upper):
    law = build(name, params)
    times = (law.isf if upper else law.ppf)(TAILS)
    usable = (abs(times) > 1e-290) & (abs(times) < 1e290) & (times != law.ppf(0))
    assert usable.any() or params[0] == 1e-9  # whose lower half underflows to 0
    with mp.workdps(60):
        for p, t in zip(TAILS[usable], times[usable], strict=True):
            pdf, cdf, sf = textbook.law(name, params, t)
            assert_allclose([law.cdf(t), law.sf(t)], [float(cdf), float(sf)], rtol=2e-12)
            assert abs(law.logpdf(t) - mp.log(pdf)) < 2e-12
            if pdf / sf > 1e-300:
                assert_allclose(law.hazard(t), float(pdf / sf), rtol=2e-12)
            # The error of the quantile, relative to the quantile.
            assert abs(((sf if upper else cdf) - p) / (pdf * t)) < 1e-12


@pytest.mark.parametrize("name", FAMILIES)
def test_logs_and_hazard_where_the_tail_underflows(name):
    t = 500.0 if name == "extreme_value" else 1e80
    with mp.workdps(400):
        pdf, _, sf = textbook.law(name, MEMBERS[name].values(), t)
        expected = [float(x) for x in (mp.log(pdf), mp.log(sf), -mp.log(sf), pdf / sf)]
    law = member(name)
    found = [law.logpdf(t), law.logsf(t), law.cumulative_hazard(t), law.hazard(t)]
    assert_allclose(found, expected, rtol=1e-12)


@pytest.mark.parametrize("name", FAMILIES)
def test_agrees_with_its_scipy_law(name):
    law, p = member(name), np.array([0.01, 0.4, 0.95])
    frozen = law.to_scipy()
    assert_allclose(frozen.cdf(law.ppf(p)), p, rtol=1e-10)
    assert_allclose(frozen.pdf(law.ppf(p)), law.pdf(law.ppf(p)), rtol=1e-10)
    assert_allclose([law.mean(), law.var(), law.std() ** 2], [*frozen.stats(), frozen.var()])


@pytest.mark.parametrize("name", FAMILIES)
def test_moments_against_quadrature(name):
    law = member(name)
    cuts = law.ppf([0, 0.01, 0.5, 0.99, 1])
    for order in [-0.5, 0.3, 1, 2, 3] if name in POSITIVE else [1, 2, 3, 4]:
        pieces = [
            integrate.quad(lambda t, k=order: t**k * law.pdf(t), a, b)[0]
            for a, b in itertools.pairwise(cuts)
        ]
        assert_allclose(law.moment(order), sum(pieces), rtol=1e-7)
    assert law.moment(0) == 1


@pytest.mark.parametrize(
    ("name", "params", "std"),
    [
        ("weibull", (1e9, 1), math.pi / math.sqrt(6) * 1e-9),
        ("loglogistic", (1e9, 1), math.pi / math.sqrt(3) * 1e-9),
        ("burr12", (1e9, 1), math.pi / math.sqrt(3) * 1e-9),
        ("lognormal", (0, 1e-9), 1e-9),
        ("weibull", (1, 1e200), 1e200),
        ("loglogistic", (2, 1), np.inf),
        ("burr12", (4, 0.5), np.inf),
    ],
)
def test_spread_does_not_cancel_or_overflow(name, params, std):
    assert_allclose(build(name, params).std(), std, rtol=1e-8)


def test_moments_that_do_not_exist():
    assert build("loglogistic", (1, 5)).mean() == np.inf
    assert build("burr12", (2, 0.5)).mean() == np.inf
    assert build("weibull", (2, 5)).moment(-2) == np.inf
    assert build("gamma", (2, 5)).moment(1e300) == np.inf


@pytest.mark.parametrize("name", FAMILIES)
def test_ends_of_the_support(name):
    law = member(name)
    start = 0 if name in POSITIVE else MEMBERS[name]["loc"] if name in THRESHOLD else -np.inf
    assert_array_equal(law.ppf([0, 1]), [start, np.inf])
    assert_array_equal(law.isf([1, 0]), [start, np.inf])
    t = [-np.inf, start - 1, start, np.inf]
    assert_array_equal([law.cdf(t), law.sf(t)], [[0, 0, 0, 1], [1, 1, 1, 0]])
    assert_array_equal(law.pdf([-np.inf, start - 1, np.inf]), 0)
    # Nothing is NaN even at the last doubles, and the limits continue the values before them.
    far = [-1.7e308, 5e-324, 1e-300, 1.7e308]
    assert_allclose(law.cdf(far) + law.sf(far), 1, rtol=1e-15)
    assert np.all(law.pdf(far) >= 0)
    if np.isfinite(law.hazard(np.inf)):
        assert_allclose(law.hazard(1e300), law.hazard(np.inf), rtol=1e-12, atol=1e-200)
    if name in THRESHOLD:  # only at 0 is the next double close enough
        law, start = lt.distribution(name, **MEMBERS[name] | {"loc": 0}), 0
    assert_allclose(law.pdf(np.nextafter(start, np.inf)), law.pdf(start), rtol=1e-12, atol=1e-200)


@pytest.mark.parametrize(("shape", "density"), [(0.5, np.inf), (1, 0.25), (2, 0)])
@pytest.mark.parametrize("name", ["weibull", "gamma", "loglogistic"])
def test_density_at_zero(name, shape, density):
    assert lt.distribution(name, shape=shape, scale=4).pdf(0) == density


def test_shapes_and_the_callers_array():
    law, t = member("gamma"), np.arange(6.0).reshape(2, 3).T
    assert type(law.cdf(2)) is float
    assert_array_equal(law.cdf(t), [[law.cdf(x) for x in row] for row in t])
    assert law.ppf([]).shape == (0,)
    assert_array_equal(t.T.ravel(), np.arange(6))


@pytest.mark.parametrize("name", FAMILIES)
def test_survives_pickling(name):
    law = member(name)
    for twin in pickle.loads(pickle.dumps(law)), copy.deepcopy(law):
        assert twin == law
        assert twin.family is getattr(lt.families, name)
    law.params.clear()
    assert law.params == MEMBERS[name]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lt.distribution("weibul"), "family='weibul' is not available.*'weibull'"),
        (lambda: lt.distribution(["weibull"]), "is not available"),
        (lambda: lt.distribution("weibull", shape=1), "needs a value for 'scale'"),
        (lambda: lt.distribution("exponential", rate=1), "'rate' is not a parameter"),
        (lambda: lt.distribution("exponential", scale=0), "'scale' must be positive"),
        (lambda: lt.distribution("normal", loc=np.nan, scale=1), "'loc' must be a finite"),
        (lambda: lt.distribution("exponential", scale=[1, 2]), "must be a finite number"),
        (lambda: member("weibull").cdf([1, np.nan]), r"x\[1\] is nan"),
        (lambda: member("weibull").ppf(1.5), "p is 1.5"),
        (lambda: member("normal").moment(0.5), "whole number"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    ("mean", "shape", "order"),
    [
        *[(1e-3, 1e-6, 80), (1e3, 1, -70.2), (1e-100, 1e-300, 2.2), (1, 1e9, 150.3), (1, 1e9, 1e5)],
        *[(1e200, 1e-200, order) for order in (-1, 0.5, 0.51, 1)],
        (1, 1e-306, 0.6),
    ],
)
def test_inverse_gaussian_moments_where_the_bessel_function_is_out_of_range(mean, shape, order):
    x = mp.mpf(shape) / mean
    expected = mp.mpf(mean) ** order * mp.besselk(order - 0.5, x) / mp.besselk(0.5, x)
    found = build("inverse_gaussian", (mean, shape)).moment(order)
    assert_allclose(found, float(expected), rtol=1e-12)


def test_birnbaum_saunders_where_its_parts_overflow():
    factor = (mp.besselk(160.5, 1) + mp.besselk(159.5, 1)) / (2 * mp.besselk(0.5, 1))
    found = build("birnbaum_saunders", (1, 1e-3)).moment(160)
    assert_allclose(found, float(factor * mp.mpf(1e-3) ** 160), rtol=1e-12)
    assert build("birnbaum_saunders", (1, 1e300)).pdf(1e-320) == 0
    assert build("birnbaum_saunders", (1e-200, 1)).hazard(1e-300) == 0
