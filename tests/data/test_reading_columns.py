"""Layouts, names, status codes, designs and groups."""

from math import inf

import pytest

import lifetime as lt


def table(header, *cells):
    """Return a table of the times 1, 2, ... beside other cells."""
    return "\n".join([f"time,{header}", *(f"{i},{x}" for i, x in enumerate(cells, 1))])


@pytest.mark.parametrize(
    "name",
    ["TIME", "Time to failure (h)", "Cycles", "time_h", "TimeToFailure", "Life in hours", "Durée"],
)
def test_names_of_times(read, name):
    assert read(f"strain,{name}\n0.3,5\n").low.tolist() == [5]


@pytest.mark.parametrize(
    ("header", "failure", "survivor", "options"),
    [
        ("event", 1, 0, {}),
        ("Failed?", "Yes", "no", {}),
        ("STATUS", "1.0", "0.0", {}),
        ("is_censored", 0, 1, {}),
        ("Censored", "FALSE", "TRUE", {}),
        ("Censored", "F", "T", {}),
        ("Censored", "F", "S", {}),
        ("event", "T", "F", {}),
        ("State", "failed.", "Run-out", {}),
        ("F/S", "f", "s", {}),
        ("Censor", "Failed", "Censored", {}),
        ("Censoring", "no", "yes", {}),
        ("Status (0 = failed)", 0, 1, {}),
        ("Status (1=censored 2=dead)", 2, 1, {}),
        ("Failed (1=yes)", 1, 0, {}),
        ("status,Failure type", "F,wear", "S,", {}),
        ("event,state", "1,TX", "0,CA", {}),
        ("censor", 1, 0, {"failed": "Censor"}),
        ("censor", 0, 1, {"censored": 2}),
        ("censor", 0, 1, {"failure_codes": 0}),
        ("status", 2, 1, {"failure_codes": "2"}),
        ("status", "kaputt", "gut", {"survivor_codes": ["GUT"]}),
        ("x", "", "*", {"failed": "x", "failure_codes": "", "survivor_codes": "*"}),
    ],
)
def test_status(read, rows, header, failure, survivor, options):
    sample = read(table(header, failure, survivor, failure), **options)
    assert rows(sample) == [(1, 1, 1), (2, inf, 1), (3, 3, 1)]
    assert sample.scheme is sample.stop is None


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("5\n7+\n8 +\n", [(5, 5, 1), (7, inf, 1), (8, inf, 1)]),
        ("Qty,State,Hours\n2,F,5\n30,S,7\n", [(5, 5, 2), (7, inf, 30)]),
        ("Hours;Count\n5,5;2\n7+;1 000\n", [(5.5, 5.5, 2), (7, inf, 1000)]),
        ("start,end,n\n,5,2\n5,9,4\n9,,7\n", [(-inf, 5, 2), (5, 9, 4), (9, inf, 7)]),
        ("left,right\nNA,5\n5,Inf\n3,3\n", [(-inf, 5, 1), (5, inf, 1), (3, 3, 1)]),
        ("Last inspected,State,State end time\n0,F,5\n5,S,9\n", [(0, 5, 1), (9, inf, 1)]),
        ("time,Number failed,Number suspended\n5,2,3\n", [(5, 5, 2), (5, inf, 3)]),
        ("Start,End,Hours\n2020-01-01,2020-02-01,5\n", [(5, 5, 1)]),
        ("Units,Hours,Age\nhours,5,61\n", [(5, 5, 1)]),
        ("id,strength\na,5\n", [(5, 5, 1)]),
    ],
)
def test_layouts(read, rows, content, expected):
    assert rows(read(content)) == expected


