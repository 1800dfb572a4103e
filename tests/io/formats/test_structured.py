"""JSON, DataFrames and dicts."""

import json
import sys
from datetime import datetime, time, timedelta
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import etsched

COLUMNS = {"job": ["rye", "oats"], "processing": [4, 1.125], "release": [0, 3]}
FRAME = pd.DataFrame(COLUMNS)
RECORDS = FRAME.to_dict("records")
ROWS = [list(COLUMNS), *map(list, zip(*COLUMNS.values(), strict=True))]
EXPECTED = etsched.Instance([4, 1.125], [0, 3], alpha=2, beta=5, gamma=1, names=["rye", "oats"])
SIX = datetime(2026, 6, 1, 6)


SAME = {
    "dict": COLUMNS,
    "arrays": {label: np.array(values) for label, values in COLUMNS.items()},
    "records": RECORDS,
    "rows": ROWS,
    "frame": FRAME,
    "frame with index": FRAME.set_index("job"),
    "frame with an empty row": FRAME.reindex([0, 5, 1]),
    "nullable frame": FRAME.convert_dtypes(),
    "record array": FRAME.to_records(index=False),
    "json columns": json.dumps(COLUMNS),
    "json records": "// plan\n" + json.dumps(RECORDS, indent=1),
    "json rows": json.dumps(ROWS),
    "json under a key": json.dumps({"meta": {"week": 23}, "jobs": RECORDS}),
    "json by name": FRAME.set_index("job").to_json(orient="index"),
    "json from pandas": FRAME.to_json(),
    **{f"json {k}": FRAME.to_json(orient=k) for k in ("index", "split", "table")},
    "json columns by name": FRAME.set_index("job").to_json(),
    "json split by name": FRAME.set_index("job").to_json(orient="split"),
    "json of a filtered frame": FRAME.set_axis([4, 9]).to_json(orient="index"),
    "frame with index levels": FRAME.set_index(["job", "release"]),
    "frame with its index as a column": FRAME.set_index("job", drop=False),
    "json lines": FRAME.to_json(orient="records", lines=True),
}


@pytest.mark.parametrize("source", SAME.values(), ids=SAME)
def test_each_form_gives_the_same_instance(read, source):
    assert read(source) == (EXPECTED, "")


def test_weights_beside_the_jobs():
    assert etsched.read({"alpha": 2, "beta": 5, "gamma": 1, "jobs": RECORDS}) == EXPECTED
    with pytest.warns(UserWarning, match="alpha=2 overrides its 9"):
        assert etsched.read({"alpha": 9, "beta": 5, "gamma": 1, **COLUMNS}, alpha=2) == EXPECTED


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_the_times_of_pandas(read, zone):
    arrival = pd.to_datetime([SIX, SIX + timedelta(hours=21)]).as_unit("ns").tz_localize(zone)
    frame = pd.DataFrame({"duration": pd.to_timedelta(["90min", "26h"]), "arrival": arrival})
    instance, _ = read(frame)
    assert (instance.processing.tolist(), instance.release.tolist()) == ([1.5, 26], [0, 21])
    assert instance.origin == arrival[0]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ({"p": [1, None], "r": [0, 1]}, "row 1, column 'p': an empty cell"),
        ({"p": [1, True], "r": [0, 1]}, "row 1, column 'p': 'True'"),
        ({"p": [1, 2], "r": [0]}, "lengths must be equal"),
        ({"p": [1], "relase": [0]}, "may hold the releases"),
        ({}, "no jobs"),
        ('[{"p": 1, "r": 0}, {"r": 2}]', "row 2, column 'p': an empty cell"),
        ('{"p": [1], "p": [2]}', "'p' stands twice"),
        ('{"p": [1,\n?]}', "row 2, column 1 is not valid JSON"),
        ('{"columns": ["p", "r"], "data": [[1]]}', "a cell for each of its 'columns'"),
        ({"p": [1, SIX], "r": [0, 1]}, "row 1, column 'p': '2026-06-01 06:00:00' is not a number"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=range(11),
)
def test_errors(read, source, message):
    with pytest.raises(ValueError, match=message):
        read(source)


def test_reading_under_a_debugger(read):
    def trace(frame, *_):
        return trace if frame.f_code.co_name == "read" and frame.f_locals else None

    previous = sys.gettrace()
    sys.settrace(trace)
    try:
        assert read(COLUMNS) == (EXPECTED, "")
    finally:
        sys.settrace(previous)


def test_something_that_is_no_table(read):
    with pytest.raises(TypeError, match="not NoneType"):
        read(None)


def test_typed_durations_keep_their_meaning_under_any_label(read):
    lengths = [timedelta(minutes=5), time(1, 30), np.timedelta64(90, "s")]
    instance, _ = read({"duration (min)": lengths, "r": [0, 0, 0]}, time_unit="minute")
    assert instance.processing.tolist() == [5, 90, 1.5]


def test_a_frame_counts_elapsed_time_when_the_clocks_change(read):
    arrival = pd.to_datetime(["2026-10-25 01:00", "2026-10-25 04:00"]).tz_localize("Europe/Berlin")
    assert read(pd.DataFrame({"p (h)": [1, 1], "r": arrival}))[0].release.tolist() == [0, 4]


def test_an_index_of_dates_is_not_passed_over(read):
    frame = pd.DataFrame({"p": [1, 2]}, pd.date_range(SIX, periods=2, freq="3h"))
    with pytest.raises(ValueError, match="column 2 may hold the releases"):
        read(frame)
    assert read(frame, release=2)[0].release.tolist() == [0, 3]


@pytest.mark.parametrize(
    ("source", "notice"),
    [
        ({"jobs": RECORDS, "rush": RECORDS}, "only 'jobs' is read, and not 'rush'"),
        (json.dumps(RECORDS) + '\n// {"job": "spelt", "processing": 2}', "row 2, and any like it"),
    ],
)
def test_records_that_are_left_out_get_a_notice(read, source, notice):
    instance, notices = read(source)
    assert (instance, notice in notices) == (EXPECTED, True)


def test_an_arrow_table(read):
    class Table:
        column_names = "p", "r"
        columns = tuple(SimpleNamespace(to_pylist=cells.copy) for cells in ([4, 7], [0, 3]))

        def __getitem__(self, key):
            raise TypeError("Index must either be string or integer")

    assert read(Table()) == read({"p": [4, 7], "r": [0, 3]})
