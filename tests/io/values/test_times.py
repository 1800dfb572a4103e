"""Dates, clock times, durations and units."""

import pickle
import re
from datetime import UTC, datetime, time
from zoneinfo import ZoneInfo

import pytest

from etsched import Instance

SIX = datetime(2026, 6, 1, 6)


def table(*releases, header="duration;arrival"):
    return header + "\n" + "".join(f"1:00;{release}\n" for release in releases)


@pytest.mark.parametrize(
    "cell",
    ["1:30", "01:30:00", "1.5", "1,5 h", "90 min", "1h30", "1h 30m", "PT1H30M", "0 days 01:30:00"],
)
def test_durations(read, cell):
    instance, _ = read(f"duration;release\n{cell};0\n26:00;2\n")
    assert (instance.processing.tolist(), instance.time_unit) == ([1.5, 26], "hour")


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("2026-06-01 06:00", "2026-06-13 18:30"),
        ("2026-06-01T06:00:00", "2026/6/13 18:30:00.000"),
        ("01/06/2026 06:00", "13/06/2026 18:30"),
        ("6/1/2026 6:00 AM", "6/13/2026 6:30 PM"),
        ("1.6.26 6:00", "13.6.26 18:30"),
        ("1.6.2026 06.00", "13.6.2026 18h30"),
        ("Mo, 1. Juni 2026 6:00", "13 juin 2026 18:30"),
        ("Mon 1 Jun 2026 6am", "13-Jun-26 18:30"),
        ("June 1, 2026 06:00", "Jun 13th, 2026, 18:30"),
    ],
)
def test_dates(read, first, second):
    instance, notices = read(table(second, first))
    assert (instance.release.tolist(), instance.origin, notices) == ([300.5, 0], SIX, "")


def test_day_and_month_are_never_guessed(read):
    text = table("01/06/2026", "02/06/2026")
    with pytest.raises(ValueError, match=r"row 2.*dates='dmy' for 01 June.*'mdy' for 06 January"):
        read(text)
    assert read(text, dates="dmy")[0].release.tolist() == [0, 24]
    assert read(text, dates="mdy")[0].release.tolist() == [0, 31 * 24]
    with pytest.raises(ValueError, match="dates='ymd'"):
        read(table("26/06/01", "26/06/02"))


def test_dates_that_became_numbers(read):
    text = table(46174.25, 46175.125)
    with pytest.raises(ValueError, match="dates='serial'"):
        read(text)
    instance, _ = read(text, dates="serial")
    assert (instance.release.tolist(), instance.origin) == ([0, 21], SIX)
    assert read(text, dates="none")[0].release.tolist() == [46174.25, 46175.125]
    assert read(table(20260601, 20260602), dates="ymd")[0].release.tolist() == [0, 24]


def test_time_zones_count_elapsed_time(read):
    instance, _ = read(table("2026-10-25T01:00+02:00", "2026-10-25T04:00+01:00"))
    assert instance.release.tolist() == [0, 4]
    assert instance.origin == datetime(2026, 10, 24, 23, tzinfo=UTC)


@pytest.mark.parametrize("labels", ["Arrival date;Arrival time", "Date;Time", "Date;Arrival"])
def test_date_and_time_in_two_columns(read, labels):
    text = table("2026-06-01;06:00", "2026-06-02;03:00", header=f"Duration;{labels}")
    instance, _ = read(text)
    assert (instance.release.tolist(), instance.origin) == ([0, 21], SIX)


def test_times_of_day_past_midnight(read):
    text = table("22:00", "23:30", "01:00")
    instance, notices = read(text)
    assert (instance.release.tolist(), instance.origin) == ([21, 22.5, 0], time(1))
    assert "origin='22:00'" in notices
    assert read(text, origin="22:00")[0].release.tolist() == [0, 1.5, 3]
    assert read(table("22:00", "25:00", "01:30+1d"))[0].release.tolist() == [0, 3, 3.5]


@pytest.mark.parametrize("origin", ["2026-06-01 04:00", "4:00", datetime(2026, 6, 1, 4), time(4)])
def test_a_given_origin(read, origin):
    instance, _ = read(table(SIX), origin=origin)
    assert (instance.release.tolist(), instance.origin) == ([2], datetime(2026, 6, 1, 4))


def test_dates_in_a_table_of_single_spaces(read):
    instance, _ = read("lot p r\nrye 1:30 2026-06-01 06:00\noats 2:00 2026-06-01 09:00\n")
    assert instance.release.tolist() == [0, 3]