@pytest.mark.parametrize("header", ["Entry age,Age,Status", "entry,exit,event", "start,stop,event"])
def test_late_entry(read, rows, header):
    sample = read(f"{header}\n0,5,1\n2,7,0\n")
    assert (rows(sample), sample.entry.tolist()) == ([(5, 5, 1), (7, inf, 1)], [0, 2])


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Zustandscode", [1, 0, 1]),
        ("Run out", [0, 0, 1]),
        ("Unit running", [0, 1]),
        ("code", [1, 2, 2]),
        ("Type", ["F", "S", "F"]),
        ("Tila", ["rikki", "ehjä", "rikki", "rikki"]),
        ("mark", ["", "x", ""]),
        ("Notes", ["", "still running", "leak"]),
        ("Mode", ["wear", "", "crack"]),
        ("taken out", [2, 0, 5]),
        ("Suspension time", [5, "", ""]),
        ("Failures", [3, 5, 2]),
        ("k", [2, 3, 20]),
        ("Number", [1, 2, 3]),
        ("status,Antal", ["F,1", "F,1", "S,40"]),
        ("status,Number of fans", ["F,7", "S,40"]),
        ("status,Left censored", ["F,1", "S,0"]),
        ("flag", [1] * 1500 + [0] + [1] * 1500),
    ],
)
def test_a_column_that_may_matter_is_not_passed_over(read, header, cells):
    name = header.split(",")[-1]
    with pytest.raises(ValueError, match=f"column '{name}'.*ignore='{name}'"):
        read(table(header, *cells))
    assert read(table(header, *cells), ignore=name).n == len(cells)


