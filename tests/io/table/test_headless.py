"""Tables without labels."""

import pytest

BY_POSITION = {"processing": 1, "release": 2}


@pytest.mark.parametrize(
    "text", ["3 2\n4 0\n7 3\n2 5", "3 3\n4 0 9\n7 3 9\n2 5 9", "3,1,77,9\n4,0\n7,3\n2,5"]
)
def test_a_line_with_the_size_is_no_job(read, text):
    instance, notices = read(text, **BY_POSITION)
    assert (instance.processing.tolist(), instance.release.tolist()) == ([4, 7, 2], [0, 3, 5])
    assert "row 1 is taken for the size of the table" in notices


def test_a_job_that_resembles_a_size_stays(read):
    instance, notices = read("3\n2 2\n7 3\n2 5", **BY_POSITION)
    assert (instance.n, notices) == (3, "")
    instance, notices = read("2 1\n7 3\n2 5", **BY_POSITION)
    assert (instance.n, "remove it if it is a count" in notices) == (3, True)


def test_no_first_row_vanishes(read):
    assert read("#1,4,0\nb,7,3\nc,2,5", processing=2, release=3)[0].names == ("#1", "b", "c")
    assert "row 1 is taken for the header" in read("tbd,tbd\n7,3\n2,5", **BY_POSITION)[1]


def test_a_few_long_rows_need_a_direction(read):
    text = "4 7 2 9\n0 3 5 6\n"
    with pytest.raises(ValueError, match=r"which way the table lies.*jobs_in='columns'"):
        read(text, **BY_POSITION)
    assert read(text, jobs_in="columns", **BY_POSITION)[0].release.tolist() == [0, 3, 5, 6]
    assert read(text, jobs_in="rows", **BY_POSITION)[0].release.tolist() == [7, 3]
    assert "each row is read as a job" in read("4 0 1\n7 3 2", **BY_POSITION)[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2\n4 0\n7 3\n1\n2 5\n", "not one table of jobs.*row 4 has only a count"),
        ("2 2\n4 0\n7 3\n1 2\n2 5\n", "not one table of jobs.*row 4"),
        ("2 3\n4 0 1\n7 3 1\n2 3\n2 5 1\n1 1 1\n", "not one table of jobs.*row 4"),
        ("9,3\n4,0,1\n7,3,1\n", "announces 9 jobs, but 2 rows follow"),
        ("#N/A,#N/A\n4,0\n7,3\n", "row 1, column 1: '#N/A'"),
    ],
)
def test_errors(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text, **BY_POSITION)


def test_a_count_above_jobs_in_columns(read):
    text, options = "4\t\t\t\n5\t2\t7\t3\n9\t4\t20\t6\n", {"jobs_in": "columns", "gamma": None}
    instance, _ = read(text, processing=1, due_date_column=2, **options)
    assert (instance.processing.tolist(), instance.due_date[2]) == ([5, 2, 7, 3], 20)
    assert read(text, processing=2, due_date_column=3, **options)[0] == instance
    with pytest.raises(ValueError, match="announces 5 jobs"):
        read("5" + text[1:], processing=1, due_date_column=2, **options)