@pytest.mark.parametrize(
    ("text", "options", "processing", "release", "unit"),
    [
        ("p,r\n90,30", {}, 90, 30, None),
        ("p,r\n90,30", {"time_unit": "min"}, 90, 30, "minute"),
        ("p (min),r\n90,30", {}, 90, 30, "minute"),
        ("p (min),r (min)\n90,30", {"time_unit": "h"}, 1.5, 0.5, "hour"),
        ("p (min),r (days)\n90,1", {}, 1.5, 24, "hour"),
        ("p (min),r\n,\n90,2026-06-01", {}, 1.5, 0, "hour"),
        ("p (h),r\n4.1,2026-06-01", {"time_unit": "minute"}, 246, 0, "minute"),
        ("p (mm:ss),r (s)\n1:30,5", {"time_unit": "s"}, 90, 5, "second"),
    ],
)
def test_units(read, text, options, processing, release, unit):
    instance, notices = read(text, **options)
    assert (instance.processing[0], instance.release[0]) == (processing, release)
    assert (instance.time_unit, notices) == (unit, "")


def test_an_assumed_unit_gets_a_notice(read):
    assert "'p' has no unit and is read as hours" in read("p,r\n90,2026-06-01")[1]
    assert "'ms' is no known unit" in read("p (ms),r (s)\n90,1")[1]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (table("2026-06-01", "2026-02-30"), {}, "row 3, column 'arrival': '2026-02-30' is not a"),
        (table("13/06/2026", "06/13/2026"), {}, "row 3.*not a date in the order"),
        (table("2026-06-01", "06:00"), {}, "row 3.*not a date"),
        (table("06:00", "7"), {}, "row 3.*not a time of day"),
        (table("2026-06-01 06:00Z", "2026-06-01 07:00"), {}, "row 3.*time zone"),
        (table("2026-06-01 25:00"), {}, "past 24:00"),
        (table(SIX), {"origin": "07:00"}, "before time zero"),
        (table(SIX), {"origin": "dawn"}, "origin='dawn' is no clear date"),
        ("p,r\n1:75,0", {}, "'1:75' is not a number or a duration"),
        ("p,r\n-1:30,0", {}, "is negative"),
        ("p,r\n99999999,2026-06-01", {}, "past the year 9999"),
    ],
)
def test_errors(read, text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


def test_the_clock_is_part_of_an_instance():
    def build(**clock):
        return Instance([1, 2], alpha=1, beta=2, gamma=1, **clock)

    timed = build(origin=SIX.replace(tzinfo=ZoneInfo("Europe/Berlin")))
    assert (timed.time_unit, timed.origin.isoformat()) == ("hour", "2026-06-01T06:00:00+02:00")
    assert pickle.loads(pickle.dumps(timed)) == timed
    assert len({timed, build(), build(origin=SIX), build(origin=SIX, time_unit="min")}) == 4
    with pytest.raises(TypeError, match="origin is 'noon'"):
        build(origin="noon")


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("duration,release\n90 min,0:00\n45,0:30", "row 3.*'45' has no unit and is read as hours"),
        ("duration (min),arrival\n1:30,06:00", "'1:30' is read as minutes and seconds"),
        ("Dauer (min);Ankunft\n90;6.00\n20;7.30", "'6.00' is read as a decimal.*time of day"),
        ("duration_ms,release_s\n1500,2", "'ms' is no known unit"),
        ("job,p,r\nA,4,0\nB,3,2\nC,5,1\nLot,12,3", "row 5 is read as a job"),
    ],
)
def test_doubtful_readings_get_a_notice(read, text, notice):
    assert re.search(notice, read(text)[1])


@pytest.mark.parametrize(
    ("text", "message", "remedy"),
    [
        ("duration,arrival\n90,0600\n45,1015", "time of day", {"dates": "none"}),
        ("duration (h),arrival\n1,1780293600\n2,1780297200", "timestamp", {"dates": "none"}),
        ("p,day,arrival\n1,Mon,06:00\n2,Tue,07:00", "may hold their days", {"release": 3}),
        ("p,picked,r\n1,2026-06-01,06:00\n2,2026-06-02,07:00", "their days", {"release": 3}),
    ],
)
def test_likely_misreadings_stop_until_an_option_settles_them(read, text, message, remedy):
    with pytest.raises(ValueError, match=message):
        read(text)
    assert read(text, **remedy)[0].n == 2


def test_a_unit_may_lead_its_label(read):
    assert read("minutes of processing,release (h)\n90,1")[0].processing.tolist() == [1.5]