def test_other_columns_are_passed_over(read):
    cells = ["1,1,A,85,0.31,ok", "2,2,B,125,0.52,", "3,1,A,85,0.4,leak", "4,2,B,125,0.7,"]
    assert read(table("seq,Batch,Operator,Oven temp (C),strain,Notes", *cells)).m == 4
    assert read(table("flag,k", "0,3", "1,9"), ignore=True).m == 2


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (table("censor", 0, 1), {}, "opposite.*failed='censor'.*censored='censor'"),
        (table("state", 0, 1), {}, "opposite"),
        (table("Failed (0=yes)", 0, 1), {}, "opposite"),
        (table("status", 1, 2), {}, "1 and 2.*failure_codes=2"),
        (table("status", 1, 2), {"failed": "status"}, "failure_codes=2"),
        (table("status", 0, 1, 2), {}, "line 4, column 'status': '2' is not a known status"),
        (table("status", "seal", "gear"), {}, "ignore='status' if it is no status"),
        (table("mode", "seal", "gear"), {"failed": "mode"}, "and survivor_codes=$"),
        (table("status", "F", ""), {}, "line 3, column 'status': the empty cell"),
        (table("status", "F", ""), {"failure_codes": "F"}, "the empty cell"),
        (table("status", "F", "Failed"), {"failure_codes": "F"}, "'Failed' is not a known"),
        (table("status", "bad", "bad"), {"failure_codes": "bda"}, "'bad' is not a known"),
        (table("status", "a", "b", "c"), {"failure_codes": "a"}, "'b' is not a known"),
        (table("failed", "S", "N"), {}, "'S' is not a known"),
        (table("status", "T", "F"), {}, "failed or for false"),
        (table("event", "F", "F"), {}, "failed or for false"),
        (table("failed,censored", "1,0"), {}, "could both hold the status"),
        (table("hours", 5), {}, "'time' and 'hours' could both hold the times.*time="),
        (table("time", 5), {"time": "time"}, "fits columns 1, 2"),
        (table("start", 0), {}, "entry='start'"),
        (table("status,removals", "1,0"), {}, "do not go with"),
        (table("qty,removals", "1,0"), {}, "counts='qty'"),
        (table("removals", -1), {}, "line 2, column 'removals': '-1' is not a whole number"),
        (table("removals", "n/a"), {}, "'n/a' is not a whole number"),
        (table("qty", 1, 0.5), {}, "line 3, column 'qty': '0.5' is not a whole number"),
        (table("qty", 1, ""), {}, "the empty cell is not a whole number"),
        (table("entry", 0, 2), {}, "line 3, column 'entry': '2' is too late"),
        ("time,removals\n2,0\n1,1\n", {}, "line 3, column 'time': '1' follows 2.0"),
        ("time,removals\n2+,0\n", {}, "'2\\+' is a survivor"),
        ("time,status\n2+,F\n", {}, "'2\\+' is a survivor"),
        ("start,end,status\n0,5,1\n", {}, "entry='start' and time='end'.*low='start'"),
        ("low,high\n5,3\n", {}, "line 2, column 'low': '5' is above"),
        ("low,high\n1,3\n-,-\n", {}, "line 3.*both ends"),
        ("low,high\n1,-inf\n", {}, "'-inf' is not a finite number"),
        ("low,high,status\n1,,F\n", {}, "open end, but"),
        ("upper,id\n5,1\n", {}, "low="),
        ("S,N\n300,10000\n", {}, "time="),
        ("id,status\n7,F\n", {}, "time="),
        ("time\n1\n", {"time": "age"}, "time='age' is not a column; the header is 'time'"),
        ("time\n1\n", {"time": 1, "counts": "time"}, "given twice"),
        ("time\n1\n", {"time": 1.5}, "time= must be a name"),
        ("time\n1\n", {"failure_codes": 1}, "no status column"),
        ("time\n1\n", {"failure_codes": 1, "survivor_codes": "1.0"}, "both hold"),
        ("time\n1\n", {"failed": 1, "censored": 2}, "not both"),
        ("time\n1\n", {"separator": ", "}, "separator= must be one character"),
        ("time\n1\n", {"decimal": ";"}, "decimal=';' is not available"),
        ("time\n1\n", {"encoding": "hex"}, "encoding='hex' is not known"),
        ("time\n1\n", {"sheet": 1}, "sheet= does not apply"),
        ("time\n1\n", {"n": 5}, "censoring='type2'.*stop="),
        ("time\n1\n", {"n": 5, "censoring": "type1"}, "needs stop="),
        ("time\n1\n", {"n": 5, "censoring": "progressive"}, "n=5 does not match"),
        ("time\n1\n", {"stop": 5, "censoring": "type2"}, "stop= is for a Type-I"),
        ("1\n2+\n", {"n": 5, "stop": 2}, "n=5 does not match the 2 units"),
        ("1\n2+\n", {"censoring": "type2"}, "last failure, 1.0, but one leaves at 2.0"),
        ("1\n2+\n", {"censoring": "progressive"}, "at failures, but one leaves at 2.0"),
        ("1\n2+\n3+\n", {"censoring": "type1"}, "at the stop, 3.0, but one leaves at 2.0"),
        ("3\n2+\n", {"censoring": "type1"}, "no failure follows 2.0"),
        ("2+\n", {"censoring": "type2"}, "needs a failure"),
        ("low,high\n1,2\n", {"stop": 2}, "does not apply to intervals"),
        (table("g", "a", ""), {"group": "g"}, "line 3, column 'g': the empty cell names no group"),
        (table("g", 30, "NA"), {"group": "g"}, "'NA' names no group"),
        (table("g", 3, "\uff13"), {"group": "g"}, "other digits"),
        (table("g", "Завод").encode("cp1251"), {"group": "g"}, "encoding="),
        (table("g,qty", "a,1", "b,0"), {"group": "g"}, "group 'b': counts are all zero"),
        (table("g", "a"), {"group": []}, "group= is empty"),
    ],
)
def test_refusal(read, content, options, message):
    with pytest.raises(ValueError, match=message):
        read(content, **options)


def test_a_stated_design(read):
    assert read("2\n1\n", n=5, censoring="type2").scheme == lt.Scheme([0, 3])
    assert read("2+\n2\n1\n", censoring="type2").scheme == lt.Scheme([0, 1])
    assert read("3\n1+\n1\n1\n3+\n3+\n", censoring="progressive").scheme == lt.Scheme([0, 1, 2])
    for sample in read("1\n", n=3, stop=4), read("1\n4+\n4+\n", censoring="type1"):
        assert (sample.n, sample.m, sample.stop) == (3, 1, 4)


