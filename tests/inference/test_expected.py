import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate

import lifetime as lt
from lifetime import Sample
from tests.textbook import FLUID, MEMBERS, REGULAR, observe


@pytest.mark.parametrize("name", REGULAR)
def test_under_a_scheme_it_is_that_of_the_design(name):
    sample = observe(name, "progressive")
    fit, observed = lt.fit(sample, name, information="expected"), lt.fit(sample, name)
    design = lt.design.information(fit.distribution, sample.scheme)
    assert_allclose(fit.cov, design.cov, rtol=1e-11)
    assert_allclose(list(fit.se.values()), np.sqrt(np.diag(design.cov)), rtol=1e-11)
    assert_allclose(observed.information(kind="expected"), design.matrix, rtol=1e-10)
    # The choice moves the Wald limits and nothing else.
    assert_allclose(fit.information(), observed.information(), rtol=1e-15)
    assert fit.quantile(0.1, method="lr")[2:] == observed.quantile(0.1, method="lr")[2:]
    key = next(iter(fit.params))
    assert_allclose(np.diff(fit.interval(key, method="wald")), 3.919928 * fit.se[key], rtol=1e-6)


def until(law, stop):
    """The information in one unit that is watched until `stop`, from numerical scores."""

    def scores(x):
        def at(key, step):
            moved = {**law.params, key: law.params[key] + step}
            return np.log(lt.distribution(law.family, **moved).hazard(x))

        return np.array([(at(key, 1e-5) - at(key, -1e-5)) / 2e-5 for key in law.params])

    # In log u, where u is the cdf, the integrand is smooth.
    def integrand(log_u):
        s = scores(law.ppf(np.exp(log_u)))
        return s[:, None] * s * np.exp(log_u)

    return integrate.fixed_quad(integrand, -36, np.log(law.cdf(stop)), n=200)[0]


@pytest.mark.parametrize("name", REGULAR)
def test_time_censoring_against_plain_integration(name):
    sample = observe(name, "type1")
    fit = lt.fit(sample, name)
    found = fit.information(kind="expected")
    assert_allclose(found, sample.n * until(fit.distribution, sample.stop), rtol=1e-7)
    twin = Sample.intervals(sample.low, sample.high, counts=sample.counts)
    assert_allclose(lt.fit(twin, name).information(kind="expected"), found, rtol=1e-9)


@pytest.mark.parametrize("name", ["weibull", "logistic", "gamma"])
def test_random_censoring_mixes_over_the_reverse_kaplan_meier_law(name):
    # At 2, one of the 5 units that did not fail by then is censored; at 4, two of 3.
    sample = Sample.right_censored(
        [4, 1, 2, 2, 3, 6], [0, 1, 1, 0, 1, 1], counts=[2, 1, 1, 1, 1, 1]
    )
    fit = lt.fit(sample, name)
    law, never = fit.distribution, lt.design.information(fit.distribution, [0]).matrix
    expected = until(law, 2) / 5 + until(law, 4) * 8 / 15 + never * 4 / 15
    assert_allclose(fit.information(kind="expected"), 7 * expected, rtol=1e-7)


def test_a_stop_counts_even_if_every_unit_failed():
    fit = lt.fit(Sample.type1([1, 2, 3], 3, stop=4), "exponential")
    assert_allclose(fit.information(kind="expected"), 3 * -np.expm1(-2) / 4, rtol=1e-10)


def test_birnbaum_saunders_in_closed_form():
    # Ng (2002), chapter 11, with his integral written through Mills' ratio.
    fit = lt.fit(observe("birnbaum_saunders", "type1", 200).failures, "birnbaum_saunders")
    alpha, beta = fit.params.values()
    mills = 1 / lt.distribution("normal", loc=0, scale=1).hazard(2 / alpha)
    expected = np.diag([2 / alpha**2, (1 / alpha**2 + 0.5 - mills / (2 * alpha)) / beta**2])
    assert_allclose(fit.information(kind="expected") / fit.sample.n, expected, atol=1e-10)


@pytest.mark.parametrize("place", [0, 1])
@pytest.mark.parametrize("name", ["weibull", "normal", "gamma"])
def test_with_a_fixed_parameter(name, place):
    key, value = list(MEMBERS[name].items())[place]
    fit = lt.fit(FLUID, name, fixed={key: value}, information="expected")
    matrix = lt.design.information(fit.distribution, FLUID.scheme).matrix
    free = 1 - place
    assert_allclose(fit.cov, np.diag(np.eye(2)[free] / matrix[free, free]), rtol=1e-11)
    assert not lt.fit(FLUID, name, fixed=MEMBERS[name], information="expected").cov.any()


@pytest.mark.parametrize(
    ("sample", "name", "message"),
    [
        (observe("weibull", "inspected"), "weibull", "right-censored"),
        (observe("weibull", "late"), "weibull", "without late entry"),
        (FLUID, "exponential2", "no expected information"),
    ],
)
def test_where_it_does_not_apply(sample, name, message):
    with pytest.raises(ValueError, match=message):
        lt.fit(sample, name, information="expected")


@pytest.mark.parametrize("kind", ["observed", "expected"])
@pytest.mark.parametrize("unit", [1e-300, 1e300])
@pytest.mark.parametrize(("name", "powers"), [("weibull", [0, 1]), ("extreme_value", [1, 1])])
def test_information_overflows_entry_by_entry(name, powers, unit, kind):
    plain, scaled = (
        lt.fit(Sample.type2(np.array([2, 3, 9, 11]) * c, 9), name).information(kind=kind)
        for c in (1, unit)
    )
    units = unit ** np.array(powers)
    with np.errstate(over="ignore"):
        assert_allclose(scaled, plain / units / units[:, None], rtol=1e-8)
