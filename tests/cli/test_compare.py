import pytest

import lifetime as lt

VOLTAGES = "compare examples/insulating_fluid_voltages.csv --group kV"
BOTH = "compare a.csv b.csv"
EARLY, LATE = "time\n1\n2\n3\n", "time\n4\n5\n6\n"
TYPE2 = "time,removals\n2.5,0\n5,2\n"


@pytest.mark.parametrize(
    ("flags", "pvalue"),
    [("", 0.1), ("--alternative less", 0.05), ("--alternative greater", 1)],
)
def test_precedence_of_complete_samples(shell, flags, pvalue):
    # One of the 20 orders of two triples has all of a first.
    report = shell.json(f"{BOTH} {flags}", a=EARLY, b=LATE)
    assert (report["test"], report["pvalue"]) == ("precedence", pytest.approx(pvalue))
    assert report["shorter"] == (None if flags else "a.csv")


@pytest.mark.parametrize("other", [EARLY, "time\n1\n2\n5+\n"])
def test_the_order_of_the_groups_only_turns_the_sides(shell, other):
    first = shell.json(f"{BOTH} --alternative less", a=other, b=TYPE2)
    second = shell.json("compare b.csv a.csv --alternative greater")
    expected = lt.precedence.precedence_test(lt.read_sample("a.csv"), lt.read_sample("b.csv"))
    assert first["pvalue"] == second["pvalue"] == expected.pvalue
    assert first["stopping_group"] == second["stopping_group"] == "b.csv"
    assert shell.json("compare b.csv a.csv")["shorter"] == "a.csv"


def test_a_stop_at_a_failure(shell):
    files = {"a": "time\n1\n2\n3\n5+\n", "b": "time\n4\n5\n5+\n5+\n"}
    assert shell.json(BOTH, **files)["test"] == "logrank"
    assert "give --at-failure" in shell.error(f"{BOTH} --test precedence")
    report = shell.json(f"{BOTH} --at-failure 2 --statistic precedence --alternative less")
    # At least 3 of the first 4 failures are of a: (4 * 4 + 1) / 70.
    assert (report["statistic"], report["pvalue"]) == (3, pytest.approx(17 / 70))


@pytest.mark.parametrize(
    ("a", "b", "reason"),
    [
        ("time,removals\n1,0\n2,3\n", TYPE2, "on its own"),
        ("time\n1\n2+\n3\n", LATE, "not known to have stopped"),
        ("time,entry\n4.5,1\n7,2\n", LATE, "not known to have stopped"),
        ("time,qty\n1,200\n7,1\n", LATE, "over 200"),
    ],
)
def test_logrank(shell, a, b, reason):
    report = shell.json(BOTH, a=a, b=b)
    expected = lt.compare.logrank_test([lt.read_sample("a.csv"), lt.read_sample("b.csv")])
    assert (report["test"], report["pvalue"], report["df"]) == ("logrank", expected.pvalue, 1)
    assert [x["expected"] for x in report["groups"]] == expected.expected.tolist()
    assert reason in report["reason"]
    assert report["reason"] in shell.text(BOTH)


def test_precedence_can_be_forced_on_two_type2_samples(shell):
    report = shell.json(f"{BOTH} --test precedence", a="time,removals\n1,0\n2,3\n", b=TYPE2)
    assert (report["stopping_group"], report["at_failure"]) == ("a.csv", 2)


def test_select(shell):
    content = "g,time\nx,1\nx,2\ny,3\ny,5\nz,4\nz,6\n"
    assert shell.json("compare a.csv --group g", a=content)["df"] == 2
    assert "--select" in shell.error("compare a.csv --group g --test precedence")
    report = shell.json("compare a.csv --group g --select z --select x")
    assert ([x["label"] for x in report["groups"]], report["shorter"]) == (["z", "x"], "x")


@pytest.mark.parametrize(
    ("flags", "model", "options"),
    [
        ("--test homogeneity", ("weibull", "scale"), {"statistic": "lr"}),
        ("--parameter shape", ("weibull", "shape"), {"statistic": "marginal_lr"}),
        (
            "--family inverse_gaussian --statistic wald",
            ("inverse_gaussian", "mean"),
            {"statistic": "wald"},
        ),
        (
            "--family exponential --alternative less",
            ("exponential", "scale"),
            {"statistic": "ratio", "alternative": "less"},
        ),
    ],
)
def test_homogeneity(shell, flags, model, options):
    report = shell.json(f"{VOLTAGES} {flags} --resamples 199 --seed 3")
    groups = lt.read_samples("examples/insulating_fluid_voltages.csv", group="kV")
    expected = lt.compare.homogeneity_test(groups, *model, n_resamples=199, rng=3, **options)
    assert (report["statistic"], report["pvalue"]) == (expected.statistic, expected.pvalue)
    assert report["statistic_name"] == options["statistic"]
    assert [x["estimate"] for x in report["groups"]] == expected.estimates.tolist()
    assert list(report) == list(shell.json(VOLTAGES))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("compare a.csv", "one file with --group"),
        (f"{BOTH} --group g", "one file with --group"),
        ("compare a.csv a.csv", "both called 'a.csv'"),
        ("compare - -", "only one of the files"),
        (f"{VOLTAGES} --select 30", "only one group"),
        (f"{VOLTAGES} --select 31", "none of the groups '30', '36'"),
        (f"{VOLTAGES} --test logrank --alternative less", "--alternative goes with"),
        (f"{VOLTAGES} --family gamma --at-failure 2", "--at-failure goes with"),
        (f"{VOLTAGES} --family weibull --alternative less", "no one-sided form"),
        (f"{VOLTAGES} --family normal", "--family normal is not available"),
        (f"{VOLTAGES} --at-failure 40", "--at-failure 40 exceeds"),
        (BOTH, "group 'b.csv' has 2 units"),
    ],
)
def test_refusals(shell, line, message):
    assert message in shell.error(line, a=EARLY, b="low,high\n1,2\n2,3\n")


@pytest.mark.parametrize("flag", ["--family", "--parameter", "--statistic", "--method"])
def test_an_empty_name_is_not_the_default(shell, flag):
    assert f"{flag}: '' is not a name" in shell.error(f"compare a.csv b.csv {flag}=", status=2)
