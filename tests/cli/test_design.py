import math

import pytest

import lifetime as lt

SEALS = "--units 15 --failures 6 --params shape=2,scale=1000"
CLAIM = "design demonstration-plan --reliability 90% --mission-time 1000 --shape 2"
LOTS = "design sampling-plan --acceptable 1% --rejectable 15% --simulations 2000"


def test_evaluate_an_exponential_test(shell):
    report = shell.json("design evaluate --scheme 2,0*2,1 --family exponential --params scale=10")
    means = [10 / at_risk for at_risk in (7, 4, 3, 2)]
    assert (report["n"], report["removals"]) == (7, [2, 0, 0, 1])
    assert report["duration"]["mean"] == pytest.approx(sum(means))
    assert report["duration"]["sd"] == pytest.approx(math.hypot(*means))
    assert report["se"] == {"scale": pytest.approx(5)}
    assert report["quantile"]["se"] == pytest.approx(-5 * math.log(0.9))


def test_evaluate_a_median_that_is_not_logged(shell):
    line = "design evaluate --units 16 --family normal --params loc=50,scale=8 --quantile 50%"
    assert shell.json(line)["quantile"] == pytest.approx({"p": 0.5, "value": 50, "se": 2})
    assert "removals 0*16" in shell.text(line)


def test_optimal_scheme(shell):
    report = shell.json(f"design optimal-scheme {SEALS} --criterion quantile --quantile .5")
    best = lt.design.optimal_scheme("weibull", 15, 6, criterion="quantile", p=0.5)
    assert (report["removals"], report["proven"]) == (best.scheme.removals.tolist(), True)
    type2 = shell.json(f"design evaluate {SEALS} --quantile .5")
    assert report["type2"]["quantile"] == type2["quantile"]
    assert report["quantile"]["se"] < type2["quantile"]["se"]
    bare = shell.json("design optimal-scheme --units 13 --failures 5 --criterion trace")
    assert (bare["removals"], bare["duration"]) == ([7, 1, 0, 0, 0], None)
    assert list(bare) == list(report)


@pytest.mark.parametrize("family", ["weibull", "normal"])
def test_the_printed_rule_is_the_plan(shell, family):
    report = shell.json(f"{LOTS} --family {family} --withdraw 1=10%,last=40% --seed 2")
    options = {"removals": {1: 0.1, -1: 0.4}, "n_simulations": 2000, "rng": 2}
    plan = lt.design.sampling_plan(family, acceptable=0.01, rejectable=0.15, **options)
    assert lt.design.SamplingPlan(family, report["removals"], report["constant"]) == plan
    sample = lt.Sample(range(50, 50 + plan.scheme.m), removals=plan.scheme)
    life = lt.fit(sample, family).distribution.ppf(report["p"])
    assert plan.accept(sample, life * 0.9999)
    assert not plan.accept(sample, life * 1.0001)


def test_demonstration(shell):
    assert shell.json(f"{CLAIM} --test-time 1000")["n"] == 29  # the first n with 0.9**n < 0.05
    report = shell.json(f"{CLAIM} --units 10 --confidence .9 --params shape=1,scale=1e5")
    assert report["test_time"] == pytest.approx(1000 * math.sqrt(math.log(0.1, 0.9) / 10))
    assert report["pass_probability"] == pytest.approx(math.exp(-report["test_time"] / 1e4))
    assert shell.json(f"{CLAIM} --test-time 1000 --allowed-failures 1")["n"] == 46


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("design evaluate --units 5", "--params shape=VALUE,scale=VALUE"),
        (f"design evaluate {SEALS} --scheme 1,2", "either --scheme"),
        (f"design evaluate {SEALS} --params shape=3", "'shape' twice"),
        ("design optimal-scheme --units 5 --failures 9", "--failures 9 exceeds --units 5"),
        ("design optimal-scheme --units 5 --failures 3 --max-duration 9", "--params"),
        (f"design optimal-scheme {SEALS} --max-duration 9", "no scheme meets --max-duration 9"),
        (f"{LOTS} --producer-risk .6", "--producer-risk must lie"),
        (f"{LOTS} --acceptable .2", "--acceptable 0.2 must be less than --rejectable 0.15"),
        (f"{CLAIM} --units 2 --allowed-failures 2", "--units 2 must exceed --allowed-failures 2"),
    ],
)
def test_refusals(shell, line, message):
    assert message in shell.error(line)


@pytest.mark.parametrize("scale", ["1e-200", "1e200"])
def test_a_standard_error_is_not_lost_in_its_square(shell, scale):
    line = f"design evaluate --units 5 --params shape=2,scale={scale}"
    assert "use another unit" in shell.error(line)


def test_a_long_scheme_is_refused_before_it_is_built(shell):
    line = "design evaluate --units 100000000 --params shape=2,scale=1"
    assert "at most 1,000,000 --failures" in shell.error(line)
