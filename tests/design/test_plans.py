import itertools
import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import lifetime as lt
from lifetime.design import SamplingPlan, _plan_search, sampling_plan
from tests.textbook import FLUID

NG = {"acceptable": 0.00041, "rejectable": 0.0184}


def asymptotic(family="weibull", **options):
    return sampling_plan(family, method="asymptotic", **options)


def test_ng_tables_8_8_and_8_9():
    assert_allclose(asymptotic(**NG).constant, 5.656, atol=1e-4)
    shares = [(0.42, 0.28), (0.36, 0.24), (0.3, 0.2), (0.12, 0.08)]
    plans = [asymptotic(**NG, consumer_risk=0.05, removals={1: a, -1: b}) for a, b in shares]
    assert [plan.n for plan in plans] == [50, 42, 36, 24]
    lots = {"acceptable": 0.00654, "rejectable": 0.0426}
    sizes = [asymptotic(**lots, removals={5: q}).n for q in (0.7, 0.6, 0.5, 0.4, 0.3, 0.2)]
    assert sizes == [46, 42, 40, 37, 35, 34]


@pytest.mark.parametrize("family", ["weibull", "lognormal", "logistic"])
@pytest.mark.parametrize(
    "shares", [{}, {-1: 0.9}, {3: 0.16, 5: 0.16, -1: 0.26}, {1: 0.31, 2: 0.31, -1: 0.31}]
)
@pytest.mark.parametrize("rejectable", [0.06, 0.4])
def test_is_the_smallest_size_of_a_plain_scan(family, shares, rejectable):
    plan = asymptotic(family, acceptable=0.005, rejectable=rejectable, removals=shares)
    for n in itertools.count(2):
        counts = {j: math.floor(n * share + 0.5 + 1e-9) for j, share in shares.items()}
        m = n - sum(counts.values())
        if m < max(2, max([0, *counts]) + (-1 in counts)):
            continue
        scheme = [counts.get(j, 0) for j in range(1, m)] + [counts.get(m, counts.get(-1, 0))]
        oc = SamplingPlan(family, scheme, plan.constant).oc(
            [0.005, rejectable], method="asymptotic"
        )
        if oc[0] >= 0.95 and oc[1] <= 0.1:
            break
    assert plan.scheme == lt.Scheme(scheme)


@np.errstate(divide="ignore")  # scipy 1.13 warns with one degree of freedom
def normal_oc(n, constant, p):
    """The exact chance of acceptance for a complete normal sample."""
    return stats.nct.sf(constant * np.sqrt(n - 1), n - 1, -stats.norm.ppf(p) * np.sqrt(n))


def test_simulated_oc_against_the_noncentral_t():
    p = np.array([0.001, 0.03, 0.1, 0.3])
    found = SamplingPlan("lognormal", [0] * 12, 1.5).oc(p, rng=1)
    assert_allclose(found, normal_oc(12, 1.5, p), atol=4 * 0.5 / np.sqrt(100_000))


@pytest.mark.parametrize("rejectable", [0.7, 0.3, 0.12])
def test_simulated_size_against_the_noncentral_t(rejectable):
    def enough(n):
        constant = optimize.brentq(lambda k: normal_oc(n, k, 0.01) - 0.95, 0, 3)
        return normal_oc(n, constant, rejectable) <= 0.1

    plan = sampling_plan("normal", acceptable=0.01, rejectable=rejectable, rng=1)
    assert plan.n == next(filter(enough, itertools.count(2)))


def test_the_default_plan_meets_the_risks_that_the_asymptotic_plan_misses():
    options = {**NG, "removals": {5: 0.4}}
    good, bad = sampling_plan("weibull", rng=1, **options).oc(list(NG.values()), rng=2)
    assert good > 0.95 - 0.003
    assert bad < 0.1 + 0.004
    assert asymptotic(**options).oc(NG["rejectable"], rng=2) > 0.12


