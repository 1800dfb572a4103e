"""The grammar of number formats."""

from datetime import date, datetime, timedelta

import pytest

from etsched._io.formats.grid import EPOCH, Captioned, Measured
from etsched._io.formats.styles import converter


def cell(form, value):
    convert = converter(*((form, None) if isinstance(form, int) else (164, form)), EPOCH)
    return convert(value) if convert else value


@pytest.mark.parametrize(
    ("form", "unit"),
    [
        ('#,##0 "min"_)', "minute"),
        ('_(* #,##0.0\\ "min."_);_(* \\(#,##0.0\\);_(* "-"??_);_(@_)', "minute"),
        ('[Blue][$-409]0 "Mins"', "minute"),
        ('[Color10]General" min";@', "minute"),
        ("0\\ \\m\\i\\n", "minute"),
        ("0 min", "minute"),
        ("0 [$min]", "minute"),
        ('[=0]"none; really";0 "min"', "minute"),
        ('[=1]0 "day";0 "days"', "day"),
        ('[=2]0 "Tag";0 "Tage"', "day"),
        ('0 "day(s)"', "day"),
        ('0.0"d"', "day"),
        ('0.0E+00 "s"', "second"),
        ('# ?/? "h"', "hour"),
        ('[>5]0 "min";[<=1]0 "s";0 "h"', "hour"),
        ('0 "€/day"_)', "day"),
        ('[$€-407] 0.00" pro Tag"', "day"),
        ('"EUR "0" / h"', "hour"),
    ],
)
def test_a_unit_is_found_beside_anything_else(form, unit):
    found = cell(form, 2)
    assert (found, isinstance(found, Measured) and found.unit) == (2, unit)


@pytest.mark.parametrize(
    "form",
    [
        '[=0]"-";[h]:mm',
        '"";"";[h]:mm',
        '[<1]h:mm;0.0 "days"',
        "[Red][$-F400]h:mm:ss\\ AM/PM",
        "mm:ss.000",
        "[h]:00",
        '[h]"h "mm"min"',
        "[ช]:นน",
        *(75, 76, 78, 79, 80),
    ],
)
def test_times(form):
    assert cell(form, 0.0625) == timedelta(hours=1.5)


def test_a_section_without_a_number_has_the_meaning_of_the_others():
    assert cell('[=0]"-";[h]:mm', 0) == timedelta()
    assert cell('0 "min";-0;"-"', 0).unit == "minute"


@pytest.mark.parametrize(
    "form", [71, 72, 73, 74, 81, "ว/ด/ปปปป", "dd/mm/yyyy 00:00", "[$-411]ggge"]
)
def test_dates(form):
    assert cell(form, 46174) == date(2026, 6, 1)
    assert cell(77, 46174) == datetime(2026, 6, 1)


@pytest.mark.parametrize(
    "form",
    [
        '0 "shifts"',
        '0 "m"',
        '0 "min/pc"',
        '0 "h/day"',
        '0"h"00"min"',
        "00\\:00",
        '0.0, "s"',
        "EUR 0",
    ],
)
def test_other_text_is_kept_as_a_caption(form):
    found = cell(form, 130)
    assert (str(found), isinstance(found, Captioned)) == ("130", True)


@pytest.mark.parametrize(
    "form", ["Standard", "0%", "t0.00", '"$"#,##0_);[Red]("$"#,##0)', ";;;", 59]
)
def test_formats_that_say_nothing(form):
    assert type(cell(form, 70)) is int
