import json
import math
import sys
from pathlib import Path

import pytest

import lifetime as lt
from lifetime.cli import _goodness
from tests.textbook import FAMILIES, FLUID

FIT = "fit examples/insulating_fluid.csv"
FANS = "fit examples/generator_fans.csv"
VOLTAGES = "fit examples/insulating_fluid_voltages.csv --group kV"
SURVIVORS = "Hours,Status,Qty\n1000,S,20\n"


def figures(row):
    return row["value"], row["se"], row["low"], math.inf if row["high"] is None else row["high"]


@pytest.mark.parametrize("name", [x for x in FAMILIES if x not in ("inverse_gaussian", "weibull3")])
def test_every_family(shell, name):
    report = shell.json(f"{FIT} --family {name} --resamples 99")
    fit = lt.fit(FLUID, name)
    assert (report["family"], report["params"], report["n"]) == (name, fit.params, 19)
    assert figures(report["b10"]) == fit.quantile(0.1)
    for key, limits in report["intervals"].items():
        low, high = fit.interval(key, method=limits["method"])
        assert (limits["low"], limits["high"] or math.inf) == (low, high)
    assert bool(report["goodness_of_fit"]["tests"]) != bool(report["goodness_of_fit"]["reason"])


@pytest.mark.parametrize(("bound", "side"), [("lower", "greater"), ("upper", "less")])
def test_bounds_quantiles_and_reliabilities(shell, bound, side):
    line = f"{FANS} --bound {bound} --confidence 99.9% --quantile .5,1% --reliability-at 8000"
    report = shell.json(f"{line} --interval lr")
    fit = lt.fit(lt.datasets.generator_fans().sample, "weibull")
    options = {"confidence_level": 0.999, "alternative": side, "method": "lr"}
    assert (report["confidence_level"], report["b10"]["method"]) == (0.999, "lr")
    assert [row["p"] for row in report["quantiles"]] == [0.01, 0.1, 0.5]
    for row in report["quantiles"]:
        assert figures(row) == pytest.approx(fit.quantile(row["p"], **options))
    assert figures(report["reliabilities"][0]) == pytest.approx(fit.reliability(8000, **options))
    text = shell.text(f"{line} --interval lr")
    assert f"99.9% {bound} bound" in text
    assert f"{report['b10']['low' if bound == 'lower' else 'high']:.6g}" in text


def test_known_parameters(shell):
    report = shell.json(f"{FIT} --shape 1")
    assert report == shell.json(f"{FIT} --fixed shape=1")
    assert report["params"] == {"shape": 1, "scale": pytest.approx(72.69 / 8)}  # time on test / m
    assert (report["fixed"], list(report["intervals"])) == (["shape"], ["scale"])
    expected = lt.gof.spacings_test(FLUID, "weibull", fixed={"shape": 1}, rng=0)
    assert report["goodness_of_fit"]["tests"][0]["pvalue"] == expected.pvalue
    assert "fixed" in shell.text(f"{FIT} --fixed shape=1,scale=9 --bound lower")


def test_goodness_follows_the_seed(shell):
    for flags, seed in ("", 0), ("--seed 7", 7):
        tests = shell.json(f"{FIT} --resamples 999 {flags}")["goodness_of_fit"]["tests"]
        assert [x["pvalue"] for x in tests] == [
            test(FLUID, "weibull", n_resamples=999, rng=seed).pvalue
            for test in (lt.gof.spacings_test, lt.gof.edf_test)
        ]


def test_goodness_with_ties_and_of_large_samples(shell, monkeypatch):
    text = shell.text("fit a.csv", a="time\n1\n1\n2\n4\n7\n")
    assert "Cramer-von Mises" in text
    assert "tied" in text
    monkeypatch.setattr(_goodness, "MAX_SIMULATED_FAILURES", 7)
    assert [x["method"] for x in shell.json(FIT)["goodness_of_fit"]["tests"]] == ["asymptotic"]


@pytest.mark.parametrize(
    ("line", "content", "reason"),
    [
        (FANS, "", "complete, Type-II or progressive"),
        (f"{FIT} --family gamma", "", "no test applies to gamma,"),
        (f"{FIT} --fixed scale=9", "", "with these values fixed"),
        ("fit a.csv", "time\n1\n2\n", "at least 3"),
        ("fit a.csv", "time,qty\n1,1000000000\n2,3000000000\n", "over 10,000,000"),
    ],
)
def test_one_line_says_why_no_test_ran(shell, line, content, reason):
    last = shell.text(line, a=content).splitlines()[-1]
    assert last.startswith("Goodness of fit is not tested")
    assert reason in last


def test_auto(shell):
    report = shell.json(f"{FANS} --family auto")
    ranking = lt.rank_families(lt.read_sample("examples/generator_fans.csv"))
    assert (report["family"], report["params"]) == ("exponential", ranking.best.params)
    assert {x["family"]: x["aicc"] for x in report["ranking"]["families"]} == ranking.aicc
    assert report["ranking"]["excluded"] == ranking.excluded
    assert shell.text(f"{FANS} --family auto").startswith(repr(ranking))