def test_heavy_withdrawal_skips_hopeless_sizes(monkeypatch):
    tried, simulate = [], _plan_search._simulate
    monkeypatch.setattr(_plan_search, "_simulate", lambda *x: tried.append(x[1]) or simulate(*x))
    options = {"acceptable": 0.01, "rejectable": 0.1, "removals": {-1: 0.97}}
    plan = sampling_plan("weibull", n_simulations=5000, rng=1, **options)
    assert len(tried) < 25
    good, bad = plan.oc([0.01, 0.1], rng=2)
    assert good > 0.95 > 0.1 > bad


def test_the_oc_is_how_often_the_plan_accepts():
    plan = SamplingPlan("weibull", FLUID.scheme, 3)
    life = lt.distribution("weibull", shape=3, scale=1000)
    tests = lt.simulate.sample(life, plan.scheme, size=4000, rng=1)
    accepted = [plan.accept(lt.Sample(t, removals=plan.scheme), life.ppf(0.05)) for t in tests]
    assert_allclose(np.mean(accepted), plan.oc(0.05, rng=2), atol=0.03)


def test_accept():
    plan = SamplingPlan("weibull", FLUID.scheme, 3)  # 2.222 - 3 * 1.026 = log(0.424)
    assert (plan.accept(FLUID, 0.42), plan.accept(FLUID, 0.43)) == (True, False)
    assert SamplingPlan("normal", [0, 0], 1).accept([-3, -1], -3.1) is True


def test_workers_change_nothing():
    plans = [sampling_plan("weibull", **NG, n_simulations=20_000, rng=1, workers=w) for w in (1, 2)]
    assert plans[0] == plans[1] == pickle.loads(pickle.dumps(plans[0]))
    assert plans[0].oc(0.01, rng=1) == plans[0].oc(0.01, rng=1, workers=2)


@pytest.mark.parametrize("method", ["monte_carlo", "asymptotic"])
def test_perfect_and_worthless_lots(method):
    oc = SamplingPlan("weibull", [0, 1], 2).oc([[0], [1]], method=method, n_simulations=10)
    assert oc.tolist() == [[1], [0]]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"family": "gamma"}, "family='gamma' is not a location-scale family"),
        ({"acceptable": 0.05}, "acceptable=0.05 must be less than rejectable"),
        ({"rejectable": 1}, "rejectable must lie strictly"),
        ({"producer_risk": 0.5}, "producer_risk must lie strictly between 0 and 0.5"),
        ({"removals": [1, 2]}, "removals must map"),
        ({"removals": {0: 0.1}}, "failure 0"),
        ({"removals": {1: -0.1}}, "cannot be negative"),
        ({"removals": {1: 0.7, -1: 0.3}}, "leaves none to fail"),
        ({"removals": {1: 1 - 1e-9}}, "no plan of up to 10000 units"),
        ({"rejectable": 0.000411}, "no plan of up to 10000 units"),
        ({"rejectable": 0.00055}, "over the limit.*'asymptotic'"),
        ({"n_simulations": 20}, "too few to see a risk of 0.05"),
        ({"method": "exact"}, "'monte_carlo', 'asymptotic'"),
    ],
)
def test_bad_request(options, message):
    with pytest.raises(ValueError, match=message):
        sampling_plan(**{"family": "weibull", **NG, **options})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda plan: plan.accept(FLUID.failures, 1), "not run under the plan's"),
        (lambda plan: plan.accept(FLUID, 0), "limit must be positive"),
        (lambda plan: plan.oc(1.5), "p is 1.5"),
        (lambda plan: plan.oc(0.1, n_simulations=10**12), "over the limit"),
        (lambda plan: SamplingPlan("weibull", [4], 1), "takes two"),
        (lambda plan: SamplingPlan("weibull", lt.RandomScheme(5, 2), 1), "is random"),
    ],
)
def test_bad_use(call, message):
    with pytest.raises(ValueError, match=message):
        call(SamplingPlan("weibull", FLUID.scheme, 3))
