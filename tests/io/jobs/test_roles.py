"""Which column serves which role."""

import pytest

BODY = "rye,4,0\noats,7.5,3\nspelt,2,15\n"
JOBS = ("rye", "oats", "spelt"), [4, 7.5, 2], [0, 3, 15]
LENGTHS = [6, 1, 4]


def jobs(instance):
    return instance.names, instance.processing.tolist(), instance.release.tolist()


@pytest.mark.parametrize(
    "header",
    [
        "JOB,PROCESSING,RELEASE",
        "Job ID,Processing Time (h),Ready time",
        "job_name,processingTime,release_date",
        "j,p_j,r_j",
        "Lot no.,Duration [min],Arrival [min]",
        "Task,Task duration in hours,Available from",
        "Auftrag,Dauer (Std),Ankunft",
        "Crop,Durée,Arrivée",
    ],
)
def test_synonyms(read, header):
    instance, notices = read(f"{header}\n{BODY}")
    assert (jobs(instance), notices) == (JOBS, "")


def test_no_release_column_is_fine_but_noticed(read):
    instance, notices = read("job,duration,tonnes,note\nrye,4,12,wet\n")
    assert instance.release.tolist() == [0]
    assert "no release column" in notices


@pytest.mark.parametrize("label", ["relase", "Anlieferung"])
def test_a_column_that_may_be_the_releases_is_not_passed_over(read, label):
    text = f"job,processing,{label}\n{BODY}"
    with pytest.raises(ValueError, match=r"may hold the releases.*release='none'"):
        read(text)
    assert jobs(read(text, release=label)[0]) == JOBS
    assert read(text, release="none")[0].release.tolist() == [0, 0, 0]


def test_columns_by_label(read):
    instance, _ = read("Plan 7\nWhat,Press,Gate\n" + BODY, processing="press", release="Gate")
    assert jobs(instance) == JOBS


@pytest.mark.parametrize(
    "columns",
    [
        {"Operation": [10, 20, 30], "Hours": LENGTHS},
        {"Process": [1, 2, 3], "Service time": LENGTHS},
        {"Run date": ["2026-06-01"] * 3, "Pressing (min)": LENGTHS},
        {"Duration": LENGTHS, "Days": [1, 2, 9]},
        {"Hours": LENGTHS, "Transport (min)": [5, 9, 5]},
        {"Work": ["6 h", "1 h", "4 h"], "Days": [1, 2, 9]},
        {"Machine hours": LENGTHS, "Lead time (days)": [1, 2, 9], "Processing cost": [3, 9, 1]},
        {"Work": ["weld", "cut", "paint"], "Time": LENGTHS},
    ],
    ids=", ".join,
)
def test_labels_are_weighed_with_their_cells(read, columns):
    assert read(columns | {"release": [0, 0, 0]})[0].processing.tolist() == LENGTHS


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"Operation": [10, 20, 10], "Total minutes": LENGTHS}, "both.*processing='Total minutes'"),
        ({"Process": [3, 1, 2], "Duration": LENGTHS}, "both.*processing='Duration'"),
        ({"Process": [1, 2, 3], "Takt": LENGTHS}, "no column is labelled.*processing=;.*2 'Takt'"),
    ],
)
def test_a_question_suggests_the_likelier_column(read, columns, message):
    with pytest.raises(ValueError, match=message):
        read(columns)


@pytest.mark.parametrize(
    ("columns", "names"),
    [
        ({"Plant": ["Graz"] * 3, "Sales order": [71, 75, 72]}, ("71", "75", "72")),
        ({"Status": ["open", "done", "open"], "TicketID": [3, 9, 4]}, ("3", "9", "4")),
        ({"Colour": ["red", "red", "blue"], "Ticket": [7, 8, 9]}, ("7", "8", "9")),
        ({"Product": ["x"] * 3, "Crop": ["a", "b", "c"]}, ("a", "b", "c")),
        ({"Plant": ["Graz"] * 3}, None),
    ],
)
def test_names_tell_the_jobs_apart(read, columns, names):
    assert read(columns | {"p": LENGTHS, "r": LENGTHS})[0].names == names


@pytest.mark.parametrize(
    ("label", "notice"),
    [
        ("Changeover (min)", "the plan has no setup times"),
        ("Work centre", "all jobs are planned on one machine"),
        ("Predecessors", "the plan may run the jobs in any order"),
        ("Qty", "each processing time is taken for the whole job"),
        ("Status", "every row is planned"),
        ("Due date", "give due_date_column='Due date' in place of gamma="),
        ("w_j", "give beta_column='w_j' in place of beta="),
        ("Holding cost", "give alpha_column='Holding cost' in place of alpha="),
        ("Priority", "it may be a rank"),
    ],
)
def test_a_notice_says_what_follows_from_an_unused_column(read, label, notice):
    instance, notices = read({"p": LENGTHS, "r": LENGTHS, label: [1, 5, 2]})
    assert (instance.alpha, instance.beta, instance.due_date) == (2, 5, None)
    assert f"column {label!r} is not used" in notices
    assert notice in notices


