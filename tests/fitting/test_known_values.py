"""Fits against published figures, R, closed forms and 50-digit arithmetic."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lifetime as lt
from tests.textbook import BEARINGS, FLUID, LOG_FLUID


def summary(fit):
    return [*fit.params.values(), *fit.se.values(), fit.loglik]


def test_ng_example_7_1():
    assert_allclose(summary(lt.fit(LOG_FLUID, "normal"))[:2], [1.882, 1.615], atol=5e-4)


def test_ng_table_8_7():
    logs = [-1.6608, -0.2485, 0.27, 1.1505, 1.5411, 2.0806, 3.4578, 3.603]
    fit = lt.fit(lt.Sample(logs, removals=[0, 11, 0, 0, 0, 0, 0, 0]), "extreme_value")
    assert_allclose(summary(fit)[:2], [2.4398, 1.2056], atol=6e-5)
    # The table's variances are in units of the squared scale.
    expected = [[0.1251, -0.0016], [-0.0016, 0.0496]]
    assert_allclose(fit.cov / fit.params["scale"] ** 2, expected, atol=6e-5)


def test_ng_birnbaum_saunders():
    complete = lt.fit(BEARINGS, "birnbaum_saunders")
    assert_allclose(summary(complete)[:2], [0.282489, 212.049084], atol=1e-6)
    censored = lt.fit(lt.Sample.type2(BEARINGS[:8], 10), "birnbaum_saunders")
    assert_allclose(summary(censored)[:4], [0.1792, 200.7262, 0.0471, 11.6871], atol=1e-4)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("exponential", [9.08625, 3.212474495, -25.65409825]),
        ("exponential2", [0.19, 8.635, 0.4544736842, 3.052933528, -25.24658969]),
        ("weibull", [0.974323357, 9.225424286, 0.2931021701, 3.735346049, -25.65031969]),
        ("lognormal", [1.882415004, 1.61538579, 0.503146005, 0.4267015371, -25.80217206]),
        ("loglogistic", [1.107863811, 6.525727149, 0.3249376498, 2.928313097, -25.82275429]),
        ("gamma", [0.9603655832, 9.683578452, 0.3673276749, 6.843512877, -25.64845462]),
        ("burr12", [1.551656777, 0.2248335552, 0.613904845, 0.1056464758, -26.36435726]),
    ],
)
def test_insulating_fluid_in_50_digits(name, expected):
    assert_allclose(summary(lt.fit(FLUID, name)), expected, rtol=1e-9)


# Nelson's turbine wheels, each inspected once for cracks; ages in hundreds of hours. In R, with
# survival 3.5-3 and the rows below as (NA, age) and (age, NA):
#   f <- survreg(Surv(low, high, type = "interval2") ~ 1, weights = counts, dist = ...,
#                rel.tolerance = 1e-13)
#   c(coef(f), f$scale, sqrt(diag(f$var)), f$loglik[1])
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("weibull", [3.8453965514, 0.4596053102, 0.0639365547, 0.1244697691, -189.2871934]),
        ("lognormal", [3.6999076694, 0.7198857213, 0.0708335032, 0.1231846164, -190.7315495]),
        ("loglogistic", [3.6797063845, 0.3935411515, 0.0617645908, 0.1291832052, -189.7282570]),
        ("normal", [39.351970913, 17.291432381, 1.670676907, 0.1081161024, -189.2791579]),
        ("logistic", [39.265916374, 10.007633513, 1.5803812504, 0.1142376458, -189.5374721]),
        ("extreme_value", [44.457844757, 12.338161136, 1.6341996284, 0.1094750268, -190.4856962]),
    ],
)
def test_turbine_wheels_against_survreg(name, expected):
    age = np.array([4, 10, 14, 18, 22, 26, 30, 34, 38, 42, 46.0])
    seen = np.array([39, 53, 33, 73, 30, 39, 42, 13, 34, 40, 36])
    cracked = np.array([0, 4, 2, 7, 5, 9, 9, 6, 22, 21, 21])
    never = np.full(11, np.inf)
    sample = lt.Sample.intervals(
        [*-never, *age], [*age, *never], counts=[*cracked, *seen - cracked]
    )
    first, second, first_se, second_se, loglik = summary(lt.fit(sample, name))
    found = [first, second, first_se, second_se / second, loglik]
    if name in ("weibull", "loglogistic"):
        found = [np.log(second), 1 / first, second_se / second, first_se / first, loglik]
    assert_allclose(found, expected, rtol=2e-9)


def test_complete_samples_in_closed_form():
    t = np.array(BEARINGS)
    assert_allclose(summary(lt.fit(t, "normal"))[:2], [t.mean(), t.std()], rtol=1e-13)
    assert_allclose(summary(lt.fit(t, "half_normal"))[0], np.sqrt(np.mean(t**2)), rtol=1e-11)
    shape = 1 / np.mean(1 / t - 1 / t.mean())
    assert_allclose(summary(lt.fit(t, "inverse_gaussian"))[:2], [t.mean(), shape], rtol=1e-12)
    assert_allclose(lt.fit(t, "lindley").distribution.mean(), t.mean(), rtol=1e-11)


def test_exponential_with_late_entry_is_exposure_over_failures():
    sample = lt.Sample.right_censored([5, 9, 4], [1, 1, 0], counts=[1, 2, 3], entry=[0, 7, 1])
    assert_allclose(summary(lt.fit(sample, "exponential"))[:2], [6, 6 / np.sqrt(3)], rtol=1e-11)


def test_exponential_is_time_on_test_over_failures_to_the_last_digits():
    assert_allclose(lt.fit(FLUID, "exponential").params["scale"], 9.08625, rtol=1e-15)


class TestExponential2:
    # The unit censored at 1 had left before the first failure, so 6 were on test then.
    sample = lt.Sample.right_censored([1, 3, 5, 9], [0, 1, 1, 0], counts=[4, 1, 2, 3])

    def test_free(self):
        scale = (2 * 2 + 3 * 6) / 3
        expected = [3, scale, scale / 6, scale / np.sqrt(3), -3 * np.log(scale) - 3]
        assert_allclose(summary(lt.fit(self.sample, "exponential2")), expected, rtol=1e-14)

    def test_known_threshold_is_the_exponential(self):
        fit = lt.fit(self.sample, "exponential2", fixed={"loc": 0})
        twin = lt.fit(self.sample, "exponential")
        assert_allclose([*summary(fit)[1::2], fit.loglik], summary(twin), rtol=1e-11)
        assert_allclose(fit.information(), twin.information(), rtol=1e-10)

    def test_known_scale(self):
        fit = lt.fit(self.sample, "exponential2", fixed={"scale": 12})
        assert_allclose(summary(fit), [3, 12, 2, 0, -3 * np.log(12) - 22 / 12], rtol=1e-14)

    def test_everything_known_needs_no_failure(self):
        fixed = {"loc": 1, "scale": 2}
        assert lt.fit(lt.Sample.type1([], 5, stop=2), "exponential2", fixed=fixed).loglik == -2.5
