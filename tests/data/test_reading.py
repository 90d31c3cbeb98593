import pytest
from numpy.testing import assert_array_equal

import lifetime as lt


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "test.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return lt.read_sample(path)

    return read


@pytest.mark.parametrize(
    "content",
    [
        "time,removals\n1.5,2\n20,0\n300,1\n",
        "\ufefftime,removals\r\n1.5,2\r\n20,0\r\n300,1",
        "time,removals\r1.5,2\r20,0\r300,1\r",
        '\n Time , "REMOVALS",\n\n"1.5", 2.0,\n,,\n2e1,\n+300.,1\n\n',
        'removals,note,time\n2,é,1.5\n,,20\n1,"a, b",300\n',
        "time,removals\n1.5,2\n20\n300,1\n",
    ],
)
def test_the_same_table_as_people_save_it(read, content):
    sample = read(content)
    assert_array_equal(sample.failures, [1.5, 20, 300])
    assert sample.scheme == lt.Scheme([2, 0, 1])


def test_times_alone_are_a_complete_sample(read):
    assert read("time\n3\n1\n").scheme == lt.Scheme.complete(2)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("time,removals\n", "no rows of data"),
        ("1,0\n2,0\n", "no 'time' column"),
        ("time;removals\n1;0\n", "separated by commas"),
        ("time,status\n1,0\n2,1\n", "no 'removals' column"),
        ("time,time,removals\n1,2,0\n", "more than one 'time'"),
        ("time,removals\n1,0\n\n,2\n", "line 4, column 'time': the cell is empty"),
        ("time,removals\nabout 900,0\n", "line 2, column 'time': 'about 900' is not"),
        ("time,removals\nnan,0\n", "'nan' is not a finite number"),
        ("time,removals\n1e999,0\n", "'1e999' is not a finite number"),
        ("time,removals\n1_0,0\n", "'1_0' is not"),
        ("time,removals\n1,-1\n", "line 2, column 'removals': '-1' is not a whole number"),
        ("time,removals\n1,0.5\n", "'0.5' is not a whole number"),
        ("time,removals\n2,0\n1,1\n", "line 3, column 'time': 1.0 follows 2.0"),
        ("time,removals\n1,5,2\n", "line 2 has more cells than the header"),
        ('time,removals\n"1,0\n', "not valid CSV"),
        ("time,removals\n1,0\n".encode("utf-16"), "UTF-8"),
        (b"PK\x03\x04\x00\x00", "UTF-8"),
        pytest.param("1" * 2**21, "not a UTF-8 text table", id="one endless line"),
    ],
)
def test_bad_file(read, content, message):
    with pytest.raises(ValueError, match=f"test.csv: .*{message}"):
        read(content)


def test_path_must_be_a_name():
    with pytest.raises(ValueError, match="path must be a file name, got 0"):
        lt.read_sample(0)