@pytest.mark.parametrize(
    "labels",
    [
        ("d", "alpha", "beta"),
        ("Deadline", "Earliness penalty", "Tardiness penalty"),
        ("due_date", "w_early", "w_tardy"),
        ("Fällig am", "Lagerkosten", "Verzugskosten"),
        ("Promised", "Storage ($)", "Weight"),
        ("Delivery date", "alpha_j", "Penalty"),
    ],
)
def test_the_labels_of_an_order_book(read, labels):
    table = {"p": [1, 2], **dict(zip(labels, ([5, -6], [1, 2], [3, 4]), strict=True))}
    instance, _ = read(table, alpha=None, beta=None, gamma=None)
    found = instance.due_date, instance.alpha, instance.beta
    assert [values.tolist() for values in found] == [[5, -6], [1, 2], [3, 4]]


@pytest.mark.parametrize("label", ["Priority", "Weight (kg)", "weight_kg"])
def test_a_rank_or_a_mass_is_a_weight_only_when_named(read, label):
    table = {"p": [1, 2], "r": [0, 0], label: [3, 4]}
    with pytest.raises(ValueError, match="give beta="):
        read(table, beta=None)
    assert read(table, beta=None, beta_column=label)[0].beta.tolist() == [3, 4]


def test_options_name_the_columns_of_an_order_book(read):
    options = {"alpha": None, "beta": None, "gamma": None, "processing": 1, "due_date_column": 2}
    instance, _ = read("4 9 1\n7 3 2\n2 8 5", alpha_column=3, beta_column=3, **options)
    assert instance.due_date.tolist() == [9, 3, 8]
    assert instance.alpha.tolist() == instance.beta.tolist() == [1, 2, 5]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"due_date": 5}, "give gamma= or due_date=, not both"),
        ({"due_date_column": "due"}, "give gamma= or due_date_column=, not both"),
        ({"beta_column": "due"}, "give beta= or beta_column=, not both"),
        ({"gamma": None}, "could both hold the due dates.*due_date_column='due'"),
        ({"gamma": None, "due_date_column": "none"}, "no column is labelled 'due'.*give gamma="),
    ],
)
def test_options_that_conflict_or_fall_short(read, options, message):
    with pytest.raises(ValueError, match=message):
        read("p,r,due,deadline\n1,0,5,6\n", **options)


def test_a_total_under_an_order_book(read):
    text = "job,p,due,w\na,4,9,1\nb,7,3,2\nc,2,8,5\nTotal,13,,8\nMax,7,9,5\n"
    instance, notices = read(text, beta=None, gamma=None)
    assert instance.names == ("a", "b", "c", "Max")
    assert "row 5 is a total" in notices
    assert "row 6 is read as a job; remove it if it is a total" in notices


@pytest.mark.parametrize(("label", "cells"), [("Operation", [20, 10, 10]), ("Process", [3, 1, 2])])
def test_what_may_number_steps_yields_to_any_other_numbers(read, label, cells):
    with pytest.raises(ValueError, match="processing='CPU'"):
        read({label: cells, "arrival": [0, 0, 1], "CPU": [7, 3, 9]})


@pytest.mark.parametrize(
    "table",
    [
        {"work": [2.5, 4], "Transit hours": [8, 9]},
        {"Processing Date": [20260601, 20260602], "Minutes": [2.5, 4]},
        {"Zeit / h": [2.5, 4]},
        {"Output per hour": [80, 90], "Time": [2.5, 4]},
        {"Cost per hour": [80, 90], "Time": [2.5, 4]},
    ],
)
def test_numbers_that_cannot_be_durations_are_no_rivals(read, table):
    assert read(table | {"arrival": [0, 1]})[0].processing.tolist() == [2.5, 4]


@pytest.mark.parametrize("label", ["jobid", "PID", "WO#", "Auftragsnummer"])
def test_ids_name_the_jobs(read, label):
    table = {"Machine ID": ["M1", "M2", "M1"], label: [17, 4, 9], "p": [1, 2, 4]}
    instance, notices = read(table)
    assert instance.names == ("17", "4", "9")
    assert "all jobs are planned on one machine" in notices


@pytest.mark.parametrize(
    "text",
    [
        "From,To\n06:00,08:00\n07:00,07:30",
        "Actual Start,Actual Finish\n1.6.2026 6:00,1.6.2026 8:00\n1.6.2026 7:00,1.6.2026 7:30",
        "Start Date,Start Time,End Date,End Time\n"
        "2026-06-01,23:00,2026-06-02,01:00\n2026-06-02,00:00,2026-06-02,00:30",
    ],
)
def test_spans_under_other_labels(read, text):
    instance, _ = read(text)
    assert (instance.processing.tolist(), instance.release.tolist()) == ([2, 0.5], [0, 1])