@pytest.mark.parametrize(
    ("cells", "labels"),
    [
        (["b", " a", "b "], ["b", "a"]),
        ([38, 30, "38.0"], [38, 30]),
        (['"2,5"', 1, '"2,5"'], [2.5, 1.0]),
        (["07", 7, "07"], ["07", "7"]),
        ([5, "control", 5], ["5", "control"]),
        (["\xe9", "e", "e\u0301"], ["\xe9", "e"]),
    ],
)
def test_labels(read, cells, labels):
    samples = read(table("g", *cells), group="G")
    assert [(x, type(x)) for x in samples] == [(x, type(x)) for x in labels]
    assert [sample.low.tolist() for sample in samples.values()] == [[1, 3], [2]]


def test_several_group_columns_keep_their_schemes(read):
    content = "lot,kV,time,removals\nB,3,5,1\nA,3,2,0\nB,4,1,2\nB,3,6,4\n"
    samples = read(content, group=["lot", "kV"])
    schemes = [(label, sample.scheme.removals.tolist()) for label, sample in samples.items()]
    assert schemes == [(("B", 3), [1, 4]), (("A", 3), [0]), (("B", 4), [2])]
    with pytest.raises(ValueError, match="group 'B': line 4, column 'time'"):
        read(content, group="lot")
    with pytest.raises(TypeError, match="'tim'"):
        read(content, group="lot", tim="time")


def test_labels_in_a_western_code_page(read):
    assert list(read(table("g", "Müller").encode("cp1252"), group="g")) == ["Müller"]


def test_a_word_for_a_summary_can_be_a_label(read):
    assert read(table("finish", "good", "average", "poor")).n == 3
    with pytest.raises(ValueError, match=r"'average' marks a summary.*ignore='finish'"):
        read(table("finish", "good", "poor", "average"))
    assert read(table("finish", "good", "poor", "average"), ignore="finish").n == 3


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Time to failure,Number failed\n5,3\n9,2\n", [(5, 5, 3), (9, 9, 2)]),
        ("From (h),To (h),Failures\n1,5,2\n5,9,4\n", [(1, 5, 2), (5, 9, 4)]),
        ("Time,Failed,Suspended\n5,2,3\n", [(5, 5, 2), (5, inf, 3)]),
        ("Time,# suspended,# failed\n5,3,2\n", [(5, 5, 2), (5, inf, 3)]),
        ("Failure No.,Hours\n1,5\n2,9\n", [(5, 5, 1), (9, 9, 1)]),
        ("Failure #,Hours,Removed\n1,5,2\n", [(5, 5, 1), (5, inf, 2)]),
        ("id,Time to first failure\n1,5\n", [(5, 5, 1)]),
        ("id,Time to failure or suspension,F/S\n1,5,F\n2,9,S\n", [(5, 5, 1), (9, inf, 1)]),
    ],
)
def test_tallies_and_serial_numbers(read, rows, content, expected):
    assert rows(read(content)) == expected


def test_one_failure_to_a_row_keeps_the_scheme(read):
    sample = read("Time,Number failed,Number removed\n5,1,2\n7,1,0\n9,1,3\n")
    assert sample.scheme == lt.Scheme([2, 0, 3])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Hours,Number failed\n5,3\n9,2\n", "counts failures.*counts='Number failed'"),
        ("Life,Failures\n5,1\n9,0\n", "failed='Failures' if 0 marks a survivor"),
        ("Life,Failures\n5,1\n7,3\n9,4\n", "counts failures"),
        ("start,stop,events\n0,5,1\n2,9,0\n", "column 'events'"),
        (
            "Inspection time (h),Number failed\n5,3\n",
            r"'Inspection time \(h\)' holds times of insp",
        ),
        ("Inspection time,Status\n5,F\n9,S\n", "found failed did so earlier"),
        ("Time,Failures,Survivors\n5,1,19\n9,2,17\n", "all that still run"),
        ("Hours,Units remaining\n5,19\n9,15\n", "column 'Units remaining'"),
        ("Hours,At risk\n5,19\n9,15\n", "column 'At risk'"),
    ],
)
def test_inspections_and_running_totals_are_not_guessed(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_times_of_inspection_can_be_named(read, rows):
    sample = read("Inspected,Number failed\n5,3\n", time="Inspected", counts="Number failed")
    assert rows(sample) == [(5, 5, 3)]
