"""Headers of two rows."""

import pytest

BARE = {"alpha": None, "beta": None, "gamma": None}
BODY = "\nA,2,5,24,96\nB,3,4,48,216\n"


@pytest.mark.parametrize(
    "header",
    [
        "Job,Duration (h),Due,Cost per day,\n,,,Early,Late",
        "Job,Duration,Due,Cost per day,Cost per day\n,h,h,Earliness,Tardiness",
        ",,,Penalty per day,\nJob,Duration (h),Due,Early,Late",
        "Job,Times,,Costs per day,\n,Duration (h),Due,Storage cost,Late cost",
    ],
)
def test_the_rows_are_joined(read, header):
    instance, notices = read(header + BODY, **BARE)
    assert (instance.alpha.tolist(), instance.beta.tolist()) == ([1, 2], [4, 9])
    assert (instance.names, instance.due_date.tolist()) == (("A", "B"), [5, 4])
    assert "rows 1 and 2 are read as one header" in notices


@pytest.mark.parametrize("above", ["Late cost report,,,,", ",,,Late costs are in euros,"])
def test_a_title_or_remark_is_not_joined(read, above):
    instance, notices = read(f"{above}\nJob,Duration,Due,Width,Depth{BODY}", **BARE)
    assert (instance.beta, "one header" in notices) == (1, False)


def test_a_job_is_not_joined(read):
    assert read("Job,Duration,Note,\nA,PT2H,wet,cold\nB,PT3H,,\n")[0].names == ("A", "B")


def test_units_under_labels_that_only_hint(read):
    instance, _ = read("Job,Time,Due\n,min,h\nA,90,5\nB,30,4\n", **BARE)
    assert (instance.processing.tolist(), instance.due_date.tolist()) == ([1.5, 0.5], [5, 4])
