"""What must not matter to the reader."""

import io

import numpy as np
import openpyxl
from hypothesis import given, settings
from hypothesis import strategies as st

import lifetime as lt

ROWS = st.lists(
    st.tuples(
        st.floats(1e-3, 1e4), st.sampled_from("FS"), st.integers(1, 4), st.sampled_from("ab")
    ),
    min_size=1,
    max_size=8,
)
NAMES = ("time", "status", "count", "lot")


def text(rows, names=NAMES, separator=",", decimal="."):
    lines = [separator.join(str(x).replace(".", decimal) for x in row) for row in [names, *rows]]
    return io.StringIO("\n".join(lines))


def units(sample):
    return sample.failures.tolist(), sample.censored.tolist(), sample.censored_counts.tolist()


def expected(rows):
    times, status, counts, _ = zip(*rows, strict=True)
    return units(lt.Sample.right_censored(times, np.equal(status, "F"), counts=counts))


def read(source, decimal="."):
    return lt.read_sample(source, decimal=decimal)


@given(ROWS, st.randoms(), st.permutations(range(4)), st.sampled_from([",.", ";,", "\t,", " ."]))
def test_the_order_of_rows_and_columns_and_the_marks(rows, random, columns, marks):
    shuffled = [[row[i] for i in columns] for row in random.sample(rows, len(rows))]
    source = text(shuffled, [NAMES[i] for i in columns], *marks)
    assert units(read(source, marks[1])) == expected(rows)


@given(ROWS, st.integers(-900, 900))
def test_the_unit(rows, power):
    scaled = [(time * 2.0**power, *rest) for time, *rest in rows]
    assert read(text(scaled)).low.tolist() == (read(text(rows)).low * 2.0**power).tolist()


@given(ROWS)
def test_counts_equal_repeated_rows_and_a_plus_equals_a_status(rows):
    repeated = [[f"{t}{'+' * (status == 'S')}"] for t, status, k, _ in rows for _ in range(k)]
    assert units(read(text(repeated, ["time"]))) == expected(rows)


@given(ROWS)
def test_no_removals_equal_the_complete_sample(rows):
    times = sorted(row[0] for row in rows)
    sample = read(text([(t, 0) for t in times], ["time", "removed"]))
    assert (units(sample), sample.scheme) == ((times, [], []), lt.Scheme.complete(len(times)))


@given(ROWS)
def test_a_group_equals_its_rows_alone(rows):
    groups = lt.read_samples(text(rows), group="lot", decimal=".")
    assert [(lot, units(sample)) for lot, sample in groups.items()] == [
        (lot, expected([row for row in rows if row[3] == lot]))
        for lot in dict.fromkeys(row[3] for row in rows)
    ]


@settings(max_examples=10)
@given(ROWS)
def test_a_workbook_and_a_dict_equal_the_text(rows):
    rows = [(round(time, 6), *rest) for time, *rest in rows]  # a workbook is saved with 16 digits
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in NAMES, *rows:
        book.active.append(row)
    book.save(file)
    for source in (
        io.BytesIO(file.getvalue()),
        dict(zip(NAMES, zip(*rows, strict=True), strict=True)),
    ):
        assert units(lt.read_sample(source)) == expected(rows)