@pytest.mark.parametrize(("flags", "shape"), [("--shape 2", 2), ("--family exponential", 1)])
def test_nothing_failed(shell, flags, shape):
    report = shell.json(f"fit a.csv {flags} --confidence .9 --reliability-at 1000", a=SURVIVORS)
    # The success run: 20 units survive with the chance 0.1.
    assert report["reliabilities"][0]["low"] == pytest.approx(0.1 ** (1 / 20))
    scale = 1000 * (20 / math.log(10)) ** (1 / shape)
    assert report["intervals"]["scale"]["low"] == pytest.approx(scale)
    assert report["b10"]["low"] == pytest.approx(scale * (-math.log(0.9)) ** (1 / shape))
    assert (report["method"], report["b10"]["value"]) == ("weibayes", None)
    assert list(report) == list(shell.json(FANS))
    assert f"{scale:.6g}" in shell.text(f"fit a.csv {flags} --confidence .9")


def test_groups(shell):
    groups = shell.json(f"{VOLTAGES} --family exponential")["groups"]
    assert [(x["label"], x["n"]) for x in groups] == [("30", 11), ("36", 15)]
    assert groups[1]["params"]["scale"] == pytest.approx(4.606)


@pytest.mark.parametrize(("time", "reason"), [("3+", "nothing failed"), ("3", "no weibull")])
def test_a_group_without_an_estimate_does_not_stop_the_others(shell, time, reason):
    content = f"g,time\nb,{time}\na,1\na,2\n"
    status, out, err = shell.run("fit a.csv --group g --json", a=content)
    without, fitted = json.loads(out)["groups"]
    assert (status, err) == (0, f"lifetime: warning: group 'b': {without['reason']}\n")
    assert without["reason"].startswith(reason)
    assert (list(without), without["n"], without["params"]) == (list(fitted), 1, None)
    assert (fitted["params"], fitted["reason"]) == (lt.fit([1, 2], "weibull").params, None)
    assert f"No estimate: {reason}" in shell.run("fit a.csv --group g")[1]
    assert "group 'a': --interval x is not" in shell.error("fit a.csv --group g --interval x")
    assert f"group 'b': {reason}" in shell.error("fit a.csv --group g", a=f"g,time\nb,{time}\nc,4+")


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("time,removals\n1,x\n", "", "a.csv: line 2, column 'removals'"),
        ("time,removals\n1,3\n", "", "no weibull estimate exists"),
        ("time\n0\n2\n", "", "a failure at 0.0, but weibull lifetimes are positive"),
        ("time\n1\n2\n", "--family auto", "no family could be ranked"),
        ("time\n1\n2\n", "--family auto --shape 2", "name it with --family"),
        ("time\n1\n2\n", "--shape 2 --fixed shape=3", "'shape' twice"),
        ("time\n1\n2\n", "--fixed scale=-1", "the fixed scale must be positive"),
        ("time\n1\n2\n", "--interval guess", "--interval guess is not available"),
        (SURVIVORS, "", "known --shape"),
        (SURVIVORS, "--family gamma --shape 2", "give the weibull family"),
        (SURVIVORS, "--shape 2 --bound upper", "only lower bounds"),
        (SURVIVORS, "--shape 2 --plot a.png", "no points"),
        ("time\n1\n2\n", "--plot a.csv", "must end in .png"),
        ("time\n1\n2\n", "--plot none/a.svg", "cannot write the plot to none/a.svg"),
        ("time,g\n" + "".join(f"1,{i}\n" for i in range(13)), "--group g --plot a.png", "most 12"),
    ],
)
def test_refusals(shell, content, flags, message):
    assert message in shell.error(f"fit a.csv {flags}", a=content)


def test_plot_changes_no_text(shell):
    assert shell.text(f"{FIT} --plot fluid.PNG") == shell.text(FIT)
    assert Path("fluid.PNG").read_bytes().startswith(b"\x89PNG")


def test_plot_of_groups(shell):
    content = "g,time\n$\\a$,1\n$\\a$,2\n$\\a$,4\n_\x1b,3\n_\x1b,9\n_\x1b,10\nnew,5+\n"
    status, _, err = shell.run("fit a.csv --group g --shape 2 --plot a.svg", a=content)
    assert (status, err.count("\n")) == (0, 1)
    assert "warning: group 'new' is not in the plot" in err
    picture = Path("a.svg").read_text(encoding="utf-8")
    assert "$\\a$: weibull" in picture
    assert "_\\x1b: weibull" in picture


def test_groups_of_a_family_whose_paper_depends_on_the_fit(shell):
    shell.text(f"{VOLTAGES} --family birnbaum_saunders --plot a.pdf")
    assert Path("a.pdf").read_bytes().startswith(b"%PDF")


def test_plot_spares_the_data_and_names_its_extra(shell, monkeypatch):
    Path("data.svg").write_text("time\n1\n2\n")
    assert "overwrite" in shell.error("fit data.svg --plot ./data.svg")
    Path("folder.svg").mkdir()
    assert "cannot write the plot to folder.svg" in shell.error(f"{FIT} --plot folder.svg")
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "lifetime-inference[plot]" in shell.error(f"{FIT} --plot a.png")


def test_the_advice_for_exponential2_with_one_failure_works(shell):
    line, one = "fit one.csv --family exponential2", "time,status\n3,F\n5,S\n6,S\n"
    assert "use --interval wald" in shell.error(line, one=one)
    assert "log-likelihood -2.60944" in shell.text(f"{line} --interval wald")  # -1 - log 5