@pytest.mark.parametrize("scale", [1, 10**3, 10**6, 10**9])
def test_timestamps_in_any_fraction_of_a_second(read, scale):
    jobs = {"p (h)": [1, 2], "release": [1780293600 * scale, 1780297200 * scale]}
    with pytest.raises(ValueError, match="dates='unix'"):
        read(jobs)
    instance, _ = read(jobs, dates="unix")
    assert (instance.release.tolist(), instance.origin) == ([0, 1], SIX)


def test_timestamps_beside_durations_in_the_same_unit(read):
    jobs = {"duration": [5400000], "arrival": [1780293600000]}
    with pytest.raises(ValueError, match="dates='unix'"):
        read(jobs)
    assert read(jobs, dates="unix")[0].processing.tolist() == [1.5]
    instance, notices = read({"p": [5400000], "r": [1780293600000]})
    assert (instance.release[0], "looks like a timestamp" in notices) == (1780293600000, True)


def test_an_estimate_is_a_duration(read):
    instance, notices = read("duration,r\n1 day?,0\n4 hrs,0\n")
    assert (instance.processing.tolist(), "a day is read as 24 hours" in notices) == ([24, 4], True)


@pytest.mark.parametrize(
    ("rows", "lengths"),
    [
        ("2026-06-01 06:00,2026-06-01 08:00\n2026-06-01 07:00,2026-06-02 07:30", [2, 24.5]),
        ("22:00,23:30\n23:00,01:00", [1.5, 2]),
        ("0.1,0.3\n4,9", [0.2, 5]),
        ("2026-06-01,2026-06-01", [24]),
    ],
)
def test_processing_times_from_starts_and_ends(read, rows, lengths):
    instance, notices = read("Start,Finish\n" + rows)
    assert instance.processing.tolist() == lengths
    assert "to run from column 'Start' to column 'Finish'" in notices


def test_an_end_before_its_start(read):
    with pytest.raises(ValueError, match="row 3, column 'End': '2' is before its start"):
        read("Start,End\n0,1\n3,2\n")


@pytest.mark.parametrize(
    "cells",
    [
        ["1899-12-30 01:30:00", "1899-12-31 03:00:00"],
        [datetime(1899, 12, 31, 1, 30), datetime(1900, 1, 1, 3)],
        [datetime(1899, 12, 31, 1, 30), "27:00"],
    ],
)
def test_a_duration_as_a_date_in_1899(read, cells):
    assert read({"time": cells, "r": [0, 0]})[0].processing.tolist() == [1.5, 27]


def test_a_date_in_1900_does_not_show_its_day_zero(read):
    with pytest.raises(ValueError, match="is not a number or a duration"):
        read({"duration": [datetime(1900, 1, 1, 1, 30)]})


def test_hours_that_may_be_minutes_get_a_notice(read):
    assert "row 3, column 'p': '60:00' is read as hours" in read("p,r\n10:00,0\n60:00,0\n")[1]
    assert read("p,r (h)\n24:00,0\n60:00:00,0\n")[1] == read("p (hh:mm),r (h)\n60:00,0")[1] == ""
    assert read("p (mm:ss),r\n60:00,0\n")[0].processing.tolist() == [1]


def test_fractions_of_a_day_beside_dates_get_a_notice(read):
    def notices(*lengths, label="p"):
        return read({label: lengths, "r": [SIX] * 2})[1]

    assert "as pandas writes a timedelta" in notices(0.0625, 1 + 7 / 1440)
    assert "pandas" not in notices(2, 3) + notices(0.07, 1) + notices(0.5, 1, label="p (days)")


def test_an_origin_without_a_zone_follows_the_clocks_of_the_releases(read):
    summer = datetime(2026, 3, 30, tzinfo=ZoneInfo("Europe/Berlin"))
    instance, _ = read({"p (h)": [1], "r": [summer]}, origin="2026-03-28")
    assert (instance.release[0], instance.origin.isoformat()) == (47, "2026-03-28T00:00:00+01:00")
    assert "if the clocks change" in read(table(summer.isoformat()), origin="2026-03-28")[1]


def test_an_origin_keeps_its_zone(read):
    instance, notices = read(table(SIX), origin="2026-06-01 04:00+09:00")
    assert (instance.release[0], instance.origin.isoformat()) == (2, "2026-06-01T04:00:00+09:00")
    assert "has no time zone, and is read in that of time zero" in notices


@pytest.mark.parametrize(("zone", "hours"), [("Asia/Tokyo", 15), ("Europe/Berlin", 22)])
def test_days_that_are_due_keep_their_zone(read, zone, hours):
    day = datetime(2026, 3, 29)
    jobs = {"p": [1], "r": [day.replace(tzinfo=UTC)], "due": [day.replace(tzinfo=ZoneInfo(zone))]}
    assert read(jobs, gamma=None)[0].due_date.tolist() == [hours]
