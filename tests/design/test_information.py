import pickle

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose

import lifetime as lt
from lifetime.design import evaluate, information
from tests import textbook
from tests.textbook import FLUID, MEMBERS, REGULAR, all_schemes, exponential_terms, member


def by_the_missing_information_principle(name, removals):
    """Return the information of n lifetimes and of what the withdrawals hide, as Ng (2002) has it.

    Both come from scores of the density, where the package uses those of the hazard.
    """
    law, params, scheme = member(name), list(MEMBERS[name].values()), lt.Scheme(removals)
    log_t = np.linspace(-32, 3.6, 238)
    t, step = np.exp(log_t), log_t[1] - log_t[0]
    times = np.where(t < 1, law.ppf(-np.expm1(-t)), law.isf(np.exp(-t)))

    def scores(part):
        def moved(i, h):
            return [x + h * (i == k) for k, x in enumerate(map(mp.mpf, params))]

        with mp.workdps(30):
            h = mp.mpf(10) ** -12
            return np.array([
                [float(mp.log(textbook.law(name, moved(i, h), x)[part]
                              / textbook.law(name, moved(i, -h), x)[part]) / (2 * h))
                 for i in range(len(params))] for x in times
            ])  # fmt: skip

    def outer(s):
        return s[:, :, None] * s[:, None, :]

    # A unit that is withdrawn at t hides the variance of its score given that it outlives t.
    of_density, of_sf = outer(scores(0)), outer(scores(2))
    complete, missing = scheme.n * np.tensordot(step * t * np.exp(-t), of_density, 1), 0
    for j, count in enumerate(removals):
        terms = exponential_terms([*removals[:j], scheme.at_risk[j] - 1])
        density = sum(float(c) * g * np.exp(-g * t) for c, g in terms)
        # The density of the hidden lifetime, which is one more exponential step further.
        hidden = sum(float(c) * g * (np.exp(-t) - np.exp(-g * t)) / (g - 1) for c, g in terms)
        missing += count * (
            np.tensordot(step * t * hidden, of_density, 1)
            - np.tensordot(step * t * density, of_sf, 1)
        )
    return complete, missing


@pytest.mark.parametrize("name", REGULAR)
def test_every_family_against_complete_less_missing(name):
    found = information(member(name), [2, 0, 3])
    complete, missing = by_the_missing_information_principle(name, [2, 0, 3])
    for ours, theirs in (found.complete, complete), (found.matrix, complete - missing):
        assert_allclose(ours, theirs, rtol=1e-8, atol=1e-9)
    assert_allclose(found.missing, missing, rtol=1e-8, atol=1e-9)
    assert_allclose(found.cov @ found.matrix, np.eye(len(complete)), atol=1e-12)


def test_extreme_value_location_has_one_unit_for_each_failure():
    assert_allclose(information("extreme_value", [1] * 2500).matrix[0, 0], 2500, rtol=1e-11)
    assert_allclose(information("extreme_value", [0, 0, 10**12]).matrix[0, 0], 3, rtol=1e-11)


def test_a_complete_sample_of_any_size():
    found = information(lt.distribution("normal", loc=5, scale=2), lt.Scheme.complete(10**6))
    assert_allclose(found.matrix, np.diag([1, 2]) * 10**6 / 4, atol=1e-6)
    assert not found.missing.any()


def test_nearly_collinear_parameters():
    # For a huge shape the gamma law is normal, and the variance of log(shape) is 2/n.
    found = information(lt.distribution("gamma", shape=1e14, scale=1), [0] * 10)
    assert_allclose(found.cov[0, 0], 0.2 * 1e28, rtol=1e-9)


@pytest.mark.parametrize("options", [{}, {"law": "equally_likely"}, {"law": "binomial", "p": 0.6}])
def test_random_removals_against_enumeration(options):
    random = lt.RandomScheme(8, 3, **options)
    expected = sum(random.pmf(s) * information("logistic", s).matrix for s in all_schemes(8, 3))
    assert_allclose(information("logistic", random).matrix, expected, rtol=1e-12)


def criteria(law, scheme):
    options = [("trace", None), ("determinant", None), ("information", None), ("quantile", 0.95)]
    return [evaluate(law, scheme, criterion=name, p=p) for name, p in options]


def test_ng_table_8_5():
    # Ng's O22 is the information less m. His trace for the second scheme, 0.239682, is a misprint:
    # 0.239820 gives the efficiency that he prints.
    best = criteria("weibull", [0, 11, 0, 0, 0, 0, 0, 0])
    assert_allclose(best, [0.176956, 0.006489, 8 + 19.270694, 0.184169], atol=1e-6)
    used = criteria("weibull", FLUID.scheme)
    assert_allclose([used[0], used[2]], [0.239820, 8 + 14.191945], atol=1e-6)
    assert_allclose(used[0] / best[0], 1.355249, atol=1e-6)


@pytest.mark.parametrize("name", REGULAR)
def test_criteria_are_in_the_working_parameters(name):
    law, params = member(name), np.array(list(MEMBERS[name].values()))
    slopes = 1 / params
    if name in ("weibull", "loglogistic"):
        slopes[0] = -1 / params[0] ** 2
    elif name in ("lognormal", *textbook.WHOLE_LINE):
        slopes[:] = 1
    natural = information(law, FLUID.scheme).cov
    cov = natural * np.outer(slopes, slopes)

    def quantile(key, step):
        x = lt.distribution(name, **{**law.params, key: law.params[key] + step}).ppf(0.95)
        return x if name in textbook.WHOLE_LINE else np.log(x)

    gradient = np.array([(quantile(key, 1e-5) - quantile(key, -1e-5)) / 2e-5 for key in law.params])
    expected = [np.trace(cov), np.linalg.det(cov), np.trace(np.linalg.inv(cov))]
    assert_allclose(criteria(law, FLUID.scheme), [*expected, gradient @ natural @ gradient])


def test_result_is_frozen():
    found = pickle.loads(pickle.dumps(information("weibull", [1, 2])))
    assert not found.matrix.flags.writeable
    with pytest.raises(AttributeError, match="immutable"):
        found.cov = None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: information(member("exponential2"), [1]), "support depends on loc"),
        (lambda: information(lt.order_statistics.distribution("normal", [1], 1), [1]), "no param"),
        (lambda: information("gamma", [1]), "lt.distribution"),
        (lambda: evaluate("weibull", [1], criterion="quantile"), "needs p"),
        (lambda: evaluate("weibull", [1], p=0.5), "no other"),
        (lambda: evaluate("weibull", [1], criterion="quantile", p=1), "p must lie strictly"),
        (lambda: evaluate("weibull", [1], criterion="D"), "'determinant', 'trace'"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
